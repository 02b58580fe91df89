//! The directions in which a table's rows vary a claim's variables.
//!
//! Each variable is judged on its own where the rows hold the others fixed. That is not enough, since n·m grows like
//! n + m in each of them. So the variables must also grow together, along a diagonal of the table.

use std::collections::BTreeMap;

use super::Row;
use crate::verify::axis::{Axis, Shape};
use crate::verify::claim::Claim;
use crate::verify::finding::Sweep;
use crate::verify::order::Scale;
use crate::verify::point::Point;
use crate::verify::series::Series;
use crate::verify::trend::FEWEST_SIZES;
use crate::verify::verdict::rounded;

/// Where m is held at a large value, n + m hardly changes with n, and the ratio only moves from one constant to
/// another. So a sweep counts if its bound doubles at least this share as often as in the best sweep.
const LEAST_SHARE: f64 = 0.8;

/// Up to this n, 2^n and its first powers fit a float.
const LARGEST_EXPONENT: f64 = 128.0;

/// n, and the bound's other variables that `where` does not fix.
fn free_variables(claim: &Claim) -> Vec<&str> {
    let is_fixed = |name: &str| claim.fixed().any(|(fixed, _)| fixed == name);
    let others = claim.bound.variables().into_iter().filter(|name| *name != "n" && !is_fixed(name));
    ["n"].into_iter().chain(others).collect()
}

/// A variable's value as a key. The bits of numbers that are not negative are in the numbers' own order.
pub fn key(row: &Row, variable: &str) -> u64 {
    row.variable(variable).map_or(0, f64::to_bits)
}

pub fn grouped<'a, K: Ord>(rows: &[&'a Row<'a>], key: impl Fn(&Row) -> K) -> BTreeMap<K, Vec<&'a Row<'a>>> {
    let mut groups = BTreeMap::<K, Vec<_>>::new();
    for row in rows {
        groups.entry(key(row)).or_default().push(*row);
    }
    groups
}

/// The first is along n. A variable that the rows do not vary on its own is taken to follow n.
pub fn of(claim: &Claim, rows: &[&Row]) -> Vec<Sweep> {
    let variables = free_variables(claim);
    let mut sweeps = Vec::new();
    for &along in &variables {
        let held: Vec<_> = variables.iter().copied().filter(|name| *name != along).collect();
        let separate = with_others_held(claim, along, &held, rows);
        let is_constant = grouped(rows, |row| key(row, along)).len() == 1;
        if separate.is_empty() && (along == "n" || is_constant) {
            sweeps.push(sweep(claim, along, None, rows));
        }
        sweeps.extend(separate);
    }
    if variables.len() > 1 && sweeps[0].setting.is_some() {
        let diagonal = sweep(claim, "n", Some(together(&variables)), &diagonal(&variables, rows));
        sweeps.extend(Some(diagonal).filter(is_long));
    }
    sweeps
}

/// Why a claim in several variables cannot hold yet, if they never grow together.
pub fn missing_diagonal(claim: &Claim, sweeps: &[Sweep]) -> Option<String> {
    let variables = free_variables(claim);
    let setting = together(&variables);
    let grow_together = |sweep: &Sweep| sweep.along == "n" && sweep.setting.as_ref().is_none_or(|own| *own == setting);
    (!sweeps.iter().any(grow_together)).then(|| {
        let names = variables.join(" and ");
        format!("too few rows let {names} grow together; {FEWEST_SIZES} sizes at which all double would settle it")
    })
}

fn together(variables: &[&str]) -> String {
    format!("{} growing with n", variables[1..].join(" and "))
}

fn is_long(sweep: &Sweep) -> bool {
    sweep.series.iter().any(|series| series.points.len() >= FEWEST_SIZES)
}

fn with_others_held(claim: &Claim, along: &str, held: &[&str], rows: &[&Row]) -> Vec<Sweep> {
    let mut sweeps = Vec::new();
    for group in grouped(rows, |row| held.iter().map(|name| key(row, name)).collect::<Vec<_>>()).into_values() {
        let values = held.iter().map(|name| format!("{name} = {}", rounded(f64::from_bits(key(group[0], name)))));
        let setting = (!held.is_empty()).then(|| values.collect::<Vec<_>>().join(", "));
        sweeps.extend(Some(sweep(claim, along, setting, &group)).filter(is_long));
    }
    let doublings = |sweep: &Sweep| {
        let of_series = |series: &Series| (series.last().bound / series.points[0].bound).log2().abs();
        sweep.series.iter().map(of_series).fold(0.0, f64::max)
    };
    let most = sweeps.iter().map(doublings).fold(0.0, f64::max);
    // Formulas are compared by their leading terms, wherever the sweep lies.
    sweeps.retain(|sweep| doublings(sweep) >= LEAST_SHARE * most || sweep.series.iter().all(|series| series.is_exact));
    sweeps
}

/// The longest run of rows in which every variable steps to its next value at once.
fn diagonal<'a>(variables: &[&str], rows: &[&'a Row<'a>]) -> Vec<&'a Row<'a>> {
    let values_of = |name: &&str| grouped(rows, |row| key(row, name)).into_keys().collect::<Vec<_>>();
    let values: Vec<_> = variables.iter().map(values_of).collect();
    let rank = |row: &Row, at: usize| values[at].partition_point(|&value| value < key(row, variables[at])) as i64;
    let offsets = |row: &Row| (1..variables.len()).map(|at| rank(row, at) - rank(row, 0)).collect::<Vec<_>>();
    // Of equally long ones, that with the largest values says the most.
    let merit = |diagonal: &Vec<&Row>| {
        let top = diagonal.iter().map(|row| (0..variables.len()).map(|at| rank(row, at)).sum::<i64>()).max();
        (grouped(diagonal, |row| key(row, "n")).len(), top)
    };
    grouped(rows, offsets).into_values().max_by_key(merit).unwrap_or_default()
}

pub fn axis(claim: &Claim, along: &str, rows: &[&Row]) -> Axis {
    let is_small = rows.iter().all(|row| row.variable(along).is_some_and(|size| size <= LARGEST_EXPONENT));
    let scale = if is_small && claim.bound.is_exponential_in(along) { Scale::Consecutive } else { Scale::Doubling };
    let shape = if along == "n" { Shape::Smooth } else { Shape::Sawtooth };
    Axis { along: along.to_owned(), shape, scale, ..Axis::default() }
}

fn sweep(claim: &Claim, along: &str, setting: Option<String>, rows: &[&Row]) -> Sweep {
    let series = |(name, rows): (Option<String>, Vec<&Row>)| {
        let sizes = grouped(&rows, |row| key(row, along));
        let points = sizes.into_values().filter_map(|rows| point(claim, along, &rows));
        Series::new(claim, name.as_deref(), axis(claim, along, &rows), points.collect())
    };
    let series = grouped(rows, |row| row.series.clone()).into_iter().filter_map(series).collect();
    Sweep { along: along.to_owned(), setting, only_refutes: false, series }
}

/// Rows of a named series are repeats, and count by their mean. Other rows may be any inputs, so the worst counts.
fn point(claim: &Claim, along: &str, rows: &[&Row]) -> Option<Point> {
    let samples = rows.iter().map(|row| row.sample());
    if claim.mean || rows[0].series.is_some() {
        return Point::new(claim, along, &samples.collect::<Vec<_>>());
    }
    let each = samples.filter_map(|sample| Point::new(claim, along, &[sample]));
    each.max_by(|a, b| a.ratio().total_cmp(&b.ratio()))
}
