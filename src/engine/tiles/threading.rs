//! When threads are worth their cost.

/// How much there must be to do before the tile engine shares it among threads. Tests lower these.
#[derive(Clone, Debug)]
pub struct Threading {
    /// With fewer processors, no piece is long enough to repay waking a thread.
    pub least_processors: u64,
    /// Tiles for each thread.
    pub least_tiles: usize,
    /// Tasks times tiles in a batch.
    pub least_work: usize,
    /// Each worker that has run, with each thread that it ran on.
    #[cfg(test)]
    pub seen: std::sync::Arc<std::sync::Mutex<std::collections::HashSet<(usize, std::thread::ThreadId)>>>,
}

impl Threading {
    /// The `nth` worker runs on this thread.
    #[inline]
    pub(super) fn note(&self, _nth: usize) {
        #[cfg(test)]
        self.seen.lock().unwrap().insert((_nth, std::thread::current().id()));
    }
}

impl Default for Threading {
    fn default() -> Self {
        Threading {
            least_processors: 1 << 13,
            least_tiles: 4,
            least_work: 256,
            #[cfg(test)]
            seen: Default::default(),
        }
    }
}
