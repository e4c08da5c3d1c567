//! Compiling a loop a second time for newer processors, and choosing between the two at run time.

/// The instruction set that loops may use. The choice affects only speed, never results.
#[derive(Clone, Copy, Debug)]
pub struct Instructions {
    #[cfg(target_arch = "x86_64")]
    wide: Option<pulp::x86::V3>,
}

impl Instructions {
    /// Selects AVX2 and BMI2 if they are `allowed` and the processor has them, and otherwise the build's
    /// baseline.
    pub fn new(allowed: bool) -> Self {
        let _ = allowed;
        Self {
            #[cfg(target_arch = "x86_64")]
            wide: pulp::x86::V3::try_new().filter(|_| allowed),
        }
    }

    /// Runs `work` as a function of its own, compiled for the selected instructions. Only code that is
    /// inlined into `work` is compiled for them. `work` should be one loop, since several would compete for
    /// registers.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if let Some(wide) = self.wide {
            return wide.vectorize(work);
        }
        work()
    }
}
