//! Irrational numbers, such as √2, bounded by rationals from the side that is asked for.

use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Pow, Signed, Zero};

use super::poly::{Number, Side, UNIT, number};

/// Binary places to which a root of two is worked out.
const PLACES: i64 = 16;

pub fn two_to_whole(exponent: i64) -> Number {
    let power = BigInt::one() << exponent.unsigned_abs();
    if exponent < 0 { Number::new_raw(BigInt::one(), power) } else { Number::from_integer(power) }
}

/// A bound on 2^(`parts` / `UNIT`), which is exact if that exponent is whole.
pub fn two_to(parts: i64, side: Side) -> Number {
    static ROOTS: [OnceLock<BigUint>; UNIT as usize] = [const { OnceLock::new() }; UNIT as usize];
    let (whole, rest) = parts.div_mod_floor(&UNIT);
    if rest == 0 {
        return two_to_whole(whole);
    }
    let below = ROOTS[rest as usize].get_or_init(|| {
        let degree = UNIT / rest.gcd(&UNIT);
        (BigUint::one() << (PLACES * degree + rest * degree / UNIT)).nth_root(degree as u32)
    });
    Number::from_integer((below + u32::from(side == Side::Above)).into()) * two_to_whole(whole - PLACES)
}

/// The binary logarithm of a positive number, rounded to a whole one.
pub fn logarithm(value: &Number, side: Side) -> i64 {
    let near = value.numer().bits() as i64 - value.denom().bits() as i64;
    let below = near - i64::from(*value < two_to_whole(near));
    below + i64::from(side == Side::Above && *value != two_to_whole(below))
}

/// The number with a short numerator, so that coefficients do not grow with each loop that is summed.
pub fn shortened(value: &Number, side: Side) -> Number {
    const BITS: i64 = 40;
    if value.numer().bits().min(value.denom().bits()) as i64 <= BITS {
        return value.clone();
    }
    let place = two_to_whole(logarithm(&value.abs(), Side::Below) - BITS);
    Number::from_integer(side.round(&(value / &place))) * place
}

/// At least 2^(`rate` · t) · t^`power` for every t ≥ `from`, where the rate is negative. Both are in parts of `UNIT`.
/// With a `from` of 0, the power must be whole and not negative.
pub fn peak(rate: i64, power: i64, from: i64) -> Number {
    let power = Integer::div_ceil(&power, &UNIT);
    // It is greatest at t = power / (-rate · ln 2), and ln 2 lies between 0.693 and 0.694.
    let summit = |ln_two: i64| 1000 * UNIT * power.max(0) / (-rate * ln_two);
    let (before, after) = (summit(694).max(from), (summit(693) + i64::from(power > 0)).max(from));
    number(after).pow(power as i32) * two_to(rate * before, Side::Above)
}

/// The coefficients of a polynomial Q for which Q(i) · 2^(`rate` · i) rises, from each i ≥ 0 to the next, by at
/// least (`Above`) or at most (`Below`) i^`power` · 2^(`rate` · i). So a sum of such terms telescopes.
pub fn antidifference(power: usize, rate: i64, side: Side) -> Vec<Number> {
    let mut q = vec![Number::zero(); power + 2];
    for j in (0..=power).rev() {
        let wanted = number((j == power).into());
        let binomial = |k: usize| Number::from_integer(num_integer::binomial(BigInt::from(k), BigInt::from(j)));
        let higher: Number = (j + 1..power + 2).map(|k| binomial(k) * &q[k]).sum();
        if rate == 0 {
            q[j + 1] = (wanted - higher) / number(j as i64 + 1);
        } else {
            let solved = |base: Number| (&wanted - &base * &higher) / (base - Number::one());
            let [one, other] = [Side::Below, Side::Above].map(|end| solved(two_to(rate, end)));
            q[j] = if (side == Side::Above) == (rate > 0) { one.max(other) } else { one.min(other) };
        }
    }
    q
}

#[cfg(test)]
mod tests {
    use num_traits::ToPrimitive;

    use super::*;

    fn float(value: Number) -> f64 {
        value.to_f64().unwrap()
    }

    #[test]
    fn roots_and_peaks_lie_on_the_side_that_is_asked_for() {
        for parts in [-1081, -360, -1, 1, 240, 360, 719, 5000] {
            let rate = parts as f64 / UNIT as f64;
            assert!(float(two_to(parts, Side::Below)) < rate.exp2() && rate.exp2() < float(two_to(parts, Side::Above)));
            for (power, from) in [(0, 1), (1, 1), (3, 2), (3, 40), (-2, 4)].into_iter().filter(|_| parts < 0) {
                let at = |t: f64| (rate * t).exp2() * t.powi(power);
                let greatest = (8 * from..40_000).map(|eighths| at(eighths as f64 / 8.0)).fold(0.0, f64::max);
                assert!(greatest <= float(peak(parts, UNIT * i64::from(power), from)), "{parts} {power} {from}");
            }
        }
    }

    #[test]
    fn antidifferences_enclose_sums() {
        for (power, parts) in (0..4).flat_map(|power| [-720, -360, 0, 240, 360, 1440].map(|parts| (power, parts))) {
            let grown = |i: i32| (f64::from(i) * parts as f64 / UNIT as f64).exp2();
            let sum: f64 = (0..20).map(|i| f64::from(i).powi(power) * grown(i)).sum();
            let [below, above] = [Side::Below, Side::Above].map(|side| {
                let q: Vec<f64> = antidifference(power as usize, parts, side).into_iter().map(float).collect();
                (0..).zip(&q).map(|(j, q)| q * 20_f64.powi(j)).sum::<f64>() * grown(20) - q[0]
            });
            assert!(below <= sum * (1.0 + 1e-12) && sum <= above * (1.0 + 1e-12) && above < 1.01 * below);
        }
    }
}
