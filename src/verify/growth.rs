//! The power of the size with which a series grows, here and there. It stays the same for a polynomial, and rises in
//! proportion to the size for an exponential.

use super::claim::{Claim, Relation};
use super::point::Point;
use super::series::Series;
use super::trend::FEWEST_SIZES;
use super::verdict::{on_series, rounded, size_text};

/// The power also rises where a polynomial outgrows a constant or a cache, but seldom beyond this.
const HIGHEST_USUAL_POWER: f64 = 5.0;

/// The power with which `part` grows from one point to another.
pub fn power(from: &Point, to: &Point, part: impl Fn(&Point) -> f64) -> f64 {
    (part(to) / part(from)).ln() / (to.size / from.size).ln()
}

pub fn quantity(point: &Point) -> f64 {
    point.mean.value
}

/// The last point at a quarter of this size or less, or else the first.
pub fn two_doublings_before(points: &[Point], size: f64) -> &Point {
    &points[points.partition_point(|point| point.size <= size / 4.0).saturating_sub(1)]
}

/// Why the series refutes the claim, if it is exponential and the upper bound is a polynomial.
///
/// Such a series cannot be measured over the five doublings that a trend needs, but its own shape decides.
pub fn exponential(claim: &Claim, series: &Series) -> Option<String> {
    let all = series.judged();
    let upper_sizes = all.partition_point(|point| point.size < series.last().size / 3.0);
    let points = &all[upper_sizes.min(all.len().checked_sub(FEWEST_SIZES)?)..];
    if claim.relation == Relation::Omega || series.is_exact || points.iter().any(|point| quantity(point) <= 0.0) {
        return None;
    }
    let marks = [0, 1, 2, 3].map(|third| &points[third * (points.len() - 1) / 3]);
    let powers = |part: fn(&Point) -> f64| [0, 1, 2].map(|third| power(marks[third], marks[third + 1], part));
    let own @ [early, middle, late] = powers(quantity);
    let [bound_early, _, bound_late] = powers(|point| point.bound);
    // The sizes at which the three powers are taken, and how fast the power rises with them: 1 for a pure exponential.
    let centres = [0, 1, 2].map(|third| (marks[third].size * marks[third + 1].size).sqrt());
    let pace = |from: usize, to: usize| (own[to] / own[from]).ln() / (centres[to] / centres[from]).ln();

    let keeps_rising = 1.0 < early && early < middle && middle < late && pace(0, 2) > 0.6;
    let is_steep = late > HIGHEST_USUAL_POWER && quantity(marks[3]) > 10.0 * quantity(marks[0]);
    let is_polynomial = bound_late <= bound_early.max(1.0) * (centres[2] / centres[0]).powf(0.2);
    // A power above the bound's must have been seen, unless the series is a pure exponential.
    let is_pure = [pace(0, 1), pace(1, 2)].iter().all(|pace| (0.9..1.1).contains(pace));
    let passes_bound = late > bound_late + 1.0 || is_pure;
    (keeps_rising && is_steep && is_polynomial && passes_bound).then(|| {
        let (along, first, last) = (&series.axis.along, size_text(marks[0].size), size_text(marks[3].size));
        let (early, late) = (rounded(early), rounded(late));
        let reason = format!(
            "{} grows exponentially from {along} = {first} to {last}: first like {along}^{early}, then like \
             {along}^{late}, so it passes every polynomial",
            claim.quantity
        );
        on_series(series.family.as_deref(), &reason)
    })
}
