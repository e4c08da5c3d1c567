//! Compiling a loop a second time for newer processors, and choosing between the two at run time.

/// The instructions that loops may use. Results are the same with any.
#[derive(Clone, Copy, Debug)]
pub struct Instructions {
    #[cfg(target_arch = "x86_64")]
    wide: Option<pulp::x86::V3>,
}

impl Instructions {
    /// AVX2 and BMI2 if they are `allowed` and the processor has them, and otherwise those that the build assumes.
    pub fn new(allowed: bool) -> Self {
        let _ = allowed;
        Self {
            #[cfg(target_arch = "x86_64")]
            wide: pulp::x86::V3::try_new().filter(|_| allowed),
        }
    }

    /// Runs `work` as a function of its own. Only what is inlined into it gets the instructions. It should be one loop, since
    /// several would compete for registers.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if let Some(wide) = self.wide {
            return wide.vectorize(work);
        }
        work()
    }
}
