//! What a walk found out about each loop: its share of the whole, and its line on the board.

use super::Obstacle;
use super::domain::Domain;
use super::formula::Formula;
use super::loops::Summed;
use super::poly::{Monomial, Poly, Side};
use super::sums::{Cost, Rounds};
use crate::base::Span;
use crate::cost::outline::Outline;
use crate::lang::Program;

/// How large something is. The texts are in the syntax of claims, in the sizes and the rounds of the loops around.
#[derive(Clone, Debug, PartialEq)]
pub enum Magnitude {
    Exactly(String),
    Theta(String),
    O(String),
    Unbounded,
}

/// One loop in a derivation. Those inside it follow.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// How many loops are around it.
    pub depth: usize,
    /// The loop's range or condition.
    pub span: Span,
    /// Index into `Signature::phases`.
    pub phase: usize,
    /// What the magnitudes call its round.
    pub name: String,
    pub rounds: Magnitude,
    pub one_round: Magnitude,
    /// Of one visit to the loop.
    pub sum: Magnitude,
}

pub struct Derivation<'a> {
    pub program: &'a Program,
    pub outline: &'a Outline,
    pub domain: &'a Domain,
    /// Those of the sizes that grow.
    pub names: &'a [&'a str],
}

impl Derivation<'_> {
    fn span(&self, summed: &Summed) -> Span {
        self.program.functions[0].loops.all[summed.index].span
    }

    fn magnitude(&self, cost: &Cost) -> Magnitude {
        let domain = self.domain;
        let Some(upper) = cost.upper.as_ref().and_then(|upper| domain.bound_in_rounds(upper, Side::Above)) else {
            return Magnitude::Unbounded;
        };
        if let Some(word) = upper.word().filter(|_| cost.lower == upper) {
            return Magnitude::Exactly(word.to_string());
        }
        let monomials = |poly: &Poly| -> Vec<Monomial> { poly.terms().map(|(monomial, _)| monomial.clone()).collect() };
        let highest = monomials(&domain.leading_terms(&upper.positive_terms()));
        let terms: Vec<_> = highest.iter().rev().map(|monomial| domain.term_text("1", monomial, self.names)).collect();
        let text = if terms.is_empty() { "1".to_owned() } else { terms.join(" + ") };
        let lower = domain.bound_in_rounds(&cost.lower, Side::Below).unwrap_or_default();
        let is_tight = domain.leads_with_plus(&lower) && monomials(&domain.leading_terms(&lower)) == highest;
        if is_tight { Magnitude::Theta(text) } else { Magnitude::O(text) }
    }

    fn rounds(&self, summed: &Summed) -> Magnitude {
        let count = summed.rounds.as_ref().map(|rounds| rounds.count.clone());
        self.magnitude(&match count {
            Some(count) if !summed.may_end_early => Cost::exactly(count),
            count => Cost::at_most(count),
        })
    }

    pub fn lines(&self, loops: &[Summed], depth: usize, lines: &mut Vec<Line>) {
        for summed in loops.iter().filter(|summed| !summed.is_repeated) {
            lines.push(Line {
                depth,
                span: self.span(summed),
                phase: self.outline.phases[self.program.functions[0].loops.all[summed.index].start],
                name: summed.rounds.as_ref().map_or("", |rounds| self.domain.name(rounds.counter)).to_owned(),
                rounds: self.rounds(summed),
                one_round: self.magnitude(&summed.one_round),
                sum: self.magnitude(&summed.total),
            });
            self.lines(&summed.inner, depth + 1, lines);
        }
    }

    /// For each loop of the entry function, an upper bound on all that a run spends in it, times `factor`.
    pub fn shares(&self, loops: &[Summed], factor: &Poly) -> Vec<Option<Formula>> {
        let all = &self.program.functions[0].loops.all;
        // A loop that no way leads to costs nothing.
        let mut shares = vec![Some(Poly::default()); all.len()];
        self.add_shares(loops, &mut Vec::new(), &mut shares);
        let formula = |share: Option<Poly>| {
            let bound = self.domain.tidy_bound(&share?.times(factor), Side::Above)?;
            Some(self.domain.formula(&bound, Side::Above, 4, self.names))
        };
        shares.into_iter().map(formula).collect()
    }

    fn add_shares<'s>(&self, loops: &'s [Summed], around: &mut Vec<&'s Rounds>, shares: &mut [Option<Poly>]) {
        let all = &self.program.functions[0].loops.all;
        for summed in loops {
            let over = |cost: Poly, rounds: &&Rounds| self.domain.sum(&cost, rounds, Side::Above);
            let share = summed.total.upper.clone().and_then(|visit| around.iter().rev().try_fold(visit, over));
            shares[summed.index] = shares[summed.index].take().zip(share).map(|(known, more)| known.plus(&more));
            match &summed.rounds {
                Some(rounds) => {
                    around.push(rounds);
                    self.add_shares(&summed.inner, around, shares);
                    around.pop();
                }
                None => {
                    let inner = all[summed.index..].iter().take_while(|inner| inner.start >= all[summed.index].start);
                    shares[summed.index..][..inner.count()].fill(None);
                }
            }
        }
    }

    /// Why the bounds are of two orders: the innermost of the costly loops that has no sum of one order, or else the
    /// first that may be skipped.
    pub fn gap(&self, loops: &[Summed], is_costly: &dyn Fn(usize) -> bool) -> Option<Obstacle> {
        let is_tight = |cost: &Cost| !matches!(self.magnitude(cost), Magnitude::O(_) | Magnitude::Unbounded);
        let costly = || loops.iter().filter(|summed| is_costly(summed.index));
        if let Some(loose) = costly().find(|summed| !is_tight(&summed.total)) {
            let own = if loose.may_end_early { Obstacle::EarlyEnd } else { Obstacle::Loose };
            let inner = self.gap(&loose.inner, is_costly).filter(|_| !loose.may_end_early);
            return inner.or(Some(own(self.span(loose))));
        }
        costly().find(|summed| summed.is_optional).map(|summed| Obstacle::Optional(self.span(summed)))
    }
}
