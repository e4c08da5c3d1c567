//! Settings that belong to one call and are not stored in the stream.

use std::fmt;

use crate::Backend;

/// Settings that do not affect the coded bytes.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Runtime<'caller> {
    /// Which instructions to use.
    pub backend: Backend,
    /// Called periodically with the number of symbols coded so far.
    pub progress: &'caller dyn Fn(usize),
}

impl Default for Runtime<'_> {
    fn default() -> Self {
        Self { backend: Backend::default(), progress: &|_| {} }
    }
}

impl fmt::Debug for Runtime<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Runtime").field("backend", &self.backend).finish_non_exhaustive()
    }
}
