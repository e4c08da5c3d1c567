//! The sites of an array, as keys and as values.

/// An array in the model's order.
pub(super) struct Grid {
    pub(super) keys: Vec<i64>,
    /// NaN at sites that no prediction should use: infinities, NaNs and the fill value.
    pub(super) values: Vec<f64>,
}
