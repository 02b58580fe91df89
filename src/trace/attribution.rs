//! Sharing out a run's steps and work, among lines or among phases.

use std::collections::BTreeMap;

/// Steps and work for each key. The steps add up to the run's: of cores that run side by side, only
/// the slowest counts, from barrier to barrier.
#[derive(Default)]
pub struct Attribution<K> {
    totals: BTreeMap<K, (u64, u64)>,
    /// Each core's steps since the last barrier.
    cores: BTreeMap<u32, BTreeMap<K, u64>>,
}

impl<K: Ord + Copy> Attribution<K> {
    /// `core` is `None` for a step of the whole machine.
    pub fn add(&mut self, key: K, core: Option<u32>, steps: u64, work: u64) {
        self.totals.entry(key).or_default().1 += work;
        match core {
            Some(core) => *self.cores.entry(core).or_default().entry(key).or_default() += steps,
            None => {
                self.settle();
                self.totals.entry(key).or_default().0 += steps;
            }
        }
    }

    fn settle(&mut self) {
        // Of equally slow cores the lowest counts, and `max_by_key` takes the last.
        let slowest = std::mem::take(&mut self.cores).into_values().rev().max_by_key(|own| own.values().sum::<u64>());
        for (key, steps) in slowest.into_iter().flatten() {
            self.totals.entry(key).or_default().0 += steps;
        }
    }

    /// Each key's steps and work.
    pub fn close(&mut self) -> BTreeMap<K, (u64, u64)> {
        self.settle();
        std::mem::take(&mut self.totals)
    }
}
