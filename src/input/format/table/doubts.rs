//! Warnings about the first lines of a table, where a title, a header, a count and a row can look alike.

use super::records::{Record, Separator, is_word};
use super::shape::{Shape, is_units, usual_names};
use crate::base::wording::printable;
use crate::input::names::{self, is_one_of};
use crate::input::numeral::is_number;
use crate::input::request::{Request, Rows};
use crate::input::sheet::Sheet;

pub const ADVICE: &str = "settle it with `--header yes` or `--header no`";

/// What people write where a number is missing.
const PLACEHOLDERS: &str = "unknown unk missing tbd tba todo nd nil undefined pending absent invalid failed timeout \
                            refused declined blank empty nodata notavailable notmeasured \
                            zero one two three four five six seven eight nine ten";

pub fn taken_for_title(title: &Record<'_>) -> String {
    format!("line {} was taken for a title: `{}`", title.line, printable(title.text))
}

/// A title above a header is in doubt if it is much like a row, or if it may be the true header.
pub fn about_title_above(title: &Record<'_>, header: &Record<'_>, shape: &Shape) -> Option<String> {
    if title.filled() != shape.width() || is_units(title) {
        return None;
    }
    if shape.over_numbers(title).any(|cell| !is_word(cell) && cell.contains(|c: char| c.is_ascii_digit())) {
        return (usual_names(header) < 2).then(|| taken_for_title(title));
    }
    // Between blanks, any title may have as many words as the table has columns.
    let is_rival = (title.line + 1 == header.line || shape.has_labels())
        && usual_names(header) < shape.width().min(2)
        && shape.may_be_header(title)
        && (shape.separator != Separator::Blanks || !title.text.contains(' '));
    is_rival.then(|| {
        let (line, text) = (header.line, printable(header.text));
        format!("{}, and line {line} for the header: `{text}`", taken_for_title(title))
    })
}

/// Whether the words above a table's numbers may be a row's values, such as `unknown`, `?` or `about 5`.
pub fn may_be_values<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let named = cells.filter(|cell| !cell.is_empty() && !["#", "%"].contains(cell) && !is_one_of("unnamed0", cell));
    if named.clone().take(1000).filter(|cell| names::is_usual(cell)).count() > 1 {
        return false;
    }
    let is_placeholder = |cell: &str| is_one_of(PLACEHOLDERS, cell) || !cell.contains(char::is_alphabetic);
    let free_number = |cell: &'a str| cell.split(['(', '[']).next()?.split(' ').find(|word| is_number(word));
    let numbers: Vec<_> = named.clone().filter_map(free_number).collect();
    // `Sensor 1, Sensor 2` are names.
    let are_numbered = numbers.len() > 1 && evenly_spaced(&numbers).is_some_and(|(_, step)| step == 1);
    named.clone().any(is_placeholder) || (!numbers.is_empty() && !are_numbered)
}

/// The first of these whole numbers and the step from each to the next, if that is always the same.
fn evenly_spaced(cells: &[&str]) -> Option<(u32, u32)> {
    let numbers: Vec<u32> = cells.iter().map(|cell| cell.parse().ok()).collect::<Option<_>>()?;
    let step = numbers.get(1).map_or(Some(1), |second| second.checked_sub(numbers[0]))?;
    let is_even = numbers.windows(2).all(|pair| pair[0].checked_add(step) == Some(pair[1]));
    numbers.first().filter(|_| is_even).map(|&first| (first, step))
}

/// A warning if the first row of a table without a header may be a header or a count after all.
pub fn about_first_row(first: &Record<'_>, sheet: &Sheet, shape: &Shape, request: &Request<'_>) -> Option<String> {
    let cells: Vec<_> = shape.over_numbers(first).collect();
    let later_rows = sheet.len().checked_sub(1).filter(|&rows| rows > 0)?;
    if request.rows == Rows::Matrix && sheet.len() == cells.len() {
        return None;
    }
    let spacing = evenly_spaced(&cells);
    let is_delimited = shape.separator != Separator::Blanks;

    let is_lone_zero = request.ends_in("csv") && shape.width() == 1 && sheet.cell(1, 0) != "1";
    let numbers_columns = spacing == Some((0, 1)) && ((is_delimited && cells.len() > 1) || is_lone_zero);
    let is_years = cells.len() > 1 && matches!(spacing, Some((1900..2100, 1 | 5 | 10)));
    let has_title_word = first.cells().any(|cell| is_one_of("name label id country city item date", cell));
    // `3` above a list, `3 2` above three points, and `3 0 0` in an OFF file that has lost its keyword.
    let rows = later_rows.to_string();
    let is_count = match cells[..] {
        _ if is_delimited || shape.has_labels() || later_rows < 2 || sheet.count.is_some() => false,
        [count] | [count, "2"] | ["2", count] | [count, "0", "0"] => count == rows,
        _ => false,
    };

    let reading = if is_count {
        "count the rows"
    } else if numbers_columns {
        "be a header that numbers the columns, as pandas writes it"
    } else if is_years || has_title_word {
        "be a header"
    } else {
        return None;
    };
    Some(format!("line {} was read as a row, but `{}` may {reading}; {ADVICE}", first.line, printable(first.text)))
}
