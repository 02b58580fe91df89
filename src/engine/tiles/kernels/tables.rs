//! An index into a small array: each processor visits the one element that it names.

use super::arithmetic::copy_chunk;
use super::{for_bits, for_chunks, for_lanes};
use crate::engine::tiles::lanes::Lanes;
use crate::engine::tiles::plan::piece::Element;
use crate::engine::tiles::registers::Registers;
use crate::engine::tiles::stream::{CHUNK, Stream};

/// A small array, as one tile sees it.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub elements: &'a [Element],
    /// For each offset, where the element starts in the registers' storage, if all are words that stay where they are.
    pub starts: Option<&'a [i64]>,
    pub registers: &'a Registers<'a>,
    pub scalars: &'a [i64],
    /// The number of the tile's first processor.
    pub first: i64,
}

/// Where a processor's word of an element lies. It is negative if there is none.
#[inline(always)]
fn address(starts: &[i64], offset: i64, id: usize) -> i64 {
    usize::try_from(offset).ok().and_then(|offset| starts.get(offset)).map_or(-1, |start| start + id as i64)
}

impl Table<'_> {
    #[inline(always)]
    fn element(&self, offset: i64) -> Element {
        usize::try_from(offset).ok().and_then(|offset| self.elements.get(offset)).copied().unwrap_or(Element::None)
    }

    /// The tile's words of the element that all name, if it has words of its own.
    #[inline(always)]
    fn common(&self, offsets: Stream) -> Option<Stream<'_>> {
        let register = &self.registers.homes[self.element(offsets.first()).home().filter(|_| offsets.is_uniform())?];
        (!register.is_flag).then(|| register.tile(self.first))
    }

    #[inline(always)]
    pub fn pick<L: Lanes>(&self, mask: Stream, [out, offsets, otherwise]: [Stream; 3]) {
        if let Some(words) = self.common(offsets) {
            return for_chunks!(mask, |chunk, _| { copy_chunk::<L>(out.chunk(chunk), words.chunk(chunk)) });
        }
        for_chunks!(mask, |chunk, active| {
            let (out, offsets, first) = (out.chunk(chunk), offsets.chunk(chunk), self.first as usize + chunk * CHUNK);
            if let Some(starts) = self.starts {
                let (all, otherwise) = (self.registers.storage(), otherwise.chunk(chunk));
                for_lanes!(active, |lane| {
                    let word = all.get(address(starts, offsets.get(lane), first + lane));
                    out.set(lane, word.unwrap_or(otherwise.get(lane)));
                });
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
    }

    #[inline(always)]
    pub fn put<L: Lanes>(&self, mask: Stream, offsets: Stream, values: Stream) {
        let common = self.common(offsets);
        for_chunks!(mask, |chunk, active| {
            let (offsets, values, first) =
                (offsets.chunk(chunk), values.chunk(chunk), self.first as usize + chunk * CHUNK);
            if let Some(words) = common.filter(|_| active == u64::MAX) {
                copy_chunk::<L>(words.chunk(chunk), values);
                continue;
            }
            if let Some(starts) = self.starts {
                let all = self.registers.storage();
                for_lanes!(active, |lane| {
                    all.set(address(starts, offsets.get(lane), first + lane), values.get(lane));
                });
                continue;
            }
            for_bits!(active, |lane| {
                if let Element::Home(home) = self.element(offsets.get(lane)) {
                    self.registers.homes[home].set(first + lane, values.get(lane));
                }
            });
        });
    }
}
