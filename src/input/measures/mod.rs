//! A series that was measured elsewhere: a table with a header, the report of a benchmark tool, or the output of
//! `lockstep run --json`. All of them become a sheet, and one set of rules reads that.

mod google;
mod labels;
mod lookup;
mod markdown;
mod outcome;
mod scale;

pub use outcome::Outcome;

use super::decimal::Decimal;
use super::format::{self, json};
use super::numbers::Numbers;
use super::request::{DecimalMark, Request, Rows};
use super::sheet::Sheet;
use super::{columns, names};
use crate::base::Error;
use crate::base::wording::printable;
use outcome::Outcomes;

/// What to read from a file of measurements.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted<'a> {
    pub quantity: &'a str,
    /// The variables besides n.
    pub variables: &'a [&'a str],
    /// The column of n, if the user names it.
    pub size: Option<&'a str>,
    /// The columns that tell the series apart, if the user names them.
    pub by: Option<&'a [&'a str]>,
    pub decimal: Option<DecimalMark>,
}

/// One row or run.
#[derive(Clone, Debug, PartialEq)]
pub struct Measured {
    pub line: u32,
    /// What was measured, such as an algorithm: a label from each column that tells series apart.
    pub labels: Vec<String>,
    /// The kind of input that it was given.
    pub family: Option<String>,
    pub outcome: Outcome,
    /// n, the other variables, and the quantity, which is 0 if the run did not finish.
    pub values: Vec<Decimal>,
    /// The quantity times this is in the least unit that the file has.
    pub scale: f64,
}

/// The rows of a file.
#[derive(Debug)]
pub struct Measures {
    pub rows: Vec<Measured>,
    /// They are Lockstep's own counts, so no timer had a part in them.
    pub are_counts: bool,
    pub warnings: Vec<String>,
}

impl Measured {
    /// Whether a claim's `on` means this row. Names in a claim have no punctuation, so that is ignored.
    pub fn is_called(&self, name: &str) -> bool {
        let bare = names::plain(name);
        self.family.iter().chain(&self.labels).any(|own| own == name || (!bare.is_empty() && names::plain(own) == bare))
    }
}

pub fn read_measures(text: &str, wanted: &Wanted<'_>) -> Result<Measures, Error> {
    let mut sheet = sheet(text, wanted)?;
    let are_counts = outcome::are_runs(&sheet);
    outcome::check_runs(&sheet)?;
    let used = lookup::columns(&mut sheet, wanted)?;
    let (&quantity, variables) = used.split_last().expect("the size and the quantity are among them");

    // The chosen cells go before a copy of their row, whose other numbers may show what a comma means.
    let mut names: Vec<_> = used.iter().map(|&column| sheet.label(column)).collect();
    names.resize(used.len() + sheet.width(), String::new());
    let mut chosen = Sheet::named(&names);
    chosen.separator = sheet.separator;
    let outcomes = Outcomes::of(&sheet, quantity);
    for row in 0..sheet.len() {
        let is_finished = outcomes.at(row) == Outcome::Finished;
        let value = if is_finished { scale::split(sheet.cell(row, quantity)).0 } else { "0" };
        let cells = variables.iter().map(|&column| sheet.cell(row, column)).chain([value]).chain(sheet.row(row));
        chosen.push(sheet.line(row), &cells.collect::<Vec<_>>())?;
    }
    let request = Request { decimal: wanted.decimal, ..Request::new(Rows::Points(used.len())) };
    let numbers = Numbers::gather(chosen, &(0..used.len()).collect::<Vec<_>>(), &request)?;

    let kept: Vec<_> = (0..sheet.len()).filter(|row| numbers.skipped.binary_search(row).is_err()).collect();
    let values: Vec<_> = numbers.values.chunks(used.len()).collect();
    let scales = scale::factors(&sheet, quantity, &kept)?;
    let family = columns::find(&sheet, "family").ok();
    let other_uses: Vec<_> = used.iter().copied().chain(family).chain(outcomes.columns()).collect();
    let rows = labels::Rows { sheet: &sheet, kept: &kept, values: &values };
    let (labels, split) = rows.labels(wanted.by, &other_uses, are_counts)?;

    let measured = |(at, labels): (usize, Vec<String>)| Measured {
        line: sheet.line(kept[at]),
        labels,
        family: family.map(|column| printable(sheet.cell(kept[at], column))).filter(|name| !name.is_empty()),
        outcome: outcomes.at(kept[at]),
        values: values[at].to_vec(),
        scale: scales[at],
    };
    let rows = labels.into_iter().enumerate().map(measured).collect();
    let warnings = sheet.warnings.iter().chain(&numbers.warnings).chain(&split).cloned().collect();
    Ok(Measures { rows, are_counts, warnings })
}

fn sheet(text: &str, wanted: &Wanted<'_>) -> Result<Sheet, Error> {
    if text.trim().is_empty() {
        return Err(Error::input("the file is empty"));
    }
    let names = [&[wanted.size.unwrap_or("n")], wanted.variables, &[wanted.quantity]].concat();
    let request = Request { columns: &names, decimal: wanted.decimal, ..Request::new(Rows::Points(names.len())) };
    let sheet = if json::recognises(text, "") {
        json::read(text, &request, json::Lists::Skipped)?
    } else if let Some(sheet) = google::read_text(text, &request) {
        sheet?
    } else if let Some(sheet) = markdown::read(text, wanted.quantity)? {
        sheet
    } else {
        format::table::read(text, &request)?
    };
    super::check_size(&sheet)?;
    if sheet.names.is_empty() {
        let example = names.join(",");
        return Err(Error::input(format!("the file needs a header that names its columns, such as `{example}`")));
    }
    google::with_arguments(sheet)
}
