//! The registers of all processors, between pieces.

use std::cmp::Reverse;

use super::kernels::tables::Spacing;
use super::plan::Plan;
use super::plan::piece::Home;
use super::stream::{CHUNK, CHUNKS, Shared, Stream, TILE, set_bits};
use super::tile_set::TileSet;
use super::wires::Wires;
use crate::engine::Stop;
use crate::engine::memory::Aligned;
use crate::lang::ir::{Class, Operand, Reg};
use crate::machine::{Grid, Link};

/// Shifts in one direction before a register must be moved back to the middle of its storage.
const SHIFTS_PER_MOVE: usize = 32;
/// Words between two registers, so that one processor's words do not all compete for one set of the cache.
const STAGGER: usize = 24;

/// Words, with room after them for a short stream.
pub struct Buffer {
    /// Owns what `all` points to, and is not touched otherwise.
    _storage: Aligned,
    /// Handed out only for as long as the buffer is borrowed.
    all: Shared<'static>,
}

impl Buffer {
    pub fn new(length: usize) -> Result<Buffer, Stop> {
        let mut storage = Aligned::new(length + CHUNK)?;
        let words: *mut [i64] = &mut *storage;
        // SAFETY: the words are on the heap, so they stay where they are while the buffer lives. Scratch belongs to one
        // thread, and constants are written only at the start. In a register, tiles on two threads have different
        // processors, and the plan never lets a link read a register that the same piece writes.
        let all = unsafe { Shared::new(&mut *words) };
        Ok(Buffer { _storage: storage, all })
    }

    #[inline(always)]
    pub fn all(&self) -> Shared<'_> {
        self.all
    }
}

/// One register. One that links read has a margin on both sides.
pub struct Register {
    /// A part of the storage of [`Registers`], handed out only for as long as the register is borrowed.
    words: Shared<'static>,
    /// Where processor 0 is.
    origin: i64,
    pub is_flag: bool,
}

impl Register {
    /// The tile that starts at processor `first`, which may lie up to a row or a tile outside the machine.
    #[inline(always)]
    pub fn tile(&self, first: i64) -> Stream<'_> {
        let stream =
            if self.is_flag { self.words.short(first / CHUNK as i64) } else { self.words.tile(self.origin + first) };
        stream.expect("a register has room for every tile")
    }

    /// A chunk's flags, which are all off outside the machine.
    #[inline(always)]
    pub fn flags(&self, chunk: i64) -> u64 {
        self.words.get(chunk).unwrap_or(0) as u64
    }

    /// The flags of the 64 processors from `first` on.
    #[inline(always)]
    pub fn flags_from(&self, first: i64) -> u64 {
        let (chunk, bit) = (first.div_euclid(CHUNK as i64), first.rem_euclid(CHUNK as i64));
        let two_chunks = u128::from(self.flags(chunk + 1)) << CHUNK | u128::from(self.flags(chunk));
        (two_chunks >> bit) as u64
    }

    #[inline(always)]
    pub fn get(&self, id: usize) -> i64 {
        match self.is_flag {
            true => (self.flags((id / CHUNK) as i64) >> (id % CHUNK) & 1) as i64,
            false => self.words.get(self.origin + id as i64).unwrap_or(0),
        }
    }

    /// For flags, the caller sees to [`Registers::supports`].
    #[inline(always)]
    pub fn set(&self, id: usize, value: i64) {
        let (chunk, bit) = ((id / CHUNK) as i64, id % CHUNK);
        match self.is_flag {
            true => self.words.set(chunk, self.flags(chunk) as i64 & !(1 << bit) | value << bit),
            false => self.words.set(self.origin + id as i64, value),
        };
    }
}

pub struct Registers<'a> {
    plan: &'a Plan,
    grid: Grid,
    pub tiles: usize,
    pub uniform: Vec<i64>,
    /// One block for all, which can then lie in large pages.
    storage: Buffer,
    /// For each of the plan's tables.
    pub spacings: Vec<Option<Spacing>>,
    pub homes: Vec<Register>,
    /// For each home of flags, the tiles in which any may be on.
    pub supports: Vec<TileSet>,
    /// Each of the plan's constants, repeated for a chunk.
    constants: Buffer,
    /// One for each of the model's links.
    pub wires: Vec<Wires>,
    margin: usize,
    /// How far a link reaches.
    reach: usize,
    edge_values: Vec<i64>,
}

impl<'a> Registers<'a> {
    pub fn new(plan: &'a Plan, uniform: usize, grid: Grid, links: &[Link]) -> Result<Self, Stop> {
        let wires = links.iter().map(|link| Wires::new(*link, grid)).collect::<Result<Vec<_>, _>>()?;
        let reach = wires.iter().map(|wires| wires.distance.unsigned_abs() as usize).max().unwrap_or(0);
        let tiles = (grid.processors() as usize).div_ceil(TILE);
        // A shift stays a tile clear of the ends.
        let margin = if reach == 0 { 0 } else { (SHIFTS_PER_MOVE * reach).max(TILE).next_multiple_of(CHUNK) + TILE };
        let margin_of = |home: Home| if plan.uses[home].is_linked { margin } else { 0 };
        let length = |home: Home| match plan.homes.is_flag[home] {
            _ if !plan.uses[home].is_stored => 0,
            true => tiles * CHUNKS + CHUNK,
            false => tiles * TILE + 2 * margin_of(home) + STAGGER,
        };
        let all = 0..plan.uses.len();
        let (storage, mut start) = (Buffer::new(all.clone().map(length).sum())?, 0);
        // The elements of a small array lie in order, so that an address follows from an offset. Writes name them all.
        let tables = || plan.pieces().flat_map(|piece| &piece.tables);
        let mut longest_first: Vec<_> = tables().collect();
        longest_first.sort_by_key(|table| Reverse(table.iter().filter_map(|element| element.home()).count()));
        let mut starts = vec![None; all.len()];
        for home in longest_first.into_iter().flatten().filter_map(|element| element.home()).chain(all.clone()) {
            starts[home].get_or_insert_with(|| {
                start += length(home);
                (start - length(home)) as i64
            });
        }
        let register = |(home, start): (Home, &Option<i64>)| {
            let words =
                start.and_then(|start| storage.all.part(start, length(home))).expect("the storage has room for all");
            Register { words, origin: margin_of(home) as i64, is_flag: plan.homes.is_flag[home] }
        };
        let homes = starts.iter().enumerate().map(register).collect();
        let fixed_start = |home: Home| starts[home].filter(|_| !plan.homes.is_flag[home] && !plan.uses[home].is_linked);
        let spacings = tables().map(|table| Spacing::of(table, fixed_start)).collect();
        let constants = Buffer::new(plan.slots.constants.len() * CHUNK)?;
        let mut registers = Registers {
            plan,
            grid,
            tiles,
            uniform: vec![0; uniform],
            storage,
            spacings,
            homes,
            supports: vec![TileSet::default(); all.len()],
            constants,
            wires,
            margin,
            reach,
            edge_values: Vec::new(),
        };
        for home in all {
            if !registers.is_tracked(home) {
                registers.lose_track(home);
            }
        }
        plan.slots.constants.iter().enumerate().for_each(|(nth, value)| registers.constant(nth).fill_chunk(*value));
        Ok(registers)
    }

    #[inline]
    pub fn processors(&self) -> u64 {
        self.grid.processors()
    }

    #[inline(always)]
    pub fn storage(&self) -> Shared<'_> {
        self.storage.all()
    }

    #[inline(always)]
    pub fn constant(&self, nth: usize) -> Stream<'_> {
        self.constants.all().short((nth * CHUNK) as i64).expect("every constant has a place")
    }

    #[inline]
    pub fn read(&self, operand: Operand, id: usize) -> i64 {
        match operand {
            Operand::Const(value) => value,
            Operand::Id => id as i64,
            Operand::Reg(reg) if reg.class == Class::Uniform => self.uniform[reg.index as usize],
            Operand::Reg(reg) => self.homes[self.plan.homes.of(reg)].get(id),
        }
    }

    /// Whether pieces report where they leave these flags on.
    #[inline]
    pub fn is_tracked(&self, home: Home) -> bool {
        self.tiles > 1 && !self.plan.uses[home].is_indexed
    }

    /// The flags may now be on anywhere.
    pub fn lose_track(&mut self, home: Home) {
        self.supports[home] = TileSet::from(0..self.tiles);
    }

    /// Each chunk in which a flag is on, with its flags.
    fn chunks_on(&self, home: Home) -> impl Iterator<Item = (usize, u64)> {
        let chunks = self.supports[home].runs().iter().flat_map(|run| run.start * CHUNKS..run.end * CHUNKS);
        chunks.map(move |chunk| (chunk, self.homes[home].flags(chunk as i64))).filter(|(_, flags)| *flags != 0)
    }

    pub fn any(&self, home: Home) -> bool {
        self.chunks_on(home).next().is_some()
    }

    /// The processors in a mask, in order.
    pub fn active(&self, mask: Option<Reg>) -> impl Iterator<Item = usize> {
        let all = 0..if mask.is_none() { self.grid.processors() as usize } else { 0 };
        let chunks = mask.into_iter().flat_map(|mask| self.chunks_on(self.plan.homes.of(mask)));
        let ids = |(chunk, flags): (usize, u64)| set_bits(flags).map(move |lane| chunk * CHUNK + lane);
        all.chain(chunks.flat_map(ids))
    }

    /// Gives every processor its neighbour's value. Words stay where they are, and the origin moves.
    pub fn shift(&mut self, home: Home, link: usize, edge: Operand) {
        let (wires, processors) = (&self.wires[link], self.grid.processors() as usize);
        let mut edge_values = std::mem::take(&mut self.edge_values);
        edge_values.extend(wires.link.edge(self.grid).map(|id| match wires.around {
            Some(around) => self.homes[home].get(id.wrapping_add_signed(around as isize)),
            None => self.read(edge, id),
        }));
        let register = &mut self.homes[home];
        if register.is_flag {
            let chunks = processors.div_ceil(CHUNK);
            for chunk in (0..chunks).map(|nth| if wires.distance < 0 { chunks - 1 - nth } else { nth }) {
                let exist = u64::MAX >> (CHUNK - (processors - chunk * CHUNK).min(CHUNK));
                let flags = register.flags_from((chunk * CHUNK) as i64 + wires.distance);
                register.words.set(chunk as i64, (flags & exist) as i64);
            }
            self.supports[home] = TileSet::from(0..self.tiles);
        } else {
            register.origin += wires.distance;
            let middle = self.margin as i64;
            if register.origin.abs_diff(middle) as usize + self.reach + TILE >= self.margin {
                register.words.copy_within(register.origin as usize, middle as usize, processors);
                register.origin = middle;
            }
        }
        wires.link.edge(self.grid).zip(edge_values.drain(..)).for_each(|(id, value)| register.set(id, value));
        self.edge_values = edge_values;
    }
}
