//! Decimal numerals, read exactly.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;

use crate::base::wording::printable;

/// The most digits in a numeral. The exact expansion of any double has fewer.
const MAX_DIGITS: usize = 1100;
/// The largest exponent, of either sign. Doubles end near 308.
const MAX_EXPONENT: i32 = 1000;
/// Significant digits that are kept. A grid holds 19 at most, so any further ones only matter to
/// rounding, and one last digit stands for them all.
const KEPT_DIGITS: u32 = 36;

/// `digits` × 10^`exponent`, where `digits` does not end in 0. Zero has exponent 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub struct Decimal {
    digits: i128,
    exponent: i32,
}

/// What stands between a numeral's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    None,
    Point,
    Comma,
    /// As in `1.234`, where it may as well separate thousands.
    DoubtfulPoint,
    /// As in `1,234`.
    DoubtfulComma,
}

/// Why a text is not read as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    Mistyped,
    Infinite,
    Grouped,
    TooLong,
    Exponent,
}

impl Flaw {
    pub fn explain(self, text: &str) -> String {
        let cause = match self {
            Flaw::Mistyped => "is not a number".to_owned(),
            Flaw::Infinite => "is infinite, and only finite numbers can be used".to_owned(),
            Flaw::Grouped => "has more than one separator; write it without thousands separators".to_owned(),
            Flaw::TooLong => format!("has more than {MAX_DIGITS} digits, the limit"),
            Flaw::Exponent => format!("has an exponent beyond ±{MAX_EXPONENT}, the limit"),
        };
        format!("`{}` {cause}", printable(text))
    }
}

/// Whether a cell says that it has no value.
pub(super) fn is_missing(cell: &str) -> bool {
    ["", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell is meant as a number, even one that will be refused.
pub(super) fn is_number(cell: &str) -> bool {
    !matches!(Decimal::scan(cell), Err(Flaw::Mistyped | Flaw::Grouped))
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

impl Decimal {
    /// Reads a numeral with a decimal point or comma, and says which it had.
    pub(super) fn scan(text: &str) -> Result<(Decimal, Mark), Flaw> {
        let (negative, unsigned) = split_sign(text);
        let (whole, rest) = split_digits(unsigned);
        let (fraction, tail) = rest.strip_prefix(['.', ',']).map_or(("", rest), split_digits);
        if whole.is_empty() && fraction.is_empty() {
            let infinite = ["inf", "infinity", "∞"].iter().any(|word| unsigned.eq_ignore_ascii_case(word));
            return Err(if infinite { Flaw::Infinite } else { Flaw::Mistyped });
        }
        let like_thousands = || whole.len() <= 3 && !whole.starts_with('0') && fraction.len() == 3 && tail.is_empty();
        let mark = match rest.as_bytes().first() {
            Some(b'.') if !whole.is_empty() && like_thousands() => Mark::DoubtfulPoint,
            Some(b'.') => Mark::Point,
            Some(b',') if whole.is_empty() || fraction.is_empty() => return Err(Flaw::Mistyped),
            Some(b',') if like_thousands() => Mark::DoubtfulComma,
            Some(b',') => Mark::Comma,
            _ => Mark::None,
        };
        if fraction.len() == 3 && tail.starts_with(['.', ',']) {
            return Err(Flaw::Grouped);
        }
        let exponent = exponent(tail)?;
        if whole.len() + fraction.len() > MAX_DIGITS {
            return Err(Flaw::TooLong);
        }
        let digits = whole.bytes().chain(fraction.bytes()).map(|digit| digit - b'0');
        Ok((Decimal::from_digits(negative, digits, exponent - fraction.len() as i32), mark))
    }

    fn from_digits(negative: bool, all: impl IntoIterator<Item = u8>, mut exponent: i32) -> Decimal {
        let (mut digits, mut zeros, mut dropped) = (0_i128, 0, false);
        let mut length = 0;
        for digit in all.into_iter().skip_while(|&digit| digit == 0) {
            length += 1;
            if digit == 0 || length > KEPT_DIGITS {
                zeros += 1;
                dropped |= digit != 0;
            } else {
                digits = digits * 10_i128.pow(zeros + 1) + i128::from(digit);
                zeros = 0;
            }
        }
        if dropped {
            let padding = KEPT_DIGITS + 1 - (length - zeros);
            digits = digits * 10_i128.pow(padding) + 1;
            zeros -= padding;
        }
        exponent = if digits == 0 { 0 } else { exponent + zeros as i32 };
        Decimal { digits: if negative { -digits } else { digits }, exponent }
    }

    pub(super) fn plus(self, other: Decimal) -> Decimal {
        let exponent = self.exponent.min(other.exponent);
        let aligned = |value: Decimal| BigInt::from(10).pow((value.exponent - exponent) as u32) * { value.digits };
        let (sign, digits) = (aligned(self) + aligned(other)).to_radix_be(10);
        Decimal::from_digits(sign == num_bigint::Sign::Minus, digits, exponent)
    }

    /// The number times 10^`decimals`, rounded half to even, if that fits a word.
    pub(super) fn scaled(self, decimals: i32) -> Option<i64> {
        let (digits, shift) = (self.digits, self.exponent + decimals);
        let power = 10_i128.checked_pow(shift.unsigned_abs());
        let value = match power {
            _ if digits == 0 => 0,
            _ if shift >= 0 => digits.checked_mul(power?)?,
            None => 0,
            Some(power) => {
                let (floor, rest) = (digits.div_euclid(power), digits.rem_euclid(power));
                floor + i128::from(rest > power / 2 || (rest == power / 2 && floor % 2 != 0))
            }
        };
        value.try_into().ok()
    }

    /// Whether scaling by 10^`decimals` leaves no fraction.
    pub(super) fn is_whole_at(self, decimals: i32) -> bool {
        self.digits == 0 || self.exponent + decimals >= 0
    }

    /// The digits after the point.
    pub(super) fn places(self) -> i32 {
        (-self.exponent).max(0)
    }

    /// The value, if it is a whole number that fits a word.
    pub fn integer(self) -> Option<i64> {
        self.scaled(0).filter(|_| self.is_whole_at(0))
    }
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Decimal::from_digits(value < 0, value.unsigned_abs().to_string().bytes().map(|digit| digit - b'0'), 0)
    }
}

impl FromStr for Decimal {
    type Err = String;

    /// A numeral with a decimal point, as on the command line.
    fn from_str(text: &str) -> Result<Self, String> {
        match Decimal::scan(text.trim()) {
            Ok((value, Mark::None | Mark::Point | Mark::DoubtfulPoint)) => Ok(value),
            Ok(_) => Err(format!("`{}` has a comma; write it with a decimal point", printable(text))),
            Err(flaw) => Err(flaw.explain(text)),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Decimal { digits, exponent } = *self;
        match exponent {
            0..=20 => write!(f, "{digits}{}", "0".repeat(exponent as usize)),
            -20..0 => f.write_str(&super::units::numeral(&digits.into(), exponent.unsigned_abs() as usize)),
            _ => write!(f, "{digits}e{exponent}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Decimal {
        Decimal::scan(text).unwrap().0
    }

    #[test]
    fn spellings_of_one_number_are_equal() {
        for text in ["-0.50", "-.5", "-5.000000000000000000e-01", "\u{2212}0,5", "-50E-2", "-0.05D+01", "-00.5"] {
            assert_eq!(read(text).to_string(), "-0.5", "{text}");
        }
        assert_eq!(read("-0.0e5"), Decimal::from(0));
        assert_eq!(read("+1200."), Decimal::from(1200));
    }

    #[test]
    fn flaws_are_told_apart() {
        for text in ["4o", ".", "-", "1e", "e5", "1 2", "--1", "1.2.3", "0x10", "1/2", "1,", "1e5.0", "1d5"] {
            assert_eq!(Decimal::scan(text), Err(Flaw::Mistyped), "{text}");
        }
        assert_eq!(Decimal::scan("-Inf"), Err(Flaw::Infinite));
        assert_eq!(Decimal::scan("1,234.567"), Err(Flaw::Grouped));
        assert_eq!(Decimal::scan("1.234,5"), Err(Flaw::Grouped));
    }

    #[test]
    fn both_sides_of_the_limits() {
        assert_eq!(read("1e-1000").places(), 1000);
        assert_eq!(Decimal::scan("1e1001"), Err(Flaw::Exponent));
        assert_eq!(Decimal::scan("1e-99999999999999999999"), Err(Flaw::Exponent));
        assert_eq!(read(&"9".repeat(1100)).scaled(-1099), Some(10));
        assert_eq!(Decimal::scan(&"9".repeat(1101)), Err(Flaw::TooLong));
        assert_eq!(read("-9223372036854775808").integer(), Some(i64::MIN));
        assert_eq!(read("9223372036854775808").integer(), None);
    }

    #[test]
    fn rounding_is_half_to_even_and_sees_the_last_digit() {
        let rounded =
            ["0.5", "1.5", "2.5", "-0.5", "-1.5", "-2.51", "1e-900"].map(|text| read(text).scaled(0).unwrap());
        assert_eq!(rounded, [0, 2, 2, 0, -2, -3, 0]);
        assert_eq!(read(&format!("2.5{}1", "0".repeat(80))).scaled(0), Some(3));
    }

    #[test]
    fn sums_are_exact() {
        assert_eq!(read("0.1").plus(read("0.2")), read("0.3"));
        assert_eq!(read("1e3").plus(read("-1000.25")), read("-0.25"));
        assert_eq!(read("7.5").plus(read("-7.5")), Decimal::from(0));
    }
}
