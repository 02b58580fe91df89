//! The sign test, which decides branches, `min` and empty ranges, and the comparison of orders behind it.
//!
//! A polynomial is at least 0 if, in its lower bound, positive terms of higher order pay for each negative one. From
//! n = 16 on, log n is at most n / 4, so in n - 3 · log n the first term pays for the second.

use std::cmp::Ordering;

use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

use super::domain::Domain;
use super::poly::{Monomial, Number, Poly, Side, UNIT, fraction, number};
use super::powers::peak;

/// The logarithm of the largest size at which most programs can still be run.
pub const RUNNABLE: i64 = 12;

impl Domain {
    /// The exponents of n, log n and log log n in a monomial, or those of another size.
    pub fn growth(&self, monomial: &Monomial, size: usize) -> [i64; 3] {
        let (log, log_log) = (monomial.factor(2 * size), monomial.factor(2 * size + 1));
        [log.rate, log.power, log_log.power]
    }

    /// A total order in which a monomial in the sizes comes after all that it dominates.
    pub fn compare_growth(&self, a: &Monomial, b: &Monomial) -> Ordering {
        let all = |monomial| (0..self.sizes).map(move |size| self.growth(monomial, size));
        all(a).cmp(all(b))
    }

    /// Whether `small` is O(`large`), however each size and each other atom grows.
    pub fn dominates(&self, large: &Monomial, small: &Monomial) -> bool {
        let ratio = large.times(&small.inverse());
        (0..self.sizes).all(|size| self.growth(&ratio, size) >= [0; 3])
            && ratio.factors().all(|factor| self.is_size(factor.atom) || (factor.rate, factor.power) >= (0, 0))
    }

    /// The terms that no other dominates.
    pub fn leading_terms(&self, poly: &Poly) -> Poly {
        self.spend(poly.len() * poly.len() / 16);
        poly.filtered(|own, _| poly.terms().all(|(other, _)| other == own || !self.dominates(other, own)))
    }

    /// At least the monomial, which is in the sizes alone, at all sizes from 2^`start` on. `None` if it grows.
    pub fn greatest(&self, monomial: &Monomial, start: i64) -> Option<Number> {
        let least_log_log = i64::from(start.ilog2());
        let mut product = Number::one();
        for [rate, logs, log_logs] in (0..self.sizes).map(|size| self.growth(monomial, size)) {
            if [rate, logs, log_logs] > [0; 3] || log_logs < 0 && least_log_log == 0 {
                return None;
            }
            let falling = number(least_log_log).pow((log_logs.min(0) / UNIT) as i32);
            product *= match (rate, logs) {
                (0, 0) => falling,
                (0, _) if log_logs == 0 && logs % UNIT == 0 => number(start).pow((logs / UNIT) as i32),
                (0, _) => peak(logs, log_logs, least_log_log),
                // log log n is less than log n.
                _ => peak(rate, logs + log_logs.max(0), start) * falling,
            };
        }
        Some(product)
    }

    /// Whether a polynomial in the sizes alone is at least 0, from 2^`start` on.
    pub fn is_paid_for(&self, poly: &Poly, start: i64) -> bool {
        let mut terms: Vec<_> = poly.terms().map(|(monomial, value)| (monomial, value.clone())).collect();
        terms.sort_by(|a, b| self.compare_growth(b.0, a.0));
        for debtor in 0..terms.len() {
            for payer in (0..debtor).rev() {
                if !terms[debtor].1.is_negative() || self.spend(4).is_none() {
                    break;
                }
                let ratio = self.greatest(&terms[debtor].0.times(&terms[payer].0.inverse()), start);
                if let Some(ratio) = ratio.filter(|_| terms[payer].1.is_positive()) {
                    let paid = (&terms[payer].1 / &ratio).min(-&terms[debtor].1);
                    terms[payer].1 -= &paid * ratio;
                    terms[debtor].1 += paid;
                }
            }
            if terms[debtor].1.is_negative() {
                return false;
            }
        }
        true
    }

    /// True only if it is certain.
    pub fn is_nonnegative(&self, poly: &Poly) -> bool {
        let mut bound = self.is_invariant(poly).then(|| poly.clone());
        while let Some(poly) = bound {
            if !poly.has_negative_term() {
                return true;
            }
            match poly.atoms().max().filter(|newest| !self.is_size(*newest)) {
                Some(newest) => bound = self.without(&poly, newest, Side::Below),
                None => return self.is_paid_for(&poly, self.start),
            }
        }
        false
    }

    /// Whether `value`, which is a whole number, is certain to be at least `least`.
    pub fn is_at_least(&self, value: &Poly, least: i64) -> bool {
        // For a whole number it is enough to be above the one before.
        self.is_nonnegative(&value.plus(&(fraction(63, 64) - number(least)).into()))
    }

    /// A constant that makes `poly` at least 0 when it is added.
    pub fn dip(&self, poly: &Poly) -> Option<Number> {
        if self.is_nonnegative(poly) {
            return Some(Number::zero());
        }
        let bound = self.bound(poly, Side::Below)?;
        let least = (-bound.constant_term()).max(Number::zero()).ceil();
        let mut tried = [0, 1, 4, 16].into_iter().map(|more| &least + number(more));
        tried.find(|dip| self.is_paid_for(&bound.plus(&dip.clone().into()), self.start))
    }

    /// Whether it is positive once all the sizes are large enough.
    pub fn leads_with_plus(&self, poly: &Poly) -> bool {
        !poly.is_zero() && !self.leading_terms(poly).has_negative_term()
    }

    /// Roughly how large it can be at sizes that can be run. This only chooses among bounds that are all sound, and
    /// keeps a huge constant from passing for the better one.
    pub fn estimate(&self, poly: &Poly) -> f64 {
        let Some(bound) = self.bound(poly, Side::Above) else { return f64::INFINITY };
        let large = self.start.max(RUNNABLE) as f64;
        // Each size in turn is the only large one, and then all are.
        let at = |only: usize| -> f64 {
            let of_size = |monomial: &Monomial, size: usize| {
                let log = if only == size || only == self.sizes { large } else { self.start as f64 };
                let [rate, logs, log_logs] = self.growth(monomial, size).map(|parts| parts as f64 / UNIT as f64);
                (rate * log).exp2() * log.powf(logs) * log.log2().powf(log_logs)
            };
            let term = |(monomial, coefficient): (&Monomial, &Number)| {
                let grown: f64 = (0..self.sizes).map(|size| of_size(monomial, size)).product();
                grown * coefficient.to_f64().unwrap_or(f64::INFINITY)
            };
            bound.terms().map(term).sum()
        };
        (0..=self.sizes).map(at).fold(0.0, f64::max)
    }

    /// Of several upper bounds on one value, the one that promises to be the closest.
    pub fn closest(&self, bounds: impl IntoIterator<Item = Poly>) -> Option<Poly> {
        let estimated = bounds.into_iter().map(|bound| (self.estimate(&bound), bound));
        estimated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, bound)| bound)
    }
}
