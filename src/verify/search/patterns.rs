//! A tournament among the enumerated patterns. All run at a small size, the worst of them at a larger one, and so on.

use super::sizes::SMALL;
use super::{Scope, confirm};
use crate::base::parallel;
use crate::problem::Family;
use crate::verify::claim::Claim;
use crate::verify::experiments::{Breakdown, Experiments, Outcome, Valuation};
use crate::verify::plan::Path;

/// How many go on after each round, in which n is four times that of the last.
const SURVIVORS: [usize; 3] = [64, 8, 2];
/// The share of the budget for a round.
const ROUND_SHARE: f64 = 0.125;
/// A run is stopped at this many times what its round expects of it.
const PATIENCE: f64 = 64.0;

/// A pattern, with the claim's quantity in all and in each loop. That of a run which was stopped is infinite.
struct Score {
    family: Family,
    amounts: Vec<f64>,
    cost: f64,
}

/// The largest of `valuations` up to n = `wanted` at which every pattern can be run, or else the first, and a run's cost.
fn opening(
    experiments: &Experiments<'_>,
    valuations: &[Valuation],
    wanted: u64,
    count: usize,
) -> Result<Option<(usize, f64)>, Breakdown> {
    if count == 0 {
        return Ok(None);
    }
    let (mut found, each) = (None, ROUND_SHARE * experiments.budget() / count as f64);
    for (at, valuation) in valuations.iter().enumerate().take_while(|(at, own)| *at == 0 || own.n <= wanted) {
        let trial = experiments.trial(valuation, &experiments.own_families[0], 0);
        match experiments.attempt(&trial, if found.is_some() { each } else { experiments.budget() })? {
            Outcome::Ended(run) if found.is_none() || run.cost <= each => found = Some((at, run.cost)),
            _ if found.is_some() => break,
            _ => {}
        }
    }
    Ok(found)
}

/// As many as a round can afford, evenly spaced.
fn affordable(experiments: &Experiments<'_>, patterns: &[Family], cost: f64) -> Vec<Family> {
    let stride = patterns.len() as f64 * cost / (2.0 * experiments.budget());
    patterns.iter().step_by(stride.ceil().max(1.0) as usize).cloned().collect()
}

fn round(
    experiments: &Experiments<'_>,
    valuation: &Valuation,
    families: &[Family],
    expected: f64,
) -> Result<Vec<Outcome>, Breakdown> {
    let run = |family| experiments.attempt(&experiments.trial(valuation, family, 0), PATIENCE * expected);
    parallel::map(families, run).into_iter().collect()
}

/// The first round, for the sake of the answers.
pub(super) fn try_all(scope: &Scope<'_>) -> Result<(), Breakdown> {
    let (experiments, patterns) = (scope.experiments, scope.experiments.patterns());
    let valuations: Vec<_> =
        (2..=SMALL.ilog2()).map(|log| scope.at(1 << log)).filter(|at| scope.includes(at)).collect();
    let Some((at, cost)) = opening(experiments, &valuations, SMALL, patterns.len())? else { return Ok(()) };
    let patterns = affordable(experiments, patterns, cost);
    let outcomes = round(experiments, &valuations[at], &patterns, cost)?;
    // The least size shows a run that never ends, and spares one that is only slow.
    let stopped = outcomes.iter().position(|outcome| matches!(outcome, Outcome::Stopped(_)));
    stopped.map_or(Ok(()), |place| confirm(experiments, &experiments.trial(&valuations[0], &patterns[place], 0)))
}

/// The patterns on which the claim's quantity is greatest along `path`, in all or in some loop.
pub fn worst_patterns(experiments: &Experiments<'_>, claim: &Claim, path: &Path) -> Result<Vec<Family>, Breakdown> {
    let patterns = experiments.patterns();
    if path.axis.along != "n" {
        return Ok(Vec::new());
    }
    let wanted = SMALL.max(2 * path.axis.from);
    let Some((mut at, mut cost)) = opening(experiments, &path.valuations, wanted, patterns.len())? else {
        return Ok(Vec::new());
    };
    let mut families = affordable(experiments, patterns, cost);
    let mut earlier = Vec::new();
    for (number, survivors) in SURVIVORS.into_iter().enumerate() {
        let outcomes = round(experiments, &path.valuations[at], &families, cost)?;
        let scores = families.into_iter().zip(outcomes).filter_map(|(family, outcome)| score(claim, family, &outcome));
        let scores: Vec<_> = scores.collect();
        let dearest = scores.iter().map(|score| score.cost).fold(cost, f64::max);
        // A quadratic cost grows fourfold from one size to the next.
        let fits = |sizes: &usize| {
            let total = survivors as f64 * dearest * 4_f64.powi(*sizes as i32);
            at + sizes < path.valuations.len() && total <= ROUND_SHARE * experiments.budget()
        };
        let step = [2, 1].into_iter().find(fits).filter(|_| number + 1 < SURVIVORS.len());
        families = best(&scores, &earlier, if step.is_some() { survivors } else { SURVIVORS[2] });
        let Some(sizes) = step else { break };
        (at, cost, earlier) = (at + sizes, dearest * 4_f64.powi(sizes as i32), scores);
    }
    Ok(families)
}

fn score(claim: &Claim, family: Family, outcome: &Outcome) -> Option<Score> {
    match outcome {
        Outcome::Ended(run) => {
            let sample = run.sample(claim, "n")?;
            let amounts = [sample.value].into_iter().chain(sample.loops.iter().map(|(_, value)| *value));
            Some(Score { family, amounts: amounts.collect(), cost: run.cost })
        }
        Outcome::Stopped(_) => Some(Score { family, amounts: vec![f64::INFINITY], cost: 0.0 }),
        Outcome::NoInput | Outcome::OutOfReach => None,
    }
}

/// The worst in all, then the worst in each loop, then the second worst of each, and so on. The loops that have grown
/// most since the `earlier` round come first, so that a small square is not lost behind a large line.
fn best(scores: &[Score], earlier: &[Score], count: usize) -> Vec<Family> {
    let amount = |score: &Score, column: usize| score.amounts.get(column).copied().unwrap_or(0.0);
    let most = |scores: &[Score], column| scores.iter().map(|score| amount(score, column)).fold(1.0, f64::max);
    let growth = |column: usize| if column == 0 { f64::INFINITY } else { most(scores, column) / most(earlier, column) };
    let mut columns: Vec<_> = (0..scores.iter().map(|score| score.amounts.len()).max().unwrap_or(0)).collect();
    columns.sort_by(|a, b| growth(*b).total_cmp(&growth(*a)));
    let ranking = |column: usize| {
        let mut ranked: Vec<_> = scores.iter().collect();
        ranked.sort_by(|a, b| amount(b, column).total_cmp(&amount(a, column)));
        // Patterns that cost just the same are most likely alike to the program.
        ranked.dedup_by(|a, b| a.amounts == b.amounts);
        ranked
    };
    let rankings: Vec<_> = columns.into_iter().map(ranking).collect();
    let mut chosen: Vec<&Score> = Vec::new();
    for score in (0..count).flat_map(|rank| rankings.iter().filter_map(move |ranking| ranking.get(rank))) {
        if chosen.len() < count && chosen.iter().all(|known| known.amounts != score.amounts) {
            chosen.push(score);
        }
    }
    chosen.into_iter().map(|score| score.family.clone()).collect()
}
