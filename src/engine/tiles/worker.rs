//! One thread's share of a batch: its tiles, one after another, each through all the tasks.

use super::batch::{Batch, Job};
use super::kernels::access::Array;
use super::kernels::flags;
use super::lanes::{Lanes, Vectorized};
use super::plan::Plan;
use super::plan::piece::{Location, Order, Piece};
use super::registers::{Buffer, Registers};
use super::stream::{CHUNK, CHUNKS, Stream, TILE};
use super::tile::Tile;
use super::tile_set::TileSet;
use super::touched::Touched;
use crate::engine::Stop;
use crate::machine::{Coins, Winners};

/// What all threads share during a batch.
pub struct Context<'a> {
    pub batch: &'a Batch<'a>,
    pub registers: &'a Registers<'a>,
    pub arrays: &'a [Array<'a>],
    pub processors: usize,
    pub winners: Winners,
    pub seed: u64,
    pub coins: Coins,
    /// There is only one thread.
    pub is_alone: bool,
}

/// Aligned so that no two threads write one cache line.
#[repr(align(128))]
pub struct Worker {
    /// Empty. It keeps the room for [`Tile::streams`] from one batch to the next.
    room: Vec<Stream<'static>>,
    words: Buffer,
    flags: Buffer,
    /// Each of a job's scalars that is an operand, repeated for a chunk.
    scalars: Buffer,
    pub tallies: Vec<u64>,
    pub counters: Vec<i128>,
    pub sets: Vec<Touched>,
    /// For each of the flags that the batch writes, those of its own tiles in which any is on.
    pub supports: Vec<TileSet>,
}

impl Worker {
    pub fn new(plan: &Plan, counters: usize) -> Result<Worker, Stop> {
        let most = |size: fn(&Piece) -> usize| plan.pieces().map(size).max().unwrap_or(0);
        Ok(Worker {
            room: Vec::with_capacity(most(|piece| piece.locations).max(8)),
            words: Buffer::new(most(|piece| piece.scratch_words) * TILE)?,
            flags: Buffer::new(most(|piece| piece.scratch_flags) * CHUNKS)?,
            scalars: Buffer::new(most(|piece| piece.repeated.len()) * CHUNK)?,
            // With room to spare, another thread's counts lie on other cache lines.
            tallies: Vec::with_capacity(most(|piece| piece.tallies) + 16),
            counters: vec![0; counters],
            sets: Vec::new(),
            supports: Vec::new(),
        })
    }
}

/// An empty list that keeps the allocation of another, whose streams had another lifetime.
fn emptied<'a>(mut streams: Vec<Stream<'_>>) -> Vec<Stream<'a>> {
    streams.clear();
    streams.into_iter().map(|_| unreachable!("the list is empty")).collect()
}

pub struct Share<'a> {
    pub worker: &'a mut Worker,
    pub context: &'a Context<'a>,
    pub tiles: &'a TileSet,
}

impl Vectorized for Share<'_> {
    /// How many jobs come before the first that may have a fault.
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let Share { worker: Worker { room, words, flags, scalars, tallies, counters, sets, supports }, context, tiles } =
            self;
        let Context { batch, registers, .. } = *context;
        let everyone = flags.all().short(0).expect("there is room for one");
        let mut streams = emptied(std::mem::take(room));
        streams.resize(batch.locations, everyone);
        for nth in 0..batch.scratch_words {
            streams[Location::words(nth).0 as usize] =
                words.all().tile((nth * TILE) as i64).expect("the scratch has room");
        }
        for nth in 1..batch.scratch_flags {
            streams[Location::flags(nth).0 as usize] =
                flags.all().short((nth * CHUNKS) as i64).expect("the scratch has room");
        }
        tallies.clear();
        tallies.resize(batch.tallies, 0);
        sets.resize_with(batch.sets.max(sets.len()), Touched::default);

        let (mut jobs, mut order) = (&batch.jobs[..], tiles.tiles());
        // The job whose uniform operands are in place.
        let mut prepared = usize::MAX;
        while let Some(tile) = if batch.order == Order::Descending { order.next_back() } else { order.next() } {
            let first = (tile * TILE) as i64;
            everyone.set_all_flags(flags::first_lanes::<L>(context.processors as i64 - first));
            for (nth, job) in jobs.iter().enumerate().filter(|(_, job)| job.tiles.contains(&tile)) {
                if std::mem::replace(&mut prepared, nth) != nth {
                    find_uniforms(job, context, scalars, &mut streams);
                }
                for &(location, home) in &job.piece.homes {
                    streams[location.0 as usize] = registers.homes[home].tile(first);
                }
                let mut tile = Tile {
                    context,
                    job,
                    first,
                    scalars: batch.scalars_of(job),
                    streams: &mut streams,
                    tallies: &mut tallies[job.first_tally..],
                    counters,
                    sets: &mut sets[job.first_set..],
                };
                // An earlier job may yet fail in a later tile.
                if tile.run::<L>().is_none() {
                    jobs = &jobs[..nth];
                    break;
                }
            }
        }
        *room = emptied(streams);

        supports.clear();
        for &home in batch.flags_written.iter().filter(|_| registers.tiles > 1) {
            let mut support = TileSet::default();
            for tile in tiles.tiles() {
                if !registers.homes[home].tile((tile * TILE) as i64).all_flags::<L>().is_zero() {
                    support.push(tile..tile + 1);
                }
            }
            supports.push(support);
        }
        jobs.len()
    }
}

/// Points the locations of a job's uniform operands at a chunk of each.
#[inline(always)]
fn find_uniforms<'a>(job: &Job<'_>, context: &Context<'a>, room: &'a Buffer, streams: &mut [Stream<'a>]) {
    for &(location, nth) in &job.piece.constants {
        streams[location.0 as usize] = context.registers.constant(nth);
    }
    for (nth, &(location, scalar)) in job.piece.repeated.iter().enumerate() {
        let stream = room.all().short((nth * CHUNK) as i64).expect("there is room for each");
        stream.fill_chunk(context.batch.scalars_of(job)[scalar as usize]);
        streams[location.0 as usize] = stream;
    }
}
