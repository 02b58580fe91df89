//! The fast engine for `ram` and `cores`: machine code, with the checks and the clock compiled in.
//!
//! Cores run one after another from barrier to barrier, which no program without a race can tell.
//! Which fault is the earliest depends on their clocks, so the run is then repeated up to the barrier
//! before, and the reference interpreter takes over there.

mod access;
mod board;
mod compile;
mod demand;
mod operators;
mod translate;

use std::sync::atomic::AtomicU64;

use compile::Native;
pub(super) use demand::OnDemand;

use super::cause::Cause;
use super::ledger::{Ledger, Stretch};
use super::memory::{Memory, zeroed};
use super::reference::{self, Outset};
use super::{Job, Run, Stop};
use crate::base::stack::with_stack;
use crate::lang::ir::Op;
use crate::machine::MemoryRule;
use board::{Fixed, OfArray};

/// The host's stack for a recursive program, and the part of it that calls leave alone.
const STACK_BYTES: usize = 256 << 20;
const STACK_RESERVE: usize = 16 << 20;

struct Core {
    outset: Outset,
    /// The barrier that it waits at, counted from 1, or 0.
    barrier: i64,
    steps_by_phase: Vec<u64>,
}

struct Host<'a> {
    job: &'a Job<'a>,
    native: &'a Native,
    board: Vec<i64>,
    memory: Memory,
    ledger: Ledger<'a>,
    cores: Vec<Core>,
    /// Owns what the board points to.
    _stamps: Vec<Vec<i64>>,
}

fn run(job: &Job<'_>, native: &Native) -> Result<Run, Stop> {
    let run = || {
        let mut host = Host::new(job, native)?;
        let Some(barriers) = host.run(u64::MAX)? else { return Ok(host.close()) };
        drop(host);
        let mut host = Host::new(job, native)?;
        host.run(barriers)?;
        let outcome = host.hand_over();
        // A false alarm costs only time, but it would hide this engine from its tests.
        assert!(!cfg!(test) || outcome.is_err(), "a false alarm");
        outcome
    };
    match job.program.functions.len() {
        1 => run(),
        _ => with_stack(STACK_BYTES, run).unwrap_or_else(|| reference::run(job, None)),
    }
}

impl<'a> Host<'a> {
    fn new(job: &'a Job<'a>, native: &'a Native) -> Result<Self, Stop> {
        let (program, places) = (job.program, native.board);
        let mut memory = Memory::new(program, &job.layout, job.input)?;
        let stamped =
            |words: usize| zeroed::<i64>(if program.model().memory == MemoryRule::RaceFree { words } else { 0 });
        let mut stamps = memory.banks.iter().map(|bank| stamped(bank.words.len())).collect::<Result<Vec<_>, _>>()?;
        let mut board = vec![0; places.length];
        for (array, (bank, stamps)) in memory.banks.iter_mut().zip(&mut stamps).enumerate() {
            board[places.array(array, OfArray::Words)] = bank.words.as_mut_ptr() as i64;
            board[places.array(array, OfArray::Length)] = bank.length as i64;
            board[places.array(array, OfArray::Stamps)] = stamps.as_mut_ptr() as i64;
        }
        board[places.sizes..].iter_mut().zip(&job.layout.sizes).for_each(|(place, size)| *place = *size as i64);
        board[Fixed::MaxSteps as usize] = job.max_steps as i64;
        board[Fixed::Processors as usize] = job.layout.processors as i64;
        board[Fixed::Seed as usize] = job.options.seed as i64;
        let core = |outset| Core { outset, barrier: 0, steps_by_phase: vec![0; program.phases.len()] };
        let cores = reference::outsets(job).into_iter().map(core).collect();
        Ok(Host { job, native, board, memory, ledger: Ledger::new(job), cores, _stamps: stamps })
    }

    /// Runs to the end, or past at most `most` barriers. If it stops short, gives how many it passed.
    fn run(&mut self, most: u64) -> Result<Option<u64>, Stop> {
        let unwatched = AtomicU64::new(0);
        self.board[Fixed::Progress as usize] =
            self.job.options.progress.as_deref().unwrap_or(&unwatched).as_ptr() as i64;
        let floor = (&raw const unwatched as usize).saturating_sub(STACK_BYTES - STACK_RESERVE);
        self.board[Fixed::StackFloor as usize] = floor as i64;
        for barriers in 0..most {
            self.board[Fixed::FirstTurn as usize] = self.board[Fixed::Turn as usize] + 4;
            let mut faults = Vec::new();
            for id in 0..self.cores.len() {
                if !self.take_turn(id) {
                    let Some(fault) = self.fault() else { return Ok(Some(barriers)) };
                    faults.push((fault, id as u64));
                }
            }
            if let Some(((step, site, cause), id)) = faults.into_iter().min_by_key(|((step, ..), id)| (*step, *id)) {
                let site = &self.native.sites[site];
                return Err(self.job.fault(&self.job.program.functions[site.function].code[site.pc], step, id, cause));
            }
            let waiting = self.cores.iter().filter(|core| core.barrier > 0).count();
            if waiting > 0 && waiting < self.cores.len() {
                return Ok(Some(barriers));
            }
            let cores = self.cores.iter_mut();
            let stretches =
                cores.map(|core| Stretch { steps_by_phase: &mut core.steps_by_phase, phase: core.outset.phase });
            self.ledger.settle(stretches, waiting > 0);
            if waiting == 0 {
                return Ok(None);
            }
        }
        Ok(Some(most))
    }

    fn collect_counters(&mut self) {
        let totals = self.board[self.native.board.counters..self.native.board.phases].chunks(2);
        self.ledger.counters = totals.map(|total| i128::from(total[1]) << 64 | i128::from(total[0] as u64)).collect();
    }

    fn close(mut self) -> Run {
        self.collect_counters();
        self.ledger.stack_words = self.cores.iter().map(|core| core.outset.deepest_stack).sum();
        self.ledger.close(self.memory)
    }

    fn hand_over(mut self) -> Result<Run, Stop> {
        self.collect_counters();
        let code = &self.job.program.functions[0].code;
        let starts: Vec<usize> = (0..code.len()).filter(|pc| *pc == 0 || code[pc - 1].op == Op::Barrier).collect();
        let cores = self.cores.into_iter().map(|core| Outset { pc: starts[core.barrier as usize], ..core.outset });
        reference::resume_cores(self.job, self.memory, self.ledger, cores.collect())
    }

    /// Runs one core to its next barrier or its end. Tells whether it got there.
    fn take_turn(&mut self, id: usize) -> bool {
        let core = &mut self.cores[id];
        let (board, places, start) = (&mut self.board, self.native.board, self.ledger.steps as i64);
        board[Fixed::Turn as usize] += 4;
        board[Fixed::Core as usize] = id as i64;
        board[Fixed::Barrier as usize] = core.barrier;
        board[Fixed::Phase as usize] = core.outset.phase as i64;
        board[Fixed::StackWords as usize] = 0;
        board[Fixed::DeepestStack as usize] = core.outset.deepest_stack as i64;
        board[Fixed::Saved as usize] = core.outset.registers.as_mut_ptr() as i64;
        board[Fixed::Memory as usize] = &raw mut self.memory as i64;
        board[places.phases + core.outset.phase] = -start;
        // SAFETY: the code was compiled for this program and this board. Every address on the board
        // is of storage that outlives the call, and the code checks each index against its length.
        let end = unsafe { (self.native.entry)(board.as_mut_ptr(), start) };
        core.barrier = board[Fixed::Barrier as usize];
        core.outset.phase = board[Fixed::Phase as usize] as usize;
        core.outset.deepest_stack = board[Fixed::DeepestStack as usize] as u64;
        board[places.phases + core.outset.phase] += end;
        let spent = board[places.phases..places.exchange].iter_mut().map(std::mem::take);
        core.steps_by_phase.iter_mut().zip(spent).for_each(|(steps, spent)| *steps = spent as u64);
        end >= 0
    }

    /// The step, site and cause of the fault just met, if this engine can report it.
    fn fault(&self) -> Option<(u64, usize, Cause)> {
        let [site, clock, a, b] =
            [Fixed::Site, Fixed::Clock, Fixed::Left, Fixed::Right].map(|place| self.board[place as usize]);
        let details = &self.native.sites[site as usize];
        let cause = match details.cause? {
            // The reference interpreter would take too much time or memory to get here.
            limit @ (Cause::StepLimit | Cause::StackLimit) => limit,
            _ if self.job.program.model().has_barriers() => return None,
            Cause::Arithmetic(trap, ..) => Cause::Arithmetic(trap, a, b),
            Cause::Index { array, .. } => Cause::Index { array, index: a },
            cause => cause,
        };
        Some((clock as u64 + details.unbooked, site as usize, cause))
    }
}
