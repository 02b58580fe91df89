//! Which rows belong to one series. Two algorithms in one table must not be judged as one.

use std::collections::{BTreeMap, BTreeSet};

use super::{lookup, scale};
use crate::base::Error;
use crate::base::wording::printable;
use crate::input::decimal::Decimal;
use crate::input::names::{self, is_one_of};
use crate::input::numeral::{is_number, scan};
use crate::input::sheet::Sheet;

/// Columns that tell series apart even if they hold numbers.
const SETTINGS: &str = "algorithm algo alg implementation impl variant method version threads machine";

/// The rows that have all their numbers.
pub struct Rows<'a> {
    pub sheet: &'a Sheet,
    pub kept: &'a [usize],
    /// For each of them, n, the other variables and the quantity.
    pub values: &'a [&'a [Decimal]],
}

/// The numerals in a text. `2^10` and `1e6` are one each, so that neither passes for two small numbers.
pub fn numerals(text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    let mut rest = text;
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let run =
            rest[start..].split(|c: char| !c.is_ascii_digit() && !".,_^*e".contains(c)).next().unwrap_or_default();
        found.push(run.trim_end_matches(|c: char| !c.is_ascii_digit()));
        rest = &rest[start + run.len()..];
    }
    found
}

/// The text without those of its numerals that `is_size`.
fn without_sizes(text: &str, is_size: impl Fn(&str) -> bool) -> String {
    let (mut label, mut rest) = (String::new(), text);
    for numeral in numerals(text) {
        let (before, after) = rest.split_once(numeral).unwrap_or((rest, ""));
        label.extend([before, if is_size(numeral) { "#" } else { numeral }]);
        rest = after;
    }
    label + rest
}

impl Rows<'_> {
    /// The labels of each row, and a warning if columns that the user did not name split the rows.
    pub fn labels(
        &self,
        by: Option<&[&str]>,
        other_uses: &[usize],
        are_runs: bool,
    ) -> Result<(Vec<Vec<String>>, Option<String>), Error> {
        let mut splits: Vec<(usize, Vec<String>)> = Vec::new();
        for name in by.unwrap_or_default() {
            let column = lookup::named(self.sheet, name)?;
            splits.push((column, self.recurring_labels(column).unwrap_or_else(|| self.texts(column))));
        }
        if by.is_none() {
            let free = (0..self.sheet.width()).filter(|column| !other_uses.contains(column));
            let candidates = free.filter(|&column| self.may_label(column, are_runs));
            splits.extend(candidates.filter_map(|column| Some((column, self.recurring_labels(column)?))));
        }
        let mut labels = vec![Vec::new(); self.kept.len()];
        let (mut series, mut names) = (1, Vec::new());
        for (column, own) in splits {
            let refined = labels.iter().zip(&own).collect::<BTreeSet<_>>().len();
            let name = self.sheet.label(column);
            // A claim may name the only benchmark of a file. Other columns that split nothing say nothing.
            if refined == series && by.is_none() && name != "benchmark" {
                continue;
            }
            for (labels, label) in labels.iter_mut().zip(own) {
                labels.push(if is_number(&label) { format!("{name} = {label}") } else { printable(&label) });
            }
            names.extend((refined > series).then(|| format!("`{name}`")));
            series = refined;
        }
        let warning = (by.is_none() && series > 1).then(|| {
            format!(
                "the rows were split by {} into {series} series, and the claim must hold on each; choose one with `on` \
                 in the claim, other columns with --by, or `--by none`",
                names.join(" and ")
            )
        });
        Ok((labels, warning))
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.kept.iter().map(move |&row| self.sheet.cell(row, column))
    }

    fn texts(&self, column: usize) -> Vec<String> {
        self.cells(column).map(str::to_owned).collect()
    }

    /// Parameters may, and words that every row has. Dates, other measurements, units and remarks may not.
    fn may_label(&self, column: usize, are_runs: bool) -> bool {
        let name = self.sheet.name(column).unwrap_or_default();
        if names::words(name).last().is_some_and(|last| ["seed", "run", "trial", "repetition"].contains(&last.as_str()))
        {
            return false;
        }
        if lookup::is_parameter(name) || is_one_of(SETTINGS, name) {
            return !self.repeats_a_variable(column);
        }
        let is_word = |cell: &str| {
            let letters = cell.chars().filter(|c| c.is_alphabetic()).count();
            (letters > 2 || cell.starts_with(char::is_alphabetic)) && !is_number(scale::split(cell).0)
        };
        !are_runs && self.cells(column).all(is_word) && !self.cells(column).all(scale::is_unit)
    }

    fn repeats_a_variable(&self, column: usize) -> bool {
        let is_same = |position: usize| {
            let mut rows = self.cells(column).zip(self.values);
            rows.all(|(cell, values)| cell.is_empty() || scan(cell).is_ok_and(|(own, _)| own == values[position]))
        };
        (0..self.values[0].len() - 1).any(is_same)
    }

    /// The column's texts, with as few numbers taken out as makes them recur at several sizes. `./sort 64` and
    /// `./sort 128` are one label, `v1` and `v2` are two, and a time of day is none.
    fn recurring_labels(&self, column: usize) -> Option<Vec<String>> {
        let mut readings = vec![self.texts(column)];
        if !self.cells(column).any(is_number) {
            let without_own = |(cell, values): (&str, &&[Decimal])| {
                let variables = &values[..values.len() - 1];
                without_sizes(cell, |numeral| scan(numeral).is_ok_and(|(own, _)| variables.contains(&own)))
            };
            readings.push(self.cells(column).zip(self.values).map(without_own).collect());
            readings.push(self.cells(column).map(|cell| without_sizes(cell, |_| true)).collect());
        }
        let spans: Vec<_> = readings.iter().map(|labels| self.sizes_of_each(labels)).collect();
        let all_recur = spans.iter().position(|sizes| sizes.iter().all(|&count| count > 2));
        let some_recur = spans.iter().position(|sizes| sizes.iter().any(|&count| count > 2));
        Some(readings.swap_remove(all_recur.or(some_recur)?))
    }

    /// For each label, at how many sizes it was measured.
    fn sizes_of_each(&self, labels: &[String]) -> Vec<usize> {
        let mut sizes: BTreeMap<&str, BTreeSet<Decimal>> = BTreeMap::new();
        for (label, values) in labels.iter().zip(self.values) {
            sizes.entry(label).or_default().insert(values[0]);
        }
        sizes.values().map(BTreeSet::len).collect()
    }
}
