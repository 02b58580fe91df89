//! The operators on words.

use super::division::Divisor;
use super::{ascending, byte, for_bits, for_chunks, for_lanes};
use crate::engine::tiles::lanes::{LANES, Lanes, inlined};
use crate::engine::tiles::plan::piece::Affine;
use crate::engine::tiles::stream::{CHUNK, Chunk, Stream, VECTORS};
use crate::lang::ir::{Binary, Unary, WIDE_WORDS, WideOp};
use crate::machine::Coins;

const SIGN: i64 = i64::MIN;
const UPPER_HALF: i64 = -1 << 32;

/// One chunk of an operator's work. `out` may be one of the operands.
#[derive(Clone, Copy)]
pub struct Operands<'a> {
    pub out: Chunk<'a>,
    pub a: Chunk<'a>,
    pub b: Chunk<'a>,
    pub active: u64,
    /// The processors whose words in `out` may change.
    pub open: u64,
}

impl Operands<'_> {
    /// `quick` gives a result and a sign of trouble. If that has one of the `alarming` bits, the result may be wrong or a
    /// fault, and nothing is written.
    #[inline(always)]
    pub fn attempt<L: Lanes>(self, alarming: i64, quick: impl Fn(L, L) -> (L, L)) -> bool {
        let (mut results, mut trouble) = ([L::splat(0); VECTORS], L::splat(0));
        for (vector, result) in results.iter_mut().enumerate() {
            let sign;
            (*result, sign) = quick(self.a.load(vector), self.b.load(vector));
            trouble = trouble.or(sign);
        }
        if alarming != 0 && !trouble.and(L::splat(alarming)).is_zero() {
            return false;
        }
        if self.open != u64::MAX {
            for (vector, result) in results.iter_mut().enumerate() {
                *result = L::blend(byte(self.open, vector), *result, self.out.load(vector));
            }
        }
        self.out.store_all(results);
        true
    }

    #[inline(always)]
    fn each(self, op: Binary) -> Option<()> {
        for_lanes!(self.active, |lane| { self.out.set(lane, op.apply(self.a.get(lane), self.b.get(lane)).ok()?) });
        Some(())
    }

    /// The product, if the operands' lengths show that it fits.
    #[inline(always)]
    fn long_product<L: Lanes>(self) -> bool {
        let mut bits = 0;
        for operand in [self.a, self.b] {
            let mut sizes = L::splat(0);
            for vector in 0..VECTORS {
                sizes = sizes.or(operand.load::<L>(vector).xor(operand.load::<L>(vector).signs()));
            }
            bits += i64::BITS - sizes.words().into_iter().fold(0, |all, size| all | size).leading_zeros();
        }
        bits < 63 && quickly!(self, |x, y| x.mul(y))
    }
}

#[inline(never)]
fn one_by_one(op: Binary, out: Chunk, a: Chunk, b: Chunk, active: u64) -> Option<()> {
    let operands = Operands { out, a, b, active, open: active };
    // The first three are common enough for a loop of their own.
    match op {
        Binary::Mul => operands.each(Binary::Mul),
        Binary::Div => operands.each(Binary::Div),
        Binary::Rem => operands.each(Binary::Rem),
        _ => operands.each(op),
    }
}

/// [`Operands::attempt`], with or without a sign of trouble.
macro_rules! quickly {
    ($operands:expr, |$x:pat_param, $y:pat_param| $result:expr) => {
        quickly!($operands, 0, |$x, $y| ($result, L::splat(0)))
    };
    ($operands:expr, $alarming:expr, |$x:pat_param, $y:pat_param| $result:expr) => {
        $operands.attempt(
            $alarming,
            #[inline(always)]
            |$x: L, $y: L| $result,
        )
    };
}
pub(super) use quickly;

/// Has a bit in its upper half unless both fit 32 bits.
#[inline(always)]
fn spread<L: Lanes>(x: L, y: L) -> L {
    let half = L::splat(1 << 31);
    x.add(half).or(y.add(half))
}

/// If it `updates`, idle processors keep their words in `out`.
#[inline(always)]
pub fn binary<L: Lanes>(op: Binary, mask: Stream, [out, a, b]: [Stream; 3], updates: bool) -> Option<()> {
    let free = if updates { 0 } else { u64::MAX };
    macro_rules! chunks {
        (|$it:ident| $is_done:expr) => {
            for_chunks!(mask, |chunk, active| {
                let $it = Operands {
                    out: out.chunk(chunk),
                    a: a.chunk(chunk),
                    b: b.chunk(chunk),
                    active,
                    open: active | free,
                };
                if !$is_done {
                    one_by_one(op, $it.out, $it.a, $it.b, active)?;
                }
            })
        };
    }
    macro_rules! vectors {
        ($($quick:tt)*) => { chunks!(|it| quickly!(it, $($quick)*)) };
    }
    match op {
        Binary::And => vectors!(|x, y| x.and(y)),
        Binary::Or => vectors!(|x, y| x.or(y)),
        Binary::Xor => vectors!(|x, y| x.xor(y)),
        Binary::Min => vectors!(|x, y| x.min(y)),
        Binary::Max => vectors!(|x, y| x.max(y)),
        Binary::WrappingAdd | Binary::Advance => vectors!(|x, y| x.add(y)),
        Binary::WrappingSub => vectors!(|x, y| x.sub(y)),
        Binary::WrappingMul => vectors!(|x, y| x.mul(y)),
        Binary::Add => vectors!(SIGN, |x, y| (x.add(y), x.add(y).differs_from_both(x, y))),
        Binary::Sub => vectors!(SIGN, |x, y| (x.sub(y), x.differs_from_both(y, x.sub(y)))),
        Binary::Mul => chunks!(|it| quickly!(it, UPPER_HALF, |x, y| (x.mul_short(y), spread(x, y)))
            || inlined!(L::apart, move || it.long_product::<L>())),
        Binary::MulHigh => vectors!(|x, y| x.mul_high_unsigned(y).sub(x.signs().and(y)).sub(y.signs().and(x))),
        Binary::Shl => vectors!(-1, |x, y| (x.shl(y), y.and(L::splat(!63)).or(x.shl(y).shr(y).xor(x)))),
        Binary::Shr => vectors!(!63, |x, y| (x.shr(y), y)),
        Binary::Div | Binary::Rem if b.is_uniform() && b.first() > 0 => {
            let divisor = Divisor::new(b.first());
            return inlined!(L::apart, move || {
                chunks!(|it| divisor.divide::<L>(it, op == Binary::Rem));
                Some(())
            });
        }
        _ => chunks!(|it| false),
    }
    Some(())
}

#[inline(always)]
pub fn unary<L: Lanes>(op: Unary, mask: Stream, out: Stream, a: Stream) -> Option<()> {
    for_chunks!(mask, |chunk, active| {
        let (out, a) = (out.chunk(chunk), a.chunk(chunk));
        let operands = Operands { out, a, b: a, active, open: u64::MAX };
        let size = |x: L| x.max(L::splat(0).sub(x));
        if op != Unary::Abs || !quickly!(operands, SIGN, |x, _| (size(x), size(x))) {
            for_lanes!(active, |lane| { out.set(lane, op.apply(a.get(lane)).ok()?) });
        }
    });
    Some(())
}

/// All are read before any is written. A read that follows a write at nearly the same place in a page would have to wait.
#[inline(always)]
pub fn copy_chunk<L: Lanes>(out: Chunk, source: Chunk) {
    out.store_all(source.load_all::<L>());
}

#[inline(always)]
pub fn blend_chunk<L: Lanes>(out: Chunk, chosen: u64, yes: Chunk, no: Chunk) {
    let mut vectors = no.load_all::<L>();
    for (vector, words) in vectors.iter_mut().enumerate() {
        *words = L::blend(byte(chosen, vector), yes.load(vector), *words);
    }
    out.store_all(vectors);
}

/// Copies the chunks in which any of `flags` is on.
#[inline(always)]
pub fn copy<L: Lanes>(flags: L, out: Stream, source: Stream) {
    if out != source {
        for_bits!(flags.nonzero(), |chunk| { copy_chunk::<L>(out.chunk(chunk), source.chunk(chunk)) });
    }
}

#[inline(always)]
pub fn select<L: Lanes>(mask: Stream, cond: Stream, [out, yes, no]: [Stream; 3]) {
    let active: L = mask.all_flags();
    let chosen = active.and(cond.all_flags());
    let (some_yes, some_no) = (chosen.nonzero(), chosen.xor(active).nonzero());
    for_bits!(some_yes & some_no, |chunk| {
        blend_chunk::<L>(out.chunk(chunk), cond.flags(chunk), yes.chunk(chunk), no.chunk(chunk));
    });
    for (source, chunks) in [(yes, some_yes & !some_no), (no, some_no & !some_yes)] {
        if out != source {
            for_bits!(chunks, |chunk| { copy_chunk::<L>(out.chunk(chunk), source.chunk(chunk)) });
        }
    }
}

/// `first` is the number of the tile's first processor.
#[inline(always)]
pub fn affine<L: Lanes>(mask: Stream, out: Stream, form: Affine<i64>, first: i64) {
    let start = ascending::<L>(first).mul(L::splat(form.stride)).add(L::splat(form.offset));
    let step = L::splat(form.stride.wrapping_mul(LANES as i64));
    for_chunks!(mask, |chunk, _| {
        let mut values = start.add(L::splat(form.stride.wrapping_mul((chunk * CHUNK) as i64)));
        for vector in 0..VECTORS {
            out.chunk(chunk).store(vector, values);
            values = values.add(step);
        }
    });
}

#[inline(always)]
pub fn random<L: Lanes>(coins: Coins, step: u64, mask: Stream, first: i64, [out, bounds]: [Stream; 2]) -> Option<()> {
    for_chunks!(mask, |chunk, active| {
        let (out, bounds, first) = (out.chunk(chunk), bounds.chunk(chunk), first as usize + chunk * CHUNK);
        for_lanes!(active, |lane| { out.set(lane, coins.draw(step, (first + lane) as u64, bounds.get(lane))?) });
    });
    Some(())
}

#[inline(always)]
pub fn sum<L: Lanes>(mask: Stream, amounts: Stream) -> i128 {
    let mut sum = 0;
    for_chunks!(mask, |chunk, active| {
        if amounts.is_uniform() {
            sum += i128::from(amounts.first()) * i128::from(active.count_ones());
        } else {
            for_lanes!(active, |lane| { sum += i128::from(amounts.chunk(chunk).get(lane)) });
        }
    });
    sum
}

#[inline(always)]
pub fn wide<L: Lanes>(op: WideOp, mask: Stream, outputs: &[Stream], a: &[Stream], b: &[Stream]) -> Option<()> {
    for_chunks!(mask, |chunk, active| {
        for_bits!(active, |lane| {
            let words = |streams: &[Stream]| -> [i64; WIDE_WORDS] {
                std::array::from_fn(|limb| streams.get(limb).map_or(0, |stream| stream.chunk(chunk).get(lane)))
            };
            let mut result = [0; WIDE_WORDS];
            op.apply(&words(a)[..a.len()], &words(b)[..b.len()], &mut result[..outputs.len()]).ok()?;
            outputs.iter().zip(result).for_each(|(out, word)| out.chunk(chunk).set(lane, word));
        });
    });
    Some(())
}
