//! Time, work and space, counted again from the events.

use super::traffic::Meter;
use super::{Objection, rules};
use crate::engine::FaultKind;
use crate::machine::Kind;
use crate::trace::attribution::Attribution;
use crate::trace::format::{Actors, Event, Header, Op, PhaseTotals};

/// One thread of control: the machine's, or a core's.
#[derive(Clone, Default)]
struct Thread {
    time: u64,
    busy: u64,
    phase: usize,
    finished: bool,
    /// The words on its stack after each open call.
    stack: Vec<u64>,
    deepest: u64,
}

pub struct Clock<'a> {
    header: &'a Header,
    threads: Vec<Thread>,
    phases: Attribution<usize>,
}

impl<'a> Clock<'a> {
    pub fn new(header: &'a Header) -> Self {
        let threads = if header.machine == Kind::Cores { header.processors as usize } else { 1 };
        Clock { header, threads: vec![Thread::default(); threads], phases: Attribution::default() }
    }

    pub fn now(&self) -> u64 {
        self.threads.iter().map(|thread| thread.time).max().unwrap_or(0)
    }

    /// Checks that `event` starts when the one before it ended and pays its price.
    pub fn tick(&mut self, event: &Event) -> Result<(), Objection> {
        let core = event.core(self.header.machine.model().in_lock_step());
        let due = core.map_or_else(|| self.now(), |core| self.threads[core as usize].time);
        if event.time != due {
            return Err(format!("it starts at time {}, but the event before it ends at {due}", event.time).into());
        }
        if event.op == Op::Barrier
            && let Some(gone) = self.threads.iter().position(|thread| thread.finished)
        {
            let what = format!("a core waits at a barrier, but core {gone} has finished");
            return Err(Objection::Breach {
                kind: FaultKind::Deadlock,
                processors: vec![gone as u32],
                location: None,
                what,
            });
        }
        let price = match (&event.by, event.op) {
            (&Actors::Machine(extent), op) => {
                // Only `within` makes a machine smaller.
                let whole = extent == self.header.processors || self.header.machine == Kind::Systolic;
                rules::price(self.header, op, extent).filter(|_| whole)
            }
            (_, Op::Agree | Op::Broadcast | Op::Enter | Op::Barrier) => None,
            (
                _,
                Op::Read(_)
                | Op::Write(_)
                | Op::Take(_)
                | Op::Emit(_)
                | Op::Link(_)
                | Op::Across
                | Op::Random
                | Op::Test,
            ) => Some(1),
            (_, Op::Print) => Some(0),
            _ => Some(event.cost),
        };
        if price != Some(event.cost) {
            return Err(format!("{:?} does not cost {} steps on this machine", event.op, event.cost).into());
        }

        let at_barrier = event.op == Op::Barrier;
        self.phases.add(event.phase, core, event.cost, if at_barrier { 0 } else { event.work() });
        let acting = core.map_or(0..self.threads.len(), |core| core as usize..core as usize + 1);
        for thread in &mut self.threads[acting] {
            thread.time = event.finish();
            thread.busy += event.cost;
            match event.op {
                Op::Call(frame) => {
                    thread.stack.push(thread.stack.last().map_or(frame, |below| below.saturating_add(frame)))
                }
                Op::Return => thread.finished = thread.stack.pop().is_none(),
                Op::Phase => thread.phase = event.phase,
                // Each core works at a barrier in the phase that it came there in.
                Op::Barrier => self.phases.add(thread.phase, None, 0, event.cost),
                _ => {}
            }
            thread.deepest = thread.deepest.max(thread.stack.last().copied().unwrap_or(0));
        }
        Ok(())
    }

    pub fn busy(&self) -> Vec<u64> {
        self.threads.iter().filter(|_| self.header.machine == Kind::Cores).map(|thread| thread.busy).collect()
    }

    /// Each phase's counts, with those of the phases inside it.
    pub fn close(&mut self, meter: &Meter<'_>) -> Vec<PhaseTotals> {
        let header = self.header;
        let words = |arrays: &mut dyn Iterator<Item = usize>| {
            arrays.map(|at| header.arrays[at].words()).fold(0, u64::saturating_add)
        };
        let timeless = |phase: usize| PhaseTotals {
            space: words(&mut header.phases[phase].arrays.iter().copied()),
            traffic: Some(meter.of_phase(phase)),
            ..PhaseTotals::default()
        };
        let mut totals: Vec<PhaseTotals> = (0..header.phases.len()).map(timeless).collect();
        let stacks = self.threads.iter().map(|thread| thread.deepest).fold(0, u64::saturating_add);
        totals[0].space = stacks.saturating_add(words(&mut (0..header.arrays.len())));
        for (phase, (steps, work)) in self.phases.close() {
            for around in header.nesting(phase).into_iter().chain([0]) {
                totals[around].steps += steps;
                totals[around].work += work;
            }
        }
        totals
    }
}
