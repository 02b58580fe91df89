//! What a proof says of a claim.
//!
//! O(f) holds by the upper formula and is refuted by the lower one, and Omega is the mirror image. Both formulas bound
//! every input, so they serve for the worst case, for a mean and for any family.

mod compare;
mod proofs;
mod several;
mod steps;

use std::sync::Arc;

pub use proofs::Proofs;
pub use steps::Step;

pub use crate::cost::prover::{Bounds, Formula, Magnitude};

use super::claim::{Claim, Side};
use super::experiments::{Breakdown, Experiments, Valuation};
use super::plan;
use super::point::Point;
use super::verdict::{Verdict, size_text};
use crate::cost::prover::{Obstacle, Proof, Quantity, Question, Size};
use crate::lang::Region;
use compare::Scope;

/// An upper bound must be valid from this size on, and have no larger constants than this. Otherwise a program could
/// earn any bound by giving up at the sizes that are never run, as with `for i in 0..min(n, 1 << 40)`.
const RUNNABLE: u64 = 1 << 12;
const GREATEST_CONSTANT: f64 = (1 << 24) as f64;
/// With several sizes, each value of one that is too small for the proof needs a proof of its own.
const LATEST_WITH_SEVERAL_SIZES: u64 = 4;
const MOST_SIZES: usize = 3;

/// The prover's answer to one claim.
#[derive(Clone, Debug, Default)]
pub struct Attempt {
    proof: Option<Arc<Proof>>,
    /// The sizes that grow in the proof, n first.
    sizes: Vec<String>,
    /// What the other sizes and the parameters are in it, such as `k = 4`.
    setting: Vec<String>,
    /// Every run that the claim leads to is one that the proof is about.
    covers_all_runs: bool,
    /// The claim's conditions let the sizes grow without end.
    has_large_sizes: bool,
    upper: Option<Verdict>,
    lower: Option<Verdict>,
    /// For each loop of the entry function.
    loops_within_bound: Vec<bool>,
    obstacle: Option<String>,
    steps: Vec<Step>,
}

/// Proofs are made once for each program and parameter values, and held against the counter before they are used.
pub fn attempt(experiments: &Experiments<'_>, claim: &Claim) -> Result<Attempt, Breakdown> {
    let without = |obstacle: String| Ok(Attempt { obstacle: Some(obstacle), ..Attempt::default() });
    let Some(quantity) = quantity(&claim.quantity).filter(|_| !claim.means_namesake(experiments.compiled)) else {
        return without(format!("only a run gives `{}`", claim.quantity));
    };
    let fixed = Valuation { n: 1, ..plan::fixed(experiments, claim) };
    let Some(compiled) = experiments.variant(&fixed) else {
        return without("the program does not compile with the parameters of the claim".to_owned());
    };
    let program = compiled.program();
    let is_programs = |name: &str| program.param(name).is_some() || program.sizes.iter().any(|size| size == name);
    let mut of_problem = experiments.problem.size_names().iter().filter(|name| claim.variables().contains(**name));
    if let Some(name) = of_problem.find(|name| is_programs(name)) {
        return without(format!("`{name}` is the problem's, and the program means something else by it"));
    }
    let (question, mut setting) = question(experiments, claim, quantity, &fixed);
    setting.extend(program.params.iter().map(|(name, value)| format!("{name} = {value}")));
    let proof = match proofs::checked(experiments, &fixed, &question)? {
        Ok(proof) => proof,
        Err(obstacle) => return without(obstacle.explain(&program.files)),
    };

    let scope = Scope::new(claim, program, &question);
    let is_open = |name: &&str| {
        let is_set = fixed.others.contains_key(*name) || experiments.compiled.settings.params.contains_key(*name);
        !question.names.iter().any(|size| size == name) && !is_set
    };
    // A condition may leave out inputs, which does no harm, but a parameter in one stands for many values.
    let params = claim.variables().into_iter().filter(|name| program.param(name).is_some());
    let open = claim.bound.variables().into_iter().chain(params).find(is_open);
    let mut attempt = Attempt {
        upper: scope.is_above(&proof.bounds.lower).then_some(Verdict::Refuted),
        lower: proof.bounds.upper.as_ref().filter(|upper| scope.is_below(upper)).map(|_| Verdict::Refuted),
        obstacle: proof.obstacle.map(|obstacle: Obstacle| obstacle.explain(&program.files)),
        steps: Step::all(&proof, program),
        sizes: question.names.clone(),
        proof: Some(proof.clone()),
        covers_all_runs: open.is_none() && question.names.len() == question.sizes.len(),
        has_large_sizes: scope.has_large_sizes(),
        setting,
        ..Attempt::default()
    };
    let doubt = match open {
        Some(name) if program.param(name).is_some() => Some(format!("a proof is for one value of `{name}`")),
        Some(name) => Some(format!("`{name}` depends on the input, and a proof knows only its sizes")),
        None if !attempt.has_large_sizes => Some("the conditions leave no large sizes".to_owned()),
        None => attempt.establish(experiments, claim, &fixed, &question, &proof)?,
    };
    attempt.obstacle = attempt.obstacle.or(doubt);
    Ok(attempt)
}

/// The most or the least that the claim's quantity can be at one n, with the other lengths as a proof has them.
pub fn at_one_size(
    experiments: &Experiments<'_>,
    claim: &Claim,
    at: &Valuation,
    side: Side,
) -> Result<Option<f64>, Breakdown> {
    let Some(quantity) = quantity(&claim.quantity) else { return Ok(None) };
    let (mut question, _) = question(experiments, claim, quantity, at);
    question
        .sizes
        .iter_mut()
        .filter(|size| **size == Size::Variable(0))
        .for_each(|size| *size = Size::Fixed(at.n as i64));
    let Ok(proof) = proofs::checked(experiments, at, &question)? else { return Ok(None) };
    let formula = if side == Side::Upper { proof.bounds.upper.as_ref() } else { Some(&proof.bounds.lower) };
    // No size grows in it, so any value will do for one.
    Ok(formula.map(|formula| formula.value(&[proof.bounds.from.max(4) as f64])))
}

fn quantity(name: &str) -> Option<Quantity> {
    Some(match name {
        "steps" => Quantity::Steps,
        "work" => Quantity::Work,
        "processors" => Quantity::Processors,
        "space" => Quantity::Space,
        "registers" => Quantity::Registers,
        "reads" => Quantity::Reads,
        "writes" => Quantity::Writes,
        "transfers" => Quantity::Transfers,
        "cost" => Quantity::Cost,
        _ => return None,
    })
}

/// A length grows on its own if the claim names it, and otherwise with n. Also gives what those are that do not.
fn question(
    experiments: &Experiments<'_>,
    claim: &Claim,
    quantity: Quantity,
    fixed: &Valuation,
) -> (Question, Vec<String>) {
    let all = experiments.compiled.size_names();
    let (mut sizes, mut names, mut setting) = (vec![Size::Variable(0)], vec![all[0].clone()], Vec::new());
    for name in &all[1..] {
        if let Some(value) = fixed.others.get(name) {
            sizes.push(Size::Fixed(*value));
            setting.push(format!("{name} = {value}"));
        } else if claim.variables().contains(name.as_str()) {
            sizes.push(Size::Variable(names.len()));
            names.push(name.clone());
        } else {
            sizes.push(Size::Variable(0));
            setting.push(format!("{name} = {}", all[0]));
        }
    }
    (Question { quantity, sizes, names, latest: u64::MAX }, setting)
}

/// The questions in which one of several sizes is below `from`, and the others grow.
fn edges(question: &Question, from: u64) -> Vec<Question> {
    let edge = |held: usize, value: u64| {
        let size = |size: &Size| match *size {
            Size::Variable(index) if index == held => Size::Fixed(value as i64),
            Size::Variable(index) => Size::Variable(index - usize::from(index > held)),
            fixed => fixed,
        };
        let mut names = question.names.clone();
        names.remove(held);
        Question { sizes: question.sizes.iter().map(size).collect(), names, ..question.clone() }
    };
    (1..from).flat_map(|value| (0..question.names.len()).map(move |held| edge(held, value))).collect()
}

/// The question, its edges and theirs. Their proofs together leave out only finitely many sizes. `None` if they are too many.
fn with_edges(
    experiments: &Experiments<'_>,
    fixed: &Valuation,
    question: &Question,
) -> Result<Option<Vec<Question>>, Breakdown> {
    let (mut questions, mut next) = (vec![question.clone()], 0);
    while let Some(question) = questions.get(next).cloned() {
        next += 1;
        if question.names.len() == 1 {
            continue;
        }
        let from = proofs::checked(experiments, fixed, &question)?.map_or(u64::MAX, |proof| proof.bounds.from);
        if question.names.len() > MOST_SIZES || from > LATEST_WITH_SEVERAL_SIZES {
            return Ok(None);
        }
        for edge in edges(&question, from) {
            if !questions.contains(&edge) {
                questions.push(edge);
            }
        }
    }
    Ok(Some(questions))
}

impl Attempt {
    /// Finds the sides that hold, and the loops that keep within the bound. Gives what stood in the way, if that is
    /// anything but the orders of the formulas.
    fn establish(
        &mut self,
        experiments: &Experiments<'_>,
        claim: &Claim,
        fixed: &Valuation,
        question: &Question,
        proof: &Arc<Proof>,
    ) -> Result<Option<String>, Breakdown> {
        let Some(questions) = with_edges(experiments, fixed, question)? else {
            return Ok(Some("the proof leaves out that one size is small while another grows".to_owned()));
        };
        let compiled = experiments.variant(fixed).expect("it has been compiled");
        let (mut upper, mut lower, mut doubt) = (true, true, None);
        let mut loops = vec![true; proof.loops.len()];
        for question in questions {
            let scope = Scope::new(claim, compiled.program(), &question);
            let best = proofs::checked(experiments, fixed, &question)?.ok();
            let early = match best.clone().filter(|best| best.bounds.from <= RUNNABLE) {
                None => proofs::checked(experiments, fixed, &Question { latest: RUNNABLE, ..question.clone() })?.ok(),
                early => early,
            };
            let counts = |formula: Option<&Formula>| {
                let is_modest = |formula: &Formula| formula.terms.iter().all(|term| term.0 <= GREATEST_CONSTANT);
                formula.is_some_and(|formula| is_modest(formula) && scope.is_within(formula))
            };
            let is_met = counts(early.as_ref().and_then(|early| early.bounds.upper.as_ref()));
            if !is_met
                && best.as_ref().and_then(|best| best.bounds.upper.as_ref()).is_some_and(|it| scope.is_within(it))
            {
                doubt =
                    Some("the proof meets the bound only at sizes that are too large to check an answer".to_owned());
            }
            upper &= is_met;
            lower &= best.is_some_and(|best| scope.reaches(&best.bounds, best.simple.as_ref()));
            for (index, is_within) in loops.iter_mut().enumerate() {
                *is_within &= counts(early.as_ref().and_then(|early| early.loops[index].as_ref()));
            }
        }
        self.upper = self.upper.or(upper.then_some(Verdict::Holds));
        self.lower = self.lower.or(lower.then_some(Verdict::Holds));
        self.loops_within_bound = loops;
        Ok(doubt)
    }

    /// Holds the formulas against what was measured for the claim. This tests them where the counter cannot: on work,
    /// and on programs that data steers.
    pub fn check<'p>(&self, points: impl IntoIterator<Item = &'p Point>) -> Result<(), Breakdown> {
        let Some(bounds) = self.bounds().filter(|_| self.covers_all_runs) else { return Ok(()) };
        for sample in points.into_iter().map(|point| &point.mean) {
            let sizes: Option<Vec<f64>> = self.sizes.iter().map(|name| sample.variables.get(name).copied()).collect();
            sizes.map_or(Ok(()), |sizes| proofs::compare(bounds, &self.sizes, &sizes, sample.value))?;
        }
        Ok(())
    }

    /// `Holds` or `Refuted`, only if the proof settles this side for every input and every value of the variables.
    pub fn settles(&self, side: Side) -> Option<Verdict> {
        if side == Side::Upper { self.upper } else { self.lower }
    }

    /// Whether all that a run spends in this loop, inner loops included, is proved to be O(bound).
    pub fn is_within_bound(&self, region: Region) -> bool {
        region.function == 0 && region.of_loop.and_then(|index| self.loops_within_bound.get(index)) == Some(&true)
    }

    /// The formulas in full, unless they say nothing.
    pub fn bounds(&self) -> Option<&Bounds> {
        let is_of_use = |bounds: &&Bounds| bounds.upper.is_some() || self.upper.or(self.lower).is_some();
        self.proof.as_ref().map(|proof| &proof.bounds).filter(is_of_use)
    }

    pub fn has_large_sizes(&self) -> bool {
        self.has_large_sizes
    }

    /// The sizes that the formulas are in, n first.
    pub fn sizes(&self) -> &[String] {
        &self.sizes
    }

    /// Such as `for every n >= 2, with k = 4`.
    pub fn range(&self, from: u64) -> String {
        let setting =
            if self.setting.is_empty() { String::new() } else { format!(", with {}", self.setting.join(", ")) };
        format!("for every {} >= {}{setting}", self.sizes.join(", "), size_text(from as f64))
    }

    /// Such as `between 42*sqrt(n) and 133*sqrt(n) for every n >= 2`.
    pub fn statement(&self) -> Option<String> {
        let full = self.bounds()?;
        let is_short = [&full.lower].into_iter().chain(&full.upper).all(|formula| formula.terms.len() <= 2);
        let is_exact = full.upper.as_ref() == Some(&full.lower);
        let simple = self.proof.as_ref()?.simple.as_ref().filter(|_| !is_short && !is_exact);
        let Bounds { lower, upper, from } = simple.unwrap_or(full);
        let amount = match upper {
            None => format!("at least {}", lower.text),
            Some(upper) if upper == lower => format!("exactly {}", upper.text),
            Some(upper) if lower.terms.is_empty() => format!("at most {}", upper.text),
            Some(upper) => format!("between {} and {}", lower.text, upper.text),
        };
        Some(format!("{amount} {}", self.range(*from)))
    }

    /// Why there is no proof, or why it leaves a side open.
    pub fn obstacle(&self) -> Option<&str> {
        self.obstacle.as_deref()
    }

    /// The order that the bounds share, such as `Theta(n*log(n))`.
    pub fn order(&self) -> Option<String> {
        self.shared_order().map(|order| format!("Theta({order})"))
    }

    /// The same without `Theta`.
    pub fn shared_order(&self) -> Option<&str> {
        self.proof.as_ref()?.order.as_deref()
    }

    /// The loops of the derivation, each before those inside it.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}
