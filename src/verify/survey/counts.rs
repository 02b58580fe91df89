//! Counting an oblivious program along the paths of a claim.

use std::sync::Arc;

use super::runs::{ENOUGH_SIZES, Runs};
use super::{Survey, sweep};
use crate::base::parallel;
use crate::driver::COUNTABLE;
use crate::verify::claim::{Claim, Side};
use crate::verify::doubts::CHECKED_SIZES;
use crate::verify::experiments::{Breakdown, Experiments, Valuation};
use crate::verify::plan::{self, Path};
use crate::verify::point::Point;
use crate::verify::series::Series;
use crate::verify::trend::Trend;
use crate::verify::verdict::Judged;

/// Hardly any program can be run at this size.
const BEYOND_RUNS: u64 = 1 << 24;
/// Most programs can be run at this one.
const EXAMPLE_SIZE: u64 = 1025;

/// `None` unless counting gives the claim's quantity and variables at enough sizes.
pub fn points(experiments: &Experiments<'_>, claim: &Claim, path: &Path) -> Option<Vec<Point>> {
    COUNTABLE.contains(&claim.quantity.as_str()).then_some(())?;
    let along = &path.axis.along;
    let point = |valuation| Point::new(claim, along, &[experiments.counted(valuation)?.sample(claim, along)?]);
    // Control that is wrong for a tiny size is no reason to give up.
    let first = path.valuations.iter().take(3).position(|valuation| point(valuation).is_some())?;
    let points: Vec<_> =
        path.valuations[first..].iter().map_while(point).map(|at| Point { counted: true, ..at }).collect();
    // Data may begin to steer at some size. Counts that end where runs can still go would hide that.
    let is_whole = first + points.len() == path.valuations.len();
    let goes_far = along != "n" || points.last()?.size >= BEYOND_RUNS as f64;
    (is_whole || goes_far && points.len() >= ENOUGH_SIZES).then_some(points)
}

/// The order of the counts along n, if a formula gives them and shows that they miss the claim's lower bound.
pub fn refutes_exactly(experiments: &Experiments<'_>, claim: &Claim) -> Option<String> {
    let path = plan::paths(experiments, claim, 0.0).into_iter().next()?;
    let series = Series::new(claim, None, path.axis.clone(), points(experiments, claim, &path)?)?;
    (series.is_exact && series.trend(Side::Lower) == Trend::Grows).then(|| series.fitting_bound())?
}

impl Survey<'_> {
    /// `None` unless every path can be counted.
    pub(super) fn count(&self) -> Result<Option<Judged>, Breakdown> {
        let count = |path: &Path| points(self.experiments, self.claim, path);
        let Some(counts) = self.paths.iter().map(count).collect::<Option<Vec<_>>>() else { return Ok(None) };
        let mut sweeps = Vec::new();
        for (at, (path, mut points)) in self.paths.iter().zip(counts).enumerate() {
            let runs = self.runs_of_counts(path, at == 0)?;
            for point in &mut points {
                point.mean.trial =
                    runs.iter().find(|run| run.size == point.size).and_then(|run| run.mean.trial.clone());
                point.simulated = point.mean.trial.is_some();
            }
            let series = |path: &Path, points| Series::new(self.claim, None, path.axis.clone(), points);
            let shifted = parallel::map(&self.shifted(path), |path| {
                let mut points = count(path)?;
                // These sizes are not run here, but a refutation needs a run that shows it.
                let size = |valuation: &&Valuation| points.iter().any(|point| point.size == valuation.n as f64);
                if let Some(example) =
                    path.valuations.iter().filter(size).rfind(|valuation| valuation.n <= EXAMPLE_SIZE)
                {
                    let trial = self.experiments.trial(example, &path.families[0], 0);
                    points.iter_mut().find(|point| point.size == example.n as f64)?.mean.trial = Some(Arc::new(trial));
                }
                series(path, points)
            });
            sweeps.push(sweep(path, [series(path, points)].into_iter().chain(shifted).flatten()));
        }
        Ok(Some(self.judged(sweeps)))
    }

    /// Runs what was counted, so that the rules, the answers and the counts themselves are checked.
    fn runs_of_counts(&self, path: &Path, is_first: bool) -> Result<Vec<Point>, Breakdown> {
        let runs = |(rank, family): (usize, _)| {
            let (share, sizes) = if is_first && rank == 0 { (4.0, CHECKED_SIZES) } else { (64.0, 1) };
            Runs { sizes, repeats: false, ..Runs::new(path, family, self.experiments.budget() / share) }
        };
        let all: Vec<_> = path.families.iter().enumerate().map(runs).collect();
        let made = parallel::map(&all, |runs| runs.make(self.experiments, self.claim));
        // The first failure in order, and not the first in time.
        Ok(made.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flat_map(|made| made.points).collect())
    }
}
