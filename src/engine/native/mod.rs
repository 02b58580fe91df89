//! The fast engine for `ram` and `cores`: machine code, with the checks and the clock compiled in.
//!
//! Cores run one after another from barrier to barrier, which no program without a race can tell.
//! Which fault is the earliest depends on their clocks, so that is left to the reference interpreter.

mod access;
mod board;
mod compile;
mod operators;
mod translate;

use std::sync::atomic::AtomicU64;

pub(super) use compile::Native;

use super::cause::Cause;
use super::ledger::{Ledger, Stretch};
use super::memory::{Memory, zeroed};
use super::{Job, Run, Stop};
use crate::lang::Kind;
use crate::lang::limits::with_stack;
use board::{Fixed, OfArray};

/// The host's stack for a recursive program, and the part of it that calls leave alone.
const STACK_BYTES: usize = 256 << 20;
const STACK_RESERVE: usize = 16 << 20;

#[derive(Clone, Default)]
struct Core {
    /// The barrier that it waits at, counted from 1, or 0.
    barrier: i64,
    phase: usize,
    saved: Vec<i64>,
    steps_by_phase: Vec<u64>,
    deepest_stack: i64,
}

struct Host<'a> {
    job: &'a Job<'a>,
    native: &'a Native,
    board: Vec<i64>,
    memory: Memory,
    ledger: Ledger<'a>,
}

/// `None` leaves the run to the reference interpreter.
pub(super) fn run(job: &Job<'_>, native: &Native) -> Option<Result<Run, Stop>> {
    let run = || run_here(job, native).transpose();
    if job.program.functions.len() == 1 { run() } else { with_stack(STACK_BYTES, run).ok()? }
}

fn run_here(job: &Job<'_>, native: &Native) -> Result<Option<Run>, Stop> {
    let (program, places) = (job.program, native.board);
    let mut memory = Memory::new(program, &job.layout, job.input)?;
    let stamped = |words: usize| zeroed::<i64>(if program.machine == Kind::Cores { words } else { 0 });
    let mut stamps = memory.banks.iter().map(|bank| stamped(bank.words.len())).collect::<Result<Vec<_>, _>>()?;
    let mut board = vec![0; places.length];
    for (array, (bank, stamps)) in memory.banks.iter_mut().zip(&mut stamps).enumerate() {
        board[places.array(array, OfArray::Words)] = bank.words.as_mut_ptr() as i64;
        board[places.array(array, OfArray::Length)] = bank.length as i64;
        board[places.array(array, OfArray::Stamps)] = stamps.as_mut_ptr() as i64;
    }
    board[places.sizes..].iter_mut().zip(&job.layout.sizes).for_each(|(place, size)| *place = *size as i64);
    let unwatched = AtomicU64::new(0);
    board[Fixed::Progress as usize] = job.options.progress.as_deref().unwrap_or(&unwatched).as_ptr() as i64;
    board[Fixed::StackFloor as usize] =
        (&raw const unwatched as usize).saturating_sub(STACK_BYTES - STACK_RESERVE) as i64;
    board[Fixed::MaxSteps as usize] = job.max_steps as i64;
    board[Fixed::Processors as usize] = job.layout.processors as i64;
    board[Fixed::Seed as usize] = job.options.seed as i64;
    Host { job, native, board, memory, ledger: Ledger::new(job) }.run()
}

impl Host<'_> {
    fn run(mut self) -> Result<Option<Run>, Stop> {
        let (program, places) = (self.job.program, self.native.board);
        let (saved, steps_by_phase) = (vec![0; program.functions[0].registers[0]], vec![0; program.phases.len()]);
        let mut cores = vec![Core { saved, steps_by_phase, ..Core::default() }; self.job.layout.processors as usize];
        loop {
            self.board[Fixed::FirstTurn as usize] = self.board[Fixed::Turn as usize] + 4;
            let mut faults = Vec::new();
            for (id, core) in cores.iter_mut().enumerate() {
                if !self.take_turn(id, core) {
                    let Some(fault) = self.fault() else { return Ok(None) };
                    faults.push((fault, id as u64));
                }
            }
            if let Some(((step, site, cause), id)) = faults.into_iter().min_by_key(|((step, ..), id)| (*step, *id)) {
                let site = &self.native.sites[site];
                return Err(self.job.fault(&program.functions[site.function].code[site.pc], step, id, cause));
            }
            let waiting = cores.iter().filter(|core| core.barrier > 0).count();
            if waiting > 0 && waiting < cores.len() {
                return Ok(None);
            }
            let stretches =
                cores.iter_mut().map(|core| Stretch { steps_by_phase: &mut core.steps_by_phase, phase: core.phase });
            self.ledger.settle(stretches, waiting > 0);
            if waiting == 0 {
                break;
            }
        }
        self.ledger.stack_words = cores.iter().map(|core| core.deepest_stack as u64).sum();
        let totals = self.board[places.counters..places.phases].chunks(2);
        self.ledger.counters = totals.map(|total| i128::from(total[1]) << 64 | i128::from(total[0] as u64)).collect();
        Ok(Some(self.ledger.close(self.memory)))
    }

    /// Runs one core to its next barrier or its end. Tells whether it got there.
    fn take_turn(&mut self, id: usize, core: &mut Core) -> bool {
        let (board, places, start) = (&mut self.board, self.native.board, self.ledger.steps as i64);
        board[Fixed::Turn as usize] += 4;
        board[Fixed::Core as usize] = id as i64;
        board[Fixed::Barrier as usize] = core.barrier;
        board[Fixed::Phase as usize] = core.phase as i64;
        board[Fixed::StackWords as usize] = 0;
        board[Fixed::DeepestStack as usize] = core.deepest_stack;
        board[Fixed::Saved as usize] = core.saved.as_mut_ptr() as i64;
        board[Fixed::Memory as usize] = &raw mut self.memory as i64;
        board[places.phases + core.phase] = -start;
        // SAFETY: the code was compiled for this program and this board. Every address on the board
        // is of storage that outlives the call, and the code checks each index against its length.
        let end = unsafe { (self.native.entry)(board.as_mut_ptr(), start) };
        core.barrier = board[Fixed::Barrier as usize];
        core.phase = board[Fixed::Phase as usize] as usize;
        core.deepest_stack = board[Fixed::DeepestStack as usize];
        board[places.phases + core.phase] += end;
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
            _ if self.job.program.machine == Kind::Cores => return None,
            Cause::Arithmetic(trap, ..) => Cause::Arithmetic(trap, a, b),
            Cause::Index { array, .. } => Cause::Index { array, index: a },
            cause => cause,
        };
        Some((clock as u64 + details.unbooked, site as usize, cause))
    }
}
