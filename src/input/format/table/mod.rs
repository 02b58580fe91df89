//! CSV, TSV and tables set out with blanks.

mod heading;
mod records;
mod separator;

use heading::Heading;
use records::{Record, Records, Separator, comment};

use crate::base::wording::{counted, printable};
use crate::input::decimal::is_number;
use crate::input::names;
use crate::input::sheet::Sheet;

/// Above a header, a lone number in this range may be a year and no count.
const YEARS: std::ops::Range<usize> = 1900..2200;

pub fn read(text: &str) -> Result<Sheet, String> {
    let separator = separator::find(text);
    let mut records = Records::new(text, separator);
    if text.starts_with("sep=") {
        records.next();
    }
    let opening: Vec<_> = records.clone().opening().collect::<Result<_, _>>()?;
    let heading = heading::find(text, &opening, separator)?;
    let mut sheet = Sheet::named(&heading.names);
    sheet.semicolons = separator == Separator::Mark(';');
    sheet.warnings.clone_from(&heading.warnings);
    for record in records.skip(heading.length) {
        let record = record?;
        check(&record, &heading, separator)?;
        sheet.push(record.line, &record.cells[..record.filled()])?;
    }
    drop_footer(&mut sheet);
    sheet.warnings.extend(hidden_rows(text, &heading, separator));
    sheet.count = heading.count.filter(|(_, count)| heading.names.is_empty() || !YEARS.contains(count));
    Ok(sheet)
}

/// Where the first column holds text, a label such as `#12` turns its row into a comment.
fn hidden_rows(text: &str, heading: &Heading, separator: Separator) -> Option<String> {
    if heading.numeric.first() != Some(&false) {
        return None;
    }
    let is_row = |said: &str| {
        let record = Records::new(said, separator).next().and_then(Result::ok);
        !said.starts_with(' ') && record.is_some_and(|record| heading.is_plain_row(&record))
    };
    let mut hidden = (1..).zip(text.lines()).filter(|(_, line)| comment(line).is_some_and(is_row));
    let (number, line) = hidden.next()?;
    let rows = counted(1 + hidden.count(), "row");
    Some(format!(
        "took {rows} for comments, first line {number}: `{}`; quote the first cell to keep a row",
        printable(line)
    ))
}

fn check(record: &Record<'_>, heading: &Heading, separator: Separator) -> Result<(), String> {
    if record.filled() > 0 && !heading.fits(record) {
        return Err(misfit(record, heading.numeric.len(), "the table"));
    }
    let unsettled = separator == Separator::Blanks && heading.names.is_empty() && record.cells.len() > 1;
    match record.cells().find(|cell| unsettled && cell.contains(',') && is_number(cell)) {
        Some(cell) => Err(format!(
            "line {}: the separator is ambiguous: `{}` may be one number or two; \
             use decimal points, or put semicolons between the cells",
            record.line,
            printable(cell)
        )),
        None => Ok(()),
    }
}

fn misfit(record: &Record<'_>, width: usize, whose: &str) -> String {
    let separators = [",", ";", "\t"].iter().any(|mark| record.cells().any(|cell| cell.contains(mark)));
    let hint = if record.cells.len() > width && record.text.contains(',') {
        "; a comma as both the separator and a mark inside numbers or text is ambiguous"
    } else if record.cells.len() < width && (separators || record.cells[0].contains(' ')) {
        "; it seems to use another separator"
    } else {
        ""
    };
    let (line, text, cells) = (record.line, printable(record.text), counted(record.cells.len(), "cell"));
    format!("line {line}: `{text}` has {cells}, but {whose} has {width}{hint}")
}

/// Drops what a spreadsheet leaves under its rows: empty ones, and a total.
fn drop_footer(sheet: &mut Sheet) {
    while let Some(last) = sheet.len().checked_sub(1) {
        if names::is_one_of("total totals grandtotal sum", sheet.cell(last, 0)) {
            sheet.warnings.push(format!("line {} was taken for a total, and left out", sheet.line(last)));
        } else if sheet.row(last).next().is_some() {
            break;
        }
        sheet.pop();
    }
}
