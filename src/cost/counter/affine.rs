//! Values that grow evenly from round to round, and how long a test on them keeps its outcome.
//!
//! While a loop is probed, a value is `base + slope * t` in the t-th round from now, with one slope
//! for each loop that is being probed. Whatever is not linear in t shortens that loop's horizon: the
//! number of rounds for which all that was worked out holds.

use num_integer::Integer;

use crate::lang::arithmetic::Trap;
use crate::lang::ir::{Binary, Unary};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Affine {
    pub base: i128,
    /// Outermost loop first, without zeros at the end.
    slopes: Vec<i128>,
}

/// One for each loop that is being probed, outermost first.
#[derive(Default)]
pub struct Horizons(pub Vec<u128>);

impl From<i64> for Affine {
    fn from(value: i64) -> Self {
        Affine { base: value.into(), slopes: Vec::new() }
    }
}

impl Affine {
    pub fn constant(&self) -> Option<i64> {
        self.slopes.is_empty().then_some(self.base as i64)
    }

    /// This value, growing by `slope` in each round of the loop at `level`, the innermost.
    pub fn growing(&self, level: usize, slope: i128) -> Affine {
        let mut slopes = self.slopes.clone();
        if slope != 0 {
            slopes.resize(level, 0);
            slopes.push(slope);
        }
        Affine { base: self.base, slopes }
    }

    pub fn shifted(&self, by: i128) -> Affine {
        Affine { base: self.base + by, slopes: self.slopes.clone() }
    }

    /// `self - earlier`, if that is the same in every round of the loops being probed.
    pub fn growth_since(&self, earlier: &Affine) -> Option<i128> {
        (self.slopes == earlier.slopes).then(|| self.base - earlier.base)
    }

    /// `self + factor * other`. Slopes that saturate are beyond 64 bits, and leave no horizon.
    fn plus(&self, factor: i128, other: &Affine) -> Affine {
        let slope = |value: &Affine, level: usize| value.slopes.get(level).copied().unwrap_or(0);
        let sum = |level| slope(self, level).saturating_add(factor.saturating_mul(slope(other, level)));
        let mut slopes: Vec<i128> = (0..self.slopes.len().max(other.slopes.len())).map(sum).collect();
        while slopes.pop_if(|last| *last == 0).is_some() {}
        Affine { base: self.base + factor * other.base, slopes }
    }
}

impl Horizons {
    /// The value as it is now. The loops that it grows with cannot be skipped.
    pub fn pin(&mut self, value: &Affine) -> i64 {
        self.0.iter_mut().zip(&value.slopes).filter(|(_, slope)| **slope != 0).for_each(|(horizon, _)| *horizon = 1);
        value.base as i64
    }

    /// The sign of `value`, which the horizons are cut to keep.
    pub fn sign(&mut self, value: &Affine) -> i128 {
        if let Some((slope, outer)) = value.slopes.split_last() {
            self.pin(&Affine { base: 0, slopes: outer.to_vec() });
            if slope.signum() != value.base.signum() {
                let rounds = value.base.unsigned_abs().div_ceil(slope.unsigned_abs()).max(1);
                self.0[outer.len()] = self.0[outer.len()].min(rounds);
            }
        }
        value.base.signum()
    }

    /// `value / divisor`, rounded down.
    fn quotient(&mut self, value: &Affine, divisor: i128) -> Affine {
        let base = Integer::div_floor(&value.base, &divisor);
        if value.slopes.iter().all(|slope| slope % divisor == 0) {
            return Affine { base, slopes: value.slopes.iter().map(|slope| slope / divisor).collect() };
        }
        self.sign(&value.shifted(1 - base * divisor));
        self.sign(&value.shifted(-(base + 1) * divisor));
        Affine { base, slopes: Vec::new() }
    }

    fn remainder(&mut self, value: &Affine, divisor: i128) -> Affine {
        value.plus(-divisor, &self.quotient(value, divisor))
    }

    pub fn unary(&mut self, op: Unary, a: &Affine) -> Result<Affine, Trap> {
        op.apply(self.pin(a)).map(Affine::from)
    }

    pub fn binary(&mut self, op: Binary, a: &Affine, b: &Affine) -> Result<Affine, Trap> {
        let now = Affine::from(op.apply(a.base as i64, b.base as i64)?);
        let zero = Affine::default();
        let (a, b) = if matches!(op, Binary::Mul | Binary::And) && b.constant().is_none() { (b, a) } else { (a, b) };
        Ok(match (op, b.constant().map(i128::from)) {
            (_, Some(_)) if a.constant().is_some() => now,
            (Binary::Add, _) => a.plus(1, b),
            (Binary::Advance, _) if now.base == a.base + b.base => a.plus(1, b),
            // A loop takes the same steps whether its counter wraps or passes its limit.
            (Binary::Fits, _) => now,
            (Binary::Sub, _) => a.plus(-1, b),
            (Binary::Mul, Some(factor)) => zero.plus(factor, a),
            (Binary::Shl, Some(places)) => zero.plus(1 << places, a),
            (Binary::Shr, Some(places)) => self.quotient(a, 1 << places),
            (Binary::Div, Some(divisor @ 1..)) if self.sign(&a.shifted(1)) > 0 => self.quotient(a, divisor),
            (Binary::Rem, Some(divisor @ 1..)) if self.sign(&a.shifted(1)) > 0 => self.remainder(a, divisor),
            (Binary::And, Some(bits @ 1..)) => {
                let low = self.remainder(a, 2 << bits.ilog2());
                if (bits + 1).count_ones() == 1 {
                    return Ok(low);
                }
                let tested = self.quotient(&low, 1 << bits.trailing_zeros());
                self.pin(&tested);
                now
            }
            (Binary::Min | Binary::Max, _) => {
                let a_is_less = self.sign(&a.plus(-1, b)) < 0;
                if a_is_less == (op == Binary::Min) { a.clone() } else { b.clone() }
            }
            (Binary::Eq | Binary::Ne | Binary::Lt | Binary::Le, _) => {
                self.sign(&a.plus(-1, b));
                now
            }
            _ => {
                self.pin(a);
                self.pin(b);
                now
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_holds_in_every_round_before_the_horizon() {
        use Binary::*;
        let mut chance = fastrand::Rng::with_seed(2);
        let mut long_horizons = 0;
        for _ in 0..20_000 {
            let op = chance.choice([Add, Sub, Mul, Div, Rem, Shl, Shr, And, Xor, Min, Max, Eq, Ne, Lt, Le]).unwrap();
            let (a, b) = (chance.i64(-40..200), chance.i64(-3..20));
            let (da, db) = (chance.i64(-8..9), if chance.bool() { 0 } else { chance.i64(-2..3) });
            let mut horizons = Horizons(vec![30]);
            let grown = |base: i64, slope: i64| Affine::from(base).growing(0, slope.into());
            let Ok(result) = horizons.binary(op, &grown(a, da), &grown(b, db)) else { continue };
            long_horizons += usize::from(horizons.0[0] > 3);
            for t in 0..horizons.0[0] as i64 {
                let predicted = result.base + result.slopes.first().unwrap_or(&0) * i128::from(t);
                assert_eq!(op.apply(a + da * t, b + db * t), Ok(predicted as i64), "{a}+{da}t {op:?} {b}+{db}t at {t}");
            }
        }
        assert!(long_horizons > 5_000);
    }
}
