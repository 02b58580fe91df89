//! Wavefront OBJ: the `v` statements. A backslash at the end of a line continues its statement on the next.

use super::{AXES, lines, push_point, words};
use crate::base::Error;
use crate::base::wording::counted;
use crate::input::sheet::{Sheet, check_line, lines_text};

const KEYWORDS: &str = "v vt vn vp f l p g o s mg mtllib usemtl maplib usemap cstype deg bmat step curv curv2 surf \
                        parm trim hole scrv sp end con bevel c_interp d_interp lod shadow_obj trace_obj ctech stech \
                        call csh";

/// The number of each statement's first line, and its words.
fn statements(text: &str) -> impl Iterator<Item = (u32, Vec<&str>)> + Clone {
    let mut lines = lines(text);
    std::iter::from_fn(move || {
        let (number, mut line) = lines.next()?;
        let mut statement = words(line.trim_end_matches('\\'));
        while line.ends_with('\\') && check_line(number, statement.len()).is_ok() {
            line = lines.next().map_or("", |(_, next)| next);
            statement.extend(words(line.trim_end_matches('\\')));
        }
        Some((number, statement))
    })
}

fn has_keyword(statement: &[&str]) -> bool {
    statement.first().is_none_or(|first| KEYWORDS.split(' ').any(|keyword| keyword == *first))
}

pub fn recognises(text: &str) -> bool {
    let opens_as_one = statements(text).take(20).all(|(_, statement)| has_keyword(&statement));
    opens_as_one && statements(text).any(|(_, statement)| matches!(statement[..], ["v", _, _, _, ..]))
}

pub fn read(text: &str) -> Result<Sheet, Error> {
    let mut sheet = Sheet::of_points(&AXES);
    let mut unknown = Vec::new();
    for (line, statement) in statements(text) {
        if let ["v" | "V", point @ ..] = &statement[..] {
            push_point(&mut sheet, line, point)?;
        } else if !has_keyword(&statement) {
            unknown.push(line);
        }
    }
    if !unknown.is_empty() {
        let count = counted(unknown.len(), "line");
        sheet.warnings.push(format!("skipped {count} with no keyword of OBJ ({})", lines_text(unknown)));
    }
    Ok(sheet)
}
