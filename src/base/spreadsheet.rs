//! Keeping users' text as text in a table that a spreadsheet may open.

use std::borrow::Cow;

/// A cell for `text`. One that a spreadsheet would run as a formula, such as `=1+1`, gets an apostrophe before it.
///
/// Every cell of a CSV file that a user has worded goes through this. Numbers do not: `-5` must stay a number.
pub fn as_text(text: &str) -> Cow<'_, str> {
    // Spreadsheets may drop leading spaces, and in East Asian locales they take the wide signs too.
    const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_formula = text.trim_start().starts_with(SIGNS) || text.starts_with(['\t', '\r', '\n']);
    if is_formula { format!("'{text}").into() } else { text.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_starts_like_a_formula_is_marked() {
        for formula in ["=1+1", "+x", "-x", "@SUM(A1)", "  =1", "\tx", "＝1"] {
            assert_eq!(as_text(formula), format!("'{formula}"));
        }
        for plain in ["", "x=1", " x", "a[-1]", "'quoted"] {
            assert_eq!(as_text(plain), plain);
        }
    }
}
