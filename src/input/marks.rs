//! A point and a comma may each mark decimals or thousands, so a file must leave no doubt.

use super::decimal::Mark;
use crate::base::wording::printable;

/// A cell's line and text.
type Sighting = Option<(u32, String)>;

/// The first cell with each kind of mark.
#[derive(Default)]
pub struct Marks {
    point: Sighting,
    doubtful_point: Sighting,
    comma: Sighting,
    doubtful_comma: Sighting,
}

impl Marks {
    pub fn note(&mut self, mark: Mark, line: u32, cell: &str) {
        let first = match mark {
            Mark::None => return,
            Mark::Point => &mut self.point,
            Mark::DoubtfulPoint => &mut self.doubtful_point,
            Mark::Comma => &mut self.comma,
            Mark::DoubtfulComma => &mut self.doubtful_comma,
        };
        first.get_or_insert_with(|| (line, printable(cell)));
    }

    /// Fails if the marks are ambiguous, and gives a warning if they are only unusual.
    pub fn check(&self, semicolons: bool) -> Result<Option<String>, String> {
        let point = self.point.as_ref().or(self.doubtful_point.as_ref());
        match (point, self.comma.as_ref().or(self.doubtful_comma.as_ref())) {
            (Some((point_line, point)), Some((line, comma))) => Err(format!(
                "line {line}: `{comma}` has a comma, but `{point}` on line {point_line} has a point, which is \
                 ambiguous; use one decimal mark, and no thousands separators"
            )),
            (None, Some((line, cell))) if self.comma.is_none() && !semicolons => Err(format!(
                "line {line}: the comma in `{cell}` is ambiguous: it may mark decimals or thousands; \
                 use a decimal point, and no thousands separators"
            )),
            (Some((line, cell)), None) if self.point.is_none() && semicolons => {
                Ok(Some(format!("line {line}: the point in `{cell}` was taken to mark decimals, not thousands")))
            }
            _ => Ok(None),
        }
    }
}
