//! Comment lines that are more than remarks: a header, where NumPy and gnuplot put it, or a row whose label begins
//! with a comment's mark.

use super::records::{Record, Records, Separator, comment, is_value, is_word};
use super::shape::{Shape, is_units, usual_names};
use crate::base::wording::{counted, printable};
use crate::input::names;
use crate::input::sheet::lines_text;

/// Only the last of the comments above a table are tried as its header.
const CANDIDATES: usize = 100;
/// Words that show a comment to be a phrase, even if it has a word for each column.
const PROSE: [&str; 10] = ["of", "the", "in", "for", "with", "and", "my", "this", "is", "are"];

fn split(said: &str, separator: Separator) -> Option<Record<'_>> {
    Records::new(said, separator).next()?.ok()
}

/// The columns' names, from a comment above `first_row`. One with the `asked` or the usual names is best, and any
/// other counts only if no more than comments and a count lie between it and the rows.
pub fn header(text: &str, first_row: u32, shape: &Shape, asked: &[&str]) -> Option<Vec<String>> {
    let above = text.lines().take(first_row as usize - 1).collect::<Vec<_>>();
    let mut best = None;
    let mut is_near = true;
    for line in above.into_iter().rev().take(CANDIDATES) {
        let Some(said) = comment(line) else {
            is_near &= line.trim().parse::<usize>().is_ok();
            continue;
        };
        let Some(record) = names_in(said, shape) else { continue };
        let is_asked = |name: &&&str| record.cells().any(|cell| names::plain(cell) == names::plain(name));
        let is_remark = is_units(&record) || record.cells().any(|cell| PROSE.contains(&cell));
        let rank = (asked.iter().filter(is_asked).count(), usual_names(&record) > 1, is_near && !is_remark);
        if rank > best.as_ref().map_or((0, false, false), |(rank, _)| *rank) {
            best = Some((rank, record));
        }
    }
    best.map(|(_, record)| record.cells().map(str::to_owned).collect())
}

/// A name for each column. The comment may have another separator than the rows, and words around the names.
fn names_in<'a>(said: &'a str, shape: &Shape) -> Option<Record<'a>> {
    let said = said.trim_start_matches(['#', '%', '/', '!']);
    let after_label = said.split_once(':').map(|(_, names)| names);
    let separators = [Separator::Mark(','), Separator::Mark(';'), shape.separator, Separator::Blanks];
    let is_header = |record: &Record<'_>| record.cells.len() == shape.width() && shape.may_be_header(record);
    let is_label = |record: &Record<'_>| record.cells().next().is_some_and(|first| first.ends_with(':'));
    let readings = [Some(said), after_label].into_iter().flatten();
    let mut records = readings.flat_map(|text| separators.into_iter().filter_map(|separator| split(text, separator)));
    let whole = records.find(|record| is_header(record) && !is_label(record));
    whole.or_else(|| {
        let words: Vec<_> = said.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).take(100).collect();
        let is_name = |word: &&str| names::is_usual(word) || names::is_row_number(word);
        let run = words.split(|word| !is_name(word)).find(|run| run.len() == shape.width() && run.len() > 1)?;
        Some(Record { line: 1, cells: run.iter().map(|word| (*word).into()).collect(), text: said })
    })
}

/// A warning that names the comments which have a row's shape. `first_line` is the first that is no comment.
pub fn hidden_rows(text: &str, shape: &Shape, first_line: u32) -> Option<String> {
    let is_row = |said: &str| {
        let Some(record) = split(said, shape.separator).filter(|record| shape.fits(record)) else { return false };
        let mut cells = shape.over_numbers(&record);
        // Between blanks, any remark has some cells.
        cells.clone().any(is_value) && (shape.separator != Separator::Blanks || !cells.any(is_word))
    };
    // In a single column, a cell such as `#ERROR` has no number beside it that would give it away.
    let is_lone_cell = |number: u32, line: &str| {
        let is_remark = ["# ", "// ", "```"].iter().any(|start| line.starts_with(start)) || line == "#";
        shape.width() == 1 && number > first_line && !is_remark
    };
    let is_hidden = |&(number, line): &(u32, &str)| {
        comment(line).is_some_and(|said| is_row(said) || is_lone_cell(number, line.trim()))
    };
    let hidden: Vec<_> = (1..).zip(text.lines()).filter(is_hidden).map(|(number, _)| number).collect();
    let example = printable(text.lines().nth(*hidden.first()? as usize - 1)?);
    let advice = if shape.numeric.first() == Some(&false) { "; quote the first cell to keep a row" } else { "" };
    let comments = counted(hidden.len(), "comment");
    Some(format!("skipped {comments} with the shape of a row ({}), such as `{example}`{advice}", lines_text(hidden)))
}
