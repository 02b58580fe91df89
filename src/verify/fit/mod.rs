//! Judging a claim against rows that were measured elsewhere.

use std::collections::{BTreeMap, BTreeSet};

use super::claim::Claim;
use super::series::{Point, Sample, Series};
use super::trend::{FEWEST_SIZES, Shape};
use super::verdict::{Judged, Sweep, rounded};
use crate::input::{Measured, read_measures};

/// A sample, and its family.
type Row = (Option<String>, Sample);

/// The verdict on the rows of `text`, and any warnings about them.
pub fn fit(claim: &Claim, text: &str) -> Result<(Judged, Vec<String>), String> {
    let others = claim.variables().into_iter().filter(|name| *name != "n");
    let names: Vec<_> = ["n"].into_iter().chain(others).chain([claim.quantity.as_str()]).collect();
    let (rows, warnings) = read_measures(text, &names)?;
    let mut rows = rows.into_iter().map(|row| sample(row, &names)).collect::<Result<Vec<_>, _>>()?;
    if !claim.families.is_empty() {
        let known: BTreeSet<_> = rows.iter().filter_map(|(family, _)| family.as_deref()).collect();
        if let Some(missing) = claim.families.iter().find(|name| !known.contains(name.as_str())) {
            return Err(format!("no row has the family `{missing}`"));
        }
        rows.retain(|(family, _)| family.as_ref().is_some_and(|family| claim.families.contains(family)));
    }
    rows.retain(|(_, sample)| claim.applies(&|name| sample.variables.get(name).copied()));
    Ok((Judged::new(claim, sweeps(claim, &rows)), warnings))
}

/// The last of `names` is the quantity.
fn sample(row: Measured, names: &[&str]) -> Result<Row, String> {
    let mut sample = Sample::default();
    for (at, (name, decimal)) in names.iter().zip(&row.values).enumerate() {
        let text = decimal.to_string();
        let least = if at == 0 { 1.0 } else { 0.0 };
        let value = text.parse().ok().filter(|value| (least..=1e100).contains(value));
        let value = value.ok_or(format!("line {}: `{name}` is {text}, but must be from {least} to 1e100", row.line))?;
        if at + 1 < names.len() {
            sample.variables.insert((*name).to_owned(), value);
        } else {
            (sample.value, sample.exact) = (value, text.parse().ok());
        }
    }
    Ok((row.family, sample))
}

/// Each variable is judged on its own where the rows hold the others fixed. Any that they do not
/// vary in that way is taken to follow n.
fn sweeps(claim: &Claim, rows: &[Row]) -> Vec<Sweep> {
    let is_fixed = |name: &&str| claim.fixed().any(|(fixed, _)| fixed == *name);
    let others = claim.bound.variables().into_iter().filter(|name| *name != "n" && !is_fixed(name));
    let variables: Vec<_> = ["n"].into_iter().chain(others).collect();
    let mut sweeps = Vec::new();
    for &along in &variables {
        let held: Vec<_> = variables.iter().copied().filter(|name| *name != along).collect();
        let setting =
            |(_, sample): &&Row| held.iter().map(|name| sample.variables[*name].to_bits()).collect::<Vec<_>>();
        let groups = grouped(rows.iter(), setting).into_values().map(|group| sweep(claim, along, &held, &group));
        let is_long = |sweep: &Sweep| sweep.series.iter().any(|series| series.points.len() >= FEWEST_SIZES);
        let long: Vec<_> = groups.filter(is_long).collect();
        let is_constant = grouped(rows.iter(), |(_, sample)| sample.variables[along].to_bits()).len() == 1;
        if long.is_empty() && (along == "n" || is_constant) {
            sweeps.push(sweep(claim, along, &[], &rows.iter().collect::<Vec<_>>()));
        }
        sweeps.extend(long);
    }
    sweeps
}

fn sweep(claim: &Claim, along: &str, held: &[&str], rows: &[&Row]) -> Sweep {
    let series = |(family, rows): (Option<String>, Vec<&Row>)| {
        // The bits of numbers that are not negative are in the numbers' own order.
        let sizes = grouped(rows.into_iter(), |(_, sample)| sample.variables[along].to_bits());
        let points = sizes.into_values().filter_map(|rows| point(claim, along, &rows));
        let shape = if along == "n" { Shape::Smooth } else { Shape::Sawtooth };
        Series::new(claim, family.as_deref(), along, shape, points.collect())
    };
    let setting: Vec<_> = held.iter().map(|name| format!("{name} = {}", rounded(rows[0].1.variables[*name]))).collect();
    Sweep {
        along: along.to_owned(),
        setting: Some(setting.join(", ")).filter(|setting| !setting.is_empty()),
        only_refutes: false,
        series: grouped(rows.iter().copied(), |(family, _)| family.clone()).into_iter().filter_map(series).collect(),
    }
}

/// Rows of one family are repeats, and count by their mean. Rows of none may be any inputs, so the worst counts.
fn point(claim: &Claim, along: &str, rows: &[&Row]) -> Option<Point> {
    let samples: Vec<_> = rows.iter().map(|(_, sample)| sample.clone()).collect();
    if claim.mean || rows[0].0.is_some() {
        return Point::new(claim, along, &samples);
    }
    let each = samples.chunks(1).filter_map(|sample| Point::new(claim, along, sample));
    each.max_by(|a, b| a.ratio().total_cmp(&b.ratio()))
}

fn grouped<'a, K: Ord>(rows: impl Iterator<Item = &'a Row>, key: impl Fn(&&'a Row) -> K) -> BTreeMap<K, Vec<&'a Row>> {
    let mut groups = BTreeMap::<K, Vec<_>>::new();
    for row in rows {
        groups.entry(key(&row)).or_default().push(row);
    }
    groups
}

#[cfg(test)]
mod tests;
