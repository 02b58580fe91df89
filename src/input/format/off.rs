//! Geomview's OFF: the vertices, without their colours or normals.

use super::{AXES, count, lines, push_point, words};
use crate::input::sheet::Sheet;

const KEYWORDS: [&str; 8] = ["OFF", "COFF", "NOFF", "CNOFF", "STOFF", "STCOFF", "STNOFF", "STCNOFF"];

pub fn recognises(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| KEYWORDS.contains(&split_keyword(line).0))
}

/// The counts may follow the keyword on its line, in some collections without a blank.
fn split_keyword(line: &str) -> (&str, &str) {
    line.split_at(line.find(|c: char| c.is_whitespace() || c.is_ascii_digit()).unwrap_or(line.len()))
}

pub fn read(text: &str) -> Result<Sheet, String> {
    let mut lines = lines(text);
    let beside = lines.next().map(|(number, line)| (number, split_keyword(line).1));
    let counts = beside.filter(|(_, rest)| !rest.is_empty()).or_else(|| lines.next());
    let (header, counts) = counts.ok_or("the OFF file ends before its counts")?;
    let counts = words(counts);
    let vertices = count(header, counts[0])?;
    let mut sheet = Sheet::named(&AXES);
    let mut width = None;
    for (number, line) in lines.take(vertices) {
        let words = words(line);
        // A face in a vertex's place shows that the count is too high.
        if *width.get_or_insert(words.len()) != words.len() {
            return Err(format!(
                "line {number}: this is not like the vertices before it; line {header} announces {vertices}"
            ));
        }
        push_point(&mut sheet, number, &words)?;
    }
    sheet.count = Some((header, vertices));
    Ok(sheet)
}
