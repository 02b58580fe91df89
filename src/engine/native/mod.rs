//! The fast engine for `ram` and `cores`: machine code, with the checks and the clock compiled in.
//!
//! Cores run one after another from barrier to barrier, which no program without a race can tell.
//! Which fault is the earliest depends on their clocks, so the run is then repeated up to the barrier
//! before, and the reference interpreter takes over there.

mod access;
mod calls;
mod compile;
mod control;
mod counts;
mod demand;
mod environment;
mod known;
mod lines;
mod lookups;
mod operators;
mod phases;
mod printing;
mod races;
mod ranges;
mod registers;
mod stretches;
mod translate;

use std::sync::atomic::AtomicU64;

use compile::Native;
pub(super) use demand::OnDemand;

use super::cause::Cause;
use super::ledger::{Ledger, Superstep};
use super::memory::Memory;
use super::reference::{self, CoreState};
use super::{Run, Simulation, Stop};
use crate::base::stack::with_stack;
use crate::lang::ir::Op;
use crate::machine::Traffic;
use environment::{Fixed, OfArray};
use lines::Tally;
use races::Stamps;

/// The host's stack for a recursive program, and the part of it that calls leave alone.
const STACK_BYTES: usize = 256 << 20;
const STACK_RESERVE: usize = 16 << 20;

/// The earliest fault is sought among no more cores whose stacks overflow. Filling thousands of them would take minutes.
const MOST_FULL_STACKS: usize = 16;

struct Core {
    state: CoreState,
    /// The barrier that it waits at, counted from 1, or 0.
    barrier: i64,
    steps_by_phase: Vec<u64>,
}

struct Host<'a> {
    simulation: &'a Simulation<'a>,
    native: &'a Native,
    environment: Vec<i64>,
    memory: Memory,
    ledger: Ledger<'a>,
    cores: Vec<Core>,
    /// If there is a profile.
    tally: Option<Tally>,
    stamps: Stamps,
}

fn run(simulation: &Simulation<'_>, native: &Native) -> Result<Run, Stop> {
    let run = || {
        let mut host = Host::new(simulation, native)?;
        let Some(barriers) = host.run(u64::MAX)? else { return Ok(host.close()) };
        drop(host);
        let mut host = Host::new(simulation, native)?;
        host.run(barriers)?;
        let outcome = host.hand_over();
        // A false alarm costs only time, but it would hide this engine from its tests.
        assert!(!cfg!(test) || outcome.is_err(), "a false alarm");
        outcome
    };
    match simulation.program.functions.len() {
        1 => run(),
        _ => with_stack(STACK_BYTES, run).unwrap_or_else(|| reference::run(simulation, None)),
    }
}

impl<'a> Host<'a> {
    fn new(simulation: &'a Simulation<'a>, native: &'a Native) -> Result<Self, Stop> {
        let (program, offsets) = (simulation.program, native.offsets);
        let mut memory = Memory::new(simulation)?;
        let (stamps, mut environment) = (Stamps::new(simulation, native, &memory)?, vec![0; offsets.length]);
        for (array, bank) in memory.banks.iter_mut().enumerate() {
            environment[offsets.array(array, OfArray::Words)] = bank.words.as_mut_ptr() as i64;
            environment[offsets.array(array, OfArray::Length)] = bank.length as i64;
        }
        environment[offsets.sizes..]
            .iter_mut()
            .zip(&simulation.layout.sizes)
            .for_each(|(place, size)| *place = *size as i64);
        environment[Fixed::Processors as usize] = simulation.layout.processors as i64;
        environment[Fixed::Seed as usize] = simulation.options.seed as i64;
        environment[Fixed::Coins as usize] = simulation.coins().0 as i64;
        environment[Fixed::Simulation as usize] = std::ptr::from_ref(simulation) as i64;
        let core = |state| Core { state, barrier: 0, steps_by_phase: vec![0; program.phases.len()] };
        let cores = reference::start_states(simulation).into_iter().map(core).collect();
        let (ledger, tally) = (Ledger::new(simulation), simulation.profile().map(|_| Tally::new(program, native)));
        Ok(Host { simulation, native, environment, memory, ledger, cores, tally, stamps })
    }

    /// Runs to the end, or past at most `most` barriers. If it stops short, gives how many it passed.
    fn run(&mut self, most: u64) -> Result<Option<u64>, Stop> {
        let unwatched = AtomicU64::new(0);
        self.environment[Fixed::Progress as usize] =
            self.simulation.options.progress.as_deref().unwrap_or(&unwatched).as_ptr() as i64;
        let floor = (&raw const unwatched as usize).saturating_sub(STACK_BYTES - STACK_RESERVE);
        self.environment[Fixed::StackFloor as usize] = floor as i64;
        for barriers in 0..most {
            self.stamps.begin_superstep(
                self.native,
                &mut self.environment,
                self.cores.iter().map(|core| core.barrier as usize),
            );
            self.environment[Fixed::MaxSteps as usize] = self.ledger.step_limit() as i64;
            let (mut faults, mut full_stacks) = (Vec::new(), 0);
            for id in 0..self.cores.len() {
                if !self.take_turn(id) {
                    let Some(fault) = self.fault() else { return Ok(Some(barriers)) };
                    full_stacks += usize::from(fault.2 == Cause::StackLimit);
                    faults.push((fault, id as u64));
                    if full_stacks == MOST_FULL_STACKS {
                        break;
                    }
                }
            }
            if let Some(((step, point, cause), id)) = faults.into_iter().min_by_key(|((step, ..), id)| (*step, *id)) {
                let point = &self.native.fault_points[point];
                self.tally.iter_mut().for_each(Tally::settle);
                self.collect_counts(Some((point.function, point.pc)));
                return Err(self.simulation.fault(
                    &self.simulation.program.functions[point.function].code[point.pc],
                    step,
                    id,
                    cause,
                ));
            }
            let waiting = self.cores.iter().filter(|core| core.barrier > 0).count();
            if waiting > 0 && waiting < self.cores.len() {
                return Ok(Some(barriers));
            }
            let cores = self.cores.iter_mut();
            let supersteps =
                cores.map(|core| Superstep { steps_by_phase: &mut core.steps_by_phase, phase: core.state.phase });
            self.ledger.settle(supersteps, waiting > 0);
            self.tally.iter_mut().for_each(Tally::settle);
            if waiting == 0 {
                return Ok(None);
            }
        }
        Ok(Some(most))
    }

    /// `fault` is the function and the instruction at which the run has stopped.
    fn collect_counts(&mut self, fault: Option<(usize, usize)>) {
        let offsets = self.native.offsets;
        for (phase, words) in self.environment[offsets.traffic..offsets.phases].chunks(2).enumerate() {
            self.ledger
                .add_traffic_of_phase(phase, Traffic { reads: words[0] as u64, writes: words[1] as u64, transfers: 0 });
        }
        if let (Some(tally), Some(profile)) = (&self.tally, &mut self.ledger.books.profile) {
            tally.book(self.simulation.program, self.native, self.simulation.layout.processors, fault, profile);
        }
        let totals = self.environment[self.native.offsets.counters..self.native.offsets.traffic].chunks(2);
        self.ledger.counters = totals.map(|total| i128::from(total[1]) << 64 | i128::from(total[0] as u64)).collect();
    }

    fn close(mut self) -> Run {
        self.collect_counts(None);
        self.ledger.stack_words = self.cores.iter().map(|core| core.state.deepest_stack).sum();
        self.ledger.close(self.memory)
    }

    fn hand_over(mut self) -> Result<Run, Stop> {
        self.collect_counts(None);
        let code = &self.simulation.program.functions[0].code;
        let starts: Vec<usize> = (0..code.len()).filter(|pc| *pc == 0 || code[pc - 1].op == Op::Barrier).collect();
        let cores = self.cores.into_iter().map(|core| CoreState { pc: starts[core.barrier as usize], ..core.state });
        reference::resume_cores(self.simulation, self.memory, self.ledger, cores.collect())
    }

    /// Runs one core to its next barrier or its end. Tells whether it got there.
    fn take_turn(&mut self, id: usize) -> bool {
        let core = &mut self.cores[id];
        let (environment, offsets, start) = (&mut self.environment, self.native.offsets, self.ledger.steps as i64);
        self.stamps.begin_turn(environment, id);
        environment[Fixed::Core as usize] = id as i64;
        environment[Fixed::Barrier as usize] = core.barrier;
        environment[Fixed::Phase as usize] = core.state.phase as i64;
        environment[Fixed::DeepestStack as usize] = core.state.deepest_stack as i64;
        environment[Fixed::Saved as usize] = core.state.registers.as_mut_ptr() as i64;
        environment[Fixed::Memory as usize] = &raw mut self.memory as i64;
        environment[offsets.phases + core.state.phase] = -start;
        if let Some(log) = &mut self.ledger.books.phase_log {
            environment[Fixed::LogFrom as usize] = log.chosen.times.start as i64;
            environment[Fixed::LogUntil as usize] =
                if (log.chosen.of_core)(id as u32) { log.chosen.times.end as i64 } else { 0 };
            environment[Fixed::PhaseLog as usize] = std::ptr::from_mut(log) as i64;
        }
        // SAFETY: the code was compiled for this program and this environment. Every address in the environment
        // is of storage that outlives the call, and the code checks each index against its length.
        let end = unsafe { (self.native.entry)(environment.as_mut_ptr(), start) };
        core.barrier = environment[Fixed::Barrier as usize];
        core.state.phase = environment[Fixed::Phase as usize] as usize;
        core.state.deepest_stack = environment[Fixed::DeepestStack as usize] as u64;
        environment[offsets.phases + core.state.phase] += end;
        let spent = environment[offsets.phases..offsets.exchange].iter_mut().map(std::mem::take);
        core.steps_by_phase.iter_mut().zip(spent).for_each(|(steps, spent)| *steps = spent as u64);
        if let Some(tally) = &mut self.tally {
            tally.take_turn(self.native, environment, end as u64);
        }
        end >= 0
    }

    /// The step, point and cause of the fault just met, if this engine can report it.
    fn fault(&self) -> Option<(u64, usize, Cause)> {
        let [point, clock, a, b] =
            [Fixed::FaultPoint, Fixed::Clock, Fixed::Left, Fixed::Right].map(|place| self.environment[place as usize]);
        let details = &self.native.fault_points[point as usize];
        let has_barriers = self.simulation.program.model().has_barriers();
        let is_watched = self.tally.is_some() || self.ledger.books.phase_log.is_some();
        let cause = match details.cause? {
            // Only the interpreter can stop the other cores at the same time.
            _ if has_barriers && is_watched => return None,
            // The reference interpreter would take too much time or memory to get here.
            limit @ (Cause::StepLimit | Cause::StackLimit) => limit,
            _ if has_barriers => return None,
            Cause::Arithmetic(trap, ..) => Cause::Arithmetic(trap, a, b),
            Cause::NothingToDraw(_) => Cause::NothingToDraw(a),
            Cause::Element { .. } => Cause::Element { row: a, column: b },
            Cause::Index { array, .. } => Cause::Index { array, index: a },
            cause => cause,
        };
        // The variable alone may be negative.
        Some((details.unbooked.wrapping_add_signed(clock), point as usize, cause))
    }
}
