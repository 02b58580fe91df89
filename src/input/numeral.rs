//! The ways in which a number is written: signs, decimal marks, thousands separators and exponents.

use super::decimal::Decimal;
use super::request::DecimalMark;
use crate::base::Error;
use crate::base::wording::printable;

/// The most digits in a numeral. The exact expansion of any double has fewer.
const MAX_DIGITS: usize = 1100;
/// So many digits always fit a word.
const WORD_DIGITS: usize = 18;
/// The largest exponent, of either sign. Doubles end near 308.
const MAX_EXPONENT: i32 = 1000;
/// What may separate thousands. A plain blank is missing, since it may as well separate two numbers.
const GROUP_SEPARATORS: [char; 8] = [',', '.', '\'', '’', '_', '\u{a0}', '\u{202f}', '\u{2009}'];

/// What a numeral shows of its file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    None,
    /// As in `1,5`: it has this mark before a fraction.
    Decimal(DecimalMark),
    /// As in `1,234`: it has this mark, which was read as decimal but may as well separate thousands.
    Doubtful(DecimalMark),
    /// As in `1.234,5` or `1.234.567` for a comma: the other mark separates its thousands.
    Grouped(DecimalMark),
}

/// Why a text is not read as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Mistyped,
    Infinite,
    TooLong,
    Exponent,
}

impl Flaw {
    pub fn explain(self, text: &str) -> Error {
        let cause = match self {
            Flaw::Mistyped => "is not a number".to_owned(),
            Flaw::Infinite => "is infinite, and only finite numbers can be used".to_owned(),
            Flaw::TooLong => format!("has more than {MAX_DIGITS} digits, the limit"),
            Flaw::Exponent => format!("has an exponent beyond ±{MAX_EXPONENT}, the limit"),
        };
        Error::input(format!("`{}` {cause}", printable(text)))
    }
}

/// Whether a cell says that it has no value.
pub fn is_missing(cell: &str) -> bool {
    ["", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell is meant as a number, even one that will be refused.
pub fn is_number(cell: &str) -> bool {
    scan(cell) != Err(Flaw::Mistyped)
}

/// Reads a numeral, and says which marks it had.
pub fn scan(text: &str) -> Result<(Decimal, Mark), Flaw> {
    let (negative, unsigned) = split_sign(text);
    match scan_ungrouped(negative, unsigned) {
        Err(Flaw::Mistyped) => scan_grouped(negative, unsigned),
        other => other,
    }
}

/// The same for a table's cell. Between semicolons or bars a blank separates no cells, so `1 200,5` is a number.
pub fn scan_cell(cell: &str, separator: Option<char>) -> Result<(Decimal, Mark), Flaw> {
    match scan(cell) {
        Err(Flaw::Mistyped) if matches!(separator, Some(';' | '|')) => scan(&cell.replace(' ', "\u{a0}")),
        other => other,
    }
}

fn scan_ungrouped(negative: bool, unsigned: &str) -> Result<(Decimal, Mark), Flaw> {
    let (whole, rest) = split_digits(unsigned);
    let mark = rest.chars().next().and_then(as_mark);
    let (fraction, tail) = if mark.is_some() { split_digits(&rest[1..]) } else { ("", rest) };
    if whole.is_empty() && fraction.is_empty() {
        let infinite = ["inf", "infinity", "∞"].iter().any(|word| unsigned.eq_ignore_ascii_case(word));
        return Err(if infinite { Flaw::Infinite } else { Flaw::Mistyped });
    }
    let mark = match mark {
        None => Mark::None,
        Some(DecimalMark::Comma) if whole.is_empty() || fraction.is_empty() => return Err(Flaw::Mistyped),
        Some(mark) if may_lead_groups(whole) && fraction.len() == 3 && tail.is_empty() => Mark::Doubtful(mark),
        Some(mark) => Mark::Decimal(mark),
    };
    let exponent = exponent(tail)?;
    if whole.len() + fraction.len() > MAX_DIGITS {
        return Err(Flaw::TooLong);
    }
    let digits = whole.bytes().chain(fraction.bytes()).map(|digit| digit - b'0');
    let exponent = exponent - fraction.len() as i32;
    if whole.len() + fraction.len() > WORD_DIGITS {
        return Ok((Decimal::from_digits(negative, digits, exponent), mark));
    }
    let magnitude = digits.fold(0_i64, |sum, digit| 10 * sum + i64::from(digit));
    Ok((Decimal::new(if negative { -magnitude } else { magnitude }.into(), exponent), mark))
}

/// `1,234,567.8`, `1'234`, or `12,34,567` as in India.
fn scan_grouped(negative: bool, unsigned: &str) -> Result<(Decimal, Mark), Flaw> {
    let (first, mut rest) = split_digits(unsigned);
    let separator = rest.chars().next().filter(|next| GROUP_SEPARATORS.contains(next) && may_lead_groups(first));
    let separator = separator.ok_or(Flaw::Mistyped)?;
    let mut lengths = Vec::new();
    while let Some(group) = rest.strip_prefix(separator) {
        let digits;
        (digits, rest) = split_digits(group);
        lengths.push(digits.len());
    }
    let by_threes = lengths.iter().all(|&length| length == 3);
    let by_twos =
        separator == ',' && matches!(&lengths[..], [inner @ .., 3] if inner.iter().all(|&length| length == 2));
    let own_mark = rest.chars().next().and_then(as_mark);
    if !(by_threes || by_twos) || (own_mark.is_none() && !rest.is_empty()) {
        return Err(Flaw::Mistyped);
    }
    let (value, _) = scan_ungrouped(negative, &unsigned.replace(separator, ""))?;
    let mark = match as_mark(separator) {
        Some(DecimalMark::Point) => Mark::Grouped(DecimalMark::Comma),
        Some(DecimalMark::Comma) => Mark::Grouped(DecimalMark::Point),
        None => own_mark.map_or(Mark::None, Mark::Decimal),
    };
    Ok((value, mark))
}

fn as_mark(c: char) -> Option<DecimalMark> {
    match c {
        '.' => Some(DecimalMark::Point),
        ',' => Some(DecimalMark::Comma),
        _ => None,
    }
}

fn may_lead_groups(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0')
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// The value of what follows the digits: nothing, `e-7`, or Fortran's `D+03`.
fn exponent(tail: &str) -> Result<i32, Flaw> {
    match tail.as_bytes() {
        [] => return Ok(0),
        [b'e' | b'E', ..] | [b'd' | b'D', b'+' | b'-', ..] => {}
        _ => return Err(Flaw::Mistyped),
    }
    let (negative, unsigned) = split_sign(&tail[1..]);
    let (digits, rest) = split_digits(unsigned);
    if digits.is_empty() || !rest.is_empty() {
        return Err(Flaw::Mistyped);
    }
    let size = digits.parse::<i32>().ok().filter(|&size| size <= MAX_EXPONENT).ok_or(Flaw::Exponent)?;
    Ok(if negative { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Decimal {
        scan(text).unwrap().0
    }

    #[test]
    fn spellings_of_one_number_are_equal() {
        for text in ["-0.50", "-.5", "-5.000000000000000000e-01", "\u{2212}0,5", "-50E-2", "-0.05D+01", "-00.5"] {
            assert_eq!(read(text).to_string(), "-0.5", "{text}");
        }
        for text in ["1,234,567.5", "1.234.567,50", "1'234'567.5", "1\u{202f}234\u{202f}567,5", "12,34,567.5"] {
            assert_eq!(read(text).to_string(), "1234567.5", "{text}");
        }
        assert_eq!(read("-0.0e5"), Decimal::from(0));
        assert_eq!(read("+1200."), Decimal::from(1200));
    }

    #[test]
    fn flaws_are_told_apart() {
        let slips = ["4o", ".", "-", "1e", "e5", "1 200", "--1", "1.2.3", "0x10", "1/2", "1,", "1e5.0", "1d5"];
        let groups = ["1,20.5", "1,200,5", "0,200.5", "1234,567.5", "1,200.5.5", "24.12.2020", "1,200,", "1,200kg"];
        for text in slips.into_iter().chain(groups) {
            assert_eq!(scan(text), Err(Flaw::Mistyped), "{text}");
        }
        assert_eq!(scan("-Inf"), Err(Flaw::Infinite));
    }

    #[test]
    fn both_sides_of_the_limits() {
        assert_eq!(read("1e-1000").places(), 1000);
        assert_eq!(scan("1e1001"), Err(Flaw::Exponent));
        assert_eq!(scan("1e-99999999999999999999"), Err(Flaw::Exponent));
        assert_eq!(read(&"9".repeat(1100)).scaled(-1099), Some(10));
        assert_eq!(scan(&"9".repeat(1101)), Err(Flaw::TooLong));
    }
}
