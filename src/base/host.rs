//! Asking the host for room before it is needed, since running out of it later aborts the process.

/// Asks the allocator, and touches no page. An address may have only 32 bits, as in WebAssembly.
pub fn grants(bytes: u64) -> bool {
    usize::try_from(bytes)
        .is_ok_and(|bytes| std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok())
}
