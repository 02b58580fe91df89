//! Costs, each a pair of bounds, and how those of two branches are joined and those of a loop's rounds are summed.

use num_traits::Signed;

use super::domain::Domain;
use super::poly::{Atom, Factor, Poly, Side, UNIT, fraction};
use super::powers::{antidifference, shortened};

#[derive(Clone, Debug, PartialEq)]
pub struct Cost {
    pub lower: Poly,
    /// `None` if no upper bound is known.
    pub upper: Option<Poly>,
}

impl Cost {
    pub fn exactly(amount: Poly) -> Cost {
        Cost { lower: amount.clone(), upper: Some(amount) }
    }

    pub fn zero() -> Cost {
        Cost::exactly(Poly::default())
    }

    pub fn at_most(upper: Option<Poly>) -> Cost {
        Cost { lower: Poly::default(), upper }
    }

    pub fn add(&mut self, other: &Cost) {
        self.lower.add(&other.lower);
        match (&mut self.upper, &other.upper) {
            (Some(own), Some(other)) => own.add(other),
            (own, _) => *own = None,
        }
    }

    pub fn times(&self, factor: &Poly) -> Cost {
        Cost { lower: self.lower.times(factor), upper: self.upper.as_ref().map(|upper| upper.times(factor)) }
    }
}

/// The rounds of one loop, to be summed over.
#[derive(Clone, Debug)]
pub struct Rounds {
    pub count: Poly,
    /// The same number in a form that can be an exponent.
    pub linear_count: Poly,
    /// It takes each value from 0 to `count` - 1.
    pub counter: Atom,
    /// For `par`, the atom after the counter is how many indices a round deals out, and this is their sum.
    pub dealt: Option<Poly>,
}

impl Domain {
    /// `if_any` equals `count` unless that is 0, and may be the simpler of the two.
    pub fn rounds(&mut self, name: String, count: Poly, if_any: &Poly) -> Rounds {
        let linear_count =
            if count.is_linear() { count.clone() } else { self.between(count.clone(), Some(count.clone())) };
        let counter = self.round(name, if_any).atom().expect("a round is an atom");
        Rounds { count, linear_count, counter, dealt: None }
    }

    /// A bound on the sum of `cost` over the rounds.
    pub fn sum(&self, cost: &Poly, rounds: &Rounds, side: Side) -> Option<Poly> {
        let (counter, mut sum) = (rounds.counter, Poly::default());
        let mut cost = cost.clone();
        if let Some(all) = &rounds.dealt {
            cost = self.bound_keeping(&cost, side, |atom| atom <= counter + 1)?;
            let for_each_index = cost.filtered(|monomial, _| {
                let own = monomial.factors().filter(|factor| factor.atom >= counter);
                own.eq([Factor { atom: counter + 1, rate: 0, power: UNIT }])
            });
            sum = self.substitute(&for_each_index, |atom| (atom == counter + 1).then(|| all.clone()))?;
            cost = cost.minus(&for_each_index);
        }
        for (monomial, coefficient) in self.bound_keeping(&cost, side, |atom| atom <= counter)?.terms() {
            let Factor { rate, power, .. } = monomial.factor(counter);
            self.spend((4 * (power / UNIT + 1).pow(2)) as usize)?;
            let q = antidifference((power / UNIT) as usize, rate, side.times(coefficient));
            let mut q_at_end = Poly::default();
            for of_power in q.iter().rev() {
                q_at_end = self.product(&q_at_end, &rounds.count)?.plus(&of_power.clone().into());
            }
            let rest = Poly::term(monomial.without(counter), coefficient.clone());
            let mut at_end = self.product(&rest, &q_at_end)?;
            if rate != 0 {
                at_end = self.times_two_to(&at_end, &rounds.linear_count.scaled(&fraction(rate, UNIT)), side)?;
            }
            sum.add(&at_end.minus(&rest.scaled(&q[0])));
        }
        Some(sum.terms().map(|(monomial, value)| (monomial.clone(), shortened(value, side))).collect())
    }

    /// A bound on the lesser or the greater of two sums of positive terms.
    pub fn extreme(&self, a: &Poly, b: &Poly, side: Side) -> Poly {
        let is_less = |small: &Poly, large: &Poly| self.is_nonnegative(&large.minus(small));
        if let Some((small, large)) = [(a, b), (b, a)].into_iter().find(|(small, large)| is_less(small, large)) {
            return if side == Side::Above { large.clone() } else { small.clone() };
        }
        if side == Side::Above {
            return a.plus(b);
        }
        let [a, b] = [a, b].map(|poly| self.bound_in_rounds(poly, side).unwrap_or_default());
        let parts = [1, 4, 64, 4096].into_iter().flat_map(|parts| [(parts, &a, &b), (parts, &b, &a)]);
        let mut parts = parts.map(|(parts, one, other)| (one.scaled(&fraction(1, parts)), other));
        parts.find(|(part, other)| is_less(part, other)).map(|(part, _)| part).unwrap_or_default()
    }

    /// What two polynomials have in common, and what each has beyond that, in positive terms.
    pub fn split(&self, a: &Poly, b: &Poly) -> (Poly, [Poly; 2]) {
        self.spend(a.len() + b.len());
        let difference = a.minus(b);
        let (only_a, only_b) = (difference.positive_terms(), difference.filtered(|_, value| value.is_negative()));
        (a.minus(&only_a), [only_a, only_b.negated()])
    }

    /// The cost of taking one of two ways.
    pub fn either(&self, a: &Cost, b: &Cost) -> Cost {
        let join = |a: &Poly, b: &Poly, side: Side| {
            let (common, [a, b]) = self.split(a, b);
            common.plus(&self.extreme(&a, &b, side))
        };
        let upper = a.upper.as_ref().zip(b.upper.as_ref()).map(|(a, b)| join(a, b, Side::Above));
        Cost { lower: join(&a.lower, &b.lower, Side::Below), upper }
    }
}
