//! A proof's formulas against a claim's bound.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::several::{self, dominated};
use crate::cost::prover::{Bounds, Formula, Growth, Question, Size};
use crate::lang::Program;
use crate::verify::claim::{Bound, Claim};
use crate::verify::order::Leading;

/// One way for the sizes to grow: each is x to this power. One whose power is 0 is held at `HELD`.
type Direction = Vec<f64>;

/// No proof starts later.
const HELD: f64 = (1_u64 << 62) as f64;

/// A claim, with the values that one proof gives its variables.
pub struct Scope<'a> {
    claim: &'a Claim,
    growing: &'a [String],
    /// The parameters, and the sizes that do not grow.
    constants: BTreeMap<&'a str, f64>,
}

impl<'a> Scope<'a> {
    pub fn new(claim: &'a Claim, program: &'a Program, question: &'a Question) -> Self {
        let params = program.params.iter().map(|(name, value)| (name.as_str(), *value as f64));
        let fixed = program.sizes.iter().zip(&question.sizes).filter_map(|(name, size)| match size {
            Size::Fixed(value) => Some((name.as_str(), *value as f64)),
            Size::Variable(_) => None,
        });
        Scope { claim, growing: &question.names, constants: params.chain(fixed).collect() }
    }

    fn leading(&self, bound: &Bound, direction: &Direction) -> Option<Leading> {
        let variable = |name: &str| match self.growing.iter().position(|size| size == name) {
            Some(size) if direction[size] == 0.0 => Some(Leading::power(HELD, 0.0)),
            Some(size) => Some(Leading::power(1.0, direction[size])),
            None => Some(Leading::power(*self.constants.get(name)?, 0.0)),
        };
        Leading::of(bound, &variable).filter(|leading| leading.coefficient > 0.0)
    }

    /// The formula's order against the bound's.
    fn compare(&self, formula: &Formula, direction: &Direction) -> Option<Ordering> {
        let own = self.leading(&Bound::parse(&formula.text)?, direction)?;
        Some(own.order.compare(self.leading(&self.claim.bound, direction)?.order))
    }

    /// Those in which the claim's conditions are met, however far one goes.
    fn directions(&self) -> impl Iterator<Item = Direction> {
        let count = self.growing.len();
        let one = move |(first, others)| (0..count).map(|size| if size == first { 1.0 } else { others }).collect();
        let applies_at = move |direction: &Direction, log: f64| {
            self.claim.applies(&|name| match self.growing.iter().position(|size| size == name) {
                Some(size) => Some((direction[size] * log).exp2().max(HELD)),
                None => self.constants.get(name).copied(),
            })
        };
        let all = (0..count).flat_map(|first| [1.0, 0.5, 0.0].map(|others| (first, others))).map(one);
        all.filter(move |direction| [128.0, 192.0, 256.0].iter().all(|log| applies_at(direction, *log)))
    }

    /// Whether the conditions leave the sizes room to grow.
    pub fn has_large_sizes(&self) -> bool {
        self.directions().next().is_some()
    }

    /// Whether the formula parts from the bound in this way, in some direction that is certain to be claimed.
    fn parts(&self, formula: &Formula, way: Ordering) -> bool {
        let is_known = |name: &&str| self.constants.contains_key(name) || self.growing.iter().any(|size| size == name);
        self.claim.variables().iter().all(is_known)
            && self.directions().any(|direction| self.compare(formula, &direction) == Some(way))
    }

    /// Whether the formula is certain not to be O(bound).
    pub fn is_above(&self, formula: &Formula) -> bool {
        self.parts(formula, Ordering::Greater)
    }

    /// Whether the formula is certain not to be Omega(bound).
    pub fn is_below(&self, formula: &Formula) -> bool {
        self.parts(formula, Ordering::Less)
    }

    fn terms_of_bound(&self) -> Option<Vec<Growth>> {
        several::terms(&self.claim.bound, self.growing, &self.constants)
    }

    /// Whether the formula is O(bound), however the sizes grow.
    pub fn is_within(&self, formula: &Formula) -> bool {
        let positive = formula.terms.iter().filter(|term| term.0.is_sign_positive()).map(|term| &term.1);
        match self.growing.len() {
            _ if formula.terms.is_empty() => true,
            1 => self.compare(formula, &vec![1.0]).is_some_and(Ordering::is_le),
            _ => self.terms_of_bound().is_some_and(|bound| dominated(positive, bound.iter())),
        }
    }

    /// Whether the lower formula is Omega(bound), however the sizes grow. `simple` has its leading terms alone.
    pub fn reaches(&self, bounds: &Bounds, simple: Option<&Bounds>) -> bool {
        if self.growing.len() == 1 {
            return self.compare(&bounds.lower, &vec![1.0]).is_some_and(Ordering::is_ge);
        }
        // While one size is small, a negative term could take away what the other adds.
        let leading = simple.filter(|simple| simple.from == bounds.from).map(|simple| &simple.lower.terms);
        let (Some(bound), Some(leading)) = (self.terms_of_bound(), leading) else { return false };
        dominated(bound.iter(), leading.iter().map(|term| &term.1))
    }
}
