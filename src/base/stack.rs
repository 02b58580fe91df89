//! Deep recursion on the caller's thread, however small its stack: where room is short, work moves to a new segment.
//!
//! WebAssembly has one stack, whose size is set when linking. There the work is simply called.

/// Runs one level of a recursion over something that a user can nest.
pub fn recurse<T>(level: impl FnOnce() -> T) -> T {
    // Enough for the frames between two such calls, in an unoptimised build too.
    const ROOM: usize = 256 << 10;
    const SEGMENT: usize = 4 << 20;
    // Growing panics where the host refuses. An allocation fails as any other does, and one this large is a mapping too.
    #[cfg(not(target_arch = "wasm32"))]
    if stacker::remaining_stack().is_none_or(|left| left < ROOM) {
        std::hint::black_box(Vec::<u8>::with_capacity(16 * SEGMENT));
    }
    grow(ROOM, SEGMENT, level)
}

/// Runs `work` with `bytes` of stack, for a recursion that cannot call [`recurse`]. `None` if the host refuses them.
pub fn with_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> Option<T> {
    // Growing panics where the host refuses.
    if cfg!(not(target_arch = "wasm32")) && !super::host::grants(bytes as u64) {
        return None;
    }
    Some(grow(bytes, bytes, work))
}

#[cfg(not(target_arch = "wasm32"))]
use stacker::maybe_grow as grow;

#[cfg(target_arch = "wasm32")]
fn grow<T>(_room: usize, _segment: usize, work: impl FnOnce() -> T) -> T {
    work()
}
