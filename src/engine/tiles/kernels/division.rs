//! Division of many words by one positive number, as a product and a shift.
//!
//! With `places` = ⌈log₂ d⌉ and m = ⌈2^(k + places) / d⌉, the quotient of any x from 0 to 2^k is x · m >> (k + places). See
//! Granlund and Montgomery, "Division by Invariant Integers using Multiplication". Here k is 63, or 31 where that will do.

use super::arithmetic::{Operands, quickly};
use crate::engine::tiles::lanes::Lanes;

#[derive(Clone, Copy)]
pub struct Divisor {
    value: i64,
    places: i64,
    /// For k = 63. A power of two needs none.
    factor: Option<u64>,
}

impl Divisor {
    #[inline]
    pub fn new(value: i64) -> Divisor {
        let places = i64::BITS - (value - 1).leading_zeros();
        let factor = (value.count_ones() > 1).then(|| (1u128 << (63 + places)).div_ceil(value as u128) as u64);
        Divisor { value, places: places.into(), factor }
    }

    /// Writes the quotients, which are rounded towards 0, or else the remainders. It always can.
    #[inline(always)]
    pub fn divide<L: Lanes>(self, it: Operands, wants_remainder: bool) -> bool {
        let (d, places) = (L::splat(self.value), L::splat(self.places));
        let Some(factor) = self.factor else {
            // A shift rounds down, so a negative word first goes up by this.
            let low = L::splat(self.value - 1);
            return match wants_remainder {
                true => quickly!(it, |x, _| x.add(x.signs().and(low)).and(low).sub(x.signs().and(low))),
                false => quickly!(it, |x, _| x.add(x.signs().and(low)).shr(places)),
            };
        };
        let (short, after) = (L::splat(factor.div_ceil(1 << 32) as i64), places.add(L::splat(31)));
        let is_done = self.value < 1 << 31
            && quickly!(it, -1 << 31, |x, _| {
                let quotient = x.mul_halves(short).shr_unsigned(after);
                (if wants_remainder { x.sub(quotient.mul_halves(d)) } else { quotient }, x)
            });
        let (long, after) = (L::splat(factor as i64), places.sub(L::splat(1)));
        is_done
            || quickly!(it, |x, _| {
                let size = x.xor(x.signs()).sub(x.signs()).mul_high_unsigned(long).shr_unsigned(after);
                let quotient = size.xor(x.signs()).sub(x.signs());
                if wants_remainder { x.sub(quotient.mul(d)) } else { quotient }
            })
    }
}
