//! Shapes of a timed series that say more about the measuring than about the algorithm. Each check gives the reason why
//! the claim stays open, and what would settle it.

use super::Row;
use super::start_up::without_start_up;
use super::sweeps::{axis, grouped, key};
use crate::verify::claim::{Claim, Relation, Side};
use crate::verify::growth::{power, quantity, two_doublings_before};
use crate::verify::point::Point;
use crate::verify::series::Series;
use crate::verify::trend::Trend;
use crate::verify::verdict::{on_series, rounded, size_text};

/// Values within this factor of each other may be one limit, measured twice.
const SAME: f64 = 1.05;
/// Noise does not change a time by this factor.
const LEAP: f64 = 4.0;

/// Why some values seem smaller than they are.
pub fn damage(claim: &Claim, series: &Series) -> Option<String> {
    let reason = cut_off(claim, &series.points).or_else(|| sudden_fall(claim, &series.points))?;
    Some(on_series(series.family.as_deref(), &reason))
}

/// Why a series that stays below its bound may do so by accident.
pub fn weakness(claim: &Claim, series: &Series) -> Option<String> {
    if claim.relation == Relation::Omega || series.trend(Side::Upper) == Trend::Grows {
        return None;
    }
    let mut reason = never_doubles(claim, series);
    if !series.is_exact {
        reason = reason.or_else(|| grows_without_last(claim, series)).or_else(|| grows_without_start_up(claim, series));
    }
    let reason = reason?;
    Some(on_series(series.family.as_deref(), &reason))
}

/// Why the rows may be those of two algorithms, of which the slower was given only the small sizes.
///
/// The worst row of each size would not show that. But if the smaller sizes have more rows than the largest, then the
/// first rows of those sizes, or the last, are the slower algorithm's.
pub fn unlabelled_mix(claim: &Claim, rows: &[&Row]) -> Option<String> {
    let has_only_n = claim.variables().iter().all(|name| *name == "n");
    let unlabelled: Vec<_> = rows.iter().copied().filter(|row| row.series.is_none()).collect();
    let mut sizes: Vec<_> = grouped(&unlabelled, |row| key(row, "n")).into_values().collect();
    let at_largest = sizes.last().filter(|_| has_only_n && claim.relation != Relation::Omega)?.len();
    sizes.retain(|rows| rows.len() > at_largest);
    let growing = |pick: fn(usize) -> usize| {
        let points = sizes.iter().filter_map(|rows| Point::new(claim, "n", &[rows[pick(rows.len())].sample()]));
        let series = Series::new(claim, None, axis(claim, "n", rows), points.collect())?;
        (series.trend(Side::Upper) == Trend::Grows).then(|| size_text(series.last().size))
    };
    let end = growing(|_| 0).or_else(|| growing(|count| count - 1))?;
    Some(format!(
        "some rows outgrow the bound and end at n = {end}, as if they were another algorithm's; a column of labels, \
         named with --by, would settle it"
    ))
}

fn are_same(first: &Point, second: &Point) -> bool {
    (1.0 / SAME..=SAME).contains(&(quantity(first) / quantity(second)))
}

/// A steep rise that ends in a plateau.
fn cut_off(claim: &Claim, points: &[Point]) -> Option<String> {
    let last = points.last()?;
    let start = points.iter().rposition(|point| !are_same(point, last))? + 1;
    let (below, first) = (&points[start - 1], &points[start]);
    let before = power(two_doublings_before(points, first.size), first, quantity);
    let would_have_risen = before > 0.6 && (last.size / first.size).powf(before) > SAME.powi(4);
    // An algorithm that pads its input to a power of two has a plateau at every level.
    let is_staircase = start > 2 && are_same(below, &points[start - 2]) && !are_same(below, &points[0]);
    let has_stopped = power(first, last, quantity) < before / 4.0;
    (would_have_risen && has_stopped && !(is_staircase && quantity(first) > SAME.powi(4) * quantity(below))).then(
        || {
            let (limit, size) = (rounded(quantity(last)), size_text(first.size));
            format!(
                "{} stays at {limit} from n = {size} on, as if runs were cut off at a limit; a higher limit, or \
             `where n < {size}`, would settle it",
                claim.quantity
            )
        },
    )
}

/// A rise, and then a fall to a fraction.
fn sudden_fall(claim: &Claim, points: &[Point]) -> Option<String> {
    let is_fall = |pair: &&[Point]| {
        quantity(&pair[0]) > LEAP * quantity(&pair[1]) && quantity(&pair[0]) > LEAP * quantity(&points[0])
    };
    let pair = points.windows(2).rev().find(is_fall)?;
    let (from, to, size) = (rounded(quantity(&pair[0])), rounded(quantity(&pair[1])), size_text(pair[1].size));
    Some(format!(
        "{} falls from {from} to {to} at n = {size}, as if the unit or the algorithm changed, or the run ended early; \
         a column of units, --by, or `where n < {size}` would settle it",
        claim.quantity
    ))
}

fn never_doubles(claim: &Claim, series: &Series) -> Option<String> {
    let values = || series.points.iter().map(quantity);
    let (least, most) = (values().fold(f64::INFINITY, f64::min), values().fold(0.0, f64::max));
    let bound_grows = series.last().bound > LEAP * LEAP * series.points[0].bound;
    (bound_grows && most < 2.0 * least).then(|| {
        format!(
            "{} stays between {} and {}, which may be all start-up cost or one tick of the timer; larger sizes would \
             settle it",
            claim.quantity,
            rounded(least),
            rounded(most)
        )
    })
}

/// A limit that only the largest size reached makes no plateau.
fn grows_without_last(claim: &Claim, series: &Series) -> Option<String> {
    let (last, others) = series.points.split_last()?;
    let shorter = Series::new(claim, None, series.axis.clone(), others.to_vec())?;
    (shorter.trend(Side::Upper) == Trend::Grows).then(|| {
        format!(
            "the ratio grows but for {} = {} at n = {}, which may have been cut off at a limit; one more size would \
             settle it",
            claim.quantity,
            rounded(quantity(last)),
            size_text(last.size)
        )
    })
}

/// A start-up cost that is too small to bend the series may still hide a logarithm.
fn grows_without_start_up(claim: &Claim, series: &Series) -> Option<String> {
    let (net, _) = without_start_up(claim, series)?;
    let reason = "the ratio grows once the cost of the smallest size is taken off; larger sizes would settle it";
    (net.trend(Side::Upper) == Trend::Grows).then(|| reason.to_owned())
}
