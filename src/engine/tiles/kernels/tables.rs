//! An index into a small array: each processor visits the one element that it names.

use super::arithmetic::{copy, copy_chunk};
use super::{ascending, for_bits, for_chunks};
use crate::engine::tiles::lanes::{LANES, Lanes};
use crate::engine::tiles::plan::piece::{Element, Home};
use crate::engine::tiles::registers::Registers;
use crate::engine::tiles::stream::{CHUNK, Chunk, Stream, VECTORS};

/// A small array, as one tile sees it.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub elements: &'a [Element],
    pub spacing: Option<Spacing>,
    pub registers: &'a Registers<'a>,
    pub scalars: &'a [i64],
    /// The number of the tile's first processor.
    pub first: i64,
}

/// Where the elements of a table lie in the registers' storage, if they are all words and evenly spaced.
#[derive(Clone, Copy)]
pub struct Spacing {
    /// The least and the greatest offset that has an element.
    offsets: [i64; 2],
    /// The address of processor 0's word at the least, and how much one more in the offset adds to it.
    start: i64,
    step: i64,
}

impl Spacing {
    /// `start_of` gives the address of processor 0's word of a home, if that never changes.
    pub fn of(table: &[Element], start_of: impl Fn(Home) -> Option<i64>) -> Option<Spacing> {
        let named = table.iter().zip(0..).filter(|(element, _)| !matches!(element, Element::None));
        let starts: Vec<(i64, i64)> =
            named.map(|(element, offset)| Some((offset, start_of(element.home()?)?))).collect::<Option<_>>()?;
        let (&(least, start), &(greatest, end)) = (starts.first()?, starts.last()?);
        let step = (end - start).checked_div(greatest - least)?;
        let is_even = starts.iter().all(|&(offset, address)| address == start + (offset - least) * step);
        is_even.then_some(Spacing { offsets: [least, greatest], start, step })
    }

    /// The addresses for a chunk that starts at processor `first`. An offset that has no element gets the nearest that has.
    #[inline(always)]
    fn addresses<L: Lanes>(self, offsets: Chunk, first: usize) -> [L; VECTORS] {
        let ([least, greatest], mut addresses) = (self.offsets, offsets.load_all::<L>());
        for (vector, address) in addresses.iter_mut().enumerate() {
            let place = address.max(L::splat(least)).min(L::splat(greatest)).sub(L::splat(least));
            *address = place.mul(L::splat(self.step)).add(ascending(self.start + (first + vector * LANES) as i64));
        }
        addresses
    }
}

impl Table<'_> {
    #[inline(always)]
    fn element(&self, offset: i64) -> Element {
        usize::try_from(offset).ok().and_then(|offset| self.elements.get(offset)).copied().unwrap_or(Element::None)
    }

    /// A uniform offset is checked only after the tasks, and so may lie between two elements.
    #[inline(always)]
    fn spacing_for(&self, offsets: Stream) -> Option<Spacing> {
        self.spacing.filter(|_| !offsets.is_uniform())
    }

    /// The tile's words of the element that all name, if it has words of its own.
    #[inline(always)]
    fn common(&self, offsets: Stream) -> Option<Stream<'_>> {
        let register = &self.registers.homes[self.element(offsets.first()).home().filter(|_| offsets.is_uniform())?];
        (!register.is_flag).then(|| register.tile(self.first))
    }

    #[inline(always)]
    pub fn pick<L: Lanes>(&self, mask: Stream, [out, offsets, otherwise]: [Stream; 3]) -> Option<()> {
        if let Some(words) = self.common(offsets) {
            copy::<L>(mask.all_flags(), out, words);
            return Some(());
        }
        let spacing = self.spacing_for(offsets);
        for_chunks!(mask, |chunk, active| {
            let (out, offsets, first) = (out.chunk(chunk), offsets.chunk(chunk), self.first as usize + chunk * CHUNK);
            if let Some(spacing) = spacing.filter(|_| active == u64::MAX) {
                // Only the first element is ever missing, since the offsets have passed their check.
                let (mut results, places) = (otherwise.chunk(chunk).load_all::<L>(), offsets.load_all::<L>());
                self.registers.storage().gather(spacing.addresses::<L>(offsets, first), out)?;
                for (vector, result) in results.iter_mut().enumerate() {
                    *result = L::blend(places[vector].less(L::splat(spacing.offsets[0])), *result, out.load(vector));
                }
                out.store_all(results);
                continue;
            }
            for_bits!(active, |lane| {
                let word = match self.element(offsets.get(lane)) {
                    Element::Home(home) => self.registers.homes[home].get(first + lane),
                    Element::Constant(value) => value,
                    Element::Scalar(scalar) => self.scalars[scalar as usize],
                    Element::Id => (first + lane) as i64,
                    Element::None => otherwise.chunk(chunk).get(lane),
                };
                out.set(lane, word);
            });
        });
        Some(())
    }

    #[inline(always)]
    pub fn put<L: Lanes>(&self, mask: Stream, offsets: Stream, values: Stream) -> Option<()> {
        let (common, spacing) = (self.common(offsets), self.spacing_for(offsets));
        for_chunks!(mask, |chunk, active| {
            let (offsets, values, first) =
                (offsets.chunk(chunk), values.chunk(chunk), self.first as usize + chunk * CHUNK);
            if let Some(words) = common.filter(|_| active == u64::MAX) {
                copy_chunk::<L>(words.chunk(chunk), values);
                continue;
            }
            if let Some(spacing) = spacing.filter(|_| active == u64::MAX) {
                self.registers.storage().scatter(spacing.addresses::<L>(offsets, first), values)?;
                continue;
            }
            for_bits!(active, |lane| {
                if let Element::Home(home) = self.element(offsets.get(lane)) {
                    self.registers.homes[home].set(first + lane, values.get(lane));
                }
            });
        });
        Some(())
    }
}
