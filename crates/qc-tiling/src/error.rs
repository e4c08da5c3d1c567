/// Why a tiling could not be made.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The slope is the share of L tiles, so it lies between 0 and 1.
    #[error("slope {0} is not between 0 and 1")]
    Slope(f64),
    /// The phase is a fraction of one turn.
    #[error("phase {0} is not at least 0 and below 1")]
    Phase(f64),
}
