//! The commonest operators on a tile in which everyone is active. One loop with no tests takes two thirds of the time.

use crate::engine::tiles::lanes::Lanes;
use crate::engine::tiles::stream::{CHUNKS, Stream};
use crate::lang::ir::Binary;

/// Writes `(a op b) & kept`, and tells whether that went well. `None` if it is not for this module.
#[inline(always)]
pub fn binary<L: Lanes>(op: Binary, streams: [Stream; 3], kept: i64) -> Option<bool> {
    let [out, a, b] = streams;
    let streams = [out.whole()?, a.whole()?, b];
    macro_rules! all {
        (|$x:ident, $y:ident| $result:expr) => {
            all!(|$x, $y| $result, L::splat(0))
        };
        (|$x:ident, $y:ident| $result:expr, $trouble:expr) => {
            Some(for_all(
                streams,
                kept,
                #[inline(always)]
                |$x: L, $y: L| ($result, $trouble),
            ))
        };
    }
    match op {
        Binary::And => all!(|x, y| x.and(y)),
        Binary::Xor => all!(|x, y| x.xor(y)),
        Binary::Min => all!(|x, y| x.min(y)),
        Binary::Max => all!(|x, y| x.max(y)),
        Binary::Add => all!(|x, y| x.add(y), x.add(y).differs_from_both(x, y)),
        Binary::Sub => all!(|x, y| x.sub(y), x.differs_from_both(y, x.sub(y))),
        Binary::Mul if are_short::<L>(streams[1], b) => all!(|x, y| x.mul_short(y)),
        Binary::Shr if b.is_uniform() && (0..64).contains(&b.first()) => all!(|x, y| x.shr(y)),
        _ => None,
    }
}

/// Whether all words of both fit 32 bits.
#[inline(always)]
fn are_short<L: Lanes>(a: Stream, b: Stream) -> bool {
    let (half, mut spread) = (L::splat(1 << 31), L::splat(0));
    for stream in [a, b] {
        for chunk in 0..if stream.is_uniform() { 1 } else { CHUNKS } {
            for words in stream.chunk(chunk).load_all::<L>() {
                spread = spread.or(words.add(half));
            }
        }
    }
    spread.and(L::splat(-1 << 32)).is_zero()
}

/// `op` gives a result, and a word that is negative if that is a fault.
#[inline(always)]
fn for_all<L: Lanes>([out, a, b]: [Stream; 3], kept: i64, op: impl Fn(L, L) -> (L, L)) -> bool {
    let (kept, mut trouble) = (L::splat(kept), L::splat(0));
    for chunk in 0..CHUNKS {
        let (mut results, ys) = (a.chunk(chunk).load_all::<L>(), b.chunk(chunk));
        for (vector, x) in results.iter_mut().enumerate() {
            let (result, sign) = op(*x, ys.load(vector));
            (*x, trouble) = (result.and(kept), trouble.or(sign));
        }
        out.chunk(chunk).store_all(results);
    }
    trouble.less(L::splat(0)) == 0
}
