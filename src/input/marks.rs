//! A point and a comma may each mark decimals or thousands. `1,200` alone does not say which, so the file's other
//! numbers must.

use super::numeral::Mark;
use super::request::DecimalMark::{self, Comma, Point};
use crate::base::Error;
use crate::base::wording::printable;

const ADVICE: &str = "say which mark the decimals have, with `--decimal point` or `--decimal comma`";

/// The first cell with a kind of mark.
struct Example {
    mark: Mark,
    line: u32,
    cell: String,
}

/// The kinds of mark that some cells have.
#[derive(Default)]
pub struct Marks(Vec<Example>);

/// A file's decimal mark, and a warning if it is only the likelier one.
pub type Settled = (DecimalMark, Option<String>);

fn name(mark: DecimalMark) -> &'static str {
    if mark == Point { "point" } else { "comma" }
}

fn other(mark: DecimalMark) -> DecimalMark {
    if mark == Point { Comma } else { Point }
}

impl Marks {
    pub fn note(&mut self, mark: Mark, line: u32, cell: &str) {
        if mark != Mark::None && self.first(mark).is_none() {
            self.0.push(Example { mark, line, cell: printable(cell) });
        }
    }

    fn first(&self, mark: Mark) -> Option<&Example> {
        self.0.iter().find(|example| example.mark == mark)
    }

    /// A cell that can be read only with this decimal mark.
    fn proof_of(&self, mark: DecimalMark) -> Option<&Example> {
        self.first(Mark::Grouped(mark)).or(self.first(Mark::Decimal(mark)))
    }

    /// Whether a cell such as `1,200` has thousands, if `decimal` marks the decimals.
    pub fn has_doubtful_thousands(&self, decimal: DecimalMark) -> bool {
        self.first(Mark::Doubtful(other(decimal))).is_some()
    }

    /// Fails if a cell contradicts what the user says.
    pub fn confirm(&self, stated: DecimalMark) -> Result<Settled, Error> {
        let Some(Example { line, cell, .. }) = self.proof_of(other(stated)) else { return Ok((stated, None)) };
        Err(Error::input(format!("`{cell}` cannot be read with `--decimal {}`", name(stated))).at_line(*line))
    }

    /// The decimal mark of these cells. Only if they leave it open are the cells of `whole_file` asked.
    pub fn settle(&self, semicolons: bool, whole_file: impl FnOnce() -> Marks) -> Result<Settled, Error> {
        match (self.proof_of(Point), self.proof_of(Comma)) {
            (Some(point), Some(comma)) => {
                let cause = format!(
                    "`{}` has a decimal comma, but `{}` on line {} has a decimal point; use one of them throughout",
                    comma.cell, point.cell, point.line
                );
                return Err(Error::input(cause).at_line(comma.line));
            }
            (Some(proof), None) => return Ok((Point, self.doubt_about_thousands(Point, proof))),
            (None, Some(proof)) => return Ok((Comma, self.doubt_about_thousands(Comma, proof))),
            (None, None) => {}
        }
        let (point, comma) = (self.first(Mark::Doubtful(Point)), self.first(Mark::Doubtful(Comma)));
        let Some(comma) = comma else {
            // Semicolons are used where the comma marks decimals, and there the point separates thousands.
            return Ok((Point, point.filter(|_| semicolons).map(|point| taken_for_decimal(Point, point))));
        };
        let all = whole_file();
        match (all.proof_of(Point), all.proof_of(Comma)) {
            (Some(proof), None) => Ok((Point, self.doubt_about_thousands(Point, proof))),
            (None, Some(proof)) if semicolons => Ok((Comma, self.doubt_about_thousands(Comma, proof))),
            (None, None) if semicolons && point.is_none() => Ok((Comma, Some(taken_for_decimal(Comma, comma)))),
            _ => {
                let cause = format!("the comma in `{}` is ambiguous: it may mark decimals or thousands", comma.cell);
                Err(Error::input(format!("{cause}; {ADVICE}")).at_line(comma.line))
            }
        }
    }

    /// `1,200` beside `3,400.5` is plain. Beside `0.5` alone, it may be a slip.
    fn doubt_about_thousands(&self, decimal: DecimalMark, proof: &Example) -> Option<String> {
        let separator = other(decimal);
        let doubtful = self.first(Mark::Doubtful(separator)).filter(|_| proof.mark != Mark::Grouped(decimal))?;
        Some(format!(
            "line {}: the {} in `{}` was taken to separate thousands, since `{}` on line {} has a decimal {own}; \
             `--decimal {own}` confirms it",
            doubtful.line,
            name(separator),
            doubtful.cell,
            proof.cell,
            proof.line,
            own = name(decimal)
        ))
    }
}

fn taken_for_decimal(mark: DecimalMark, Example { line, cell, .. }: &Example) -> String {
    format!("line {line}: the {} in `{cell}` was taken to mark decimals, not thousands; {ADVICE}", name(mark))
}
