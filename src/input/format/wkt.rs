//! Well-known text in a table's cells, such as `POINT (1 2)`. A geometry gives a row for each of its vertices.

use super::AXES;
use crate::base::Error;
use crate::base::wording::printable;
use crate::input::names::is_one_of;
use crate::input::numeral::is_missing;
use crate::input::sheet::Sheet;

const KINDS: [&str; 7] =
    ["POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON", "GEOMETRYCOLLECTION"];

fn strip_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then(|| rest.trim_start_matches([' ', '\u{a0}']))
}

/// PostGIS puts a reference system first, as in `SRID=4326;POINT(1 2)`.
fn without_system(text: &str) -> &str {
    let Some(rest) = strip_word(text, "SRID=") else { return text };
    rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(';').unwrap_or(text)
}

/// If the text begins with a geometry, its length in bytes. One whose brackets never close takes the whole line.
pub fn length(text: &str) -> Option<usize> {
    if !text.as_bytes().first().is_some_and(|first| b"PLMGS".contains(&first.to_ascii_uppercase())) {
        return None;
    }
    let rest = KINDS.iter().find_map(|kind| strip_word(without_system(text), kind))?;
    let rest = ["ZM", "Z", "M"].iter().find_map(|tag| strip_word(rest, tag)).unwrap_or(rest);
    let start = text.len() - rest.len();
    if strip_word(rest, "EMPTY").is_some() {
        return Some(start + "EMPTY".len());
    }
    // `Point (x)` is a column's name.
    let inside = rest.strip_prefix('(')?.trim_start_matches([' ', '(']);
    if inside.starts_with(char::is_alphabetic) && KINDS.iter().all(|kind| strip_word(inside, kind).is_none()) {
        return None;
    }
    let mut depth = 0;
    for (at, byte) in rest.bytes().enumerate() {
        match byte {
            b'(' => depth += 1,
            b')' if depth == 1 => return Some(start + at + 1),
            b')' => depth -= 1,
            b'\n' => return Some(start + at),
            _ => {}
        }
    }
    Some(text.len())
}

/// The columns that have a geometry among their first values, or a name that promises one.
pub fn columns(sheet: &Sheet) -> Vec<usize> {
    let holds_geometries = |&column: &usize| {
        let mut cells = (0..sheet.len().min(100)).map(|row| sheet.cell(row, column));
        let is_named = sheet.name(column).is_some_and(|name| is_one_of("wkt geom thegeom wkbgeometry", name));
        is_named || cells.any(|cell| length(cell).is_some())
    };
    (0..sheet.width()).filter(holds_geometries).collect()
}

/// The sheet with a row for each vertex, and the coordinates after its own columns. Those are filled only for a
/// geometry's first vertex, so that nothing is counted twice.
pub fn expand(sheet: &Sheet, column: usize) -> Result<Sheet, Error> {
    let width = sheet.width();
    let mut expanded = Sheet::named(&sheet.names);
    expanded.warnings.clone_from(&sheet.warnings);
    let mut dimension = 2;
    for row in 0..sheet.len() {
        let (line, geometry) = (sheet.line(row), sheet.cell(row, column));
        let damaged = || {
            Error::input(format!("`{}` is no geometry in WKT; --columns chooses other columns", printable(geometry)))
                .at_line(line)
        };
        let vertices = if is_missing(geometry) { Vec::new() } else { vertices(geometry).ok_or_else(damaged)? };
        let mut cells: Vec<_> = (0..width).map(|own| if own == column { "" } else { sheet.cell(row, own) }).collect();
        if vertices.is_empty() {
            expanded.push(line, &cells)?;
        }
        for vertex in vertices {
            dimension = dimension.max(vertex.len());
            cells.extend(vertex);
            expanded.push(line, &cells)?;
            cells = vec![""; width];
        }
    }
    expanded.names.resize(width, String::new());
    expanded.names.extend(AXES[..dimension].iter().map(|axis| (*axis).to_owned()));
    expanded.coordinates = (width..width + dimension).collect();
    Ok(expanded)
}

/// The coordinates of each vertex, without a measure and without the repeated vertex that closes a ring.
fn vertices(geometry: &str) -> Option<Vec<Vec<&str>>> {
    let is_balanced = geometry.matches('(').count() == geometry.matches(')').count();
    if length(geometry)? != geometry.len() || !is_balanced {
        return None;
    }
    let mut vertices: Vec<Vec<&str>> = Vec::new();
    let (mut has_rings, mut third_is_measure, mut list_start) = (false, false, 0);
    for piece in without_system(geometry).split_inclusive(['(', ',', ')']) {
        let content = piece.trim_end_matches(['(', ',', ')']).trim();
        if let Some(tag) = KINDS.iter().find_map(|kind| strip_word(content, kind)) {
            has_rings = content.to_ascii_uppercase().contains("POLYGON");
            third_is_measure = tag.eq_ignore_ascii_case("M");
        } else if !content.is_empty() && !content.eq_ignore_ascii_case("EMPTY") {
            let mut vertex: Vec<_> = content.split_whitespace().take(5).collect();
            if !(2..=4).contains(&vertex.len()) {
                return None;
            }
            vertex.truncate(if third_is_measure { 2 } else { 3 });
            let closes_ring = has_rings && piece.ends_with(')') && vertices.get(list_start) == Some(&vertex);
            if !closes_ring {
                vertices.push(vertex);
            }
        }
        if piece.ends_with('(') {
            list_start = vertices.len();
        }
    }
    Some(vertices)
}
