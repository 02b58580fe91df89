//! The columns of points: which is x, which is y, and which is no coordinate at all.

use super::columns::{self, Choice, Named, only_column};
use super::format::AXES;
use super::names::{self, Meaning, Part, System};
use super::numeral::scan;
use super::request::Rows;
use super::sheet::Sheet;
use crate::base::Error;

/// The columns whose names make up one point.
pub fn by_name(sheet: &Sheet, rows: Rows) -> Option<Choice> {
    let widths = rows.widths();
    let mut found = columns::only_shape(sheet, |group| {
        let coordinate = |axis| {
            let with = |part| only_column(group, |meaning| meaning.axis == Some(axis) && meaning.part == part);
            with(Part::Plain).or_else(|| with(Part::Centre))
        };
        let axes = AXES.len().min(*widths.end());
        let found: Vec<_> = (0..axes).map_while(coordinate).collect();
        (found.len() >= axes.min(*widths.start()) && is_position(sheet, group)).then_some(found)
    })?;
    let mut warnings = Vec::new();
    if found.len() == 3 && matches!(rows, Rows::AnyPoints { .. }) {
        let further = columns::matching(sheet, |name| names::is_one_of("w t u v", name));
        if further.iter().any(|&column| !names::is_one_of("w", &sheet.names[column])) {
            let listed = columns::list(sheet, &further);
            warnings.push(format!("took {listed} for further coordinates; --columns chooses the coordinates"));
        }
        found.extend(further);
    }
    widths.contains(&found.len()).then_some(Choice { warnings, ..Choice::new(found) })
}

/// `pickup_lon` and `origin.x` are positions, but `error_x` and `speed_x` are not.
fn is_position(sheet: &Sheet, group: &[Named]) -> bool {
    group.iter().all(|(column, meaning)| {
        meaning.qualifier.is_empty() || meaning.system != System::Cartesian || sheet.names[*column].contains('.')
    })
}

/// Puts the only numeric columns in the order that their names give, or else leaves them in the file's order.
pub fn by_position(sheet: &Sheet, found: Vec<usize>, rows: Rows) -> Result<Choice, Error> {
    let named = columns::meanings(sheet, found.iter().copied());
    let along = |axis| only_column(&named, |meaning| meaning.axis == Some(axis) && meaning.part != Part::Size);
    if let Some(arranged) = (0..found.len()).map(along).collect() {
        return Ok(Choice::new(arranged));
    }
    // Where a point has any number of coordinates, their order does not change the answer.
    if matches!(rows, Rows::Points(_)) && found.len() <= AXES.len() {
        for (position, (column, meaning)) in named.iter().enumerate() {
            if plain_axis(meaning).is_some_and(|axis| axis != position && axis < found.len()) {
                return Err(Error::input(format!(
                    "by its position, the column `{}` would be read as {}; give the order with --columns: {}",
                    sheet.label(*column),
                    AXES[position],
                    columns::list(sheet, &found)
                )));
            }
        }
    }
    let warnings = found.iter().filter_map(|&column| doubt_about_counter(sheet, column, found.len())).collect();
    Ok(Choice { warnings, ..Choice::new(found) })
}

/// The axis of a name that says nothing else.
fn plain_axis(meaning: &Meaning) -> Option<usize> {
    meaning.axis.filter(|_| meaning.part == Part::Plain && meaning.qualifier.is_empty())
}

/// A warning if the column seems to number the rows. In the plane, 1, 2, 3, ... is the usual x of a series.
pub fn doubt_about_counter(sheet: &Sheet, column: usize, dimension: usize) -> Option<String> {
    let is_counter = sheet.name(column).is_some_and(names::is_row_number) || (dimension > 2 && counts(sheet, column));
    is_counter.then(|| {
        let label = sheet.label(column);
        format!("column {label} seems to number the rows, but was read as a coordinate; choose with --columns")
    })
}

/// Whether the column goes up by 1 in each row.
fn counts(sheet: &Sheet, column: usize) -> bool {
    let number = |row: usize| scan(sheet.cell(row, column)).ok()?.0.integer();
    let goes_up =
        |row: usize| number(row - 1).zip(number(row)).is_some_and(|(last, own)| own.checked_sub(last) == Some(1));
    sheet.len() > 2 && (1..sheet.len()).all(goes_up)
}
