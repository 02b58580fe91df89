//! ASCII PLY: the vertex element, with its properties as columns.

use super::{BINARY_PLY, Line, count, lines, words};
use crate::input::sheet::Sheet;

/// An `element` of the header.
struct Element<'a> {
    name: &'a str,
    line: u32,
    count: usize,
    properties: Vec<&'a str>,
}

pub fn recognises(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| line.eq_ignore_ascii_case("ply"))
}

pub fn read(text: &str) -> Result<Sheet, String> {
    let mut lines = lines(text);
    let elements = header(&mut lines)?;
    let place = elements.iter().position(|element| element.name == "vertex").ok_or("the PLY file has no vertices")?;
    let before = elements[..place].iter().fold(0_usize, |sum, element| sum.saturating_add(element.count));
    let vertex = &elements[place];
    let mut sheet = Sheet::named(&vertex.properties);
    for (number, line) in lines.skip(before).take(vertex.count) {
        let (words, width) = (words(line), vertex.properties.len());
        if words.len() != width {
            return Err(format!("line {number}: a vertex has {width} properties, but this one has {}", words.len()));
        }
        sheet.push(number, &words)?;
    }
    sheet.count = Some((vertex.line, vertex.count));
    Ok(sheet)
}

fn header<'a>(lines: &mut impl Iterator<Item = Line<'a>>) -> Result<Vec<Element<'a>>, String> {
    let mut elements = Vec::new();
    for (line, text) in lines {
        match words(text)[..] {
            ["end_header"] => return Ok(elements),
            ["format", format, ..] if format.starts_with("binary") => return Err(BINARY_PLY.to_owned()),
            ["element", name, size] => {
                elements.push(Element { name, line, count: count(line, size)?, properties: vec![] })
            }
            ["property", .., name] => elements.last_mut().into_iter().for_each(|element| element.properties.push(name)),
            _ => {}
        }
    }
    Err("the PLY file has no `end_header`".to_owned())
}
