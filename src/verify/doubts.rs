//! What the series and the proof cannot know. Each check gives the reason why a claim stays open, and what would settle it.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use super::Budget;
use super::axis::{Axis, Sizes};
use super::claim::{Claim, Relation, Side};
use super::experiments::{Experiments, Measurement, Repetition, Valuation, Variant, place};
use super::plan;
use super::point::Point;
use super::proof::Attempt;
use super::series::Series;
use super::trend::{FEWEST_SIZES, Trend};
use super::verdict::{Judged, Verdict, on_series, rounded, size_text};
use crate::base::Span;
use crate::base::wording::counted;
use crate::cost::{Threshold, compared_constants};

/// A claim needs runs at this many sizes.
pub const CHECKED_SIZES: usize = 4;
/// A number up to this that the program compares with may well be a size.
const LARGEST_SIZE_LIKE: u64 = 4096;
/// A mean must have met a loop at one of so many last sizes.
const LATE_SIZES: usize = 3;
/// These follow from declarations or from the input, whichever loops run.
const DECLARED: [&str; 3] = ["processors", "space", "registers"];

struct Case<'a> {
    experiments: &'a Experiments<'a>,
    judged: &'a Judged,
    claim: &'a Claim,
    variant: Arc<Variant>,
    runs: Vec<Arc<Measurement>>,
    /// Every n that was run.
    sizes: BTreeSet<u64>,
}

/// The loops that some runs went through.
struct Reached {
    repeated: HashSet<Span>,
    met: HashSet<(Span, usize)>,
}

impl Reached {
    fn by<'a>(runs: impl Iterator<Item = &'a Arc<Measurement>>) -> Reached {
        let (mut repeated, mut met) = (HashSet::new(), HashSet::new());
        for (repetition, cost) in runs.flat_map(|run| run.loops.iter().zip(&run.loop_costs)) {
            repeated.extend(cost.has_repeated.then_some(repetition.span));
            met.extend((cost.steps + cost.work > 0).then_some((repetition.span, repetition.expansion)));
        }
        Reached { repeated, met }
    }

    /// One expansion of a loop may always be empty, as the search of a tree is before the first insertion.
    fn has(&self, repetition: &Repetition) -> bool {
        self.met.contains(&(repetition.span, repetition.expansion)) && self.repeated.contains(&repetition.span)
    }
}

/// A loop that no run went through, and which may therefore hide a wrong answer, whatever its cost.
pub fn unreached(experiments: &Experiments<'_>) -> Option<String> {
    let (reached, variant) =
        (Reached::by(experiments.runs().iter()), experiments.variant_with_loops(&Valuation::default())?);
    let unreached = variant.loops.iter().skip(1).find(|own| !reached.repeated.contains(&own.span))?;
    experiments
        .compiled
        .names_problem
        .then(|| format!("no run went through {}, so no answer of it was checked", unreached.name))
}

/// Runs show what the coins usually cost. Only a count or a proof shows what they can cost.
pub fn unlucky_coins(experiments: &Experiments<'_>, claim: &Claim) -> Option<String> {
    let quantity = claim.quantity.as_str();
    let counts_stack = quantity == "space" && experiments.program().functions.len() > 1;
    let is_fixed =
        DECLARED.contains(&quantity) && !counts_stack || experiments.problem.size_names().contains(&quantity);
    (experiments.has_coins && !claim.mean && !is_fixed).then(|| {
        format!(
            "the program draws coins, and without `mean` a claim is about the unluckiest, which runs do not show; \
             claim `mean {quantity}`, or bound its loops so that a proof covers all coins"
        )
    })
}

/// Longer runs may turn any trend, so a small budget leaves open whatever rests on runs alone.
pub fn unless_runs_are_short(experiments: &Experiments<'_>, judged: Judged) -> Judged {
    let rests_on_runs = judged.verdict != Verdict::Inconclusive && !judged.is_proved && judged.counted_to.is_none();
    if experiments.request.budget != Budget::Small || !rests_on_runs {
        return judged;
    }
    let course = if judged.verdict == Verdict::Holds { "agree with" } else { "speak against" };
    let detail = judged.reason.as_ref().map(|reason| format!(" ({reason})")).unwrap_or_default();
    judged.in_doubt(format!("the short runs {course} the claim{detail}, but only the full budget can settle it"))
}

/// Why the verdict must not stand, if it must not.
pub fn first(experiments: &Experiments<'_>, judged: &Judged, proof: &Attempt) -> Option<String> {
    let (claim, runs) = (&judged.claim, experiments.runs());
    let variant = experiments.variant_with_loops(&plan::fixed(experiments, claim))?;
    let sizes = runs.iter().map(|run| run.n()).collect();
    let case = Case { experiments, judged, claim, variant, runs, sizes };
    // An upper bound that holds and a lower one that fails both say that no input costs more.
    let denies_worse = match judged.verdict {
        Verdict::Holds => claim.relation != Relation::Omega && proof.settles(Side::Upper).is_none(),
        Verdict::Refuted => !judged.is_proved && case.is_refuted_from_below(),
        Verdict::Inconclusive => return case.past_the_threshold().or_else(|| case.rising_constant()),
    };
    if denies_worse
        && let Some(reason) =
            case.unlucky_coins().or_else(|| case.unreached_loop(proof)).or_else(|| case.rising_constant())
    {
        return Some(reason);
    }
    match judged.verdict {
        Verdict::Holds => case.too_few_runs().or_else(|| case.unchecked_method()),
        _ => None,
    }
}

impl Case<'_> {
    fn at(&self, n: u64) -> Valuation {
        Valuation { n, ..plan::fixed(self.experiments, self.claim) }
    }

    fn each_series(&self) -> impl Iterator<Item = &Series> {
        self.judged.sweeps.iter().flat_map(|sweep| &sweep.series)
    }

    fn is_refuted_from_below(&self) -> bool {
        let is_exceeded =
            self.judged.sweeps.iter().any(|own| own.finding(self.claim, Side::Upper).verdict == Verdict::Refuted);
        self.claim.relation == Relation::Omega || !is_exceeded
    }

    fn change(&self, threshold: &Threshold) -> String {
        let program = self.variant.compiled.program();
        let cause = threshold.span.map_or("its number of processors".to_owned(), |span| place(program, span));
        format!("the program may behave otherwise from n = {} on, because of {cause}", size_text(threshold.n as f64))
    }

    /// A better reason for a series that is too short.
    fn past_the_threshold(&self) -> Option<String> {
        let (sweep, series) = self.judged.decided_by?;
        let series = &self.judged.sweeps[sweep].series[series];
        let is_cut = series.trend(Side::Upper) == Trend::TooShort && series.points.len() >= FEWEST_SIZES;
        let threshold = self.variant.thresholds().iter().find(|threshold| is_cut && threshold.n == series.axis.from)?;
        let (larger, _) = self.experiments.request.budget.larger();
        let (change, reached) = (self.change(threshold), counted(series.judged().len(), "size"));
        Some(format!(
            "{change}, and {reached} from there could be tried, of the {FEWEST_SIZES} needed; {larger} runs more, \
             and `where n < {}` judges the others",
            size_text(threshold.n as f64)
        ))
    }

    fn unlucky_coins(&self) -> Option<String> {
        let is_counted = self.each_series().all(|series| series.last().counted);
        unlucky_coins(self.experiments, self.claim).filter(|_| !is_counted)
    }

    /// A loop that no series went through may cost anything, unless its cost is proved.
    fn unreached_loop(&self, proof: &Attempt) -> Option<String> {
        let quantity = self.claim.quantity.as_str();
        let is_declared = DECLARED.contains(&quantity) || self.experiments.problem.size_names().contains(&quantity);
        if is_declared {
            return None;
        }
        if self.claim.mean
            && let Some(reason) = self.rare_loop(proof)
        {
            return Some(reason);
        }
        // Coins that are too rare to turn up may still lead into a loop that outweighs all the others.
        if !(self.claim.is_worst_case() || self.experiments.has_coins) {
            return None;
        }
        let reached = Reached::by(self.runs.iter().filter(|run| Sizes::include(run.n())));
        let counts: Vec<_> = self.each_series().flat_map(Series::tail).filter(|point| point.counted).collect();
        let (_, unreached) = self.variant.loops.iter().enumerate().skip(1).find(|(index, own)| {
            // Counts can be asked for more: that they meet the loop at large sizes.
            let is_reached = match counts.is_empty() {
                true => reached.has(own),
                false => counts.iter().any(|point| point.in_loop(*index) > 0.0),
            };
            !(is_reached || proof.is_within_bound(own.region))
        })?;
        Some(format!(
            "no series went through {}, and its cost is not proved; a family of inputs or a `where` that reaches it \
             would settle it",
            unreached.name
        ))
    }

    /// A loop that is entered once in n runs is missing from every large mean, and may be most of it.
    fn rare_loop(&self, proof: &Attempt) -> Option<String> {
        let along_n = self.each_series().filter(|series| series.axis.along == "n" && series.last().simulated);
        for series in along_n.filter(|series| series.points.len() >= FEWEST_SIZES) {
            let (early, late) = series.points.split_at(series.points.len() - LATE_SIZES);
            let is_in = |points: &[Point], index| points.iter().any(|point| point.in_loop(index) > 0.0);
            let mut loops = self.variant.loops.iter().enumerate().skip(1);
            let has_faded = |index| is_in(early, index) && !is_in(late, index);
            if let Some((_, rare)) = loops.find(|(index, own)| has_faded(*index) && !proof.is_within_bound(own.region))
            {
                let reason = format!(
                    "{} turns up at small sizes but in no large run, and its cost is not proved; it may be rare and \
                     still be most of the mean",
                    rare.name
                );
                return Some(on_series(series.family.as_deref(), &reason));
            }
        }
        None
    }

    /// log* n changes twice in all the sizes that can be tried. So a constant must not change at all.
    fn rising_constant(&self) -> Option<String> {
        if self.claim.mean || !self.claim.bound.variables().is_empty() || self.claim.relation == Relation::Omega {
            return None;
        }
        let sweep = self.judged.sweeps.first()?;
        let at_first = sweep.series.iter().filter_map(|series| series.judged().first());
        let first = at_first.max_by(|a, b| a.mean.value.total_cmp(&b.mean.value))?;
        let series = self.each_series().find(|series| series.last().mean.value > first.mean.value)?;
        let (quantity, last) = (&self.claim.quantity, series.last());
        let reason = format!(
            "{quantity} rises from {} to {} by {} = {}, and could go on as slowly as log* does; a proof would settle it, \
             or a `where` that leaves out the small sizes",
            rounded(first.mean.value),
            rounded(last.mean.value),
            series.axis.along,
            size_text(last.size)
        );
        Some(on_series(series.family.as_deref(), &reason))
    }

    /// Neither a count nor a proof checks a rule or an answer.
    fn too_few_runs(&self) -> Option<String> {
        let (sizes, (larger, _)) = (counted(self.sizes.len(), "size"), self.experiments.request.budget.larger());
        (self.sizes.len() < CHECKED_SIZES).then(|| {
            format!("it is so large that {sizes} could be run, of the {CHECKED_SIZES} needed; {larger} runs more")
        })
    }

    /// A program could earn any bound by doing nothing at the sizes that are never run.
    fn unchecked_method(&self) -> Option<String> {
        let largest = *self.sizes.last().filter(|_| self.experiments.compiled.names_problem)?;
        let is_claimed = |n: u64| plan::applies(self.experiments, self.claim, &self.at(n));
        let is_beyond = |n: u64| n > largest && is_claimed(n);
        let program = self.variant.compiled.program();
        let threshold = self.variant.thresholds().iter().find(|own| is_beyond(own.n)).map(|own| self.change(own));
        let constant = compared_constants(program)
            .into_iter()
            .map(i64::unsigned_abs)
            .find(|own| *own <= LARGEST_SIZE_LIKE && is_beyond(own + 1));
        let constant = constant.map(|constant| format!("the program compares with {constant}"));
        let gap = (*self.sizes.first()?..=LARGEST_SIZE_LIKE)
            .find(|n| is_claimed(*n) && self.experiments.lacks_layout(&self.at(*n)));
        let gap = gap.map(|n| format!("the program cannot be set up at n = {n}"));
        let cause = threshold.or(constant).or(gap).or_else(|| self.bend())?;
        let (largest, (larger, _)) = (size_text(largest as f64), self.experiments.request.budget.larger());
        Some(format!("{cause}, and no answer was checked past n = {largest}; {larger} runs larger sizes"))
    }

    /// Whether the counts that were also run are against the claim, and the formula is not yet theirs.
    fn bend(&self) -> Option<String> {
        let counts = self.each_series().next().filter(|series| series.last().counted)?;
        let runs: Vec<_> = counts.points.iter().filter(|point| point.simulated).cloned().collect();
        let largest = runs.last()?.size;
        let is_covered = counts.formula.as_ref().is_some_and(|formula| (formula.from as f64) < largest);
        let runs = Series::new(self.claim, None, Axis { from: 0, ..counts.axis.clone() }, runs)?;
        let is_against = self.claim.relation != Relation::Omega && runs.trend(Side::Upper) == Trend::Grows;
        (!is_covered && is_against).then(|| "only the larger counts meet the bound".to_owned())
    }
}
