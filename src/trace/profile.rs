//! Steps and work by source line, from a trace's events.

use super::attribution::Attribution;
use crate::engine::LineCount;
use crate::machine::Kind;

pub struct Profile {
    in_lock_step: bool,
    attribution: Attribution<(u32, u32)>,
}

impl Profile {
    pub fn new(machine: Kind) -> Self {
        Profile { in_lock_step: machine.model().in_lock_step(), attribution: Attribution::default() }
    }

    pub fn add(&mut self, event: &super::Event) {
        self.attribution.add((event.at.file, event.at.line), event.core(self.in_lock_step), event.cost, event.work());
    }

    /// The lines that cost anything, in the order of the source.
    pub fn lines(&mut self) -> Vec<LineCount> {
        let count = |((file, line), (steps, work))| LineCount { file, line, steps, work };
        self.attribution.close().into_iter().map(count).filter(|line| line.steps + line.work > 0).collect()
    }
}
