//! Judging one claim: by a proof where there is one, else by counts, else by runs.

mod counts;
mod measure;
mod runs;

use std::collections::HashSet;

use super::axis::Sizes;
use super::claim::{Claim, Side};
use super::doubts;
use super::experiments::{Breakdown, Experiments};
use super::finding::Sweep;
use super::plan::{self, Path};
use super::point::Point;
use super::proof::{self, Attempt};
use super::series::Series;
use super::verdict::{Judged, Verdict};
use crate::base::wording::{counted, counted_as};
pub use counts::refutes_exactly;

/// The directions of one claim.
struct Survey<'a> {
    experiments: &'a Experiments<'a>,
    claim: &'a Claim,
    paths: Vec<Path>,
    /// The sides that no proof has settled.
    open: Vec<Side>,
    proof: &'a Attempt,
}

pub fn judge(experiments: &Experiments<'_>, claim: &Claim) -> Result<Judged, Breakdown> {
    let judged = judge_by(experiments, claim, proof::attempt(experiments, claim)?)?;
    Ok(doubts::unless_runs_are_short(experiments, judged))
}

/// Counts or measures whatever `proof` leaves open.
pub fn judge_by(experiments: &Experiments<'_>, claim: &Claim, proof: Attempt) -> Result<Judged, Breakdown> {
    let sides = claim.relation.sides();
    let is_refuted = sides.iter().any(|side| proof.settles(*side) == Some(Verdict::Refuted));
    let open = sides.iter().copied().filter(|side| !is_refuted && proof.settles(*side).is_none()).collect();
    let survey = Survey {
        experiments,
        claim,
        paths: plan::paths(experiments, claim, experiments.budget() / 300.0),
        open,
        proof: &proof,
    };

    let mut judged = match survey.count()? {
        Some(counted) => counted,
        None => survey.measure()?,
    };
    if !survey.open.is_empty() {
        judged = survey.unless_exponential(judged)?;
    }
    let points = || judged.sweeps.iter().flat_map(|sweep| &sweep.series).flat_map(|series| &series.points);
    proof.check(points())?;
    let largest = |made: fn(&&Point) -> bool| points().filter(made).map(|point| point.n() as u64).max();
    let reach = (largest(|point| point.simulated), largest(|point| point.counted));
    if survey.open.is_empty() {
        judged = proved(judged, &proof, if is_refuted { Verdict::Refuted } else { Verdict::Holds });
    }
    if let Some(reason) = doubts::first(experiments, &judged, &proof) {
        judged = judged.in_doubt(reason);
    }
    if let Some(n) = experiments.faulty_size().filter(|_| judged.verdict == Verdict::Holds) {
        judged.add_note(&format!("it faults at n = {n}; as it names no problem, such sizes were left out"));
    }
    (judged.simulated_to, judged.counted_to) = reach;
    judged.searched = (judged.counted_to.is_none() && !judged.is_proved).then(|| searched(experiments, &judged));
    judged.repeat = judged.worst_run().map(|trial| experiments.repeat(trial)).unwrap_or_default();
    Ok(Judged { proof: Some(proof), ..judged })
}

/// The inputs that a measured verdict rests on, as in `15 families and 1105 patterns`.
fn searched(experiments: &Experiments<'_>, judged: &Judged) -> String {
    let series = judged.sweeps.iter().flat_map(|sweep| &sweep.series);
    let families: HashSet<_> = series.filter_map(|series| series.family.as_deref()).collect();
    let runs = experiments.runs();
    let tried: HashSet<_> = runs.iter().filter_map(|run| Some(run.trial.as_ref()?.family.name.as_str())).collect();
    let patterns = experiments.patterns().iter().filter(|pattern| tried.contains(pattern.name.as_str())).count();
    let families = counted_as(families.len(), "family", "families");
    let coins = if experiments.has_coins { ", averaged over the coins" } else { "" };
    match judged.claim.is_worst_case() {
        true if !experiments.problem.states_promises() => {
            format!("{families}{coins}; no others, as the problem has no `validate`")
        }
        true if patterns > 0 => format!("{families} and {}{coins}", counted(patterns, "pattern")),
        _ => families + coins,
    }
}

/// The proof decides. What the series say of the cause is kept where they agree.
fn proved(judged: Judged, proof: &Attempt, verdict: Verdict) -> Judged {
    let mut judged = match verdict == judged.verdict {
        true => judged,
        false => Judged { decided_by: None, reason: None, ..judged.in_doubt(String::new()) },
    };
    let is_missed = |side| proof.settles(side) == Some(Verdict::Refuted);
    if verdict == Verdict::Refuted {
        judged.fits = judged.fits.or(proof.order());
    } else if !judged.is_loose && (is_missed(Side::Upper) || is_missed(Side::Lower)) {
        judged = judged.loose(proof.order());
    }
    Judged { verdict, is_exact: true, is_proved: true, ..judged }
}

impl Survey<'_> {
    /// The verdict on the open sides. With none open, the series are read all the same, for what they add.
    fn judged(&self, mut sweeps: Vec<Sweep>) -> Judged {
        let regions = self
            .experiments
            .variant(&plan::fixed(self.experiments, self.claim))
            .map_or(Vec::new(), |own| own.program().regions());
        let is_proved = |index: usize| regions.get(index).is_some_and(|region| self.proof.is_within_bound(*region));
        for series in sweeps.iter_mut().flat_map(|sweep| &mut sweep.series) {
            series.growing_loops.retain(|growing| !is_proved(growing.index));
        }
        let sides = if self.open.is_empty() { self.claim.relation.sides() } else { &self.open };
        Judged::on_sides(self.claim, sides, sweeps)
    }

    /// The path at sizes that are no powers of 2.
    fn shifted(&self, path: &Path) -> Vec<Path> {
        let others = Sizes::OTHERS.into_iter().filter(|_| !self.claim.mean);
        others.filter_map(|sizes| path.shifted(self.experiments, self.claim, sizes)).collect()
    }
}

fn sweep(path: &Path, series: impl IntoIterator<Item = Series>) -> Sweep {
    let (along, setting) = (path.axis.along.clone(), path.setting.clone());
    Sweep { along, setting, only_refutes: path.only_refutes, series: series.into_iter().collect() }
}
