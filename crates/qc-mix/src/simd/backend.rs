//! Selects a backend at run time, so that one binary runs on any processor.

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
use super::avx2::Avx2;
use super::ops::Job;
use super::portable::Portable;

/// Which instructions do the arithmetic. The coded bytes are the same with either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest that this processor has, found at run time.
    #[default]
    Fastest,
    /// Plain Rust.
    Portable,
}

impl Backend {
    #[inline]
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let (Self::Fastest, Some(avx2)) = (self, Avx2::detect()) {
            return avx2.run(job);
        }
        job.run(Portable)
    }
}
