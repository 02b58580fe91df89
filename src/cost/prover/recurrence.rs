//! How a loop's variables change from round to round, and how many rounds its tests allow.
//!
//! The body is tried once, with a trial atom for each variable. In `while v < n { v *= 2; }` the atom v comes back as
//! 2v, which is `Times(2)`, and the round has passed the guard n - v - 1 ≥ 0. From v = 1, that lasts ⌈log n⌉ rounds.

use num_traits::{Signed, ToPrimitive};

use super::domain::{Domain, Operator, Origin};
use super::poly::{Atom, Monomial, Number, Poly, Side, number};
use super::powers::logarithm;
use super::value::Guard;

/// How many branches in a row a variable's step is followed through.
const CHOICES: usize = 6;

/// What a round makes of a variable v.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// v + step.
    Add(Poly),
    /// v + a constant that a branch chooses, at least the first and at most the second.
    Drift(i64, i64),
    Times(i64),
    Over(Division),
    Square,
    /// 2^L, where L is that division of ⌈log v⌉.
    Root(Division),
    Unknown,
}

/// (v + `offset`) / `by`, where the offset is less than the divisor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Division {
    by: i64,
    offset: i64,
}

/// A register that one round hands to the next.
pub struct Variable {
    pub register: usize,
    /// Its value before the first round.
    pub first: Poly,
    /// Its trial atom, and what the trial round makes of that.
    pub atom: Atom,
    pub next: Option<Poly>,
    pub change: Change,
}

/// The rounds that one guard allows.
pub struct Limit {
    pub count: Poly,
    /// It equals `count` unless that is 0.
    pub if_any: Poly,
    /// The comparison, and its outcome until the count is reached. After that it has the other.
    pub test: Option<(usize, bool)>,
    /// The guard holds in every round before. Otherwise it may fail sooner.
    pub is_exact: bool,
    /// The register that the guard tests, and its least value while that holds, or its greatest if it grows.
    pub edge: Option<(usize, Poly)>,
    pub deal: Option<Deal>,
}

/// How `par` deals out a range: each round adds min(`end` - base, `processors`) to the base in `register`.
pub struct Deal {
    pub register: usize,
    pub end: Poly,
    pub processors: Poly,
    pub length: Poly,
}

impl Limit {
    pub fn exactly(count: Poly) -> Limit {
        Limit { if_any: count.clone(), count, test: None, is_exact: true, edge: None, deal: None }
    }
}

fn word(value: &Number) -> Option<i64> {
    value.is_integer().then(|| value.to_integer().to_i64())?
}

/// The binary logarithm of a power of two.
fn bits(power: i64) -> Option<i64> {
    (power.count_ones() == 1).then(|| power.ilog2().into())
}

impl Domain {
    fn operands(&self, poly: &Poly, wanted: Operator) -> Option<(&Poly, &Poly)> {
        match self.origin(poly)? {
            Origin::Operator(operator, a, b) if *operator == wanted => Some((a, b)),
            _ => None,
        }
    }

    /// The division that `poly` is, and what is divided.
    fn division(&self, poly: &Poly) -> Option<(Poly, Division)> {
        let (top, under) = self.operands(poly, Operator::Divide)?;
        let (by, offset) = (under.word()?, word(&top.constant_term())?);
        (by >= 2 && (0..by).contains(&offset)).then(|| (top.shifted(-offset), Division { by, offset }))
    }

    /// The least and the greatest constant that `poly` can be, over the branches that the trial round joined.
    fn spread(&self, poly: &Poly, choices: usize) -> Option<(i64, i64)> {
        let either = |atom: Atom| match self.origin(&Poly::of_atom(atom)) {
            Some(Origin::Either(choice, a, b)) => Some((*choice, [a, b])),
            _ => None,
        };
        let Some(newest) = poly.atoms().max() else { return poly.word().map(|word| (word, word)) };
        let (choice, _) = either(newest).filter(|_| choices > 0)?;
        let on_way = |way: usize| {
            let chosen = |atom| either(atom).filter(|(own, _)| *own == choice).map(|(_, ways)| ways[way].clone());
            self.spread(&self.substitute(poly, chosen)?, choices - 1)
        };
        let (a, b) = (on_way(0)?, on_way(1)?);
        Some((a.0.min(b.0), a.1.max(b.1)))
    }

    pub fn change(&self, first: &Poly, atom: Atom, next: &Poly) -> Change {
        let old = Poly::of_atom(atom);
        let step = next.minus(&old);
        let factor =
            next.only_term().filter(|(monomial, _)| monomial.atom() == Some(atom)).and_then(|term| word(term.1));
        let root = self.operands(next, Operator::ShiftLeft).filter(|(one, _)| one.word() == Some(1));
        if self.is_invariant(&step) {
            Change::Add(step)
        } else if let Some(factor @ 2..) = factor {
            Change::Times(factor)
        } else if let Some((least, most)) = self.spread(&step, CHOICES) {
            Change::Drift(least, most)
        } else if !self.is_at_least(first, 0) {
            Change::Unknown
        } else if *next == old.times(&old) {
            Change::Square
        } else if let Some((_, division)) = self.division(next).filter(|(top, _)| *top == old) {
            Change::Over(division)
        } else if self.division(&step.negated()) == Some((old.clone(), Division { by: 2, offset: 0 })) {
            Change::Over(Division { by: 2, offset: 1 })
        } else if let Some((top, division)) = root.and_then(|(_, places)| self.division(places))
            && self.origin(&top) == Some(&Origin::Log2(old))
        {
            Change::Root(division)
        } else {
            Change::Unknown
        }
    }

    /// How many divisions bring `first` below `least`.
    fn divisions(&mut self, first: &Poly, Division { by, offset }: Division, least: &Poly) -> Option<Poly> {
        // Rounding up never gets below 1.
        self.is_at_least(least, if offset == 0 { 1 } else { 2 }).then_some(())?;
        let rounding_down = |domain: &mut Domain| {
            let quotient = domain.divide_down(first, least);
            domain.powers_below(by, &quotient.shifted(1))
        };
        if offset == 0 {
            return Some(rounding_down(self));
        }
        let quotient = self.divide_up(first, &least.shifted(-1));
        let rounding_up = self.powers_below(by, &quotient);
        if offset == by - 1 {
            return Some(rounding_up);
        }
        let fewest = rounding_down(self);
        Some(self.between(fewest, Some(rounding_up)))
    }

    /// The rounds of a guard that falls by a step in each.
    fn falling(&mut self, slack: &Poly, variables: &[Variable]) -> Option<Limit> {
        let variable = |atom: Atom| variables.iter().find(|variable| variable.atom == atom);
        let is_known = |atom| variable(atom).is_some_and(|variable| variable.next.is_some());
        self.trial_atoms(slack).all(is_known).then_some(())?;
        let raw = self.substitute(slack, |atom| Some(variable(atom)?.first.clone()))?.shifted(1);
        let fall = slack.minus(&self.substitute(slack, |atom| variable(atom)?.next.clone())?);
        let dealt = self.operands(&fall, Operator::Min).filter(|(left, _)| **left == slack.shifted(1));
        let end = |variable: &Variable| slack.shifted(1).plus(&Poly::of_atom(variable.atom));
        let base = variables.iter().find(|variable| dealt.is_some() && self.is_invariant(&end(variable)));
        let (step, is_exact) = match dealt {
            Some((_, processors)) => (processors.clone(), true),
            _ if self.is_invariant(&fall) => (fall, true),
            _ => (self.spread(&fall, CHOICES)?.0.into(), false),
        };
        self.is_at_least(&step, 1).then_some(())?;
        let length = self.clipped(&raw);
        let count = if step.word() == Some(1) { length.clone() } else { self.divide_up(&length, &step) };
        let if_any = if step.word() == Some(1) { raw } else { count.clone() };
        let deal = base.map(|base| Deal { register: base.register, end: end(base), processors: step, length });
        Some(Limit { if_any, is_exact, deal, ..Limit::exactly(count) })
    }

    /// The rounds of a guard that tests one variable, or its square, or 2 to its power, against a fixed value.
    fn racing(&mut self, slack: &Poly, variables: &[Variable]) -> Option<Limit> {
        let rest = slack.filtered(|monomial, _| self.is_invariant(&Poly::term(monomial.clone(), number(1))));
        let tested = slack.minus(&rest);
        let (monomial, weight): (&Monomial, &Number) = tested.only_term()?;
        let (tested, weight) = (Poly::term(monomial.clone(), number(1)), word(weight)?);
        let shift = self.operands(&tested, Operator::ShiftLeft).filter(|(one, _)| one.word() == Some(1));
        let subject = shift.map_or(&tested, |(_, places)| places).clone();
        let Variable { register, first, atom, change, .. } =
            variables.iter().find(|variable| self.trial_atoms(&subject).all(|atom| atom == variable.atom))?;
        let (old, is_shift) = (Poly::of_atom(*atom), shift.is_some());
        let (is_plain, counts_up) = (tested == old, *change == Change::Add(1.into()) && self.is_at_least(first, 0));
        let (count, edge) = match *change {
            Change::Times(factor) if is_plain && weight < 0 && self.is_at_least(first, 1) => {
                let beyond = self.clipped(&rest.shifted(1));
                let ratio = self.divide_up(&beyond, &first.scaled(&number(weight).abs()));
                (self.powers_below(factor, &ratio), Some(rest))
            }
            Change::Over(division) if is_plain && weight == 1 => {
                (self.divisions(first, division, &rest.negated())?, Some(rest.negated()))
            }
            Change::Square if is_plain && weight == -1 && first.word()? >= 2 => {
                // It is first^(2^t), so the guard holds while 2^t · log(first) < log(rest + 1).
                let length = self.log2(&rest.shifted(1));
                let (most, first_length) = (self.log2(&length), self.log2(first));
                let fewest = most.minus(&self.log2(&first_length));
                (self.between(fewest, Some(most)), Some(rest))
            }
            Change::Root(division) if is_plain && weight == 1 => {
                // After the first round it is a power of two, so its logarithm alone tells whether it is large enough.
                let least = rest.negated().word().filter(|least| *least >= 2 && self.is_at_least(first, *least))?;
                let length = self.log2(first);
                (self.divisions(&length, division, &logarithm(&number(least), Side::Above).into())?, Some(least.into()))
            }
            _ if counts_up && weight == -1 && is_shift && subject == old => {
                let last = self.log2(&rest.shifted(1));
                (self.clipped(&last.minus(first)), None)
            }
            _ if counts_up && weight == -1 && tested == old.times(&old) && self.is_at_least(&rest, 0) => {
                let last = self.square_root(&rest.shifted(1))?;
                (self.clipped(&last.minus(first)), None)
            }
            _ => return None,
        };
        Some(Limit { edge: edge.map(|edge| (*register, edge)), ..Limit::exactly(count) })
    }

    /// The best limit that the guards of a trial round put on its loop.
    pub fn limit(&mut self, guards: &[Guard], variables: &[Variable]) -> Option<Limit> {
        let mut limits = Vec::new();
        for Guard { slack, test } in guards {
            let limit = self.falling(slack, variables).or_else(|| self.racing(slack, variables));
            limits.extend(limit.map(|limit| Limit { test: Some(*test), ..limit }));
        }
        if limits.is_empty() && guards.len() > 1 {
            // In a merge, each round moves one index or the other.
            let together = guards.iter().take(2).fold(Poly::default(), |sum, guard| sum.plus(&guard.slack));
            limits.extend(self.falling(&together, variables).map(|limit| Limit {
                is_exact: false,
                deal: None,
                ..limit
            }));
        }
        match limits.len() {
            0 | 1 => limits.pop(),
            _ => limits.into_iter().min_by(|a, b| self.estimate(&a.count).total_cmp(&self.estimate(&b.count))),
        }
    }

    /// A variable's value after `rounds` rounds. `edge` is that of its guard, if that is known to hold still.
    pub fn value_after(&mut self, variable: &Variable, rounds: &Poly, edge: Option<&Poly>) -> Option<Poly> {
        let first = &variable.first;
        let (least, low, high) = match variable.change {
            Change::Add(ref step) => return Some(first.plus(&self.product(step, rounds)?)),
            Change::Times(factor) if let Some(bits) = bits(factor) => {
                return self.shift_left(first, &rounds.scaled(&number(bits)));
            }
            Change::Drift(least, most) => {
                let low = first.plus(&rounds.scaled(&number(least)));
                (low.clone(), low, first.plus(&rounds.scaled(&number(most))))
            }
            Change::Over(Division { by, offset }) => {
                let exponent = rounds.scaled(&number(-bits(by)?));
                let [low, high] = [Side::Below, Side::Above].map(|side| self.times_two_to(first, &exponent, side));
                let least = edge.and_then(Poly::word).unwrap_or(0);
                (least.into(), low?.shifted(-i64::from(offset < by - 1)), high?.shifted(i64::from(offset > 0)))
            }
            Change::Times(_) | Change::Square => (first.clone(), first.clone(), edge?.clone()),
            Change::Root(_) => (edge?.clone(), edge?.clone(), first.scaled(&number(2))),
            _ => return None,
        };
        Some(least.plus(&self.between(low.minus(&least), Some(high.minus(&least)))))
    }
}
