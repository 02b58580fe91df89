//! The command's allocator: the system's, but a lack of memory is a refusal with status 2, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use super::ending;
use super::status::Status;
use crate::base::host;

const MESSAGE: &str = "the host has too little memory for this job; use a smaller input or fewer threads";

/// Whether the refusal is also to be printed as JSON.
static JSON: AtomicBool = AtomicBool::new(false);

/// Only the binary installs it, so a program that uses the library keeps its own.
pub struct Allocator;

/// Makes ready to refuse, while there is still memory to do so.
pub fn prepare(json: bool) {
    // The first use of standard output allocates its buffer.
    let _ = std::io::stdout();
    JSON.store(json, Ordering::Relaxed);
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() && !host::expects_refusal() {
        refuse();
    }
    block
}

#[cold]
fn refuse() -> ! {
    static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
    thread_local!(static IS_THIS_THREAD: Cell<bool> = const { Cell::new(false) });
    // Several threads run short at once, and one speaks for all. Should its printing run short too, it just ends.
    if !IS_THIS_THREAD.replace(true) {
        if HAS_BEGUN.swap(true, Ordering::Relaxed) {
            std::thread::sleep(std::time::Duration::from_secs(5));
        } else {
            let _ = writeln!(std::io::stderr(), "error: {MESSAGE}");
            if JSON.load(Ordering::Relaxed) {
                let _ = writeln!(std::io::stdout(), r#"{{"error":{{"message":"{MESSAGE}"}}}}"#);
            }
        }
    }
    ending::exit(Status::Bad as i32)
}

// SAFETY: each method hands its arguments, and so its caller's promises, to `System`. None unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
