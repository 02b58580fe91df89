//! Asking the host for memory where there is a better answer to "no" than to end the process.

use std::cell::Cell;

thread_local!(static EXPECTS_REFUSAL: Cell<bool> = const { Cell::new(false) });

/// Runs one fallible allocation, such as `try_reserve`. Elsewhere the command's allocator ends the process at a refusal.
pub fn ask<T>(allocate: impl FnOnce() -> T) -> T {
    let before = EXPECTS_REFUSAL.replace(true);
    let outcome = allocate();
    EXPECTS_REFUSAL.set(before);
    outcome
}

/// Whether this thread is inside [`ask`].
pub fn expects_refusal() -> bool {
    EXPECTS_REFUSAL.get()
}

/// Address space, of which no page is touched. An address may have only 32 bits, as in WebAssembly.
pub fn reserve(bytes: u64) -> Option<Vec<u8>> {
    let (bytes, mut room) = (usize::try_from(bytes).ok()?, Vec::new());
    ask(|| std::hint::black_box(&mut room).try_reserve_exact(bytes)).ok()?;
    Some(room)
}

/// Whether that much could be had now.
pub fn grants(bytes: u64) -> bool {
    reserve(bytes).is_some()
}
