//! Adding up steps and work, in all and by phase.

use std::sync::atomic::Ordering;

use num_traits::ToPrimitive;

use super::memory::Memory;
use super::{CoreTime, Counts, Job, Run};

pub struct Ledger<'a> {
    job: &'a Job<'a>,
    pub steps: u64,
    pub counters: Vec<i128>,
    /// The deepest stacks of all cores together.
    pub stack_words: u64,
    /// Each phase's own steps and work, without those of the phases inside it.
    own_steps: Vec<u64>,
    own_work: Vec<u64>,
    scheduled: Vec<u64>,
    busy: Vec<u64>,
}

/// What one core did between two barriers.
pub struct Stretch<'a> {
    pub steps_by_phase: &'a mut [u64],
    /// The phase that it stopped in.
    pub phase: usize,
}

impl<'a> Ledger<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        let program = job.program;
        let cores = if program.model().in_lock_step() { 0 } else { job.layout.processors as usize };
        Ledger {
            job,
            steps: 0,
            counters: vec![0; program.counters.len()],
            stack_words: 0,
            own_steps: vec![0; program.phases.len()],
            own_work: vec![0; program.phases.len()],
            scheduled: vec![0; job.options.schedules.len()],
            busy: vec![0; cores],
        }
    }

    /// Books steps in lock step, each taken by `active` processors.
    #[inline]
    pub fn charge(&mut self, phase: usize, steps: u64, active: u64) {
        self.steps += steps;
        self.own_steps[phase] += steps;
        self.own_work[phase] += steps * active;
        for (total, processors) in self.scheduled.iter_mut().zip(&self.job.options.schedules) {
            *total += steps * active.div_ceil((*processors).max(1)).max(1);
        }
    }

    /// Books agreement, a broadcast or the like, and gives its work.
    pub fn charge_global(&mut self, phase: usize, price: u64, processors: u64) -> u64 {
        if price == 0 {
            return 0;
        }
        self.charge(phase, 1, processors);
        self.charge(phase, price - 1, 1);
        processors + price - 1
    }

    /// Books the time of the slowest core and the work of all, and clears their steps.
    pub fn settle<'s>(&mut self, stretches: impl Iterator<Item = Stretch<'s>>, at_barrier: bool) {
        let price = if at_barrier { self.job.program.model().barrier_price(self.job.layout.processors) } else { 0 };
        let mut slowest = (0, Vec::new());
        for (stretch, busy) in stretches.zip(&mut self.busy) {
            stretch.steps_by_phase[stretch.phase] += price;
            let steps = stretch.steps_by_phase.iter().sum();
            *busy += steps;
            self.own_work.iter_mut().zip(&*stretch.steps_by_phase).for_each(|(work, steps)| *work += steps);
            if steps > slowest.0 {
                slowest = (steps, stretch.steps_by_phase.to_vec());
            }
            stretch.steps_by_phase.fill(0);
        }
        self.steps += slowest.0;
        self.own_steps.iter_mut().zip(slowest.1).for_each(|(own, steps)| *own += steps);
    }

    pub fn show_progress(&self, steps: u64) {
        if let Some(progress) = &self.job.options.progress {
            progress.store(steps, Ordering::Relaxed);
        }
    }

    pub fn close(self, memory: Memory) -> Run {
        let Job { program, layout, .. } = self.job;
        let (steps, work) = (program.include_inner_phases(self.own_steps), program.include_inner_phases(self.own_work));
        let counts = |phase: usize| Counts {
            steps: steps[phase],
            work: work[phase],
            processors: layout.processors,
            space: layout.space(program, phase).to_u64().unwrap_or(u64::MAX),
            registers: program.phases[phase].registers,
        };
        let mut phases: Vec<Counts> = (0..program.phases.len()).map(counts).collect();
        phases[0].space += self.stack_words;
        let outputs = memory.results(program);
        let times = self.busy.iter().map(|&busy| CoreTime { busy, waiting: self.steps - busy });
        let cores = if program.model().has_barriers() { times.collect() } else { Vec::new() };
        let scheduled = if program.model().can_be_scheduled() { self.scheduled } else { Vec::new() };
        Run { counts: phases[0], phases, counters: self.counters, outputs, cores, scheduled }
    }
}
