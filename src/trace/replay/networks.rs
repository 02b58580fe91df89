//! The networks once more, written from `docs/machines.md`: their shapes, links, own elements and streams.

use crate::machine::Kind;
use crate::trace::format::{Array, Header, Side};

/// The processors of a machine that was asked for this many.
pub fn rounded(machine: Kind, asked: i64) -> Option<i64> {
    match machine {
        Kind::Mesh | Kind::Torus => (0..31).map(|level| 1 << (2 * level)).find(|square| *square >= asked),
        Kind::Hypercube => (0..62).map(|level| 1 << level).find(|cube| *cube >= asked),
        _ => Some(asked),
    }
}

/// The rows and the columns. Most machines are one row.
pub fn shape(header: &Header) -> (u32, u32) {
    let columns = match header.machine {
        Kind::Mesh | Kind::Torus => header.processors.isqrt(),
        _ => header.columns.unwrap_or(header.processors),
    };
    (header.processors / columns, columns)
}

/// The most links between two of the processors that are `awake`, or `None` if the machine is no network.
pub fn diameter(header: &Header, awake: u32) -> Option<u32> {
    let (rows, columns) = shape(header);
    match header.machine {
        Kind::Systolic => Some(awake.saturating_sub(1)),
        Kind::Mesh | Kind::SystolicGrid => Some((rows - 1) + (columns - 1)),
        Kind::Ring | Kind::Torus => Some(rows / 2 + columns / 2),
        Kind::Hypercube => Some(header.processors.ilog2()),
        _ => None,
    }
}

pub fn is_network(header: &Header) -> bool {
    diameter(header, header.processors).is_some()
}

pub fn has_link(machine: Kind, side: Side) -> bool {
    match machine {
        Kind::Mesh | Kind::Torus | Kind::SystolicGrid => true,
        Kind::Systolic | Kind::Ring => matches!(side, Side::West | Side::East),
        _ => false,
    }
}

/// The processor on that side, if there is one.
pub fn neighbour(header: &Header, processor: u32, side: Side) -> Option<u32> {
    let (rows, columns) = shape(header);
    let (row, column) = (processor / columns, processor % columns);
    let wraps = matches!(header.machine, Kind::Ring | Kind::Torus);
    let before = |place: u32, length: u32| if place > 0 { Some(place - 1) } else { wraps.then(|| length - 1) };
    let after = |place: u32, length: u32| if place + 1 < length { Some(place + 1) } else { wraps.then_some(0) };
    let (row, column) = match side {
        Side::North => (before(row, rows)?, column),
        Side::South => (after(row, rows)?, column),
        Side::West => (row, before(column, columns)?),
        Side::East => (row, after(column, columns)?),
    };
    Some(row * columns + column)
}

/// The processor across that bit of a hypercube, if it has the bit.
pub fn across(header: &Header, processor: u32, bit: i64) -> Option<u32> {
    (0..header.processors.ilog2().into()).contains(&bit).then(|| processor ^ (1 << bit))
}

/// Whether the processor's rules keep it from this row and column of a matrix.
pub fn is_foreign_place(header: &Header, processor: u32, row: i64, column: i64) -> bool {
    let (_, columns) = shape(header);
    let own = ((processor / columns).into(), (processor % columns).into());
    matches!(header.machine, Kind::Mesh | Kind::Torus) && (row, column) != own
}

/// Whether the processor may name this element by its index.
pub fn may_index(header: &Header, processor: u32, array: &Array, index: i64) -> bool {
    match (header.machine, array.columns.map(|columns| columns as i64)) {
        (Kind::Systolic | Kind::SystolicGrid, _) => false,
        (Kind::Mesh | Kind::Torus, Some(columns @ 1..)) => {
            !is_foreign_place(header, processor, index / columns, index % columns)
        }
        _ => !is_network(header) || index == i64::from(processor),
    }
}

/// Why a processor cannot take or emit.
pub enum NoElement {
    NoStream,
    PastTheEnd,
}

/// The index of the `nth` element of the processor's stream.
pub fn in_stream(header: &Header, processor: u32, array: &Array, nth: u64) -> Result<u64, NoElement> {
    let (rows, columns) = shape(header);
    let (row, column) = (processor / columns, processor % columns);
    let (is_on_side, place) = match array.side {
        None => (processor == 0 && matches!(header.machine, Kind::Ram | Kind::Systolic | Kind::SystolicGrid), 0),
        Some(Side::North) => (row == 0, column),
        Some(Side::South) => (row == rows - 1, column),
        Some(Side::West) => (column == 0, row),
        Some(Side::East) => (column == columns - 1, row),
    };
    let place = u64::from(place);
    let (has_stream, length, index) = match (array.side, array.columns) {
        // The header does not tell how many rows a matrix without columns has, and none of them has an element.
        (Some(Side::West | Side::East), Some(0)) => (true, 0, 0),
        (Some(Side::West | Side::East), Some(width)) => {
            (place < array.length / width, width, place.saturating_mul(width).saturating_add(nth))
        }
        (Some(_), Some(width)) => (place < width, array.length / width.max(1), nth * width + place),
        _ => (place == 0, array.length, nth),
    };
    if !is_on_side || !has_stream {
        return Err(NoElement::NoStream);
    }
    if nth < length { Ok(index) } else { Err(NoElement::PastTheEnd) }
}
