//! The file formats. A file is known by its content, so that standard input is read like any other.

mod json;
mod obj;
mod off;
mod ply;
mod qhull;
pub mod script;
mod table;
mod tsplib;
mod xyz;

use super::sheet::{MAX_LINE_CELLS, Sheet};
use super::text::trim;
use crate::base::wording::printable;

pub const BINARY_PLY: &str = "this is a binary PLY file; export it as ASCII";

const AXES: [&str; 3] = ["x", "y", "z"];

/// A line's number, from 1, and its text.
type Line<'a> = (u32, &'a str);

/// `ending` is that of the file's name, in lower case.
pub fn read(text: &str, ending: &str) -> Result<Sheet, String> {
    if ply::recognises(text) {
        ply::read(text)
    } else if off::recognises(text) {
        off::read(text)
    } else if json::recognises(text, ending) {
        json::read(text)
    } else if tsplib::recognises(text) {
        tsplib::read(text)
    } else if obj::recognises(text, ending) {
        obj::read(text)
    } else if ending == "xyz" {
        xyz::read(text)
    } else if qhull::recognises(text) {
        qhull::read(text)
    } else {
        table::read(text)
    }
}

/// The lines that say something, without their `#` comments and the fences of Markdown.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let bare = text.lines().map(|line| trim(line.split('#').next().unwrap_or(line)));
    (1..).zip(bare).filter(|(_, line)| !line.is_empty() && !line.starts_with("```"))
}

/// One more than a row may have shows that there are too many.
fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().take(MAX_LINE_CELLS + 1).collect()
}

/// The count that a header gives in `word`.
fn count(line: u32, word: &str) -> Result<usize, String> {
    word.parse().map_err(|_| format!("line {line}: `{}` is not a count", printable(word)))
}

/// Adds a point from the first words of a line, one for each named column.
fn push_point(sheet: &mut Sheet, line: u32, words: &[&str]) -> Result<(), String> {
    let width = sheet.names.len();
    let short = || format!("line {line}: a point needs {width} numbers, but has {}", words.len());
    sheet.push(line, words.get(..width).ok_or_else(short)?)
}
