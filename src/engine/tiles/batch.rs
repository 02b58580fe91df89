//! Pieces whose tasks are put off, so that each tile can run through all of them while it is in the cache.
//!
//! The control seldom needs to know what the tiles found, so it goes ahead, through many rounds of a loop if it can.

use std::ops::Range;

use smallvec::SmallVec;

use super::footprint::Footprint;
use super::plan::piece::{Home, Order, Piece};
use super::tile_set::TileSet;

/// Beyond these, a longer batch saves little, and asking whether a piece fits takes long.
const MOST_JOBS: usize = 256;
const MOST_READS: usize = 128;
const MOST_WRITES: usize = 32;
/// Each set has a bit for every word of an array.
const MOST_SETS: usize = 4;
/// A job joins only those that have at most this many times its tiles, since it is looked at for each of theirs.
const MOST_SPREAD: usize = 4;

/// For each job of all processors that sets flags, this many under those flags may follow.
const GUESSES: usize = 3;

/// One run of a piece.
pub struct Job<'a> {
    pub piece: &'a Piece,
    /// The stages and the steps before it.
    pub stages_run: u64,
    pub steps: u64,
    /// It has nothing to do outside these.
    pub tiles: Range<usize>,
    /// The tallies that must be zero, because a uniform instruction under their mask failed.
    pub must_be_idle: SmallVec<[usize; 1]>,
    /// Where its own start among those of the batch.
    pub first_scalar: usize,
    pub first_tally: usize,
    pub first_set: usize,
}

#[derive(Default)]
pub struct Batch<'a> {
    pub jobs: Vec<Job<'a>>,
    pub tiles: TileSet,
    pub scalars: Vec<i64>,
    pub tallies: usize,
    pub sets: usize,
    /// The most of any job.
    pub locations: usize,
    pub scratch_words: usize,
    pub scratch_flags: usize,
    /// How many more jobs may run on all its tiles because the flags that would tell better are not yet known.
    pub guesses: usize,
    /// Tasks times tiles.
    pub work: usize,
    pub order: Order,
    pub flags_written: Vec<Home>,
    /// The reads, and the writes.
    footprints: [Vec<Footprint>; 2],
}

impl<'a> Batch<'a> {
    /// Whether other pieces could ever share a batch with this one.
    #[inline]
    pub fn is_sociable(piece: &Piece, tiles: &TileSet) -> bool {
        // For one tile, comparing footprints would take longer than it saves.
        let is_worth_it = matches!(tiles.runs(), [run] if run.len() > 1 || piece.accesses.is_empty());
        is_worth_it && piece.linked.is_empty() && piece.order == Order::Any
    }

    /// Whether a sociable piece may join. If `in_order`, one thread takes all the tiles.
    pub fn admits(&self, piece: &Piece, scalars: &[i64], tiles: &Range<usize>, in_order: bool) -> bool {
        let (hull, [reads, writes]) = (self.tiles.hull(), &self.footprints);
        let spread = hull.end.max(tiles.end) - hull.start.min(tiles.start);
        let has_room = self.jobs.len() < MOST_JOBS
            && reads.len() < MOST_READS
            && writes.len() < MOST_WRITES
            && (piece.sets == 0 || self.sets + piece.sets <= MOST_SETS)
            && spread <= MOST_SPREAD * tiles.len().min(self.jobs[0].tiles.len());
        has_room
            && piece.accesses.iter().all(|access| {
                let later = Footprint::new(access, scalars, tiles.clone());
                let reads = if access.writes { &reads[..] } else { &[] };
                writes.iter().chain(reads).all(|earlier| earlier.allows(&later, in_order))
            })
    }

    /// Adds a job whose places in the batch are yet to be filled in.
    pub fn push(&mut self, job: Job<'a>, scalars: &[i64], tiles: TileSet, is_sociable: bool) {
        let piece = job.piece;
        for access in piece.accesses.iter().filter(|_| is_sociable) {
            let footprint = Footprint::new(access, scalars, job.tiles.clone());
            let known = &mut self.footprints[usize::from(access.writes)];
            if !known.contains(&footprint) {
                known.push(footprint);
            }
        }
        for home in &piece.flags_written {
            if !self.flags_written.contains(home) {
                self.flags_written.push(*home);
            }
        }
        self.locations = self.locations.max(piece.locations);
        self.scratch_words = self.scratch_words.max(piece.scratch_words);
        self.scratch_flags = self.scratch_flags.max(piece.scratch_flags);
        if !piece.flags_written.is_empty() && piece.region.is_everyone() {
            self.guesses = GUESSES;
        }
        self.work += piece.tasks.len() * tiles.len();
        if self.jobs.is_empty() {
            self.tiles = tiles;
        } else if self.tiles != tiles {
            self.tiles = self.tiles.union(&tiles);
        }
        self.jobs.push(Job {
            first_scalar: self.scalars.len(),
            first_tally: self.tallies,
            first_set: self.sets,
            ..job
        });
        self.scalars.extend_from_slice(scalars);
        (self.tallies, self.sets, self.order) = (self.tallies + piece.tallies, self.sets + piece.sets, piece.order);
    }

    #[inline]
    pub fn scalars_of(&self, job: &Job<'_>) -> &[i64] {
        &self.scalars[job.first_scalar..][..job.piece.scalars.len()]
    }

    pub fn clear(&mut self) {
        self.jobs.clear();
        self.scalars.clear();
        self.flags_written.clear();
        self.footprints.iter_mut().for_each(Vec::clear);
        [self.tallies, self.sets, self.work, self.guesses] = [0; _];
        [self.locations, self.scratch_words, self.scratch_flags] = [0; _];
    }
}
