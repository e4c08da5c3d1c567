//! The backends that an x86 processor may or may not have. They need no `unsafe`, because a token of `pulp`
//! proves that it has the instructions.

mod avx2;
mod ssse3;

#[cfg(target_arch = "x86")]
use std::arch::x86 as arch;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as arch;

use pulp::NullaryFnOnce;
use pulp::x86::{V2, V3};

use super::backend::Backend;
use super::halves::Halves;
use super::ops::{Job, Simd};

/// Runs `job` with the best instructions that both `backend` and the processor allow, or gives it back.
#[inline]
pub(super) fn run<J: Job>(backend: Backend, job: J) -> Result<J::Output, J> {
    if let (Backend::Fastest, Some(token)) = (backend, V3::try_new()) {
        Ok(token.vectorize(Call(avx2::Avx2(token), job)))
    } else if let (Backend::Fastest | Backend::Narrow, Some(token)) = (backend, V2::try_new()) {
        Ok(token.vectorize(Call(Halves(token), job)))
    } else {
        Err(job)
    }
}

struct Call<S, J>(S, J);

impl<S: Simd, J: Job> NullaryFnOnce for Call<S, J> {
    type Output = J::Output;

    #[inline(always)]
    fn call(self) -> J::Output {
        self.1.run(self.0)
    }
}
