//! Running a program along the paths of a claim, on the problem's families and on those that are chosen to hurt.

use super::runs::{Made, Runs};
use super::{Survey, counts, sweep};
use crate::base::parallel;
use crate::verify::axis::Shape;
use crate::verify::claim::Side;
use crate::verify::experiments::Breakdown;
use crate::verify::growth;
use crate::verify::search::worst_patterns;
use crate::verify::series::Series;
use crate::verify::trend::{FEWEST_SIZES, Trend};
use crate::verify::verdict::{Judged, Verdict};

/// The shares of the budget for the problem's families, for the searched ones, and for the sizes that are no powers of 2.
const OWN_SHARE: f64 = 1.0;
const SEARCH_SHARE: f64 = 0.5;
const ODD_SHARE: f64 = 0.375;
/// A series that leaves the verdict open is measured again with this many times its budget, while the reserve lasts.
const RETRY_FACTOR: f64 = 4.0;
const RESERVE: f64 = 3.0;

/// One series of one path.
#[derive(Clone)]
struct Entry {
    path: usize,
    runs: Runs,
    is_searched: bool,
    series: Option<Series>,
    can_go_on: bool,
}

impl Survey<'_> {
    pub(super) fn measure(&self) -> Result<Judged, Breakdown> {
        let mut entries = self.make(self.planned()?)?;
        let mut reserve = RESERVE * self.experiments.budget();
        let mut has_looked_again = false;
        loop {
            let judged = self.judged_by(&entries);
            // A lower term can look like growth, so a measured refutation that is not expected gets one more look.
            let is_sure = judged.is_exact || self.claim.expects_refutation || has_looked_again;
            if self.open.is_empty() || judged.verdict == Verdict::Holds || judged.verdict == Verdict::Refuted && is_sure
            {
                return Ok(judged);
            }
            has_looked_again = judged.verdict == Verdict::Refuted;
            let (mut places, mut again) = (Vec::new(), Vec::new());
            for place in self.undecided(&judged, &entries) {
                let mut entry = entries[place].clone();
                entry.runs.budget *= RETRY_FACTOR;
                if entry.can_go_on && entry.runs.budget <= reserve {
                    reserve -= entry.runs.budget;
                    places.push(place);
                    again.push(entry);
                }
            }
            if places.is_empty() {
                return Ok(judged);
            }
            places.into_iter().zip(self.make(again)?).for_each(|(place, entry)| entries[place] = entry);
        }
    }

    fn planned(&self) -> Result<Vec<Entry>, Breakdown> {
        let (mut own, mut searched, mut odd) = (Vec::new(), Vec::new(), Vec::new());
        for (at, path) in self.paths.iter().enumerate() {
            let mut families = path.families.clone();
            own.extend(families.iter().map(|family| (at, Runs::new(path, family, 0.0))));
            if self.claim.is_worst_case() && !self.open.is_empty() && path.is_free {
                let patterns = worst_patterns(self.experiments, self.claim, path)?;
                let hostile = self.experiments.hostile_families().iter().chain(&patterns);
                searched.extend(hostile.map(|family| (at, Runs::new(path, family, 0.0))));
                families.extend(patterns);
            }
            for shifted in
                self.shifted(path).iter().filter(|path| !self.open.is_empty() && path.axis.shape == Shape::Smooth)
            {
                odd.extend(families.iter().map(|family| (at, Runs::new(shifted, family, 0.0))));
            }
        }
        let mut entries = Vec::new();
        for (group, share, is_searched) in
            [(own, OWN_SHARE, false), (searched, SEARCH_SHARE, true), (odd, ODD_SHARE, true)]
        {
            let budget = share * self.experiments.budget() / group.len().max(3) as f64;
            let entry = |(path, runs)| Entry {
                path,
                runs: Runs { budget, ..runs },
                is_searched,
                series: None,
                can_go_on: true,
            };
            entries.extend(group.into_iter().map(entry));
        }
        Ok(entries)
    }

    fn make(&self, entries: Vec<Entry>) -> Result<Vec<Entry>, Breakdown> {
        let make = |entry: &Entry| {
            let made = entry.runs.make(self.experiments, self.claim)?;
            let can_go_on = made.can_go_on;
            // A searched family that gives few valid inputs is no family of this program.
            let counts = !entry.is_searched || can_go_on || made.points.len() >= FEWEST_SIZES;
            Ok(Entry { series: entry.runs.series(self.claim, made).filter(|_| counts), can_go_on, ..entry.clone() })
        };
        // The first failure in order, and not the first in time.
        parallel::map(&entries, make).into_iter().collect()
    }

    fn judged_by(&self, entries: &[Entry]) -> Judged {
        let of_path =
            |at| entries.iter().filter(move |entry| entry.path == at).filter_map(|entry| entry.series.clone());
        self.judged(self.paths.iter().enumerate().map(|(at, path)| sweep(path, of_path(at))).collect())
    }

    /// The entries whose series give the verdict that it has, the worst first. Two are enough to confirm a refutation.
    fn undecided(&self, judged: &Judged, entries: &[Entry]) -> Vec<usize> {
        let mut found = Vec::new();
        for (at, sweep) in judged.sweeps.iter().enumerate() {
            let is_in_sweep = |place: &usize| entries[*place].path == at && entries[*place].series.is_some();
            let places: Vec<_> = (0..entries.len()).filter(is_in_sweep).collect();
            for &side in self.open.iter().filter(|side| sweep.finding(self.claim, **side).verdict == judged.verdict) {
                for ((finding, series), &place) in sweep.findings(side).iter().zip(&sweep.series).zip(&places) {
                    if finding.verdict == judged.verdict {
                        found.push((place, series.last().ratio()));
                    }
                }
            }
        }
        found.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        found.dedup();
        if judged.verdict == Verdict::Refuted {
            found.truncate(2);
        }
        found.into_iter().map(|(place, _)| place).collect()
    }

    /// An exponential cost cannot be followed over five doublings, but it shows at each small n in turn.
    pub(super) fn unless_exponential(&self, judged: Judged) -> Result<Judged, Breakdown> {
        let is_short = |series: &&Series| series.trend(Side::Upper) == Trend::TooShort && series.is_at_powers();
        let Some(short) = judged.sweeps[0].series.iter().find(is_short) else { return Ok(judged) };
        let Some(path) = self.paths[0].consecutive(self.experiments, self.claim) else { return Ok(judged) };
        if judged.verdict != Verdict::Inconclusive || !self.open.contains(&Side::Upper) {
            return Ok(judged);
        }
        let mut all = self.experiments.own_families.iter().chain(self.experiments.hostile_families());
        let family = all.find(|family| short.family.as_ref() == Some(&family.name)).unwrap_or(&path.families[0]);
        let runs = Runs { repeats: false, ..Runs::new(&path, family, self.experiments.budget() / 4.0) };
        let Made { points, .. } = runs.make(self.experiments, self.claim)?;
        let counted = counts::points(self.experiments, self.claim, &path);
        let name = short.family.as_deref().filter(|_| counted.is_none());
        let Some(series) = Series::new(self.claim, name, path.axis.clone(), counted.unwrap_or(points)) else {
            return Ok(judged);
        };
        let (by_shape, is_exact) = (growth::exponential(self.claim, &series), series.is_exact);
        let dense = self.judged(vec![sweep(&path, [series])]);
        Ok(match by_shape {
            _ if is_exact && dense.verdict == Verdict::Refuted => dense,
            Some(reason) => Judged { verdict: Verdict::Refuted, ..dense.in_doubt(reason) },
            None => judged,
        })
    }
}
