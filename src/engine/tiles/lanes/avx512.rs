//! Eight words in one AVX-512 register.

use std::arch::x86_64::*;

use super::{Lanes, Vectorized, Words, inlined};

#[derive(Clone, Copy)]
struct Vector(__m512i);

#[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx2,bmi1,bmi2,popcnt,lzcnt")]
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
            Vector(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}

// SAFETY, for every block here: a `Vector` exists only inside `run`, where the features are on.
impl Lanes for Vector {
    #[inline(always)]
    fn new(words: Words) -> Self {
        Vector(unsafe { std::mem::transmute::<Words, __m512i>(words) })
    }
    #[inline(always)]
    fn words(self) -> Words {
        unsafe { std::mem::transmute::<__m512i, Words>(self.0) }
    }
    #[inline(always)]
    fn apart<T>(work: impl FnOnce() -> T) -> T {
        unsafe { with_features(work) }
    }
    #[inline(always)]
    fn splat(word: i64) -> Self {
        Vector(unsafe { _mm512_set1_epi64(word) })
    }

    operators!(add _mm512_add_epi64, sub _mm512_sub_epi64, mul_short _mm512_mul_epi32);
    operators!(mul _mm512_mullo_epi64, mul_halves _mm512_mul_epu32, shr_unsigned _mm512_srlv_epi64);
    operators!(and _mm512_and_si512, or _mm512_or_si512, xor _mm512_xor_si512);
    operators!(shl _mm512_sllv_epi64, shr _mm512_srav_epi64, min _mm512_min_epi64, max _mm512_max_epi64);

    #[inline(always)]
    fn differs_from_both(self, a: Self, b: Self) -> Self {
        // The truth table, in which only 100 and 011 give 1.
        Vector(unsafe { _mm512_ternarylogic_epi64::<0b0001_1000>(self.0, a.0, b.0) })
    }
    #[inline(always)]
    fn less(self, other: Self) -> u8 {
        unsafe { _mm512_cmplt_epi64_mask(self.0, other.0) }
    }
    #[inline(always)]
    fn equal(self, other: Self) -> u8 {
        unsafe { _mm512_cmpeq_epi64_mask(self.0, other.0) }
    }
    #[inline(always)]
    fn blend(mask: u8, yes: Self, no: Self) -> Self {
        Vector(unsafe { _mm512_mask_blend_epi64(mask, no.0, yes.0) })
    }
    #[inline(always)]
    fn join(masks: [u8; 8]) -> i64 {
        let [a, b, c, d, e, f, g, h] = masks.map(u16::from);
        unsafe {
            let low = _mm512_kunpackw(_mm512_kunpackb(d, c).into(), _mm512_kunpackb(b, a).into());
            let high = _mm512_kunpackw(_mm512_kunpackb(h, g).into(), _mm512_kunpackb(f, e).into());
            _mm512_kunpackd(high.into(), low.into()) as i64
        }
    }
    #[inline(always)]
    fn exchange(self, bits: usize) -> Self {
        let from = Self::new([0, 1, 2, 3, 4, 5, 6, 7]).xor(Self::splat(bits as i64));
        Vector(unsafe { _mm512_permutexvar_epi64(from.0, self.0) })
    }
}
