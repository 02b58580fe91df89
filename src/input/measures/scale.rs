//! Units of time and of memory, in a cell such as `1.5 ms` or in a column of their own.

use std::collections::BTreeSet;

use crate::base::Error;
use crate::base::wording::printable;
use crate::input::columns::matching;
use crate::input::decimal::Decimal;
use crate::input::names;
use crate::input::numeral::scan_cell;
use crate::input::sheet::Sheet;

/// Each unit's spellings, and its size in nanoseconds.
const TIMES: [(&str, f64); 7] = [
    ("ps", 1e-3),
    ("ns nsec nanosecond nanoseconds", 1.0),
    ("us µs μs usec microsecond microseconds", 1e3),
    ("ms msec millisecond milliseconds", 1e6),
    ("s sec secs second seconds", 1e9),
    ("min mins minute minutes", 60e9),
    ("h hour hours", 3600e9),
];

/// The same in bytes.
const SIZES: [(&str, f64); 7] = [
    ("b byte bytes", 1.0),
    ("kb", 1e3),
    ("mb", 1e6),
    ("gb", 1e9),
    ("kib", 1024.0),
    ("mib", 1048576.0),
    ("gib", 1073741824.0),
];

/// Words in the name of a quantity to which a table's one column of units surely belongs.
const MEASURES: &str =
    "t time mean median min max avg average score value elapsed duration runtime latency cpu wall real";

/// Whether it is a unit of time, and its size.
fn unit(text: &str) -> Option<(bool, f64)> {
    let bare = text.strip_suffix("/op").or(text.strip_suffix("/iter")).unwrap_or(text);
    let size_in = |units: &[(&str, f64)]| {
        let found = units.iter().find(|(spellings, _)| spellings.split(' ').any(|own| own.eq_ignore_ascii_case(bare)));
        found.map(|(_, size)| *size)
    };
    size_in(&TIMES).map(|size| (true, size)).or(size_in(&SIZES).map(|size| (false, size)))
}

pub fn is_unit(text: &str) -> bool {
    unit(text).is_some()
}

/// The number and the unit of a cell such as `1.5 ms ± 0.2 ms`. The unit is empty if there is none.
pub fn split(cell: &str) -> (&str, &str) {
    if cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return (cell, "");
    }
    let (value, spread) = cell.split_once('±').or_else(|| cell.split_once("+/-")).unwrap_or((cell, ""));
    let (number, own) = split_unit(value.trim());
    (number, if own.is_empty() { split_unit(spread.trim()).1 } else { own })
}

fn split_unit(text: &str) -> (&str, &str) {
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    let rest = &text[number.len()..];
    if !rest.is_empty() && !number.is_empty() && is_unit(rest) { (number.trim_end(), rest) } else { (text, "") }
}

/// The column that gives the units of `quantity`: one that shares a word with it, follows it, or is the only one.
fn unit_column(sheet: &Sheet, quantity: usize, kept: &[usize]) -> Result<Option<usize>, Error> {
    let words = |column: usize| names::words(sheet.name(column).unwrap_or_default());
    let mut candidates = matching(sheet, |name| names::plain(name).trim_end_matches('s').ends_with("unit"));
    candidates.extend((0..sheet.width()).filter(|&column| kept.iter().all(|&row| is_unit(sheet.cell(row, column)))));
    candidates.sort_unstable();
    candidates.dedup();

    let own_words = words(quantity);
    let shared_words = |column: &usize| words(*column).iter().filter(|word| own_words.contains(word)).count();
    let akin = candidates.iter().copied().filter(|column| shared_words(column) > 0).max_by_key(shared_words);
    if akin.is_some() {
        return Ok(akin);
    }
    // Beside a column `time`, `time_unit` is spoken for.
    let others: BTreeSet<_> =
        (0..sheet.width()).filter(|column| candidates.binary_search(column).is_err()).flat_map(words).collect();
    candidates.retain(|&column| !words(column).iter().any(|word| others.contains(word)));
    if candidates.contains(&(quantity + 1)) {
        return Ok(Some(quantity + 1));
    }
    let is_measure = own_words.iter().any(|word| MEASURES.split(' ').any(|measure| measure == word));
    let varies = |column: usize| kept.iter().any(|&row| sheet.cell(row, column) != sheet.cell(kept[0], column));
    candidates.retain(|&column| varies(column) && (is_measure || words(column).len() < 2));
    match candidates[..] {
        [] => Ok(None),
        [only] if is_measure => Ok(Some(only)),
        [first, ..] => {
            let (units, name) = (sheet.label(first), sheet.label(quantity));
            Err(Error::input(format!(
                "the units in `{units}` change, and may or may not be those of `{name}`; \
                 name a column of units after its quantity, as in `{name}_unit`"
            )))
        }
    }
}

/// For each of the `kept` rows, the factor that brings its quantity to the least unit among them.
pub fn factors(sheet: &Sheet, quantity: usize, kept: &[usize]) -> Result<Vec<f64>, Error> {
    let column = unit_column(sheet, quantity, kept)?;
    // A run that measured nothing needs no unit.
    let unit_of = |row: usize| {
        let (number, own) = split(sheet.cell(row, quantity));
        let unit = column.filter(|_| own.is_empty()).map_or(own, |column| sheet.cell(row, column));
        scan_cell(number, sheet.separator).is_ok_and(|(value, _)| value != Decimal::from(0)).then_some(unit)
    };
    let mut given = kept.iter().filter_map(|&row| unit_of(row));
    let first = given.next().unwrap_or_default();
    if given.all(|other| other == first) {
        return Ok(vec![1.0; kept.len()]);
    }
    let mut sizes = Vec::new();
    for &row in kept {
        let own = unit_of(row).unwrap_or(first);
        match (unit(own), unit(first)) {
            (Some((is_time, size)), Some((first_is_time, _))) if is_time == first_is_time => sizes.push(size),
            _ if own == first => sizes.push(1.0),
            _ => {
                let (own, first) = (printable(own), printable(first));
                let cause = format!("the unit `{own}` cannot be converted to `{first}`; give all rows in one unit");
                return Err(Error::input(cause).at_line(sheet.line(row)));
            }
        }
    }
    let least = sizes.iter().copied().fold(f64::INFINITY, f64::min);
    Ok(sizes.into_iter().map(|size| size / least).collect())
}
