//! GeoJSON, as in RFC 7946: a row for each vertex of each geometry.
//!
//! The vertex that closes a polygon's ring repeats the first, and is left out. A feature's properties are columns of
//! its first row only, so that nothing is counted twice. A feature without a geometry is a row without a position.

use std::borrow::Cow;

use super::cursor::{Cursor, Member, member};
use super::rows::Builder;
use crate::base::Error;
use crate::base::wording::printable;
use crate::input::format::AXES;

fn kind<'a>(members: &[Member<'a>]) -> Cow<'a, str> {
    member(members, "type").and_then(|mut kind| kind.cell().ok()).unwrap_or_default()
}

/// The members of an object. Any other value has none.
fn members_of(mut value: Cursor<'_>) -> Result<Vec<Member<'_>>, Error> {
    if value.peek() == Some('{') { value.members() } else { Ok(Vec::new()) }
}

/// How many lists lie around a position in this kind of geometry.
fn nesting(kind: &str) -> Option<u8> {
    match kind {
        "Point" => Some(0),
        "MultiPoint" | "LineString" => Some(1),
        "MultiLineString" | "Polygon" => Some(2),
        "MultiPolygon" => Some(3),
        _ => None,
    }
}

fn is_geometry(members: &[Member<'_>]) -> bool {
    let kind = kind(members);
    kind == "GeometryCollection" || (nesting(&kind).is_some() && member(members, "coordinates").is_some())
}

/// Whether the object is GeoJSON, or has a geometry as a feature does.
pub fn recognises(members: &[Member<'_>]) -> bool {
    let has_geometry = |geometry| members_of(geometry).is_ok_and(|geometry| is_geometry(&geometry));
    ["Feature", "FeatureCollection", "Topology"].contains(&kind(members).as_ref())
        || is_geometry(members)
        || member(members, "geometry").is_some_and(has_geometry)
}

/// Adds the rows of an object that begins on `line`.
pub fn read<'a>(members: &[Member<'a>], line: u32, rows: &mut Builder<'a>) -> Result<(), Error> {
    let before = rows.sheet.len();
    match kind(members).as_ref() {
        "Topology" => return Err(Error::input("this is TopoJSON; convert it to GeoJSON").at_line(line)),
        "FeatureCollection" => {
            let missing = || Error::input("the FeatureCollection has no `features`").at_line(line);
            return member(members, "features").ok_or_else(missing)?.each_item(|feature| {
                let line = feature.line;
                if feature.peek() == Some('{') { read(&feature.members()?, line, rows) } else { rows.add(feature) }
            });
        }
        _ if is_geometry(members) => geometry(members, line, rows)?,
        _ => feature(members, line, rows)?,
    }
    if rows.sheet.len() == before { rows.end_row(line) } else { Ok(()) }
}

fn feature<'a>(members: &[Member<'a>], line: u32, rows: &mut Builder<'a>) -> Result<(), Error> {
    let properties = match member(members, "properties") {
        Some(properties) => members_of(properties)?,
        None => members.iter().filter(|(key, _)| key != "geometry" && key != "type").cloned().collect(),
    };
    for (key, mut value) in properties {
        let is_taken = AXES.iter().any(|axis| key.eq_ignore_ascii_case(axis));
        rows.place_under(&if is_taken { format!("properties.{key}").into() } else { key }, &mut value)?;
    }
    let own = member(members, "geometry").map(members_of).transpose()?.unwrap_or_default();
    if own.is_empty() { Ok(()) } else { geometry(&own, line, rows) }
}

fn geometry<'a>(members: &[Member<'a>], line: u32, rows: &mut Builder<'a>) -> Result<(), Error> {
    let kind = kind(members);
    if let Some(mut parts) = member(members, "geometries").filter(|_| kind == "GeometryCollection") {
        return parts.each_item(|part| geometry(&part.members()?, line, rows));
    }
    let Some((nesting, mut coordinates)) = nesting(&kind).zip(member(members, "coordinates")) else {
        return Err(
            Error::input(format!("`{}` is no geometry of GeoJSON, or is incomplete", printable(&kind))).at_line(line)
        );
    };
    if coordinates.peek() != Some('[') {
        return Ok(());
    }
    vertices(&mut coordinates, nesting, kind.ends_with("Polygon"), rows)
}

fn vertices<'a>(cursor: &mut Cursor<'a>, nesting: u8, has_rings: bool, rows: &mut Builder<'a>) -> Result<(), Error> {
    let mut add = |position: Vec<Cow<'a, str>>, line: u32| {
        if position.is_empty() {
            return Ok(());
        }
        rows.set_position(position, line)?;
        rows.end_row(line)
    };
    match nesting {
        0 => add(position(cursor)?, cursor.line),
        1 => {
            let mut first = None;
            cursor.each_item(|item| {
                let line = item.line;
                let position = position(item)?;
                let closes_ring = has_rings && item.peek() == Some(']') && first.as_ref() == Some(&position);
                first.get_or_insert_with(|| position.clone());
                if closes_ring { Ok(()) } else { add(position, line) }
            })
        }
        _ => cursor.each_item(|part| vertices(part, nesting - 1, has_rings, rows)),
    }
}

/// Longitude, latitude and perhaps a height. Anything after them is no coordinate.
fn position<'a>(cursor: &mut Cursor<'a>) -> Result<Vec<Cow<'a, str>>, Error> {
    let mut position = Vec::new();
    cursor.each_item(|item| {
        position.push(item.cell()?);
        position.truncate(AXES.len());
        Ok(())
    })?;
    Ok(position)
}
