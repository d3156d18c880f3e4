//! Puts the start of glibc's heap on huge pages. Page faults would otherwise take a fifth of a short job.
#![allow(unsafe_code, reason = "the C allocator's settings have no safe interface")]

/// Call it before any thread is started. Where the system refuses a step, the heap works as it always does.
pub fn reserve_heap() {
    // Under a cap, addresses are too dear for this.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if !crate::out_of_memory::is_capped() {
        reserve_glibc_heap();
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn reserve_glibc_heap() {
    use libc::c_int;

    /// Only addresses are taken for this much. A page becomes memory when it is first used.
    const HEAP_BYTES: c_int = 256 << 20;
    /// What glibc's own threshold would grow to, had it not been fixed by the other settings.
    const SMALLEST_OWN_MAPPING: c_int = 32 << 20;
    const USUAL_PADDING: c_int = 128 << 10;
    const HUGE_PAGE: usize = 2 << 20;

    // SAFETY: no other thread is running yet. The advice changes no contents, and its range lies within the heap.
    unsafe {
        let old_end = libc::sbrk(0);
        libc::mallopt(libc::M_MMAP_THRESHOLD, SMALLEST_OWN_MAPPING);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * HEAP_BYTES);
        libc::mallopt(libc::M_TOP_PAD, HEAP_BYTES);
        // The heap grows, with that padding, for a block that it cannot hold yet. The block also takes up the small
        // pages before the first huge one.
        let to_boundary = old_end.align_offset(HUGE_PAGE);
        std::hint::black_box(libc::malloc(to_boundary + USUAL_PADDING as usize));
        libc::mallopt(libc::M_TOP_PAD, USUAL_PADDING);
        let first = old_end.wrapping_byte_add(to_boundary);
        libc::madvise(first, libc::sbrk(0).addr().saturating_sub(first.addr()), libc::MADV_HUGEPAGE);
    }
}
