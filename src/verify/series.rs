//! A quantity measured along one variable, and how it compares with a bound.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::claim::{Claim, Relation, Side};
use super::curve::{margin, mean};
use super::formula::Formula;
use super::order::{Leading, Order};
use super::trend::{FEWEST_SIZES, Shape, Trend};

/// One run, count or row.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// `n`, the variable that is varied, and those that the claim names.
    pub variables: BTreeMap<String, f64>,
    pub value: f64,
    /// The value again, if it is known to be this integer.
    pub exact: Option<BigInt>,
    /// The value in each phase. A name is the whole path, as in `sort / merge`.
    pub phases: Vec<(String, f64)>,
}

/// The samples at one size, as their mean.
#[derive(Clone, Debug)]
pub struct Point {
    pub mean: Sample,
    /// The variable that is varied.
    pub size: f64,
    pub bound: f64,
    /// Half the width of the 95% confidence interval, if there are several samples.
    pub margin: Option<f64>,
    pub samples: usize,
    pub simulated: bool,
    pub counted: bool,
}

impl Sample {
    /// A size that is zero counts as 1, so that O(n·h) is no stricter than O(n).
    fn bound(&self, claim: &Claim) -> Option<f64> {
        let bound = claim.bound.value(&|name| self.variables.get(name).map(|&x| if x == 0.0 { 1.0 } else { x }));
        bound.filter(|bound| bound.is_normal() && *bound > 0.0)
    }
}

impl Point {
    /// `None` if the claim applies to no sample, or its bound is not a positive number there.
    pub fn new(claim: &Claim, along: &str, samples: &[Sample]) -> Option<Point> {
        let applies = |sample: &&Sample| claim.applies(&|name| sample.variables.get(name).copied());
        let (samples, bounds): (Vec<_>, Vec<_>) =
            samples.iter().filter(applies).filter_map(|sample| Some((sample, sample.bound(claim)?))).unzip();
        let first = *samples.first()?;
        let average = |part: &dyn Fn(&Sample) -> f64| {
            let is_constant = samples.iter().all(|sample| part(sample) == part(first));
            if is_constant { part(first) } else { mean(samples.iter().map(|sample| part(sample))) }
        };
        let variable = |name: &String| (name.clone(), average(&|sample| sample.variables[name]));
        let phase = |(at, (name, _)): (usize, &(String, f64))| (name.clone(), average(&|sample| sample.phases[at].1));
        let centre = Sample {
            variables: first.variables.keys().map(variable).collect(),
            value: average(&|sample| sample.value),
            exact: first.exact.clone().filter(|_| samples.iter().all(|sample| sample.exact == first.exact)),
            phases: first.phases.iter().enumerate().map(phase).collect(),
        };
        Some(Point {
            size: *centre.variables.get(along)?,
            mean: centre,
            bound: mean(bounds.into_iter()),
            margin: margin(&samples.iter().map(|sample| sample.value).collect::<Vec<_>>()),
            samples: samples.len(),
            simulated: false,
            counted: false,
        })
    }

    pub fn n(&self) -> f64 {
        self.mean.variables["n"]
    }

    pub fn in_phase(&self, path: &str) -> f64 {
        self.mean.phases.iter().find(|(own, _)| own == path).map_or(0.0, |(_, value)| *value)
    }

    pub fn ratio(&self) -> f64 {
        self.mean.value / self.bound
    }
}

/// The points of one family, or the counts, along one variable.
#[derive(Clone, Debug)]
pub struct Series {
    pub family: Option<String>,
    pub along: String,
    /// Ascending in size, and never empty.
    pub points: Vec<Point>,
    pub formula: Option<Formula>,
    /// The formula and the bound were compared by their leading terms.
    pub is_exact: bool,
    shape: Shape,
    upper: Trend,
    lower: Trend,
}

impl Series {
    /// `None` if there are no points.
    pub fn new(claim: &Claim, family: Option<&str>, along: &str, shape: Shape, mut points: Vec<Point>) -> Option<Self> {
        points.first()?;
        points.sort_by(|a, b| a.size.total_cmp(&b.size));
        // Where only n moves, no guess is ever passed.
        let tail = &points[points.len().saturating_sub(FEWEST_SIZES)..];
        let is_held = |name: &String| tail.iter().all(|at| at.mean.variables[name] == tail[0].mean.variables[name]);
        let only_n_moves = along == "n" && tail[0].mean.variables.keys().all(|name| name == "n" || is_held(name));
        let shape = if shape == Shape::Ramps && only_n_moves { Shape::Smooth } else { shape };
        let whole = |size: f64| (size.fract() == 0.0 && size < u64::MAX as f64).then_some(size as u64);
        let exact: Option<Vec<_>> = points.iter().map(|at| Some((whole(at.size)?, at.mean.exact.clone()?))).collect();
        let formula = exact.and_then(|exact| Formula::recover(along, &exact));
        let leading = Leading::of(&claim.bound, &|name| growth_of(name, &points)).filter(|term| term.coefficient > 0.0);
        let comparison = formula.as_ref().zip(leading).map(|(formula, leading)| {
            formula.order().map_or(std::cmp::Ordering::Less, |order| order.compare(leading.order))
        });
        let [upper, lower] = [Side::Upper, Side::Lower].map(|side| match comparison {
            Some(comparison) if comparison.is_eq() || comparison.is_lt() == (side == Side::Upper) => Trend::Level,
            Some(_) => Trend::Grows,
            None => trend_of(&points, side, shape, |point| (point.mean.value, point.bound)),
        });
        // A large lower term also makes T/f fall steeply, so a fall refutes only if a smaller order is seen to fit.
        // One with log³ x does not count: at measured sizes, a mix of log² x and √x looks the same.
        let is_plain =
            |(relation, order): (Relation, Order)| relation == Relation::Theta && !order.text("x").contains("^3");
        let falls = comparison.is_none() && lower == Trend::Grows && points.iter().any(|at| at.mean.value > 0.0);
        let lower = if falls && !order_of(&points, shape).is_some_and(is_plain) { Trend::Unsettled } else { lower };
        let (family, along) = (family.map(str::to_owned), along.to_owned());
        Some(Series { family, along, points, formula, is_exact: comparison.is_some(), shape, upper, lower })
    }

    pub fn trend(&self, side: Side) -> Trend {
        if side == Side::Upper { self.upper } else { self.lower }
    }

    /// A formula that only runs follow says nothing of the inputs that were not tried.
    pub fn is_conclusive(&self) -> bool {
        self.is_exact && self.points.iter().all(|point| point.counted || !point.simulated)
    }

    pub fn last(&self) -> &Point {
        &self.points[self.points.len() - 1]
    }

    /// The points from the square root of the largest size on.
    pub fn tail(&self) -> &[Point] {
        let least = self.last().size.sqrt().min(self.last().size);
        &self.points[self.points.partition_point(|point| point.size < least)..]
    }

    /// A close bound on the quantity, such as `Theta(n^2)`.
    pub fn fitting_bound(&self) -> Option<String> {
        let (relation, order) = match &self.formula {
            Some(formula) => (Relation::Theta, formula.order()?),
            None => order_of(&self.points, self.shape)?,
        };
        Some(format!("{relation:?}({})", order.text(&self.along)))
    }

    /// Whether it is a sawtooth whose last peak is well above all before.
    pub fn has_rising_peaks(&self) -> bool {
        let peak = |points: &[Point]| points.iter().map(Point::ratio).fold(0.0, f64::max);
        let (early, late) = self.points.split_at(self.points.len() - self.tail().len());
        let falls = late.windows(2).any(|pair| pair[1].ratio() < pair[0].ratio());
        self.shape == Shape::Sawtooth && falls && !early.is_empty() && peak(late) > 1.2 * peak(early)
    }

    /// The phase that outgrows the bound: of several the largest, and then the innermost that is most of it.
    pub fn overgrown_phase(&self) -> Option<&str> {
        let outgrows = |(name, _): &&(String, f64)| {
            trend_of(&self.points, Side::Upper, self.shape, |point| (point.in_phase(name), point.bound)) == Trend::Grows
        };
        let overgrown: Vec<_> = self.last().mean.phases.iter().filter(outgrows).collect();
        let largest = overgrown.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let most_of_it =
            overgrown.iter().filter(|(name, value)| name.starts_with(&largest.0) && *value > 0.8 * largest.1);
        most_of_it.max_by_key(|(name, _)| name.len()).map(|(name, _)| name.as_str())
    }
}

/// The closest of the usual orders, or else a plain power, that bounds the points from above and is
/// not seen to be too large. The relation is `Theta` if it also bounds them from below.
fn order_of(points: &[Point], shape: Shape) -> Option<(Relation, Order)> {
    let fits = |order: Order| {
        let trend = |side| trend_of(points, side, shape, |at| (at.mean.value, order.at(at.size)));
        match (trend(Side::Upper), trend(Side::Lower)) {
            (Trend::Level, Trend::Level) => Some((Relation::Theta, order)),
            (Trend::Level, lower) if lower != Trend::Grows => Some((Relation::O, order)),
            _ => None,
        }
    };
    let (middle, last) = (&points[points.len() / 2], points.last()?);
    let rise = (last.mean.value / middle.mean.value).ln();
    let miss = |order: Order| (rise - (order.at(last.size) / order.at(middle.size)).ln()).abs();
    let powers = [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0];
    let usual = powers.into_iter().flat_map(|power| (0..4).map(move |logs| Order::new(power, logs.into())));
    let power = rise / (last.size / middle.size).ln();
    let first = &points[points.len() / 4];
    let power_before = (middle.mean.value / first.mean.value).ln() / (middle.size / first.size).ln();
    let is_power = power >= 0.5 && (power_before / power - 1.0).abs() < 0.03;
    let plain = || is_power.then(|| Order::new((power * 1000.0).round() / 1000.0, 0.0)).and_then(fits);
    usual.filter_map(fits).min_by(|a, b| miss(a.1).total_cmp(&miss(b.1))).or_else(plain)
}

/// `parts` gives a point's quantity and bound.
fn trend_of(points: &[Point], side: Side, shape: Shape, parts: impl Fn(&Point) -> (f64, f64)) -> Trend {
    // A quantity that is zero has no logarithm, so it stands for the least that is not.
    let least = points.iter().map(|point| parts(point).0).filter(|value| *value > 0.0).reduce(f64::min);
    let ratio = |point: &Point| match (parts(point), least.unwrap_or(1.0), side) {
        ((value, bound), least, Side::Upper) => (point.size, value.max(least) / bound),
        ((value, bound), least, Side::Lower) => (point.size, bound / value.max(least)),
    };
    match Trend::of(&points.iter().map(ratio).collect::<Vec<_>>(), side, shape) {
        Trend::TooShort => Trend::TooShort,
        _ if least.is_none() && side == Side::Upper => Trend::Level,
        _ if least.is_none() => Trend::Grows,
        trend => trend,
    }
}

/// A variable as a power of the size, if it is one at every point.
fn growth_of(name: &str, points: &[Point]) -> Option<Leading> {
    let pairs: Vec<_> =
        points.iter().map(|at| Some((at.size, *at.mean.variables.get(name)?))).collect::<Option<_>>()?;
    let (&(first_size, first), &(last_size, last)) = (pairs.first()?, pairs.last()?);
    let power = (last / first).log2() / (last_size / first_size).log2();
    let coefficient = last / last_size.powf(power);
    let is_power = pairs.iter().all(|(size, value)| (coefficient * size.powf(power) / value - 1.0).abs() < 1e-12);
    is_power.then(|| Leading::power(coefficient, power))
}
