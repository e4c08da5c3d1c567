//! Software prefetch. Cache misses on contexts dominate the run time, and prefetching overlaps them.

/// Starts loading `address` into the cache. It does nothing except on x86-64.
#[inline(always)]
pub(super) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}
