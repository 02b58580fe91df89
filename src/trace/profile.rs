//! Steps and work by source line.

use std::ops::ControlFlow;

use super::attribution::Attribution;
use crate::engine::observer::{Actors, Event, Observer};
use crate::machine::Kind;

/// What one line cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineCount {
    pub file: u32,
    pub line: u32,
    pub steps: u64,
    pub work: u64,
}

/// Counts by line, from a run that it watches or from a trace's events.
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

impl Observer for Profile {
    fn event(&mut self, event: &Event<'_>) -> ControlFlow<()> {
        let core = match event.actors {
            Actors::Processors(&[core]) if !self.in_lock_step => Some(core),
            _ => None,
        };
        self.attribution.add((event.instr.span.file, event.instr.span.line), core, event.cost, event.work);
        ControlFlow::Continue(())
    }
}
