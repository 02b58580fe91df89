//! ASCII PLY: the vertex element, with its properties as columns. A property that is a list makes no column.

use super::{AXES, BINARY_PLY, Line, Remainder, count, lines, words};
use crate::base::Error;
use crate::input::sheet::Sheet;

/// An `element` of the header. Each of its items takes one line.
struct Element<'a> {
    name: &'a str,
    line: u32,
    count: usize,
    properties: Vec<Property<'a>>,
}

enum Property<'a> {
    Single(&'a str),
    /// A length, and then so many values.
    List,
}

pub fn recognises(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| line.eq_ignore_ascii_case("ply"))
}

pub fn read(text: &str) -> Result<Sheet, Error> {
    let mut lines = lines(text);
    let elements = header(&mut lines)?;
    let place = elements.iter().position(|element| element.name == "vertex");
    let place = place.ok_or_else(|| Error::input("the PLY file has no vertices"))?;
    let total = |elements: &[Element<'_>]| elements.iter().fold(0_usize, |sum, one| sum.saturating_add(one.count));
    let vertex = &elements[place];

    let mut sheet = Sheet::named(&vertex.names());
    let column = |axis: &&str| sheet.names.iter().position(|name| name.eq_ignore_ascii_case(axis));
    sheet.coordinates = AXES.iter().map_while(column).collect();
    sheet.count = Some((vertex.line, vertex.count));
    for (number, line) in lines.by_ref().skip(total(&elements[..place])).take(vertex.count) {
        let cells = vertex.single_values(line).ok_or_else(|| {
            Error::input(format!("this is no vertex with the properties that follow line {}", vertex.line))
        });
        sheet.push(number, &cells.map_err(|error| error.at_line(number))?)?;
    }

    let like_a_vertex = lines.clone().next().filter(|(_, line)| vertex.single_values(line).is_some());
    let like_a_vertex = like_a_vertex.map(|(number, _)| number);
    let announced = total(&elements[place + 1..]);
    let remainder = Remainder { count_line: vertex.line, announced, found: lines.count(), like_a_vertex };
    sheet.warnings.extend(remainder.check()?);
    Ok(sheet)
}

impl<'a> Element<'a> {
    fn names(&self) -> Vec<&'a str> {
        let name = |property: &Property<'a>| if let Property::Single(name) = property { Some(*name) } else { None };
        self.properties.iter().filter_map(name).collect()
    }

    /// `None` if the line has other values than the properties need.
    fn single_values<'l>(&self, line: &'l str) -> Option<Vec<&'l str>> {
        let mut words = line.split_whitespace();
        let mut values = Vec::new();
        for property in &self.properties {
            let word = words.next()?;
            match property {
                Property::Single(_) => values.push(word),
                Property::List => {
                    for _ in 0..word.parse::<usize>().ok()? {
                        words.next()?;
                    }
                }
            }
        }
        words.next().is_none().then_some(values)
    }
}

fn header<'a>(lines: &mut impl Iterator<Item = Line<'a>>) -> Result<Vec<Element<'a>>, Error> {
    let mut elements: Vec<Element<'a>> = Vec::new();
    for (line, text) in lines {
        match (&words(text)[..], elements.last_mut()) {
            (["end_header"], _) => return Ok(elements),
            (["format", format, ..], _) if format.starts_with("binary") => return Err(Error::input(BINARY_PLY)),
            (["element", name, size], _) => {
                elements.push(Element { name, line, count: count(line, size)?, properties: Vec::new() });
            }
            (["property", "list", ..], Some(element)) => element.properties.push(Property::List),
            (["property", .., name], Some(element)) => element.properties.push(Property::Single(name)),
            _ => {}
        }
    }
    Err(Error::input("the PLY file has no `end_header`"))
}
