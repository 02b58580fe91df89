//! The two functions that the page's worker supplies: a clock, and a way to speak before a call has ended.

use std::cell::Cell;

use serde_json::{Value, json};

/// Progress is told once in so many milliseconds.
const PERIOD: f64 = 100.0;
/// Reading the clock costs as much as a short round of a loop.
const ROUNDS_PER_LOOK: u32 = 32;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
    fn hear(json: *const u8, length: usize);
}

thread_local! {
    static LAST_TOLD: Cell<f64> = const { Cell::new(0.0) };
    static ROUNDS: Cell<u32> = const { Cell::new(0) };
}

pub fn tell(news: Value) {
    let text = news.to_string();
    // SAFETY: the host only reads these bytes, and has done so when it returns.
    unsafe { hear(text.as_ptr(), text.len()) }
}

/// Tells `{key: amount}`, unless progress has just been told.
pub fn progress(key: &str, amount: u64) {
    let now = milliseconds();
    if now - LAST_TOLD.get() >= PERIOD {
        LAST_TOLD.set(now);
        tell(json!({ key: amount }));
    }
}

/// For an engine to call in each round of a loop.
pub fn count_steps(steps: u64) {
    if ROUNDS.replace(ROUNDS.get().wrapping_add(1)).is_multiple_of(ROUNDS_PER_LOOK) {
        progress("steps", steps);
    }
}
