//! Qhull's point format: the dimension and perhaps a comment, the count, and then the coordinates.

use super::{lines, words};
use crate::input::decimal::is_number;
use crate::input::sheet::Sheet;

/// The dimension, the count's line and the count.
fn header(text: &str) -> Option<(usize, u32, usize)> {
    let mut lines = lines(text);
    let first = words(lines.next()?.1);
    let dimension = first[0].parse().ok().filter(|&dimension| dimension >= 2)?;
    let (line, count) = lines.next()?;
    // A column of integers begins in the same way, but goes on with one number to a line.
    let wide = words(lines.next()?.1).len() > 1;
    (wide && first.get(1).is_none_or(|word| !is_number(word))).then_some((dimension, line, count.parse().ok()?))
}

pub fn recognises(text: &str) -> bool {
    header(text).is_some()
}

pub fn read(text: &str) -> Result<Sheet, String> {
    let (dimension, header, count) = header(text).ok_or("the file has no dimension and count")?;
    let mut sheet = Sheet::default();
    for (number, line) in lines(text).skip(2) {
        let words = words(line);
        if !words.len().is_multiple_of(dimension) {
            return Err(format!(
                "line {number}: the dimension is {dimension}, but this line has {} numbers",
                words.len()
            ));
        }
        words.chunks(dimension).try_for_each(|point| sheet.push(number, point))?;
    }
    sheet.count = Some((header, count));
    Ok(sheet)
}
