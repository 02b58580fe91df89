//! Bounds with their constants, such as `steps <= 11 * log(n) + 17`.
//!
//! One size refutes such a bound. It holds by a `proof` and the counts below that proof's start. Otherwise it holds as
//! evidence, if no `observation` is against it, the claim on its order holds, and no series is heading for the other
//! side (`limit`).

mod limit;
mod observation;
mod proof;
mod sum;
mod trials;

use super::claim::{Claim, Side};
use super::experiments::{Breakdown, Experiments, Valuation};
use super::point::Sample;
use super::proof::Attempt;
use super::verdict::{Judged, Verdict, size_text};
use super::{doubts, plan, survey};
use observation::{Observation, Standing};
use proof::Proved;

/// Up to this, floating point holds a whole number exactly.
const EXACT: f64 = (1_u64 << 52) as f64;

pub fn judge(experiments: &Experiments<'_>, claim: &Claim) -> Result<Judged, Breakdown> {
    let order = claim.on_order();
    let attempt = super::proof::attempt(experiments, &order)?;
    let proved = proof::attempt(experiments, claim, &attempt)?;
    // That the order is proved says nothing of the constants, so it must not spare the search for a worse input.
    let is_counted =
        || experiments.counted(&plan::fixed(experiments, claim)).and_then(|it| it.sample(claim, "n")).is_some();
    let relied_on = if proved.is_some() || is_counted() { attempt.clone() } else { Attempt::default() };
    let judged = survey::judge_by(experiments, &order, relied_on)?;
    let trials = trials::gather(experiments, claim, &judged, proved.is_none())?;
    let mut judged = Judged { proof: Some(attempt), ..judged };
    if let Some(last) = trials.ends_at {
        // A claim on a few sizes has no order.
        let needs_all_coins = side(claim) == Side::Upper && !trials.are_counts && proved.is_none();
        let coins = doubts::unlucky_coins(experiments, claim).filter(|_| needs_all_coins);
        judged = match trials.covers(experiments, claim, last) {
            true if let Some(reason) = coins => judged.in_doubt(reason),
            true => Judged { verdict: Verdict::Holds, reason: None, ..judged.in_doubt(String::new()) },
            false => judged.in_doubt(format!("not every n up to {} could be tried", size_text(last as f64))),
        };
        judged.is_exact = judged.verdict == Verdict::Holds && trials.are_counts;
        judged.sweeps.iter_mut().for_each(|sweep| sweep.only_refutes = true);
    }
    let judged = weigh(claim, judged, &trials.observations, proved);
    let observed = decisive(claim, &trials.observations);
    // One size refutes such a bound, whatever the budget.
    let is_beyond = observed.is_some_and(|observation| observation.standing == Standing::Beyond);
    let judged = if is_beyond { judged } else { doubts::unless_runs_are_short(experiments, judged) };
    Ok(match observed.and_then(|observation| observation.trial.as_ref()) {
        Some(trial) if judged.verdict != Verdict::Holds => Judged { repeat: experiments.repeat(trial), ..judged },
        _ => judged,
    })
}

/// The verdict on measurements from elsewhere. `order` is the verdict on [`Claim::on_order`].
pub fn judge_samples(claim: &Claim, order: Judged, samples: Vec<Sample>) -> Judged {
    let groups = observation::grouped(samples, |sample| format!("{:?}", sample.variables));
    let observations: Vec<_> = groups.iter().filter_map(|group| Observation::of(claim, group, true)).collect();
    weigh(claim, order, &observations, None)
}

fn side(claim: &Claim) -> Side {
    claim.relation.sides()[0]
}

/// Of the observations that are most against the claim, the one with the least n.
fn decisive<'a>(claim: &Claim, observations: &'a [Observation]) -> Option<&'a Observation> {
    let against = observations.iter().filter(|observation| observation.standing != Standing::Within);
    let rank = |own: &Observation| (own.standing != Standing::Beyond, own.n(), -own.excess(side(claim)));
    against.min_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal))
}

fn weigh(claim: &Claim, order: Judged, observations: &[Observation], proved: Option<Proved>) -> Judged {
    let settled = |judged: Judged, verdict, reason| Judged { verdict, decided_by: None, ..judged.in_doubt(reason) };
    let observed = decisive(claim, observations);
    let judged = match (observed, proved) {
        (Some(beyond), _) if beyond.standing == Standing::Beyond => {
            Judged { is_exact: beyond.is_count, ..settled(order, Verdict::Refuted, beyond.reason(claim)) }
        }
        (_, Some(Proved::Fails(reason))) => {
            Judged { is_exact: true, is_proved: true, ..settled(order, Verdict::Refuted, reason) }
        }
        (_, Some(Proved::Holds(reason))) if order.verdict == Verdict::Holds => {
            let note = order.reason.clone().filter(|_| !order.is_loose);
            let mut judged = Judged { is_exact: true, is_proved: true, ..settled(order, Verdict::Holds, reason) };
            note.iter().for_each(|note| judged.add_note(note));
            judged
        }
        _ if order.verdict == Verdict::Refuted => {
            let reason = format!("it fails whatever its constants: {}", order.reason.as_deref().unwrap_or_default());
            Judged { reason: Some(reason), ..order }
        }
        (Some(doubtful), _) => settled(order, Verdict::Inconclusive, doubtful.reason(claim)),
        _ if order.verdict == Verdict::Inconclusive => order,
        _ => match limit::objection(claim, &order.sweeps) {
            Some((verdict, reason)) => {
                Judged { is_exact: verdict == Verdict::Refuted, ..settled(order, verdict, reason) }
            }
            None => {
                let reason = order.reason.filter(|_| !order.is_loose);
                Judged { reason, is_proved: false, is_loose: false, fits: None, ..order }
            }
        },
    };
    with_bound_of(claim, judged)
}

/// The series were held against the leading terms, and are shown against the whole bound.
fn with_bound_of(claim: &Claim, mut judged: Judged) -> Judged {
    let series = judged.sweeps.iter_mut().flat_map(|sweep| &mut sweep.series);
    for point in series.flat_map(|series| &mut series.points) {
        point.bound = point.mean.bound(claim).unwrap_or(point.bound);
    }
    Judged { claim: claim.clone(), ..judged }
}

/// The claim's parameters and lengths, at n.
fn valuation(experiments: &Experiments<'_>, claim: &Claim, n: u64) -> Valuation {
    Valuation { n, ..plan::fixed(experiments, claim) }
}
