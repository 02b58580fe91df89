//! JSON and JSON Lines: a list of rows, an object that wraps one, or an object of columns.

mod cursor;
mod rows;

use std::borrow::Cow;

use cursor::Cursor;
use rows::{Builder, MAX_KEYS, cell};
use serde_json::Value;

use crate::base::wording::printable;
use crate::input::sheet::Sheet;

/// What Python and JavaScript write for numbers that JSON lacks.
const NON_NUMBERS: [&str; 3] = ["NaN", "-Infinity", "Infinity"];

/// A key of the outermost object, and where its value begins.
type Member<'a> = (String, Cursor<'a>);

pub fn recognises(text: &str, ending: &str) -> bool {
    let mut cursor = Cursor::new(text);
    let opens = cursor.eat('[') || cursor.eat('{');
    // A title or a header may begin with a bracket too.
    let goes_on = cursor.peek().is_some_and(|next| "[]{}\"-".contains(next) || next.is_ascii_digit());
    opens && (goes_on || cursor.rest.starts_with("null") || ending.contains("json"))
}

pub fn read(text: &str) -> Result<Sheet, String> {
    let text = quote_non_numbers(text);
    let (mut cursor, mut rows) = (Cursor::new(&text), Builder::default());
    let mut first = cursor;
    let single = first.skip().is_err() || first.peek().is_none();
    match cursor.peek() {
        Some('[') if single => array(&mut cursor, &mut rows)?,
        Some('{') if single => object(&mut cursor, &mut rows)?,
        _ => {
            while cursor.peek().is_some() {
                rows.row(cursor.line, &cursor.value()?)?;
                cursor.eat(',');
            }
        }
    }
    match cursor.peek() {
        Some(_) => Err(format!("line {}: text follows the end of the JSON", cursor.line)),
        None => Ok(rows.sheet),
    }
}

/// Makes `NaN` and `Infinity` strings, so that they are treated as in any other format.
fn quote_non_numbers(text: &str) -> Cow<'_, str> {
    if !NON_NUMBERS.iter().any(|word| text.contains(word)) {
        return text.into();
    }
    let (mut quoted, mut rest) = (String::with_capacity(text.len()), text);
    let (mut in_string, mut escaped) = (false, false);
    while let Some(next) = rest.chars().next() {
        if let Some(word) = NON_NUMBERS.into_iter().find(|word| !in_string && rest.starts_with(word)) {
            quoted.extend(["\"", word, "\""]);
            rest = &rest[word.len()..];
            continue;
        }
        in_string = next != '\n' && in_string != (next == '"' && !escaped);
        escaped = next == '\\' && !escaped;
        quoted.push(next);
        rest = &rest[next.len_utf8()..];
    }
    quoted.into()
}

fn array(cursor: &mut Cursor<'_>, rows: &mut Builder) -> Result<(), String> {
    // One line of JSON Lines looks like a column. A program that reads a list turns it back.
    if !cursor.at_rows() && !cursor.rest.trim_end().contains('\n') {
        return rows.row(cursor.line, &cursor.value()?);
    }
    cursor.list(['[', ']'], |cursor| rows.row(cursor.line, &cursor.value()?))
}

/// An object that is the whole file: a wrapper of the rows, columns, or one row.
fn object(cursor: &mut Cursor<'_>, rows: &mut Builder) -> Result<(), String> {
    let mut start = *cursor;
    let mut lists: Vec<Member<'_>> = Vec::new();
    cursor.list(['{', '}'], |cursor| {
        let key = cursor.value()?;
        cursor.expect(':')?;
        let is_array = cursor.peek() == Some('[');
        if is_array || cursor.at_numbered_cells() {
            lists.push((key, *cursor));
        }
        if lists.len() > MAX_KEYS {
            return Err(format!("line {}: the object has more than {MAX_KEYS} lists, the limit", cursor.line));
        }
        if is_array { cursor.list(['[', ']'], Cursor::skip) } else { cursor.skip() }
    })?;
    match lists.iter().filter(|(_, at)| at.at_rows()).collect::<Vec<_>>()[..] {
        [] if lists.is_empty() => rows.row(start.line, &start.value()?),
        [] => columns(lists).map(|sheet| rows.sheet = sheet),
        [&(_, mut list)] => {
            if let Some(&(_, mut names)) = lists.iter().find(|(key, at)| key == "columns" && !at.at_rows()) {
                let names: Value = names.value()?;
                rows.sheet = Sheet::named(&names.as_array().into_iter().flatten().map(cell).collect::<Vec<_>>());
            }
            array(&mut list, rows)
        }
        [(first, _), (second, at), ..] => {
            let (first, second) = (printable(first), printable(second));
            Err(format!("line {}: both `{first}` and `{second}` hold rows; keep one of them", at.line))
        }
    }
}

/// Reads the columns side by side.
fn columns(members: Vec<Member<'_>>) -> Result<Sheet, String> {
    let (names, mut cursors): (Vec<_>, Vec<_>) = members.into_iter().unzip();
    let keyed: Vec<_> = cursors.iter_mut().map(|cursor| !cursor.eat('[') && cursor.eat('{')).collect();
    let mut sheet = Sheet::named(&names);
    loop {
        cursors[0].peek();
        let line = cursors[0].line;
        let next = cursors.iter_mut().zip(&keyed).map(|(cursor, &keyed)| cursor.next_cell(keyed));
        let row = next.collect::<Result<Vec<_>, _>>()?;
        let key = |column: usize| row[column].as_ref().map(|(key, _)| key);
        if let Some(odd) = (1..row.len()).find(|&column| key(column) != key(0)) {
            let (first, other) = (sheet.label(0), sheet.label(odd));
            return Err(format!("line {}: the columns `{first}` and `{other}` have different rows", cursors[odd].line));
        }
        if row[0].is_none() {
            return Ok(sheet);
        }
        sheet.push(line, &row.iter().flatten().map(|(_, value)| cell(value)).collect::<Vec<_>>())?;
    }
}
