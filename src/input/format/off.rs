//! Geomview's OFF: the vertices, without their normals, colours or texture coordinates.
//!
//! The keyword is `[ST][C][N][4][n]OFF`, and may be missing. After `n` comes the dimension, and `4` adds a homogeneous
//! coordinate. Then come the counts of vertices, faces and edges, the vertices, and the faces.

use super::{AXES, Line, Remainder, before, count, lines, short_point, uncounted_vertex, words};
use crate::base::Error;
use crate::input::decimal::Decimal;
use crate::input::sheet::Sheet;

/// What stands before the vertices.
struct Header {
    is_homogeneous: bool,
    dimension: usize,
    /// The line of the counts.
    line: u32,
    vertices: usize,
    faces: Option<usize>,
}

/// The letters before `OFF`, and what follows it. In some collections the counts follow without a blank.
fn split_keyword(line: &str) -> Option<(&str, &str)> {
    let (prefix, rest) = line.split_once("OFF")?;
    let is_prefix = prefix.len() <= 6 && prefix.chars().all(|letter| "STCN4n".contains(letter));
    let rest = rest.trim_start();
    let goes_on = rest.is_empty() || rest.starts_with(|c: char| c.is_ascii_digit()) || rest == "BINARY";
    (is_prefix && goes_on).then_some((prefix, rest))
}

/// Some writers mark their comments with `//`.
fn bare_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let bare = lines(text).map(|(number, line)| (number, before(line, b'/')));
    bare.filter(|(_, line)| !line.is_empty())
}

pub fn recognises(text: &str) -> bool {
    bare_lines(text).next().is_some_and(|(_, line)| split_keyword(line).is_some())
}

pub fn read(text: &str) -> Result<Sheet, Error> {
    let mut lines = bare_lines(text);
    let header = header(&mut lines)?;
    let mut sheet = Sheet::of_points(AXES.get(..header.dimension).unwrap_or_default());
    sheet.count = Some((header.line, header.vertices));
    let announced = format!("line {} announces {} vertices", header.line, header.vertices);
    let mut width = None;
    for (number, line) in lines.by_ref().take(header.vertices) {
        let words = words(line);
        // A face in a vertex's place shows that the count is too high.
        if *width.get_or_insert(words.len()) != words.len() {
            return Err(Error::input(format!("this is not like the vertices before it; {announced}")).at_line(number));
        }
        let weight = words.get(header.dimension).and_then(|weight| weight.parse().ok());
        if header.is_homogeneous && weight != Some(Decimal::from(1)) {
            let cause = "the homogeneous coordinate is not 1; divide the others by it first";
            return Err(Error::input(cause).at_line(number));
        }
        match words.get(..header.dimension) {
            Some(point) => sheet.push(number, point)?,
            None => return Err(short_point(number, header.dimension, words.len())),
        }
    }
    let mut remainder = Remainder { count_line: header.line, announced: 0, found: 0, like_a_vertex: None };
    for (number, line) in lines {
        if remainder.found == 0 && !is_face(line, header.vertices) {
            return Err(uncounted_vertex(number, header.line));
        }
        if remainder.found == 0 && Some(words(line).len()) == width {
            remainder.like_a_vertex = Some(number);
        }
        remainder.found += 1;
    }
    remainder.announced = header.faces.unwrap_or(remainder.found);
    sheet.warnings.extend(remainder.check()?);
    Ok(sheet)
}

fn header<'a>(lines: &mut impl Iterator<Item = Line<'a>>) -> Result<Header, Error> {
    let mut next = || lines.next().ok_or_else(|| Error::input("the OFF file ends before its counts"));
    let (mut line, first) = next()?;
    let (prefix, rest) = split_keyword(first).unwrap_or(("", first));
    if rest == "BINARY" {
        return Err(Error::input("this is a binary OFF file; export it as ASCII"));
    }
    let has_dimension = prefix.contains('n');
    let mut numbers = words(rest);
    while numbers.len() <= usize::from(has_dimension) {
        let text;
        (line, text) = next()?;
        numbers.extend(words(text));
    }
    let dimension = if has_dimension { count(line, numbers.remove(0))? } else { 3 };
    let faces = numbers.get(1).map(|faces| count(line, faces)).transpose()?;
    Ok(Header { is_homogeneous: prefix.contains('4'), dimension, line, vertices: count(line, numbers[0])?, faces })
}

/// A face is a count and so many indices of vertices, and then perhaps a colour.
fn is_face(line: &str, vertices: usize) -> bool {
    let mut numbers = line.split_ascii_whitespace().map(|word| word.parse::<usize>().ok());
    let Some(corners @ 1..) = numbers.next().flatten() else { return false };
    // Some writers count the vertices from 1.
    numbers.take(corners).flatten().filter(|&index| index <= vertices).count() == corners
}
