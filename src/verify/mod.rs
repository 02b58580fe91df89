//! Judging claims. `docs/evidence.md` and `docs/proofs.md` explain the method.
//!
//! First the `search` tries to break the program, at small and awkward sizes and on inputs that are chosen to hurt. Then
//! each claim is judged (`survey`): by a `proof`, or else by the `series` of counts or runs along each path of its
//! `plan`. A series is compared with the bound by its exact `formula`, or else by its `trend`. The series give the
//! `verdict`, unless one of the `doubts` remains or the claim is below one of the problem's `floors`. A bound with its
//! `constants` is judged in this way on its order, and then size by size.
//! Effort is budgeted in steps, never in time, so a seed fixes the verdict.

mod axis;
mod budget;
mod claim;
pub mod compare;
mod constants;
mod doubts;
mod experiments;
mod finding;
mod fit;
mod floors;
mod formula;
pub mod grade;
mod growth;
mod order;
mod plan;
mod point;
pub mod proof;
mod scaling;
mod search;
mod series;
mod statistics;
mod survey;
mod trend;
mod verdict;

pub use budget::Budget;
pub use claim::{Bound, Claim};
pub use experiments::Breakdown;
pub use finding::Sweep;
pub use fit::{FitOptions, fit};
pub use point::Point;
pub use scaling::Scaling;
pub use series::Series;
pub use verdict::{Judged, Verdict, bracketed, rounded, size_text};

use std::sync::Arc;

use crate::base::Error;
use crate::driver::Compiled;
use crate::machine::Kind;
use experiments::Experiments;
use floors::Floors;

/// How to judge a program.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// These replace the program's own claims, unless there are none.
    pub claims: &'a [Claim],
    pub seed: u64,
    pub budget: Budget,
    /// Also measure the speed-up of a PRAM or of cores.
    pub scaling: bool,
    /// Is told the n of each run.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

/// A program's claims, judged.
#[derive(Clone, Debug)]
pub struct Verified {
    pub machine: Kind,
    pub claims: Vec<Judged>,
    /// The first run that failed. No claim of such a program has a verdict but `inconclusive`.
    pub breakdown: Option<Breakdown>,
    /// The least n whose answer the reference did not check, and why.
    pub unchecked: Option<(u64, String)>,
    /// A loop whose effect on the answer no run has shown.
    pub unreached: Option<String>,
    pub scaling: Option<Scaling>,
}

/// Judges the claims of a program. It fails if a claim names what cannot be measured.
pub fn verify(compiled: &Arc<Compiled>, request: Request<'_>) -> Result<Verified, Error> {
    let (compiled, claims) = subject(compiled, request)?;
    let experiments = Experiments::new(&compiled, request, &claims);
    let (claims, breakdown) = match judge_all(&experiments, &claims) {
        Ok(judged) => (judged, None),
        Err(broken) => {
            let broken = search::shrink(&experiments, &claims, broken);
            let unjudged =
                |claim| Judged { repeat: broken.repeat.clone(), ..Judged::unjudged(claim, broken.summary()) };
            (claims.iter().map(unjudged).collect(), Some(broken))
        }
    };
    let largest = claims.iter().filter_map(|judged| judged.simulated_to).max();
    let scaling = largest.filter(|_| request.scaling).and_then(|n| Scaling::measure(&experiments, n));
    let unchecked = experiments.unchecked().filter(|_| breakdown.is_none());
    let unreached = doubts::unreached(&experiments).filter(|_| breakdown.is_none());
    Ok(Verified { machine: experiments.program().machine, claims, breakdown, unchecked, unreached, scaling })
}

/// Each claim with what the prover alone says of its quantity. That takes no run, and so it is no verdict: the program
/// may yet fault or give a wrong answer.
#[cfg(feature = "internals")]
pub fn prove(compiled: &Arc<Compiled>, request: Request<'_>) -> Result<Vec<(Claim, Option<String>)>, Error> {
    let (compiled, claims) = subject(compiled, request)?;
    let experiments = Experiments::new(&compiled, request, &claims);
    let statement = |claim: &Claim| match claim.has_constants {
        true => proof::attempt(&experiments, &claim.on_order()).ok()?.statement(),
        false => proof::attempt(&experiments, claim).ok()?.statement(),
    };
    Ok(claims.iter().map(|claim| (claim.clone(), statement(claim))).collect())
}

/// The program and the claims that a request is about.
fn subject(compiled: &Arc<Compiled>, request: Request<'_>) -> Result<(Arc<Compiled>, Vec<Claim>), Error> {
    let compiled = held_to(request.claims, compiled)?;
    let claims = if request.claims.is_empty() { Claim::declared(&compiled.unit)? } else { request.claims.to_vec() };
    claims.iter().try_for_each(|claim| claim.check_names(&compiled))?;
    Ok((compiled, claims))
}

fn judge_all(experiments: &Experiments<'_>, claims: &[Claim]) -> Result<Vec<Judged>, Breakdown> {
    search::try_to_break(experiments, claims)?;
    let floors = Floors::new(experiments);
    let judge = |claim: &Claim| match claim.has_constants {
        true => constants::judge(experiments, claim),
        false => survey::judge(experiments, claim),
    };
    let judged = claims.iter().map(|claim| Ok(floors.check_claim(judge(claim)?)));
    let judged = judged.collect::<Result<_, _>>()?;
    // A wrong answer that can be repeated tells more than a theorem, so this comes last.
    floors.check_program(claims)?;
    Ok(judged)
}

/// The program as it is judged by claims from `outside`, or by its own if there are none.
fn held_to(outside: &[Claim], compiled: &Arc<Compiled>) -> Result<Arc<Compiled>, Error> {
    let length = compiled.lengths.iter().position(Option::is_some).map(|at| compiled.format.lengths[at]);
    if let Some(name) = length.or(compiled.given_sizes.first().map(|(name, _)| name.as_str())) {
        return Err(Error::usage(format!("--set: `{name}` is a part of the input, and `verify` makes its own inputs")));
    }
    let forms: Vec<_> = outside.iter().map(Claim::form).collect();
    if forms.is_empty() { Ok(compiled.clone()) } else { compiled.for_outside_claims(&forms).map(Arc::new) }
}
