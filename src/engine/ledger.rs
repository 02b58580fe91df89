//! Adding up steps, work and traffic, in all and by phase.

use std::ops::Range;
use std::sync::atomic::Ordering;

use num_traits::ToPrimitive;

use super::memory::Memory;
use super::watch::Books;
use super::{CoreTime, Counts, Run, Simulation};
use crate::machine::{Global, Traffic};

/// The one place where every engine books what a run costs.
///
/// Two steps of 5 active processors in phase 1 add 2 to `steps` and to `own_steps[1]`, and 10 to `own_work[1]`. In lock
/// step, an *account* is a phase, or a site of the profile if there is one.
pub struct Ledger<'a> {
    simulation: &'a Simulation<'a>,
    pub steps: u64,
    barriers: u64,
    pub counters: Vec<i128>,
    /// The deepest stacks of all cores together.
    pub stack_words: u64,
    /// Each phase's own counts, without those of the phases inside it.
    own_steps: Vec<u64>,
    own_work: Vec<u64>,
    own_traffic: Vec<Traffic>,
    scheduled: Vec<u64>,
    busy: Vec<u64>,
    pub books: Books<'a>,
}

/// What one core did between two barriers.
pub struct Superstep<'a> {
    pub steps_by_phase: &'a mut [u64],
    /// The phase that it stopped in.
    pub phase: usize,
}

impl<'a> Ledger<'a> {
    pub fn new(simulation: &'a Simulation<'a>) -> Self {
        // An engine may start a run again, to find its first fault.
        simulation.options.printout.iter().for_each(|printout| _ = printout.take());
        let program = simulation.program;
        let cores = if program.model().in_lock_step() { 0 } else { simulation.layout.processors as usize };
        Ledger {
            simulation,
            steps: 0,
            barriers: 0,
            counters: vec![0; program.counters.len()],
            stack_words: 0,
            own_steps: vec![0; program.phases.len()],
            own_work: vec![0; program.phases.len()],
            own_traffic: vec![Traffic::NONE; program.phases.len()],
            scheduled: vec![0; simulation.options.schedules.len()],
            busy: vec![0; cores],
            books: Books::new(simulation),
        }
    }

    #[inline]
    pub fn phase_of(&self, account: usize) -> usize {
        self.books.profile.as_ref().map_or(account, |profile| profile.phases[account])
    }

    /// A machine in lock step has run this straight code, and booked its steps. Any [`Op::Phase`] must be passed so.
    ///
    /// [`Op::Phase`]: crate::lang::ir::Op::Phase
    #[inline]
    pub fn pass(&mut self, code: Range<usize>) {
        if let Some(log) = &mut self.books.phase_log {
            log.pass(code, self.steps);
        }
    }

    /// Books steps in lock step, each taken by `active` processors.
    #[inline]
    pub fn charge(&mut self, account: usize, steps: u64, active: u64) {
        self.add_steps(account, steps);
        self.add_work(account, steps, active);
    }

    /// The first half of [`Ledger::charge`], for an engine that learns only later how many were active.
    #[inline]
    pub fn add_steps(&mut self, account: usize, steps: u64) {
        let phase = self.phase_of(account);
        if let Some(profile) = &mut self.books.profile {
            profile.add(account, steps, 0);
        }
        self.steps += steps;
        self.own_steps[phase] += steps;
    }

    #[inline]
    pub fn add_work(&mut self, account: usize, steps: u64, active: u64) {
        let phase = self.phase_of(account);
        if let Some(profile) = &mut self.books.profile {
            profile.add(account, 0, steps * active);
        }
        self.own_work[phase] += steps * active;
        for (total, processors) in self.scheduled.iter_mut().zip(&self.simulation.options.schedules) {
            *total += steps * active.div_ceil((*processors).max(1)).max(1);
        }
    }

    #[inline]
    pub fn add_traffic(&mut self, account: usize, traffic: Traffic) {
        self.add_traffic_of_phase(self.phase_of(account), traffic);
    }

    #[inline]
    pub fn add_traffic_of_phase(&mut self, phase: usize, traffic: Traffic) {
        self.own_traffic[phase] += traffic;
    }

    /// Books agreement, a broadcast or the like, and gives its work.
    pub fn charge_global(&mut self, account: usize, what: Global, processors: u64) -> u64 {
        let model = self.simulation.program.model();
        let price = model.price(what, self.simulation.layout.grid, processors);
        if price == 0 {
            return 0;
        }
        if model.sends_words(what) {
            self.add_traffic(account, Traffic::TRANSFER * (processors - 1));
        }
        self.charge(account, 1, processors);
        self.charge(account, price - 1, 1);
        processors + price - 1
    }

    /// Books the time of the slowest core and the work of all, and clears their steps.
    pub fn settle<'s>(&mut self, supersteps: impl Iterator<Item = Superstep<'s>>, at_barrier: bool) {
        let price = if at_barrier {
            self.simulation.program.model().barrier_price(self.simulation.layout.processors)
        } else {
            0
        };
        let (mut most_steps, mut slowest) = (0, Vec::new());
        for (superstep, busy) in supersteps.zip(&mut self.busy) {
            let by_phase = superstep.steps_by_phase;
            by_phase[superstep.phase] += price;
            let steps = by_phase.iter().sum();
            *busy += steps;
            add_each(&mut self.own_work, by_phase);
            if steps > most_steps {
                (most_steps, slowest) = (steps, by_phase.to_vec());
            }
            by_phase.fill(0);
        }
        self.steps += most_steps;
        self.barriers += u64::from(at_barrier);
        add_each(&mut self.own_steps, &slowest);
    }

    /// The most steps that a core may have taken. After too many barriers, any step is too many.
    pub fn step_limit(&self) -> u64 {
        if self.barriers > self.simulation.max_barriers { 0 } else { self.simulation.max_steps }
    }

    pub fn show_progress(&self, steps: u64) {
        if let Some(progress) = &self.simulation.options.progress {
            progress.store(steps, Ordering::Relaxed);
        }
        if let Some(on_progress) = self.simulation.options.on_progress {
            on_progress(steps);
        }
    }

    pub fn close(self, memory: Memory) -> Run {
        let Simulation { program, layout, .. } = self.simulation;
        let (steps, work) = (program.include_inner_phases(self.own_steps), program.include_inner_phases(self.own_work));
        let traffic = program.include_inner_phases(self.own_traffic);
        let counts = |phase: usize| Counts {
            steps: steps[phase],
            work: work[phase],
            processors: layout.processors,
            space: layout.space(program, phase).to_u64().unwrap_or(u64::MAX),
            registers: program.phases[phase].registers,
            reads: traffic[phase].reads,
            writes: traffic[phase].writes,
            transfers: traffic[phase].transfers,
        };
        let mut phases: Vec<Counts> = (0..program.phases.len()).map(counts).collect();
        phases[0].space += self.stack_words;
        let (allocated_words, outputs) = (memory.words(), memory.results(program, layout));
        let times = self.busy.iter().map(|&busy| CoreTime { busy, waiting: self.steps - busy });
        let cores = if program.model().has_barriers() { times.collect() } else { Vec::new() };
        let scheduled = if program.model().can_be_scheduled() { self.scheduled } else { Vec::new() };
        Run {
            counts: phases[0],
            rows: layout.grid.rows,
            phases,
            counters: self.counters,
            outputs,
            cores,
            scheduled,
            allocated_words,
        }
    }
}

fn add_each(totals: &mut [u64], amounts: &[u64]) {
    for (total, amount) in totals.iter_mut().zip(amounts) {
        *total += amount;
    }
}
