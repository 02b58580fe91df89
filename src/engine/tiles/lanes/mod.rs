//! Eight words at a time, in each instruction set. A mask has one bit for each.
//!
//! The vector types call instructions that not every host has. That is sound because only `run_on`
//! names them, and it asks the host first.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;

use crate::engine::Vectors;

/// Calls a function whose last argument is a closure, and inlines that. Otherwise it would lose the instruction set.
macro_rules! inlined {
    ($function:path, move || $body:expr) => {
        $function(#[inline(always)] move || $body)
    };
    ($function:path, $($argument:ident,)* || $body:expr) => {
        $function($($argument,)* #[inline(always)] || $body)
    };
    ($function:path, $($argument:ident,)* |$($parameter:ident $(: $type:ty)?),*| $body:expr) => {
        $function($($argument,)* #[inline(always)] |$($parameter $(: $type)?),*| $body)
    };
}
pub(super) use inlined;

pub const LANES: usize = 8;

pub type Words = [i64; LANES];

/// The defaults are plain Rust, for any host.
pub trait Lanes: Copy {
    fn new(words: Words) -> Self;
    fn words(self) -> Words;
    /// Runs `work`, which must be `#[inline(always)]`, as a function of its own with this instruction set. In one function
    /// for all kernels, each would get few registers.
    fn apart<T>(work: impl FnOnce() -> T) -> T;

    #[inline(always)]
    fn splat(word: i64) -> Self {
        Self::new([word; LANES])
    }
    #[inline(always)]
    fn each(self, other: Self, op: impl Fn(i64, i64) -> i64) -> Self {
        let (a, b) = (self.words(), other.words());
        Self::new(std::array::from_fn(|lane| op(a[lane], b[lane])))
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.each(other, i64::wrapping_add)
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.each(other, i64::wrapping_sub)
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.each(other, |a, b| a & b)
    }
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.each(other, |a, b| a | b)
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self.each(other, |a, b| a ^ b)
    }
    /// The product of two words that fit 32 bits.
    #[inline(always)]
    fn mul_short(self, other: Self) -> Self {
        self.each(other, i64::wrapping_mul)
    }
    /// The product of the lower halves, as numbers without a sign.
    #[inline(always)]
    fn mul_halves(self, other: Self) -> Self {
        self.each(other, |a, b| (u64::from(a as u32) * u64::from(b as u32)) as i64)
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let half = Self::splat(32);
        let crossed = self.shr_unsigned(half).mul_halves(other).add(self.mul_halves(other.shr_unsigned(half)));
        self.mul_halves(other).add(crossed.shl(half))
    }
    /// The upper word of the product, of numbers without a sign.
    #[inline(always)]
    fn mul_high_unsigned(self, other: Self) -> Self {
        let half = Self::splat(32);
        let (upper, others_upper) = (self.shr_unsigned(half), other.shr_unsigned(half));
        let middle = upper.mul_halves(other).add(self.mul_halves(other).shr_unsigned(half));
        let other_middle = self.mul_halves(others_upper).add(middle.and(Self::splat(u32::MAX.into())));
        upper.mul_halves(others_upper).add(middle.shr_unsigned(half)).add(other_middle.shr_unsigned(half))
    }
    /// A shift by 64 places or more gives any result.
    #[inline(always)]
    fn shl(self, places: Self) -> Self {
        self.each(places, |a, b| a.wrapping_shl(b as u32))
    }
    #[inline(always)]
    fn shr(self, places: Self) -> Self {
        self.each(places, |a, b| a.wrapping_shr(b as u32))
    }
    #[inline(always)]
    fn shr_unsigned(self, places: Self) -> Self {
        self.each(places, |a, b| (a as u64).wrapping_shr(b as u32) as i64)
    }
    /// All ones where the word is negative, and else 0.
    #[inline(always)]
    fn signs(self) -> Self {
        self.shr(Self::splat(63))
    }
    /// The bits in which it differs from both. A sum has overflowed if its sign is one of them.
    #[inline(always)]
    fn differs_from_both(self, a: Self, b: Self) -> Self {
        self.xor(a).and(self.xor(b))
    }
    #[inline(always)]
    fn nonzero(self) -> u8 {
        !self.equal(Self::splat(0))
    }
    #[inline(always)]
    fn is_zero(self) -> bool {
        self.nonzero() == 0
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.each(other, i64::min)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.each(other, i64::max)
    }
    #[inline(always)]
    fn less(self, other: Self) -> u8 {
        let (a, b) = (self.words(), other.words());
        (0..LANES).fold(0, |mask, lane| mask | u8::from(a[lane] < b[lane]) << lane)
    }
    #[inline(always)]
    fn equal(self, other: Self) -> u8 {
        let (a, b) = (self.words(), other.words());
        (0..LANES).fold(0, |mask, lane| mask | u8::from(a[lane] == b[lane]) << lane)
    }
    #[inline(always)]
    fn blend(mask: u8, yes: Self, no: Self) -> Self {
        let (yes, no) = (yes.words(), no.words());
        Self::new(std::array::from_fn(|lane| if mask >> lane & 1 == 1 { yes[lane] } else { no[lane] }))
    }
    /// The masks of eight vectors as one word.
    #[inline(always)]
    fn join(masks: [u8; 8]) -> i64 {
        i64::from_le_bytes(masks)
    }
    /// Lane i gets lane `i ^ bits`.
    #[inline(always)]
    fn exchange(self, bits: usize) -> Self {
        let words = self.words();
        Self::new(std::array::from_fn(|lane| words[(lane ^ bits) % LANES]))
    }
}

impl Lanes for Words {
    #[inline(always)]
    fn new(words: Words) -> Self {
        words
    }
    #[inline(always)]
    fn words(self) -> Words {
        self
    }
    #[inline(never)]
    fn apart<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.each(other, i64::wrapping_mul)
    }
    #[inline(always)]
    fn mul_high_unsigned(self, other: Self) -> Self {
        self.each(other, |a, b| ((u128::from(a as u64) * u128::from(b as u64)) >> 64) as i64)
    }
}

/// Work that can be compiled for each instruction set.
pub trait Vectorized {
    type Output;
    /// Must be `#[inline(always)]`, like all that it calls with `L`.
    fn run<L: Lanes>(self) -> Self::Output;
}

/// The best instruction set that the host has, up to `widest`.
#[derive(Clone, Copy, Debug)]
pub struct Available(Vectors);

impl Available {
    pub fn up_to(widest: Vectors) -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("bmi1") && has!("bmi2") && has!("popcnt") && has!("lzcnt") {
                let has_avx512 = has!("avx512f") && has!("avx512dq") && has!("avx512bw") && has!("avx512vl");
                return Available(widest.min(if has_avx512 { Vectors::Avx512 } else { Vectors::Avx2 }));
            }
        }
        Available(widest.min(Vectors::Portable))
    }

    pub fn run_on<W: Vectorized>(self, work: W) -> W::Output {
        match self.0 {
            // SAFETY: `up_to` found every feature that these two enable.
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx512 => unsafe { avx512::run(work) },
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx2 => unsafe { avx2::run(work) },
            _ => work.run::<Words>(),
        }
    }
}
