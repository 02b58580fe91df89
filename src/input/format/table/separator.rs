//! Finding what separates a table's cells.

use super::records::{Record, Records, Separator};
use crate::input::decimal::{is_missing, is_number};

/// The comma comes last: beside any of the others it is more likely a decimal mark.
const MARKS: [char; 4] = ['\t', ';', '|', ','];

/// The opening records that have digits, as one separator splits them.
struct Trial<'a> {
    separator: Separator,
    records: Vec<Record<'a>>,
}

impl<'a> Trial<'a> {
    fn new(text: &'a str, separator: Separator) -> Self {
        let opening = Records::new(text, separator).opening().map_while(Result::ok);
        Trial {
            separator,
            records: opening.filter(|record| record.text.contains(|c: char| c.is_ascii_digit())).collect(),
        }
    }

    fn split(&self) -> impl Iterator<Item = &Record<'a>> {
        self.records.iter().filter(|record| record.cells.len() > 1)
    }

    /// How many numbers it sets free.
    fn numbers(&self) -> usize {
        self.split().map(Record::numbers).sum()
    }

    fn splits_most(&self) -> bool {
        self.split().next().is_some() && 2 * self.split().count() >= self.records.len()
    }

    fn is_even(&self) -> bool {
        let mut widths = self.split().map(|record| record.cells.len());
        widths.next().is_some_and(|first| widths.all(|width| width == first))
    }

    /// Whether most records are nothing but numbers.
    fn is_numeric(&self) -> bool {
        let numeric = self.split().filter(|record| record.cells().all(|cell| is_number(cell) || is_missing(cell)));
        2 * numeric.count() > self.records.len()
    }
}

/// The separator that Excel's first line `sep=;` names.
fn declared(text: &str) -> Option<char> {
    let mut rest = text.strip_prefix("sep=")?.chars();
    rest.next().filter(|&mark| mark != '\n' && mark != '"' && rest.next() == Some('\n'))
}

pub fn find(text: &str) -> Separator {
    if let Some(mark) = declared(text) {
        return Separator::Mark(mark);
    }
    let blanks = Trial::new(text, Separator::Blanks);
    let marks = MARKS.into_iter().map(|mark| Trial::new(text, Separator::Mark(mark))).filter(Trial::splits_most);
    // Of equals, `max_by_key` takes the last.
    let Some(best) = marks.rev().max_by_key(Trial::numbers) else { return Separator::Blanks };
    let aligned_by_tabs = best.separator == Separator::Mark('\t') && !best.is_even() && blanks.is_even();
    let blanks_do_better = match best.numbers() {
        0 => blanks.numbers() > 0,
        numbers => blanks.is_numeric() && (blanks.numbers() > numbers || aligned_by_tabs || !best.is_numeric()),
    };
    if blanks_do_better && (blanks.is_even() || !best.is_even() || best.separator != Separator::Mark('\t')) {
        Separator::Blanks
    } else {
        best.separator
    }
}
