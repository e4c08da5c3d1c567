//! Whether an array's values are labels or quantities, which decides the model that codes them.

#[derive(Clone, Copy, Default)]
pub(super) struct Kind {
    pub(super) max_value: u32,
    /// Whether the label model is tried before the residual model.
    pub(super) has_labels: bool,
}
