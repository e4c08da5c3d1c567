#![doc = include_str!("../README.md")]

mod cover;
mod deflate;
mod error;
mod fibonacci;
mod hierarchy;
mod level;
mod tile;
mod tiling;

pub use cover::cover;
pub use deflate::deflate;
pub use error::Error;
pub use fibonacci::fibonacci_positions;
pub use hierarchy::{DeepPosition, deep_positions};
pub use level::Level;
pub use tile::{Span, Tile};
pub use tiling::{Tiles, Tiling};
