//! Stores at which processors may meet. One thread takes all their tiles.

use super::access::{Addresses, Visit, prefetch};
use super::{flags, for_chunks, for_lanes};
use crate::engine::tiles::lanes::Lanes;
use crate::engine::tiles::stream::{CHUNK, CHUNKS, Stream};
use crate::engine::tiles::touched::{Lots, Touched};

impl Visit<'_> {
    fn given(&self) -> Stream<'_> {
        let Addresses::Given(given) = self.addresses else { unreachable!("the other patterns never meet") };
        given
    }

    /// The tiles come here from the last to the first, so the lowest processor writes last.
    #[inline(never)]
    pub fn store_descending(&self, values: Stream) -> Option<()> {
        let target = self.target;
        (0..CHUNKS).rev().for_each(|chunk| prefetch(target, self.given().chunk(chunk), self.mask.flags(chunk)));
        for chunk in (0..CHUNKS).rev() {
            let (given, values, mut rest) = (self.given().chunk(chunk), values.chunk(chunk), self.mask.flags(chunk));
            if rest == u64::MAX {
                (0..CHUNK).rev().try_for_each(|lane| target.set(given.get(lane), values.get(lane)))?;
                continue;
            }
            while let Some(lane) = rest.checked_ilog2() {
                rest ^= 1 << lane;
                target.set(given.get(lane as usize), values.get(lane as usize))?;
            }
        }
        Some(())
    }

    #[inline(always)]
    pub fn store_agreeing<L: Lanes>(&self, values: Stream, set: &mut Touched) -> Option<()> {
        set.expect(self.target.len(), flags::count(self.mask) as usize);
        let (target, mut differs) = (self.target, false);
        for_chunks!(self.mask, |chunk, active| {
            let (given, values) = (self.given().chunk(chunk), values.chunk(chunk));
            let bits = set.bits(given, active);
            for_lanes!(active, |lane| {
                let (address, value) = (given.get(lane), values.get(lane));
                let old = target.get(address)?;
                let (word, bit) = (&mut bits[address as usize / CHUNK], 1 << (address as usize % CHUNK));
                differs |= (*word & bit != 0) & (old != value);
                *word |= bit;
                target.set(address, value)?;
            });
        });
        (!differs).then_some(())
    }

    /// `lot` gives the lot of a processor of the tile. The least wins.
    #[inline(always)]
    pub fn store_by_lot<L: Lanes>(
        &self,
        values: Stream,
        lots: &mut Lots,
        processors: usize,
        lot: impl Fn(usize) -> u64,
    ) -> Option<()> {
        let target = self.target;
        lots.expect(target.len(), processors);
        for_chunks!(self.mask, |chunk, active| {
            let (given, values) = (self.given().chunk(chunk), values.chunk(chunk));
            for_lanes!(active, |lane| {
                let address = given.get(lane);
                let old = target.get(address)?;
                let wins = lots.enter(address as usize, lot(chunk * CHUNK + lane));
                target.set(address, std::hint::select_unpredictable(wins, values.get(lane), old))?;
            });
        });
        Some(())
    }
}
