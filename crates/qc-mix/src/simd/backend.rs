//! Selects a backend at run time, so that one binary runs on any processor.

use super::ops::Job;
use super::portable::Portable;

/// Which instructions do the arithmetic. The coded bytes are the same with any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest that this processor has, found at run time.
    #[default]
    Fastest,
    /// Plain Rust, except in WebAssembly that is built with vectors.
    Portable,
    /// Vectors of at most 128 bits, even where the processor has wider ones.
    Narrow,
}

impl Backend {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    #[inline]
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        super::x86::run(self, job).unwrap_or_else(|job| job.run(Portable))
    }

    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    #[inline]
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        use super::halves::{Baseline, Halves};
        let has_vectors =
            cfg!(all(target_endian = "little", any(target_feature = "neon", target_feature = "simd128")));
        // In WebAssembly every byte is downloaded, so the models are compiled only once.
        let wants_vectors = self != Self::Portable || cfg!(target_family = "wasm");
        if has_vectors && wants_vectors { job.run(Halves(Baseline)) } else { job.run(Portable) }
    }
}
