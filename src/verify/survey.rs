//! Counting or running a program along the paths of a claim, as far as the budget allows.

use super::claim::{Claim, Side};
use super::experiments::{Breakdown, Experiments, Measurement, Valuation};
use super::plan::{self, Path};
use super::proof;
use super::series::{Point, Series};
use super::trend::{FEWEST_SIZES, Shape, Trend};
use super::verdict::{Judged, Sweep, Verdict, size_text};
use crate::base::parallel;
use crate::base::wording::counted;
use crate::driver::COUNTABLE;
use crate::problem::Family;

/// A series that leaves the verdict open is measured again with these multiples of its budget.
const RETRIES: [f64; 2] = [4.0, 16.0];
/// A series may pass its budget by this factor to reach enough sizes.
const OVERDRAFT: f64 = 8.0;
const ENOUGH_SIZES: usize = FEWEST_SIZES + 1;
/// A counted claim needs runs at this many sizes.
const CHECKED_SIZES: usize = 4;
const MOST_REPEATS: f64 = 24.0;

pub fn judge(experiments: &Experiments<'_>, claim: &Claim) -> Result<Judged, Breakdown> {
    let paths = plan::paths(experiments, claim, experiments.budget() / 300.0);
    // Most broken programs fail at once, and need not be left to do so on every family.
    if let Some((valuation, family)) = paths[0].valuations.first().zip(paths[0].families.first()) {
        experiments.run(valuation, family, 0, experiments.limit(0.0))?;
    }
    let counts = paths.iter().map(|path| count(experiments, claim, path)).collect::<Option<Vec<_>>>();
    let mut judged = match counts {
        Some(counts) => check_counts(experiments, claim, &paths, counts)?,
        None => measure(experiments, claim, &paths)?,
    };
    let points = judged.sweeps.iter().flat_map(|sweep| &sweep.series).flat_map(|series| &series.points);
    let largest = |made: fn(&&Point) -> bool| points.clone().filter(made).map(|point| point.n() as u64).max();
    (judged.simulated_to, judged.counted_to) = (largest(|point| point.simulated), largest(|point| point.counted));
    let proof = proof::attempt(experiments, claim)?;
    proof.check(points)?;
    let sides: Vec<_> = claim.relation.sides().iter().map(|side| proof.settles(*side)).collect();
    let verdict = sides.iter().map(|side| side.unwrap_or(Verdict::Inconclusive)).max();
    if let Some(verdict) = verdict.filter(|verdict| *verdict != Verdict::Inconclusive && judged.simulated_to.is_some())
    {
        if verdict != judged.verdict {
            (judged.reason, judged.decided_by, judged.phase, judged.is_loose) = (None, None, None, false);
            judged.fits = proof.order().filter(|_| verdict == Verdict::Refuted);
        }
        (judged.verdict, judged.is_exact, judged.is_proved) = (verdict, true, true);
    }
    Ok(Judged { proof: Some(proof), ..judged })
}

fn sweep(path: &Path, series: impl IntoIterator<Item = Option<Series>>) -> Sweep {
    let Path { along, setting, only_refutes, .. } = path.clone();
    Sweep { along, setting, only_refutes, series: series.into_iter().flatten().collect() }
}

/// `None` unless counting gives the claim's quantity and variables at enough sizes.
fn count(experiments: &Experiments<'_>, claim: &Claim, path: &Path) -> Option<Vec<Point>> {
    COUNTABLE.contains(&claim.quantity.as_str()).then_some(())?;
    let point =
        |valuation| Point::new(claim, &path.along, &[experiments.counted(valuation)?.sample(claim, &path.along)?]);
    // Control that is wrong for a tiny size is no reason to give up.
    let first = path.valuations.iter().take(3).position(|valuation| point(valuation).is_some())?;
    let points: Vec<_> =
        path.valuations[first..].iter().map_while(point).map(|at| Point { counted: true, ..at }).collect();
    (points.len() >= ENOUGH_SIZES.min(path.valuations.len())).then_some(points)
}

/// Runs what was counted, so that the rules, the answers and the counts themselves are checked.
fn check_counts(
    experiments: &Experiments<'_>,
    claim: &Claim,
    paths: &[Path],
    counts: Vec<Vec<Point>>,
) -> Result<Judged, Breakdown> {
    let mut sweeps = Vec::new();
    for (at, (path, mut points)) in paths.iter().zip(counts).enumerate() {
        let check = |&(rank, family): &(usize, &Family)| {
            let (share, sizes) = if at + rank == 0 { (4.0, CHECKED_SIZES) } else { (64.0, 1) };
            FamilyRuns { experiments, claim, path, family, budget: experiments.budget() / share, sizes, repeats: false }
                .points()
        };
        let families: Vec<_> = path.families.iter().enumerate().collect();
        let runs = first_error(parallel::map(&families, check))?.concat();
        for point in &mut points {
            point.simulated = runs.iter().any(|run| run.size == point.size);
        }
        sweeps.push(sweep(path, [Series::new(claim, None, &path.along, Shape::Counted, points)]));
    }
    let judged = Judged::new(claim, sweeps);
    Ok(match judged.sweeps[0].series.first().and_then(|series| untested(claim, series)) {
        Some(reason) if judged.verdict == Verdict::Holds => judged.in_doubt(reason),
        _ => judged,
    })
}

/// Why the runs do not vouch for the counts, if they do not. Counting checks no answer, so a program
/// could otherwise earn any bound by doing nothing at the sizes that are never run.
fn untested(claim: &Claim, counts: &Series) -> Option<String> {
    let runs: Vec<_> = counts.points.iter().filter(|point| point.simulated).cloned().collect();
    let Some(largest) = runs.get(CHECKED_SIZES - 1).and(runs.last()).map(|point| point.size) else {
        let sizes = counted(runs.len(), "size");
        return Some(format!(
            "it takes so many steps that {sizes} could be run, of the {CHECKED_SIZES} needed; `--thorough` runs more"
        ));
    };
    let is_covered = counts.formula.as_ref().is_some_and(|formula| (formula.from as f64) < largest);
    let runs = Series::new(claim, None, &counts.along, Shape::Counted, runs)?;
    let is_against = |side: &Side| matches!(runs.trend(*side), Trend::Grows | Trend::TooShort);
    (!is_covered && claim.relation.sides().iter().any(is_against)).then(|| {
        format!(
            "the counts meet the bound only past {} = {}, where no answer was checked; `--thorough` runs larger sizes",
            counts.along,
            size_text(largest)
        )
    })
}

fn measure(experiments: &Experiments<'_>, claim: &Claim, paths: &[Path]) -> Result<Judged, Breakdown> {
    let pairs = paths.iter().enumerate().flat_map(|(at, path)| path.families.iter().map(move |family| (at, family)));
    let pairs: Vec<_> = pairs.collect();
    let share = experiments.budget() / pairs.len().max(3) as f64;
    let run_family = |&(at, family): &(usize, &Family), effort: f64| {
        let path = &paths[at];
        let points =
            FamilyRuns { experiments, claim, path, family, budget: share * effort, sizes: ENOUGH_SIZES, repeats: true }
                .points()?;
        Ok(Series::new(claim, Some(&family.name), &path.along, path.shape, points))
    };
    let judged_by = |series: &[Option<Series>]| {
        let of_path =
            |at| pairs.iter().zip(series).filter(move |(run_family, _)| run_family.0 == at).map(|(_, own)| own.clone());
        Judged::new(claim, paths.iter().enumerate().map(|(at, path)| sweep(path, of_path(at))).collect())
    };
    let mut series = first_error(parallel::map(&pairs, |one| run_family(one, 1.0)))?;
    let mut judged = judged_by(&series);
    for effort in RETRIES {
        // A lower term can look like growth, so a refutation that is not expected gets one more look.
        let is_doubtful = judged.verdict == Verdict::Refuted && !claim.expects_refutation && effort == RETRIES[0];
        if judged.verdict != Verdict::Inconclusive && !is_doubtful {
            break;
        }
        let is_open = |at: usize, series: &Series| {
            let fails = |side| judged.sweeps[at].finding(claim, side).verdict != Verdict::Holds;
            claim.relation.sides().iter().any(|&side| fails(side) && series.trend(side) != Trend::Level)
        };
        let so_far: Vec<_> = pairs.iter().zip(series).collect();
        series = first_error(parallel::map(&so_far, |(one, old)| match old {
            Some(old) if is_open(one.0, old) => run_family(one, effort),
            settled => Ok(settled.clone()),
        }))?;
        judged = judged_by(&series);
    }
    Ok(judged)
}

/// The first in order, not the first in time.
fn first_error<T>(results: Vec<Result<T, Breakdown>>) -> Result<Vec<T>, Breakdown> {
    results.into_iter().collect()
}

/// The runs of one family along one path.
struct FamilyRuns<'a> {
    experiments: &'a Experiments<'a>,
    claim: &'a Claim,
    path: &'a Path,
    family: &'a Family,
    budget: f64,
    /// The number of sizes for which the budget may be overdrawn.
    sizes: usize,
    /// Whether a random family is run with several seeds.
    repeats: bool,
}

impl FamilyRuns<'_> {
    fn points(&self) -> Result<Vec<Point>, Breakdown> {
        let (mut points, mut costs, mut spent) = (Vec::new(), Vec::new(), 0.0);
        for (at, valuation) in self.path.valuations.iter().enumerate() {
            let expected = self.experiments.counted(valuation).map_or(0.0, |count| count.cost).max(next_cost(&costs));
            let is_short = costs.len() < self.sizes;
            if spent + expected > self.budget * if is_short { OVERDRAFT } else { 1.0 } {
                break;
            }
            let measurements = self.measurements(valuation, expected)?;
            let Some(cost) = measurements.iter().map(|measurement| measurement.cost).reduce(f64::max) else {
                if costs.is_empty() && at < 2 { continue } else { break }
            };
            costs.push(cost);
            spent += measurements.iter().map(|measurement| measurement.cost).sum::<f64>();
            let samples: Vec<_> =
                measurements.iter().filter_map(|own| own.sample(self.claim, &self.path.along)).collect();
            points.extend(Point::new(self.claim, &self.path.along, &samples).map(|at| Point { simulated: true, ..at }));
        }
        let (claim, family, along) = (&self.claim.text, &self.family.name, &self.path.along);
        tracing::debug!("{claim}: {} sizes of {along} on {family} cost {spent:.1e}", costs.len());
        Ok(points)
    }

    /// Cheap sizes get more seeds, until three runs give one value.
    fn measurements(
        &self,
        valuation: &Valuation,
        expected: f64,
    ) -> Result<Vec<std::sync::Arc<Measurement>>, Breakdown> {
        let run = |repeat| self.experiments.run(valuation, self.family, repeat, self.experiments.limit(expected));
        let Some(first) = run(0)? else { return Ok(Vec::new()) };
        let fewest = if self.claim.mean { 3.0 } else { 1.0 };
        let affordable = (self.budget / 16.0 / first.cost).clamp(fewest, MOST_REPEATS) as u64;
        let value =
            |measurement: &Measurement| measurement.sample(self.claim, &self.path.along).map(|sample| sample.value);
        let mut measurements = vec![first];
        for repeat in 1..if self.repeats && self.family.random { affordable } else { 1 } {
            if measurements.len() == 3
                && measurements.iter().all(|measurement| value(measurement) == value(&measurements[0]))
            {
                break;
            }
            measurements.extend(run(repeat)?);
        }
        Ok(measurements)
    }
}

/// What the next size will cost, if costs go on growing as they have.
fn next_cost(costs: &[f64]) -> f64 {
    let (last, factor) = match *costs {
        [] => return 0.0,
        [only] => (only, 1.0),
        // The factor of exponential growth is squared at each size.
        [.., first, before, last] if last / before > 8.0 && last / before > 4.0 * before / first => {
            (last, (last / before).powi(2))
        }
        [.., before, last] => (last, last / before),
    };
    last * factor.max(1.0)
}
