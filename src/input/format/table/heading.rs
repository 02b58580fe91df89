//! What stands above a table's rows: titles, a count, the columns' names and their units.

use super::doubts;
use super::records::Record;
use super::shape::{Shape, is_units, usual_names};
use crate::base::Error;
use crate::base::wording::printable;

/// Above a header, a lone number in this range may be a year and no count.
const YEARS: std::ops::Range<usize> = 1900..2200;

/// The records before the first row.
#[derive(Debug, Default)]
pub struct Heading {
    /// Empty if there is no header.
    pub names: Vec<String>,
    /// How many records there are.
    pub length: usize,
    /// The line of a count of the rows, and the count.
    pub count: Option<(u32, usize)>,
    pub warnings: Vec<String>,
}

/// `opening` is the first records of a file, and `stated` is whether the user says that it has a header.
pub fn find(opening: &[Record<'_>], shape: &Shape, stated: Option<bool>) -> Result<Heading, Error> {
    let first_row = opening.iter().position(|record| shape.is_row(record));
    let above = &opening[..first_row.unwrap_or(opening.len())];
    let header = match stated {
        None if has_numbered_columns(opening) => Some(0),
        None => likeliest_header(above, shape),
        Some(true) => stated_header(opening, above, shape),
        Some(false) => None,
    };
    let mut heading = Heading::default();
    if let Some(header) = header {
        let below = above.get(header + 1..).unwrap_or_default();
        let units = usize::from(below.first().is_some_and(|record| shape.may_be_header(record) && is_units(record)));
        let count = usize::from(below.get(units).is_some_and(|record| shape.count_in(record).is_some()));
        heading.length = header + 1 + units + count;
        heading.names = names(&opening[header], &opening[heading.length..], shape)?;
    } else {
        let is_row = |record: &Record<'_>| shape.may_be_row(record) || (stated == Some(false) && shape.fits(record));
        heading.length = above.iter().position(is_row).unwrap_or(above.len());
    }

    let count_at = |index: usize| {
        let count = shape.count_in(&opening[index]).filter(|_| Some(index) != header)?;
        let may_be_year = header.is_some_and(|header| index < header) && YEARS.contains(&count);
        (!may_be_year).then_some((opening[index].line, count))
    };
    heading.count = (0..heading.length).rev().find_map(count_at);

    for title in &opening[..header.unwrap_or(heading.length)] {
        let is_count = heading.count.is_some_and(|(line, _)| line == title.line);
        let doubt = match header {
            Some(header) => doubts::about_title_above(title, &opening[header], shape),
            None => title.has_digit().then(|| doubts::taken_for_title(title)),
        };
        heading.warnings.extend(doubt.filter(|_| !is_count));
    }
    if let Some(header) = header.map(|index| &opening[index]).filter(|_| stated.is_none())
        && doubts::may_be_values(shape.over_numbers(header))
        && !has_numbered_columns(opening)
    {
        let (line, text) = (header.line, printable(header.text));
        heading.warnings.push(format!("line {line} was taken for a header: `{text}`; {}", doubts::ADVICE));
    }
    Ok(heading)
}

/// Whether the header is such as `,0,1`, which pandas writes above its row numbers and columns without names.
fn has_numbered_columns(opening: &[Record<'_>]) -> bool {
    let [header, row, ..] = opening else { return false };
    let mut cells = header.cells();
    let is_numbered = cells.next() == Some("") && cells.enumerate().all(|(index, cell)| cell == index.to_string());
    header.cells.len() > 1 && is_numbered && row.cells().next() == Some("0")
}

/// The last line with the usual names, or else the last that is more than units.
fn likeliest_header(above: &[Record<'_>], shape: &Shape) -> Option<usize> {
    let rank = |index: usize| {
        let record = &above[index];
        shape.may_be_header(record).then(|| (usual_names(record) > 1, !is_units(record), record.numbers() == 0))
    };
    let mut header = (0..above.len()).filter(|&index| rank(index).is_some()).max_by_key(|&index| rank(index))?;
    // Where rows have labels, `ann,unknown` under `name,value` is a row that lacks its number.
    while shape.has_labels()
        && header > 0
        && rank(header - 1) == rank(header)
        && above[header - 1].filled() == shape.width()
        && above[header - 1].line + 1 == above[header].line
    {
        header -= 1;
    }
    Some(header)
}

/// The line that looks like a header, or else the first of the table's width.
fn stated_header(opening: &[Record<'_>], above: &[Record<'_>], shape: &Shape) -> Option<usize> {
    let is_full = |record: &Record<'_>| shape.fits(record) && record.filled() == shape.width();
    likeliest_header(above, shape).or_else(|| opening.iter().take(above.len() + 1).position(is_full))
}

fn names(header: &Record<'_>, rows: &[Record<'_>], shape: &Shape) -> Result<Vec<String>, Error> {
    let mut names: Vec<_> = header.cells().map(str::to_owned).collect();
    if shape.fits(header) || names.len() >= shape.width() {
        return Ok(names);
    }
    // R and pandas write no name above their row names.
    let counts_from =
        |first: usize| (first..).zip(rows).all(|(index, row)| row.cells().next() == Some(index.to_string().as_str()));
    let has_row_numbers = header.text.starts_with(' ') && (counts_from(0) || counts_from(1));
    let has_row_names = !shape.numeric[0] || rows.iter().all(|row| row.text.starts_with('"'));
    if names.len() + 1 == shape.width() && (has_row_numbers || has_row_names) {
        names.insert(0, String::new());
    } else if let Some(row) = rows.iter().find(|row| row.filled() > names.len()) {
        return Err(super::misfit(row, names.len(), "the header"));
    }
    Ok(names)
}
