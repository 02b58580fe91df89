//! XYZ: a table whose first three numbers are a position. Normals, colours or an element's symbol may stand beside them.

use super::{AXES, table};
use crate::input::names;
use crate::input::sheet::Sheet;

pub fn read(text: &str) -> Result<Sheet, String> {
    let mut sheet = table::read(text)?;
    if !sheet.names.iter().any(|name| names::is_usual(name)) {
        sheet.names = vec![String::new(); sheet.width()];
        for (column, axis) in sheet.numeric_columns().into_iter().zip(AXES) {
            sheet.names[column] = axis.to_owned();
        }
    }
    Ok(sheet)
}
