//! Words and flags from a neighbour.

use super::flags::{self, HAVE_BIT};
use super::{arithmetic, for_chunks};
use crate::engine::tiles::lanes::{LANES, Lanes};
use crate::engine::tiles::registers::Register;
use crate::engine::tiles::stream::{CHUNK, Chunk, Stream, TILE, VECTORS};
use crate::engine::tiles::wires::Wires;

/// One register, as the tile that starts at processor `first` hears it.
#[derive(Clone, Copy)]
pub struct Heard<'a> {
    pub register: &'a Register,
    pub first: i64,
}

/// Processor i of `out` gets word `i ^ bits` of `source`, where `bits` is less than a chunk.
#[inline(always)]
pub fn exchange_chunk<L: Lanes>(out: Chunk, source: Chunk, bits: usize) {
    let mut vectors = [L::splat(0); VECTORS];
    for (vector, words) in vectors.iter_mut().enumerate() {
        *words = source.load::<L>(vector ^ (bits / LANES)).exchange(bits % LANES);
    }
    out.store_all(vectors);
}

impl<'a> Heard<'a> {
    /// The neighbours' words where they lie, if nobody is at the edge.
    #[inline(always)]
    pub fn in_place<L: Lanes>(self, wires: &Wires) -> Option<Stream<'a>> {
        wires.edge(self.first).all_flags::<L>().is_zero().then(|| self.register.tile(self.first + wires.distance))
    }

    #[inline(always)]
    pub fn words<L: Lanes>(self, wires: &Wires, mask: Stream, out: Stream, edge: Stream) {
        let at_edge = wires.edge(self.first);
        // Only a tile at the edge is near enough to the other end.
        let around = wires.around.filter(|_| !at_edge.all_flags::<L>().is_zero());
        let edge = around.map_or(edge, |around| self.register.tile(self.first + around));
        arithmetic::select::<L>(mask, at_edge, [out, edge, self.register.tile(self.first + wires.distance)]);
    }

    #[inline(always)]
    pub fn flags<L: Lanes>(self, wires: &Wires, edge: L) -> L {
        let edge = wires.around.map_or(edge, |around| L::new(self.flags_at(around)));
        flags::select(wires.edge(self.first).all_flags(), edge, L::new(self.flags_at(wires.distance)))
    }

    #[inline(always)]
    fn flags_at(self, distance: i64) -> [i64; LANES] {
        std::array::from_fn(|chunk| self.register.flags_from(self.first + (chunk * CHUNK) as i64 + distance) as i64)
    }

    /// The partners' tile, in which processor i hears from `i ^ bits % TILE`.
    #[inline(always)]
    pub fn partners(self, bits: usize) -> Stream<'a> {
        self.register.tile(self.first ^ (bits - bits % TILE) as i64)
    }

    #[inline(always)]
    pub fn exchange<L: Lanes>(self, bits: usize, mask: Stream, out: Stream) {
        let partners = self.partners(bits);
        for_chunks!(mask, |chunk, _| {
            exchange_chunk::<L>(out.chunk(chunk), partners.chunk(chunk ^ (bits / CHUNK)), bits % CHUNK);
        });
    }

    /// `bits` has one bit at most.
    #[inline(always)]
    pub fn exchange_flags<L: Lanes>(self, bits: usize) -> L {
        let flags = self.partners(bits).all_flags::<L>().exchange(bits % TILE / CHUNK);
        let Some(&have) = HAVE_BIT.get(bits.trailing_zeros() as usize) else { return flags };
        let (have, places) = (L::splat(have as i64), L::splat(bits as i64));
        flags::select(have, flags.shl(places), flags.shr_unsigned(places))
    }
}
