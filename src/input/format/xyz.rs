//! The two formats called XYZ: a molecule, and a point cloud whose first three numbers are a position.

use super::{AXES, Line, push_point, table, words};
use crate::base::Error;
use crate::input::numeral::is_number;
use crate::input::request::Request;
use crate::input::sheet::Sheet;
use crate::input::text::trim;
use crate::input::{names, points};

/// The count of atoms, a line of any text, and a line for each atom with its element and its position.
pub struct Molecule<'a> {
    text: &'a str,
    count_line: u32,
    count: usize,
    comment: &'a str,
    /// 1 if the atoms' lines begin with an element, and otherwise 0.
    first_coordinate: usize,
}

fn numbered_lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).zip(text.lines().map(trim))
}

fn is_filled((_, line): &Line<'_>) -> bool {
    !line.is_empty() && !line.starts_with('#') && !line.starts_with("```")
}

/// Whether the words are an element such as `C` or `Fe2`, and three numbers.
fn is_named_atom(words: &[&str]) -> bool {
    words.len() > 3 && words[0].starts_with(char::is_alphabetic) && words[1..4].iter().all(|word| is_number(word))
}

fn is_numbered_atom(words: &[&str]) -> bool {
    words.len() == 4 && words[0].parse::<u8>().is_ok_and(|number| (1..=118).contains(&number))
}

impl<'a> Molecule<'a> {
    pub fn find(text: &'a str, request: &Request<'_>) -> Option<Molecule<'a>> {
        let mut lines = numbered_lines(text);
        let (count_line, count) = lines.find(is_filled)?;
        let count = count.parse().ok()?;
        let (_, comment) = lines.next()?;
        let atoms = lines.filter(is_filled);
        let first = words(atoms.clone().next()?.1);
        let remarks = words(comment);
        let is_header = remarks.len() == first.len() && remarks.iter().filter(|word| names::is_usual(word)).count() > 1;
        let is_count_right = || atoms.clone().count() == count;
        let molecule = Molecule { text, count_line, count, comment, first_coordinate: 1 };
        if is_header || request.header == Some(true) {
            None
        } else if is_named_atom(&first) {
            // Without the ending, labelled rows with more numbers may be anything, and `--columns` counts the label.
            let is_likely = request.ends_in("xyz") || (first.len() == 4 && request.columns.is_empty());
            (is_likely && (!is_named_atom(&remarks) || is_count_right())).then_some(molecule)
        } else if request.ends_in("xyz") && first.len() >= AXES.len() && is_count_right() {
            let has_elements = atoms.take(1000).all(|(_, line)| is_numbered_atom(&words(line)));
            Some(Molecule { first_coordinate: usize::from(has_elements), ..molecule })
        } else {
            None
        }
    }

    pub fn read(&self) -> Result<Sheet, Error> {
        let properties = self.comment.split_once("Properties=").map(|(_, rest)| rest.trim_start_matches('"'));
        if properties.is_some_and(|properties| properties.split(':').nth(3) != Some("pos")) {
            let cause = "`Properties` must list the element and then `pos`, which is the only order that is read";
            return Err(Error::input(cause).at_line(self.count_line + 1));
        }
        let mut sheet = Sheet::of_points(&AXES);
        sheet.count = Some((self.count_line, self.count));
        for (number, line) in numbered_lines(self.text).skip(self.count_line as usize + 1).filter(is_filled) {
            if sheet.len() == self.count && line.parse::<usize>().is_ok() {
                return Err(Error::input("a second frame begins here; keep one frame in the file").at_line(number));
            }
            push_point(&mut sheet, number, words(line).get(self.first_coordinate..).unwrap_or_default())?;
        }
        Ok(sheet)
    }
}

/// A table in which normals, colours or a label may stand beside the position.
pub fn read_cloud(text: &str, request: &Request<'_>) -> Result<Sheet, Error> {
    let mut sheet = table::read(text, request)?;
    if sheet.names.iter().any(|name| names::is_usual(name)) {
        return Ok(sheet);
    }
    let numeric = sheet.numeric_columns();
    if let Some(&first) = numeric.first().filter(|_| numeric.len() > AXES.len() && request.columns.is_empty()) {
        let doubt = points::doubt_about_counter(&sheet, first, AXES.len());
        sheet.warnings.extend(doubt);
    }
    sheet.names = vec![String::new(); sheet.width()];
    for (column, axis) in numeric.into_iter().zip(AXES) {
        sheet.names[column] = axis.to_owned();
    }
    Ok(sheet)
}
