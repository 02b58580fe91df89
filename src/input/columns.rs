//! Which columns to read: those asked for, those with the usual names, or the only numeric ones.

use std::ops::RangeInclusive;

use super::names::{self, Naming};
use super::rows::Rows;
use super::sheet::Sheet;
use crate::base::wording::{closest, counted, printable};

/// The most columns that a message lists.
const LISTED: usize = 40;

/// The columns to read, from 0.
#[derive(Debug)]
pub struct Choice {
    pub columns: Vec<usize>,
    /// The last two are a rectangle's width and height, not a corner.
    pub sized: bool,
}

pub fn choose(sheet: &Sheet, rows: Rows, asked: &[&str]) -> Result<Choice, String> {
    let columns = if asked.is_empty() {
        by_name(sheet, rows).map_or_else(|| by_content(sheet, rows), Ok)?
    } else if widths(rows).contains(&asked.len()) {
        asked.iter().map(|name| find(sheet, name)).collect::<Result<_, _>>()?
    } else {
        return Err(format!("--columns names {}, but a row needs {}", counted(asked.len(), "column"), needs(rows)));
    };
    let name = |position: usize| sheet.name(columns[position]).unwrap_or_default();
    let sized = rows == Rows::Rectangles && names::are_width_and_height(name(2), name(3));
    if sized && names::is_centre(name(0)) {
        return Err(format!("`{}` is a centre, but a rectangle is read from a corner", printable(name(0))));
    }
    Ok(Choice { columns, sized })
}

fn widths(rows: Rows) -> RangeInclusive<usize> {
    match rows {
        Rows::Points(width) | Rows::Integers(width) => width..=width,
        Rows::AnyPoints { least, most } => least..=most,
        Rows::Rectangles | Rows::Segments => 4..=4,
        Rows::Commands => 3..=3,
    }
}

fn needs(rows: Rows) -> String {
    match rows {
        Rows::AnyPoints { least, most } => format!("{least} to {most} numbers"),
        Rows::Rectangles | Rows::Segments => "4 numbers (x0, y0, x1, y1)".to_owned(),
        _ => counted(*widths(rows).start(), "number"),
    }
}

fn matching(sheet: &Sheet, matches: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..sheet.names.len()).filter(|&column| matches(&sheet.names[column])).collect()
}

/// The column that the user names, or numbers from 1.
pub fn find(sheet: &Sheet, asked: &str) -> Result<usize, String> {
    let asked = asked.trim();
    let plain = names::plain(asked);
    let number = asked.parse::<usize>().ok().filter(|number| (1..=sheet.width()).contains(number));
    let readings = [
        matching(sheet, |name| name == asked),
        matching(sheet, |name| name.to_lowercase() == asked.to_lowercase()),
        number.iter().map(|number| number - 1).collect(),
        matching(sheet, |name| !plain.is_empty() && names::plain(name) == plain),
    ];
    let shown = printable(asked);
    match readings.iter().find(|found| !found.is_empty()).map(Vec::as_slice) {
        Some(&[column]) => Ok(column),
        Some(several) => {
            Err(format!("several columns are called `{shown}`; choose by number: {}", list(sheet, several)))
        }
        None => {
            let hint = closest(asked, sheet.names.iter().map(String::as_str));
            let hint = hint.map(|name| format!(" (did you mean `{}`?)", printable(name))).unwrap_or_default();
            let all: Vec<_> = (0..sheet.width()).collect();
            Err(format!("there is no column `{shown}`{hint}; the columns are {}", list(sheet, &all)))
        }
    }
}

fn by_name(sheet: &Sheet, rows: Rows) -> Option<Vec<usize>> {
    let only = |spellings: &&str| match matching(sheet, |name| names::is_one_of(spellings, name))[..] {
        [column] => Some(column),
        _ => None,
    };
    let all = |naming: &[&str]| naming.iter().map(only).collect::<Option<Vec<_>>>();
    let first = |namings: &[Naming]| namings.iter().find_map(|naming| all(naming));
    let points = |width: usize| names::POINTS.iter().find_map(|naming| all(naming.get(..width)?));
    match rows {
        Rows::Points(width) | Rows::Integers(width @ 2..) => points(width),
        Rows::AnyPoints { .. } => {
            let mut columns = points(3).or_else(|| points(2))?;
            if columns.len() == 3 {
                columns.extend(matching(sheet, |name| names::is_one_of("w t u v", name)));
            }
            widths(rows).contains(&columns.len()).then_some(columns)
        }
        // Corners come before a width and a height, which may well be those of something else.
        Rows::Rectangles => {
            first(&names::CORNERS).or_else(|| first(&names::ENDS)).or_else(|| all(names::CORNER_AND_SIZE))
        }
        Rows::Segments => first(&names::ENDS).or_else(|| first(&names::CORNERS)),
        Rows::Integers(_) | Rows::Commands => None,
    }
}

fn by_content(sheet: &Sheet, rows: Rows) -> Result<Vec<usize>, String> {
    let widths = widths(rows);
    // With no column to spare, whatever is wrong is best told by its line.
    if widths.clone().eq([sheet.width()]) && sheet.names.first().is_none_or(|name| !name.is_empty()) {
        return Ok((0..sheet.width()).collect());
    }
    let numeric = sheet.numeric_columns();
    let numbers_rows = |column: usize| sheet.names.get(column).is_some_and(|name| names::is_row_number(name));
    let data: Vec<_> = numeric.iter().copied().filter(|&column| !numbers_rows(column)).collect();
    if widths.contains(&data.len()) {
        return Ok(data);
    }
    let found = format!("a row needs {}, but the file has {}", needs(rows), counted(data.len(), "numeric column"));
    if data.len() > *widths.end() {
        let example: Vec<_> = data[..*widths.start()].iter().map(|&column| sheet.label(column)).collect();
        let example = example.join(",");
        return Err(format!(
            "{found}: {}\nChoose with --columns, by name or number, as in `--columns {example}`",
            list(sheet, &numeric)
        ));
    }
    let first: Vec<_> = sheet.row(0).take(LISTED).map(|cell| format!("`{}`", printable(cell))).collect();
    let all: Vec<_> = (0..sheet.width()).collect();
    let columns =
        if sheet.names.is_empty() { String::new() } else { format!("; its columns are {}", list(sheet, &all)) };
    Err(format!("{found}{columns}; line {} has {}", sheet.line(0), first.join(", ")))
}

fn list(sheet: &Sheet, columns: &[usize]) -> String {
    let entry = |&column: &usize| match sheet.name(column) {
        Some(name) => format!("{} ({})", printable(name), column + 1),
        None => (column + 1).to_string(),
    };
    let more = if columns.len() > LISTED { ", ..." } else { "" };
    columns.iter().take(LISTED).map(entry).collect::<Vec<_>>().join(", ") + more
}
