//! Starting a piece, and letting the tiles catch up with the pieces that were put off.

#[cfg(feature = "threads")]
use rayon::prelude::*;
use smallvec::SmallVec;

use super::{Controller, Halt};
use crate::engine::ledger::Ledger;
use crate::engine::memory::Bank;
use crate::engine::tiles::batch::{Batch, Job};
use crate::engine::tiles::kernels::access::Array;
use crate::engine::tiles::plan::piece::{Active, Bound, Order, Piece};
use crate::engine::tiles::registers::Registers;
use crate::engine::tiles::stream::{Shared, TILE};
use crate::engine::tiles::tile_set::TileSet;
use crate::engine::tiles::worker::{Context, Share, Worker};

impl<'a> Controller<'a> {
    #[inline]
    pub(super) fn piece(&mut self, piece: &'a Piece) -> Result<(), Halt> {
        let (must_be_idle, steps) = (self.controls(piece)?, self.ledger.steps);
        piece.charges.iter().for_each(|charge| self.ledger.add_steps(charge.phase, charge.steps));
        self.scalars.clear();
        self.scalars.extend(piece.scalars.iter().map(|slot| self.slots[*slot]));
        let tiles = if piece.tasks.is_empty() { TileSet::default() } else { self.tiles_of(piece)? };
        if tiles.runs().is_empty() {
            book(&mut self.ledger, &self.registers, piece, &self.scalars, |_| 0);
            return Ok(());
        }
        let (hull, is_sociable) = (tiles.hull(), Batch::is_sociable(piece, &tiles));
        let in_order = self.workers.len() == 1;
        if !(self.batch.jobs.is_empty() || is_sociable && self.batch.admits(piece, &self.scalars, &hull, in_order)) {
            self.catch_up()?;
        }
        let (first_scalar, first_tally, first_set, stages_run) = (0, 0, 0, self.stages_run);
        let job = Job { piece, stages_run, steps, tiles: hull, must_be_idle, first_scalar, first_tally, first_set };
        self.batch.push(job, &self.scalars, tiles, is_sociable);
        if !is_sociable {
            self.catch_up()?;
        }
        for &(home, spare) in &piece.swaps {
            self.registers.homes.swap(home, spare);
            self.registers.lose_track(home);
        }
        Ok(())
    }

    /// The tiles in which the piece may have something to do.
    #[inline]
    fn tiles_of(&mut self, piece: &Piece) -> Result<TileSet, Halt> {
        if self.registers.tiles == 1 || piece.region.is_everyone() {
            return Ok(TileSet::from(0..self.registers.tiles));
        }
        let is_pending = |bound: &Bound| matches!(bound, Bound::Home(home) if self.batch.flags_written.contains(home));
        if !self.batch.flags_written.is_empty()
            && piece.region.terms().flatten().any(|nth| is_pending(&piece.bounds[nth]))
        {
            if self.batch.guesses > 0 && piece.linked.is_empty() {
                self.batch.guesses -= 1;
                return Ok(TileSet::from(0..self.registers.tiles));
            }
            self.catch_up()?;
        }
        if let Some(only) = piece.region.only_bound() {
            return Ok(self.tiles_in(piece.bounds[only]));
        }
        let of_bound = |nth: usize| self.tiles_in(piece.bounds[nth]);
        let terms = piece.region.terms().filter_map(|bounds| bounds.map(of_bound).reduce(|a, b| a.intersection(&b)));
        Ok(terms.reduce(|a, b| a.union(&b)).unwrap_or_default())
    }

    #[inline]
    fn tiles_in(&self, bound: Bound) -> TileSet {
        match bound {
            Bound::Home(home) => self.registers.supports[home].clone(),
            Bound::Ids(ids) => {
                let [start, end] = [ids.start, ids.end].map(|slot| self.slots[slot] as usize);
                TileSet::from(if start == end { 0..0 } else { start / TILE..end.div_ceil(TILE) })
            }
        }
    }

    /// Runs the tasks that were put off.
    #[inline]
    pub(super) fn catch_up(&mut self) -> Result<(), Halt> {
        if self.batch.jobs.is_empty() { Ok(()) } else { self.run_batch() }
    }

    fn run_batch(&mut self) -> Result<(), Halt> {
        let (threads, sound_jobs) = self.share_out();
        let Controller { batch, ledger, registers, .. } = self;
        let workers = &mut self.workers[..threads];
        for (nth, job) in batch.jobs.iter().enumerate() {
            let sets_are_apart = (job.first_set..job.first_set + job.piece.sets).all(|set| settle(workers, set));
            let tally =
                |tally: usize| workers.iter().map(|worker| worker.tallies[job.first_tally + tally]).sum::<u64>();
            if nth == sound_jobs || !sets_are_apart || job.must_be_idle.iter().any(|guarded| tally(*guarded) > 0) {
                return Err(Halt::Doubt { stages_run: job.stages_run });
            }
            book(ledger, registers, job.piece, batch.scalars_of(job), tally);
        }
        for (nth, &home) in batch.flags_written.iter().enumerate() {
            if registers.is_tracked(home) {
                let (support, others) = (&mut registers.supports[home], workers[1..].iter());
                let mut found = workers[0].supports[nth].clone();
                others.flat_map(|worker| worker.supports[nth].runs()).for_each(|run| found.push(run.clone()));
                let is_all_new = batch.tiles.len() == registers.tiles;
                *support = if is_all_new { found } else { support.difference(&batch.tiles).union(&found) };
            }
        }
        batch.clear();
        Ok(())
    }

    /// Runs the batch's tasks. Gives how many workers took part, and how many jobs came before the first that may have a fault.
    fn share_out(&mut self) -> (usize, usize) {
        let arrays: SmallVec<[Array<'_>; 16]> = self.memory.banks.iter_mut().map(array_for_batch).collect();
        let (simulation, batch, vectors) = (self.simulation, &self.batch, self.vectors);
        let threading = &simulation.options.threading;
        let is_alone = self.workers.len() == 1 || batch.order != Order::Any || batch.work < threading.least_work;
        let context = &Context {
            batch,
            registers: &self.registers,
            arrays: &arrays,
            processors: simulation.layout.processors as usize,
            winners: simulation.input.winners,
            seed: simulation.options.seed,
            coins: simulation.coins(),
            is_alone,
        };
        let share = |nth: usize, worker: &mut Worker, tiles: &TileSet| {
            threading.note(nth);
            vectors.run_on(Share { worker, context, tiles })
        };
        #[cfg(feature = "threads")]
        if !is_alone {
            let threads = self.workers.len();
            let workers = self.workers.par_iter_mut().enumerate().with_max_len(1);
            let sound_jobs = workers.map(|(nth, worker)| share(nth, worker, &batch.tiles.part(nth, threads)));
            return (threads, sound_jobs.min().unwrap_or(0));
        }
        (1, share(0, &mut self.workers[0], &batch.tiles))
    }
}

/// Clears one set of addresses on all workers, and tells whether no two had the same.
fn settle(workers: &mut [Worker], set: usize) -> bool {
    let Some((first, others)) = workers.split_first_mut() else { return true };
    let are_apart = others.iter_mut().all(|other| first.sets[set].absorb(&mut other.sets[set]));
    first.sets[set].clear();
    are_apart
}

/// Books the work and the traffic of a piece whose steps are booked.
#[inline]
fn book(
    ledger: &mut Ledger<'_>,
    registers: &Registers<'_>,
    piece: &Piece,
    scalars: &[i64],
    tally: impl Fn(usize) -> u64,
) {
    let count = |active: Active| match active {
        Active::Control => 1,
        Active::Ids(ids) => (scalars[ids.end as usize] - scalars[ids.start as usize]) as u64,
        Active::Tally(index) => tally(index),
        Active::Linked(link) => registers.wires[link].receivers,
        Active::All | Active::Home(_) => registers.processors(),
    };
    for charge in &piece.charges {
        ledger.add_work(charge.phase, charge.steps, count(charge.active));
    }
    for movement in &piece.movements {
        ledger.add_traffic(movement.phase, movement.each * count(movement.movers));
    }
}

/// An array as the tiles of one batch share it.
fn array_for_batch(bank: &mut Bank) -> Array<'_> {
    // SAFETY: if a piece stores to a field and touches it again, the plan has given both one index, which no two active
    // processors share. Between two pieces of a batch, their footprints show the same for whole tiles. Whole chunks are then
    // moved only where all their words are the tile's own: at `id + u`, at `id ^ u`, or with every processor active. A lone
    // store may have any index, and among threads it goes through `set` unless that is `id + u`.
    Array { words: unsafe { Shared::new(&mut bank.words) }, length: bank.length }
}
