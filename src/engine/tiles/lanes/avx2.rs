//! Eight words in two AVX2 registers.

use std::arch::x86_64::*;

use super::{Lanes, Vectorized, Words, inlined};

#[derive(Clone, Copy)]
struct Vector([__m256i; 2]);

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,lzcnt")]
#[inline(never)]
fn with_features<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// # Safety
/// The host has the features.
pub unsafe fn run<W: Vectorized>(work: W) -> W::Output {
    inlined!(Vector::apart, || work.run::<Vector>())
}

macro_rules! operators {
    ($($name:ident $intrinsic:ident),*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Vector(unsafe { [$intrinsic(self.0[0], other.0[0]), $intrinsic(self.0[1], other.0[1])] })
        }
    )*};
}

// SAFETY, for every block here: a `Vector` exists only inside `run`, where the features are on.
impl Vector {
    // Each gives all ones or all zeros in a lane.
    operators!(greater _mm256_cmpgt_epi64, same _mm256_cmpeq_epi64);

    #[inline(always)]
    fn sign_bits(self) -> u8 {
        let [low, high] = self.0;
        unsafe {
            (_mm256_movemask_pd(_mm256_castsi256_pd(low)) | _mm256_movemask_pd(_mm256_castsi256_pd(high)) << 4) as u8
        }
    }
    #[inline(always)]
    fn choose(self, yes: Self, no: Self) -> Self {
        Vector(unsafe {
            [_mm256_blendv_epi8(no.0[0], yes.0[0], self.0[0]), _mm256_blendv_epi8(no.0[1], yes.0[1], self.0[1])]
        })
    }
}

impl Lanes for Vector {
    #[inline(always)]
    fn new(words: Words) -> Self {
        Vector(unsafe { std::mem::transmute::<Words, [__m256i; 2]>(words) })
    }
    #[inline(always)]
    fn words(self) -> Words {
        unsafe { std::mem::transmute::<[__m256i; 2], Words>(self.0) }
    }
    #[inline(always)]
    fn apart<T>(work: impl FnOnce() -> T) -> T {
        unsafe { with_features(work) }
    }
    #[inline(always)]
    fn splat(word: i64) -> Self {
        Vector([unsafe { _mm256_set1_epi64x(word) }; 2])
    }

    operators!(add _mm256_add_epi64, sub _mm256_sub_epi64, mul_short _mm256_mul_epi32, shl _mm256_sllv_epi64);
    operators!(and _mm256_and_si256, or _mm256_or_si256, xor _mm256_xor_si256);
    operators!(mul_halves _mm256_mul_epu32, shr_unsigned _mm256_srlv_epi64);

    #[inline(always)]
    fn signs(self) -> Self {
        Self::splat(0).greater(self)
    }
    #[inline(always)]
    fn shr(self, places: Self) -> Self {
        let sign = self.signs();
        self.xor(sign).shr_unsigned(places).xor(sign)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.greater(other).choose(other, self)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.greater(other).choose(self, other)
    }
    #[inline(always)]
    fn less(self, other: Self) -> u8 {
        other.greater(self).sign_bits()
    }
    #[inline(always)]
    fn equal(self, other: Self) -> u8 {
        self.same(other).sign_bits()
    }
    #[inline(always)]
    fn blend(mask: u8, yes: Self, no: Self) -> Self {
        let bits = Self::new([1, 2, 4, 8, 16, 32, 64, 128]);
        Self::splat(mask.into()).and(bits).same(bits).choose(yes, no)
    }
}
