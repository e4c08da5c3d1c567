//! The practical coder, which archives use. It predicts each site from its known neighbours by context
//! mixing, unless a pointer covers the site.

mod codec;
mod coder;
mod filter;
mod finder;
mod hashing;
mod inline;
mod kind;
mod labels;
mod mixer;
mod neighbours;
mod numbers;
mod numeric;
mod palette;
mod params;
mod planes;
mod pointers;
mod residual;
mod scan;
mod stream;
mod trial;

pub use self::numeric::Number;
pub use self::params::Params;
