//! When a run changes its phase.
//!
//! The log is kept until the run ends, because native code runs one core after another, and because an engine may start
//! a run again. Sorted by time and then by core, it has the order in which the reference interpreter meets the changes.

use std::ops::Range;

use crate::lang::Program;
use crate::lang::ir::Op;

/// Which changes are wanted.
#[derive(Clone)]
pub struct ChosenChanges<'a> {
    pub times: Range<u64>,
    /// Is not asked in lock step, where the control makes every change.
    pub of_core: &'a (dyn Fn(u32) -> bool + Sync),
    /// Only so many of the earliest are kept.
    pub most: usize,
}

/// An [`Op::Phase`] that named another phase than the current one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PhaseChange {
    /// The steps before it.
    pub time: u64,
    /// 0 in lock step.
    pub core: u32,
    pub depth: u32,
    /// Its place among [`Program::phase_switches`].
    pub switch: u32,
}

pub struct PhaseLog<'a> {
    /// Its times end earlier once the log is full.
    pub chosen: ChosenChanges<'a>,
    changes: Vec<PhaseChange>,
    /// The function and the place of each switch, ascending, and the phase that it names.
    switches: Vec<((usize, usize), usize)>,
    /// For each instruction of the entry, and for its end: the priced instructions and the switches before it.
    before: Vec<(u64, usize)>,
    /// Of a machine in lock step.
    phase: usize,
}

impl<'a> PhaseLog<'a> {
    pub fn new(program: &Program, chosen: ChosenChanges<'a>) -> Self {
        let (mut before, mut so_far) = (vec![(0, 0)], (0, 0));
        for instr in &program.functions[0].code {
            so_far = (so_far.0 + u64::from(instr.priced), so_far.1 + usize::from(matches!(instr.op, Op::Phase(_))));
            before.push(so_far);
        }
        PhaseLog { chosen, changes: Vec::new(), switches: program.phase_switches().collect(), before, phase: 0 }
    }

    /// A machine in lock step has run this straight code, which has brought it to `time`.
    pub fn pass(&mut self, code: Range<usize>, time: u64) {
        let (steps, end) = self.before[code.end];
        for switch in self.before[code.start].1..end {
            let ((_, pc), phase) = self.switches[switch];
            if std::mem::replace(&mut self.phase, phase) != phase {
                let time = time - (steps - self.before[pc].0);
                self.add(PhaseChange { time, core: 0, depth: 0, switch: switch as u32 });
            }
        }
    }

    /// A core has changed its phase at the instruction `pc` of `function`.
    pub fn add_of_core(&mut self, core: u32, (function, pc): (usize, usize), depth: usize, time: u64) {
        if (self.chosen.of_core)(core) {
            let switch = self.switches.partition_point(|(place, _)| *place < (function, pc)) as u32;
            self.add(PhaseChange { time, core, depth: depth as u32, switch });
        }
    }

    fn add(&mut self, change: PhaseChange) {
        if !self.chosen.times.contains(&change.time) {
            return;
        }
        self.changes.push(change);
        if self.changes.len() > self.chosen.most + self.chosen.most / 4 {
            self.keep_earliest();
            // A change at the time of the last one may yet come before it, if it is of a lower core.
            self.chosen.times.end = self.changes.last().map_or(0, |last| last.time + 1);
        }
    }

    fn keep_earliest(&mut self) {
        if !self.changes.is_sorted_by_key(|change| (change.time, change.core)) {
            self.changes.sort_by_key(|change| (change.time, change.core));
        }
        self.changes.truncate(self.chosen.most);
    }

    pub fn close(mut self) -> Vec<PhaseChange> {
        self.keep_earliest();
        self.changes
    }
}
