//! The processor's cache.

/// Starts to load a value, and does not wait for it. Where there is no instruction for that, it does nothing.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(_value: Option<&T>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(value) = _value {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has the instruction, and it neither reads nor writes.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast()) };
    }
}
