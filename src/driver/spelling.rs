//! Sizes and settings as users type them, such as `2^20` and `k=8`.

use crate::base::Error;
use crate::base::wording::printable;
use crate::input::Decimal;

/// Reads `NAME=VALUE`.
pub fn assignment(text: &str) -> Result<(String, Decimal), Error> {
    let (name, value) =
        text.split_once('=').ok_or_else(|| Error::usage("write a name, `=` and a value, as in `k=8`"))?;
    let value = match power(value).map(i64::try_from) {
        Some(Ok(value)) => value.into(),
        _ => value.parse()?,
    };
    Ok((name.trim().to_owned(), value))
}

fn power(text: &str) -> Option<u64> {
    let (base, exponent) = text.split_once('^')?;
    base.parse::<u64>().ok()?.checked_pow(exponent.parse().ok()?)
}

/// Reads a size from 1 to 2^63 - 1, such as `4096`, `1_000_000`, `1e6` or `2^40`.
pub fn size(text: &str) -> Result<u64, Error> {
    let plain = text.replace('_', "");
    let value = match power(&plain) {
        Some(value) => i64::try_from(value).ok(),
        None => plain.parse().ok().and_then(Decimal::integer),
    };
    let bad = || format!("`{}` is not a whole number from 1 to 2^63 - 1, such as 4096, 2^20 or 1e6", printable(text));
    value.filter(|&value| value > 0).map(i64::unsigned_abs).ok_or_else(|| Error::usage(bad()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_several_spellings() {
        assert_eq!(["1_000", "1e3", "10^3", "1000"].map(size), [Ok(1000), Ok(1000), Ok(1000), Ok(1000)]);
        assert_eq!(size("2^62"), Ok(1 << 62));
        for text in ["0", "-4", "2.5", "2^63", "2^64", "2^", "1,000", ""] {
            assert!(size(text).is_err(), "{text}");
        }
    }
}
