//! Tables in Markdown, with prose around them, as nanobench and hyperfine write them.

use super::lookup;
use crate::base::Error;
use crate::input::format::table::is_rule;
use crate::input::numeral::is_number;
use crate::input::sheet::{MAX_LINE_CELLS, Sheet};

/// A header's line and cells, and those of each row.
struct Table<'a> {
    line: u32,
    names: Vec<&'a str>,
    rows: Vec<(u32, Vec<&'a str>)>,
}

/// The cells of a line. One with code in it stands for the code alone, without a remark such as nanobench's `Unstable`.
fn cells(line: &str) -> Vec<&str> {
    let line = line.trim();
    let inner = line.strip_prefix('|').unwrap_or(line);
    let inner = inner.strip_suffix('|').unwrap_or(inner);
    let mut previous = ' ';
    let is_bar = |c: char| std::mem::replace(&mut previous, c) != '\\' && c == '|';
    let bare = inner.split(is_bar).map(|cell| cell.split('`').nth(1).unwrap_or(cell).trim().trim_matches('*'));
    bare.take(MAX_LINE_CELLS + 1).collect()
}

fn tables(text: &str) -> Vec<Table<'_>> {
    let mut tables: Vec<Table<'_>> = Vec::new();
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| line.contains('|')).peekable();
    while let Some((number, line)) = lines.next() {
        let is_header = lines.peek().is_some_and(|(next, rule)| *next == number + 1 && is_rule(rule));
        let cells = cells(line);
        match tables.last_mut() {
            _ if is_rule(line) => {}
            _ if is_header && !cells.iter().any(|cell| is_number(cell)) => {
                tables.push(Table { line: number, names: cells, rows: Vec::new() });
            }
            Some(table) if cells.iter().any(|cell| !cell.is_empty()) => table.rows.push((number, cells)),
            _ => {}
        }
    }
    tables
}

impl Table<'_> {
    /// nanobench begins a new table for each title, which heads the last column.
    fn continues(&self, first: &Table<'_>) -> bool {
        let last = self.names.len() - 1;
        let has_titles = self.rows.iter().all(|(_, cells)| cells.get(last).is_none_or(|cell| !is_number(cell)));
        self.names == first.names
            || (has_titles && first.names.len() == last + 1 && self.names[..last] == first.names[..last])
    }
}

/// The rows of the first table that has the `quantity`, and of those with the same header. `None` if there is no table.
pub fn read(text: &str, quantity: &str) -> Result<Option<Sheet>, Error> {
    let tables = tables(text);
    let has_quantity = |table: &&Table<'_>| lookup::quantity(&Sheet::named(&table.names), quantity).is_ok();
    let Some(first) = tables.iter().find(has_quantity).or(tables.first()) else { return Ok(None) };
    let mut sheet = Sheet::named(&first.names);
    sheet.separator = Some('|');
    for table in &tables {
        if !table.continues(first) {
            sheet.warnings.push(format!("line {}: this table has other columns, and was left out", table.line));
            continue;
        }
        for (line, cells) in &table.rows {
            if cells.len() != first.names.len() {
                let cause = format!("the header has {} cells, but this row has {}", first.names.len(), cells.len());
                return Err(Error::input(cause).at_line(*line));
            }
            sheet.push(*line, cells)?;
        }
    }
    Ok(Some(sheet))
}
