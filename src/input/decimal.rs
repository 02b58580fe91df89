//! Exact decimal numbers.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use num_bigint::BigInt;

use super::numeral::{Mark, scan};
use super::request::DecimalMark;
use crate::base::Error;
use crate::base::wording::printable;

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

/// `None` if it does not fit. A table is much quicker than multiplying, and every number is scaled several times.
fn power_of_ten(exponent: u32) -> Option<i128> {
    static POWERS: LazyLock<Vec<i128>> = LazyLock::new(|| (0..).map_while(|own| 10_i128.checked_pow(own)).collect());
    POWERS.get(exponent as usize).copied()
}

impl Decimal {
    /// The number with these digits, the most significant first, times 10^`exponent`.
    pub(super) fn from_digits(negative: bool, all: impl IntoIterator<Item = u8>, mut exponent: i32) -> Decimal {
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

    /// `digits` × 10^`exponent`.
    pub(super) fn new(digits: i128, mut exponent: i32) -> Decimal {
        let Ok(mut short) = i64::try_from(digits) else { return Decimal::from_big(&digits.into(), exponent) };
        if short == 0 {
            return Decimal::default();
        }
        while short % 10 == 0 {
            short /= 10;
            exponent += 1;
        }
        Decimal { digits: short.into(), exponent }
    }

    fn from_big(digits: &BigInt, exponent: i32) -> Decimal {
        let (sign, digits) = digits.to_radix_be(10);
        Decimal::from_digits(sign == num_bigint::Sign::Minus, digits, exponent)
    }

    pub(super) fn plus(self, other: Decimal) -> Decimal {
        let exponent = self.exponent.min(other.exponent);
        let shift = |value: Decimal| (value.exponent - exponent) as u32;
        let short = |value: Decimal| power_of_ten(shift(value))?.checked_mul(value.digits);
        if let Some(sum) = short(self).zip(short(other)).and_then(|(left, right)| left.checked_add(right)) {
            return Decimal::new(sum, exponent);
        }
        let long = |value: Decimal| BigInt::from(10).pow(shift(value)) * { value.digits };
        Decimal::from_big(&(long(self) + long(other)), exponent)
    }

    pub(super) fn negated(self) -> Decimal {
        Decimal { digits: -self.digits, ..self }
    }

    pub(super) fn half(self) -> Decimal {
        Decimal::new(5 * self.digits, self.exponent - 1)
    }

    pub(super) fn times_1000(self) -> Decimal {
        Decimal::new(self.digits, self.exponent + 3)
    }

    /// The number times 10^`decimals`, rounded half to even, if that fits a word.
    pub(super) fn scaled(self, decimals: i32) -> Option<i64> {
        let (digits, shift) = (self.digits, self.exponent + decimals);
        let power = power_of_ten(shift.unsigned_abs());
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

impl Ord for Decimal {
    fn cmp(&self, other: &Decimal) -> Ordering {
        if self.exponent == other.exponent {
            return { self.digits }.cmp(&{ other.digits });
        }
        { self.plus(other.negated()).digits }.cmp(&0)
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Decimal) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Decimal::new(value.into(), 0)
    }
}

impl FromStr for Decimal {
    type Err = Error;

    /// A numeral with a decimal point, as on the command line.
    fn from_str(text: &str) -> Result<Self, Error> {
        match scan(text.trim()).map_err(|flaw| flaw.explain(text))? {
            (value, Mark::None | Mark::Decimal(DecimalMark::Point) | Mark::Doubtful(DecimalMark::Point)) => Ok(value),
            _ => Err(Error::input(format!("write `{}` with a decimal point, and no other mark", printable(text)))),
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
        text.parse().unwrap()
    }

    #[test]
    fn both_sides_of_a_word() {
        assert_eq!(read("-9223372036854775808").integer(), Some(i64::MIN));
        assert_eq!(read("9223372036854775808").integer(), None);
    }

    #[test]
    fn numbers_of_any_magnitude_compare() {
        let ascending = ["-1e90", "-2.5", "0", "1e-90", "0.3", "0.31", "7", "1e90"].map(read);
        assert!(ascending.is_sorted_by(|a, b| a < b));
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
        assert_eq!(read("0.3").half(), read("0.15"));
    }
}
