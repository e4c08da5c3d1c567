#![doc = include_str!("../README.md")]

mod cover;
mod deflate;
mod error;
mod factors;
mod fibonacci;
mod hierarchy;
mod level;
mod pool;
mod search;
mod starts;
mod substitution;
mod tile;
mod tiling;

pub use cover::{cover, merge_shorts};
pub use deflate::deflate;
pub use error::Error;
pub use factors::{factor_complexity, imbalance};
pub use fibonacci::fibonacci_positions;
pub use hierarchy::{DeepPosition, deep_positions, position_counts};
pub use level::Level;
pub use pool::Pool;
pub use search::{Choice, complementary_slopes, score};
pub use starts::Starts;
pub use substitution::{collapse_level, desubstitute, substitute};
pub use tile::{Span, Tile};
pub use tiling::{Tiles, Tiling};
