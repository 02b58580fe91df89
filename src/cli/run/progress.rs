//! The steps so far, on a terminal, while a long run lasts.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar};

/// A run shorter than this shows nothing.
const PERIOD: Duration = Duration::from_millis(250);

/// A counter for the engine to keep, if anybody can see it.
pub fn counter() -> Option<Arc<AtomicU64>> {
    std::io::stderr().is_terminal().then(Arc::default)
}

pub fn showing<T>(steps: Option<&AtomicU64>, work: impl FnOnce() -> T) -> T {
    let Some(steps) = steps else { return work() };
    std::thread::scope(|scope| {
        // Dropping the sender, when the work is done, wakes the display at once.
        let (_working, done) = mpsc::channel::<()>();
        // Where the host has no thread to spare, the run goes without a display.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let spinner = ProgressBar::new_spinner();
            while done.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                let (steps, seconds) = (HumanCount(steps.load(Ordering::Relaxed)), spinner.elapsed().as_secs());
                spinner.set_message(format!("{steps} steps in {seconds} s"));
                spinner.tick();
            }
            spinner.finish_and_clear();
        });
        work()
    })
}
