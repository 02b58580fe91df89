//! Tests, and operators on their results. A tile's flags are one vector, with a chunk in each lane.

use super::{ascending, for_bits};
use crate::engine::tiles::lanes::{Lanes, inlined};
use crate::engine::tiles::stream::{CHUNK, CHUNKS, Stream, TILE, VECTORS};
use crate::lang::ir::Binary;

/// For each bit of a processor's number in its chunk, the processors that have it.
pub const HAVE_BIT: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

#[inline(always)]
pub fn count(flags: Stream) -> u64 {
    (0..CHUNKS).map(|chunk| u64::from(flags.flags(chunk).count_ones())).sum()
}

#[inline(always)]
pub fn count_without(flags: Stream, excluded: Stream) -> u64 {
    (0..CHUNKS).map(|chunk| u64::from((flags.flags(chunk) & !excluded.flags(chunk)).count_ones())).sum()
}

#[inline(always)]
fn test<L: Lanes>(mask: Stream, [out, a, b]: [Stream; 3], invert: bool, holds: impl Fn(L, L) -> u8) {
    let inverted = -i64::from(invert);
    let (active, mut found) = (mask.all_flags::<L>(), L::splat(0));
    for_bits!(active.nonzero(), |chunk| {
        let (a, b, mut bytes) = (a.chunk(chunk), b.chunk(chunk), [0; VECTORS]);
        for (vector, byte) in bytes.iter_mut().enumerate() {
            *byte = holds(a.load(vector), b.load(vector));
        }
        // Written word by word, the flags could not be read as a vector without a long wait.
        found = L::blend(1 << chunk, L::splat(L::join(bytes)), found);
    });
    out.set_all_flags(found.xor(L::splat(inverted)).and(active));
}

#[inline(always)]
pub fn compare<L: Lanes>(op: Binary, mask: Stream, [out, a, b]: [Stream; 3]) {
    let streams = if op == Binary::Le { [out, b, a] } else { [out, a, b] };
    let (invert, top) = (matches!(op, Binary::Ne | Binary::Le), L::splat(i64::MIN));
    match op {
        Binary::Eq | Binary::Ne => inlined!(test, mask, streams, invert, |x: L, y| x.equal(y)),
        Binary::Below => inlined!(test, mask, streams, invert, |x: L, y| x.xor(top).less(y.xor(top))),
        _ => inlined!(test, mask, streams, invert, |x: L, y| x.less(y)),
    }
}

/// The first `count` processors of a tile.
#[inline(always)]
pub fn first_lanes<L: Lanes>(count: i64) -> L {
    let (ones, whole) = (L::splat(-1), L::splat(CHUNK as i64));
    let in_chunk = L::splat(count.clamp(0, TILE as i64)).sub(ascending::<L>(0).mul_short(whole)).max(L::splat(0));
    L::blend(in_chunk.less(whole), ones.shl(in_chunk).xor(ones), ones)
}

#[inline(always)]
pub fn logic<L: Lanes>(op: Binary, a: L, b: L) -> L {
    match op {
        Binary::And => a.and(b),
        Binary::Or => a.or(b),
        Binary::Xor => a.xor(b),
        _ => a.and(b.xor(L::splat(-1))),
    }
}

#[inline(always)]
pub fn select<L: Lanes>(cond: L, yes: L, no: L) -> L {
    no.xor(cond.and(yes.xor(no)))
}

/// Whether `(first + i) op by == wanted`, for each i below a tile. For `%`, `first` is not negative and `by` is positive.
#[inline(always)]
pub fn periodic<L: Lanes>(op: Binary, first: i64, by: i64, wanted: i64) -> L {
    if op == Binary::And {
        let mut within = if wanted & !by == 0 { u64::MAX } else { 0 };
        for (bit, have) in HAVE_BIT.into_iter().enumerate().filter(|(bit, _)| by >> bit & 1 == 1) {
            within &= if wanted >> bit & 1 == 1 { have } else { !have };
        }
        let starts = ascending::<L>(0).mul_short(L::splat(CHUNK as i64)).add(L::splat(first));
        let differing = starts.xor(L::splat(wanted)).and(L::splat(by & -(CHUNK as i64)));
        return L::blend(differing.equal(L::splat(0)), L::splat(within as i64), L::splat(0));
    }
    let mut flags = [0; CHUNKS];
    if (0..by).contains(&wanted) {
        // Every `by`th processor of a chunk, from the first on.
        let (mut comb, mut filled) = (1u64, by);
        while filled < CHUNK as i64 {
            (comb, filled) = (comb | comb << filled, 2 * filled);
        }
        let mut next =
            if by.count_ones() == 1 { (wanted - first) & (by - 1) } else { (wanted - first).rem_euclid(by) } as u64;
        while next < TILE as u64 {
            let (chunk, teeth) = (next as usize / CHUNK, comb << (next % CHUNK as u64));
            flags[chunk] = teeth as i64;
            next = (chunk * CHUNK) as u64 + u64::from(teeth.ilog2()) + by as u64;
        }
    }
    L::new(flags)
}
