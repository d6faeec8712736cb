//! The processor's caches.

pub(crate) const LARGE_PAGE: usize = 2 << 20;

/// Starts to load a value, and does not wait for it. Where there is no instruction for that, it does nothing.
#[inline(always)]
pub(crate) fn prefetch<T>(value: Option<&T>) {
    if let Some(value) = value {
        prefetch_at(std::ptr::from_ref(value).cast());
    }
}

/// The same for a value that may lie across two cache lines.
#[inline(always)]
pub(crate) fn prefetch_both_ends<T>(value: &T) {
    let first = std::ptr::from_ref(value).cast::<u8>();
    prefetch_at(first);
    prefetch_at(first.wrapping_add(size_of::<T>().saturating_sub(1)));
}

/// Starts to take a value from the other cores' caches, for writing to it.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch_to_write<T>(_value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: it neither reads nor writes. The intrinsic for it would need a feature that builds leave off.
    unsafe {
        std::arch::asm!("prefetchw [{}]", in(reg) _value, options(nostack, readonly, preserves_flags));
    }
}

#[inline(always)]
#[allow(unsafe_code)]
fn prefetch_at(_address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has the instruction, and it neither reads nor writes.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(_address.cast()) };
    }
}

/// An empty list with room for so many items, which will be read at random.
pub(crate) fn scattered_list<T>(capacity: usize) -> Vec<T> {
    let list = Vec::with_capacity(capacity);
    advise_large_pages(&list);
    list
}

/// The same, filled with copies of one item.
pub(crate) fn scattered_copies<T: Clone>(item: T, count: usize) -> Vec<T> {
    let mut list = scattered_list(count);
    list.resize(count, item);
    list
}

/// With large pages, where Linux gives them, the processor has far fewer addresses to look up. They are given
/// for the part of the list's capacity that has not been written to yet.
#[allow(unsafe_code, clippy::ptr_arg)]
pub(crate) fn advise_large_pages<T>(_list: &Vec<T>) {
    #[cfg(target_os = "linux")]
    {
        let start = _list.as_ptr().cast::<u8>();
        let skipped = start.align_offset(LARGE_PAGE);
        let bytes = (_list.capacity() * size_of::<T>()).saturating_sub(skipped) / LARGE_PAGE * LARGE_PAGE;
        if bytes > 0 {
            // SAFETY: the range lies within the list, and this advice changes none of its contents.
            unsafe {
                nix::libc::madvise(start.add(skipped).cast_mut().cast(), bytes, nix::libc::MADV_HUGEPAGE)
            };
        }
    }
}
