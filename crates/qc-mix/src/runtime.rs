use std::fmt;

use crate::Backend;

/// How a stream is coded, as far as it makes no difference to the bytes.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Runtime<'caller> {
    /// Which instructions to use.
    pub backend: Backend,
    /// Told now and then how many symbols are done.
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
