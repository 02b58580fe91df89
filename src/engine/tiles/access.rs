//! A tile's reads and writes of memory, with the machine's rules. `None` is a fault.

use super::arithmetic::{ascending, byte, for_chunks, for_lanes};
use super::lanes::{LANES, Lanes};
use super::plan::piece::{Access, Pattern, Rule};
use super::stream::{CHUNK, Flags, Shared, Stream, TILE, VECTORS};
use super::touched::Touched;
use crate::machine::Winners;

/// What picks the winners on `crcw_arbitrary`: the rule, the seed, and the step before the piece.
pub type Draw = (Winners, u64, u64);

/// One array, field after field.
#[derive(Clone, Copy)]
pub struct Array<'a> {
    pub words: Shared<'a>,
    pub length: usize,
}

/// One instruction's access by one tile.
pub struct Visit<'a, 'v> {
    pub access: Access,
    pub array: Array<'a>,
    pub mask: &'v Flags,
    /// The number of the tile's first processor.
    pub first: i64,
    pub index: Stream<'a>,
    pub word: Stream<'a>,
    pub sets: &'v mut [Touched],
}

impl<'a> Visit<'a, '_> {
    /// The words that the indices lead into: one field if all name the same, and else the whole array.
    #[inline(always)]
    fn target(&self) -> Option<Shared<'a>> {
        let Array { words, length } = self.array;
        if self.word.is_uniform() {
            words.part(self.word.get(0).checked_mul(length as i64)?, length)
        } else {
            Some(words)
        }
    }

    #[inline(always)]
    fn address(&self, lane: usize) -> Option<i64> {
        let (id, given) = (self.first + lane as i64, self.index.get(lane));
        let index = match self.access.pattern {
            Pattern::IdPlus => id.wrapping_add(given),
            Pattern::IdXor => id ^ given,
            Pattern::Given => given,
        };
        if index as u64 >= self.array.length as u64 || self.access.rule == Rule::OwnOnly && index != id {
            return None;
        }
        let field = if self.word.is_uniform() { 0 } else { self.word.get(lane) };
        Some(field.wrapping_mul(self.array.length as i64).wrapping_add(index))
    }

    /// The address of a chunk's first processor, if the chunk may be moved whole: its active processors' addresses
    /// go up from there by one.
    #[inline(always)]
    fn run_start<L: Lanes>(&self, chunk: usize, active: u64) -> Option<i64> {
        let lowest = active.trailing_zeros() as usize;
        let start = self.address(chunk * CHUNK + lowest)? - lowest as i64;
        if self.access.pattern == Pattern::IdPlus {
            return Some(start);
        }
        if self.access.pattern == Pattern::IdXor || !self.word.is_uniform() || self.access.rule == Rule::OwnOnly {
            return None;
        }
        // The words between and beside those of the active processors may be another thread's to write.
        if self.access.is_stored && active != u64::MAX {
            return None;
        }
        for vector in 0..VECTORS {
            let expected: L = ascending(start + (vector * LANES) as i64);
            if byte(active, vector) & !expected.equal(self.index.chunk(chunk).load(vector)) != 0 {
                return None;
            }
        }
        Some(start)
    }

    /// Whether the addresses need listing, if they go into a set.
    #[inline(always)]
    fn expect(&mut self, size: usize) -> bool {
        let count = self.mask.iter().map(|active| active.count_ones() as usize).sum();
        match self.access.rule {
            Rule::Exclusive(set) | Rule::MustAgree(set) | Rule::LowestWins(set) => self.sets[set].expect(size, count),
            Rule::Free | Rule::OwnOnly | Rule::ByLot(..) => false,
        }
    }

    /// The tile's words where they lie, if they lie in order.
    #[inline(always)]
    pub fn in_place(&self) -> Option<Stream<'a>> {
        let given = self.index.get(0);
        match self.access.pattern {
            Pattern::IdPlus => self.target()?.tile(self.first.checked_add(given)?),
            Pattern::IdXor if given % TILE as i64 == 0 => self.target()?.tile(self.first ^ given),
            _ => None,
        }
    }

    /// Takes a chunk's active processors one by one.
    #[inline(always)]
    fn scattered(
        &mut self,
        chunk: usize,
        active: u64,
        list: bool,
        mut each: impl FnMut(usize, i64) -> Option<()>,
    ) -> Option<()> {
        let is_plain = self.access.pattern == Pattern::Given && self.word.is_uniform();
        let index = self.index;
        match self.access.rule {
            Rule::Free if is_plain => for_lanes!(chunk, active, |lane| { each(lane, index.get(lane))? }),
            Rule::Exclusive(set) if is_plain => {
                let set = &mut self.sets[set];
                for_lanes!(chunk, active, |lane| {
                    let address = index.get(lane);
                    each(lane, address)?;
                    set.insert(address as usize, list).then_some(())?;
                });
            }
            rule => for_lanes!(chunk, active, |lane| {
                let address = self.address(lane)?;
                each(lane, address)?;
                if let Rule::Exclusive(set) = rule {
                    self.sets[set].insert(address as usize, list).then_some(())?;
                }
            }),
        }
        Some(())
    }

    #[inline(always)]
    fn claim_run(&mut self, start: i64, active: u64, list: bool) -> Option<()> {
        let Rule::Exclusive(set) = self.access.rule else { return Some(()) };
        self.sets[set].insert_run(start as usize, active, list).then_some(())
    }

    #[inline(always)]
    pub fn load<L: Lanes>(mut self, out: Stream) -> Option<()> {
        let (target, given) = (self.target()?, self.index.get(0));
        let list = self.expect(target.len());
        for_chunks!(self.mask, |chunk, active| {
            let (outs, low) = (out.chunk(chunk), given as usize % CHUNK);
            let partners = (self.first + (chunk * CHUNK) as i64) ^ given ^ low as i64;
            if let (Pattern::IdXor, Some(source)) = (self.access.pattern, target.chunk(partners)) {
                for vector in 0..VECTORS {
                    outs.store(vector, source.load::<L>(vector ^ (low / LANES)).exchange(low % LANES));
                }
            } else if let Some(start) = self.run_start::<L>(chunk, active)
                && let Some(source) = target.chunk(start)
            {
                self.claim_run(start, active, list)?;
                for vector in 0..VECTORS {
                    outs.store(vector, source.load::<L>(vector));
                }
            } else {
                self.scattered(
                    chunk,
                    active,
                    list,
                    #[inline(always)]
                    |lane, address| target.get(address).map(|word| out.set(lane, word)),
                )?;
            }
        });
        Some(())
    }

    #[inline(always)]
    pub fn store<L: Lanes>(mut self, values: Stream, draw: Draw) -> Option<()> {
        let target = self.target()?;
        let list = self.expect(target.len());
        if matches!(self.access.rule, Rule::MustAgree(_) | Rule::LowestWins(_) | Rule::ByLot(..)) {
            return self.store_concurrently(target, values, list, draw);
        }
        for_chunks!(self.mask, |chunk, active| {
            // Idle processors' words are written back, so they must be no other tile's.
            if self.access.pattern == Pattern::IdPlus
                && let Some(start) = self.run_start::<L>(chunk, active)
                && let Some(words) = target.chunk(start)
            {
                for vector in 0..VECTORS {
                    let new = values.chunk(chunk).load(vector);
                    words.store(
                        vector,
                        if active == u64::MAX { new } else { L::blend(byte(active, vector), new, words.load(vector)) },
                    );
                }
            } else {
                self.scattered(
                    chunk,
                    active,
                    list,
                    #[inline(always)]
                    |lane, address| target.set(address, values.get(lane)),
                )?;
            }
        });
        Some(())
    }

    /// The tiles come here in order, on one thread.
    #[inline(never)]
    fn store_concurrently(
        self,
        target: Shared,
        values: Stream,
        list: bool,
        (winners, seed, before): Draw,
    ) -> Option<()> {
        for_chunks!(self.mask, |chunk, active| {
            for_lanes!(chunk, active, |lane| {
                let (address, value) = (self.address(lane)?, values.get(lane));
                let old = target.get(address)?;
                let wins = match self.access.rule {
                    Rule::MustAgree(set) => {
                        (self.sets[set].insert(address as usize, list) || old == value).then_some(true)?
                    }
                    Rule::LowestWins(set) => self.sets[set].insert(address as usize, list),
                    Rule::ByLot(set, step) => {
                        let lot = winners.lot(seed, before + step, self.first as u64 + lane as u64);
                        *self.sets[set].lots.entry(address).and_modify(|best| *best = lot.min(*best)).or_insert(lot)
                            == lot
                    }
                    Rule::Free | Rule::OwnOnly | Rule::Exclusive(_) => true,
                };
                target.set(address, if wins { value } else { old })?;
            });
        });
        Some(())
    }
}
