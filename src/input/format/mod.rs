//! The file formats. A file is known by its content, so that standard input is read like any other.

pub mod json;
mod obj;
mod off;
mod ply;
mod qhull;
pub mod script;
pub mod table;
mod tsplib;
pub mod wkt;
mod xyz;

use super::request::Request;
use super::sheet::{MAX_LINE_CELLS, Sheet};
use super::text::trim;
use crate::base::Error;
use crate::base::wording::{counted, printable};

pub const BINARY_PLY: &str = "this is a binary PLY file; export it as ASCII";

pub const AXES: [&str; 3] = ["x", "y", "z"];

/// A line's number, from 1, and its text.
type Line<'a> = (u32, &'a str);

pub fn read(text: &str, request: &Request<'_>) -> Result<Sheet, Error> {
    if ply::recognises(text) {
        ply::read(text)
    } else if off::recognises(text) || request.ends_in("off") {
        off::read(text)
    } else if json::recognises(text, request.ending) {
        json::read(text, request, json::Lists::Spread)
    } else if tsplib::recognises(text) {
        tsplib::read(text)
    } else if obj::recognises(text) || request.ends_in("obj") {
        obj::read(text)
    } else if let Some(molecule) = xyz::Molecule::find(text, request) {
        molecule.read()
    } else if request.ends_in("xyz") {
        xyz::read_cloud(text, request)
    } else if let Some(counts) = qhull::Counts::find(text, request) {
        counts.read(text)
    } else {
        table::read(text, request)
    }
}

/// The lines that say something, without their `#` comments and the fences of Markdown.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let bare = text.lines().map(|line| trim(before(line, b'#')));
    (1..).zip(bare).filter(|(_, line)| !line.is_empty() && !line.starts_with("```"))
}

/// The line up to an ASCII character. On a short line this is quicker than a search by `split`.
fn before(line: &str, mark: u8) -> &str {
    line.bytes().position(|byte| byte == mark).map_or(line, |end| &line[..end])
}

/// One more than a row may have shows that there are too many.
fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().take(MAX_LINE_CELLS + 1).collect()
}

/// The count that a header gives in `word`.
fn count(line: u32, word: &str) -> Result<usize, Error> {
    word.parse().map_err(|_| Error::input(format!("`{}` is not a count", printable(word))).at_line(line))
}

/// Adds a point from the first words of a line, one for each named column.
fn push_point(sheet: &mut Sheet, line: u32, words: &[&str]) -> Result<(), Error> {
    let width = sheet.names.len();
    sheet.push(line, words.get(..width).ok_or_else(|| short_point(line, width, words.len()))?)
}

fn short_point(line: u32, needed: usize, found: usize) -> Error {
    Error::input(format!("a point needs {needed} numbers, but has {found}")).at_line(line)
}

/// What follows a model's vertices, such as its faces. It shows whether the vertices were counted right.
struct Remainder {
    /// The line that announces the vertices.
    count_line: u32,
    announced: usize,
    found: usize,
    /// Its first line, if that could be one more vertex.
    like_a_vertex: Option<u32>,
}

impl Remainder {
    /// Fails if a vertex would be lost. Any other miscount is a warning.
    fn check(&self) -> Result<Option<String>, Error> {
        let Remainder { count_line, announced, found, .. } = *self;
        if let Some(line) = self.like_a_vertex.filter(|_| found > announced) {
            return Err(uncounted_vertex(line, count_line));
        }
        Ok((announced != found).then(|| {
            format!(
                "the vertices that line {count_line} counts are followed by {}, and not by {announced}; a count is \
                 wrong, or the file was cut off",
                counted(found, "line")
            )
        }))
    }
}

fn uncounted_vertex(line: u32, count_line: u32) -> Error {
    Error::input(format!(
        "this is no face, but line {count_line} announces no more vertices; that count may be too small"
    ))
    .at_line(line)
}
