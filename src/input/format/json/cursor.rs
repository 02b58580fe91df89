//! Walking through JSON without building its values. A number stays the text that the file has, so no digit is lost,
//! and every value has its line.
//!
//! What scripts write for JSON is accepted too: `NaN`, `Infinity`, a comma after the last item, and comment lines.

use std::borrow::Cow;

use crate::base::Error;
use crate::base::wording::printable;
use crate::input::text::trim;

/// The most brackets inside one another.
const MAX_DEPTH: u8 = 128;

/// A place in the text. A copy can look ahead, or come back to a value later.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    rest: &'a str,
    pub line: u32,
    depth: u8,
}

/// A key, and where its value begins.
pub type Member<'a> = (Cow<'a, str>, Cursor<'a>);

/// Where the value of this key begins.
pub fn member<'a>(members: &[Member<'a>], key: &str) -> Option<Cursor<'a>> {
    members.iter().find(|(own, _)| own == key).map(|(_, value)| *value)
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Cursor { rest: text, line: 1, depth: 0 }
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::input(cause).at_line(self.line)
    }

    fn invalid(&self, cause: &str) -> Error {
        let cause = if self.rest.is_empty() { "the file ends too soon" } else { cause };
        self.error(format!("not valid JSON: {cause}"))
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(bytes);
        taken
    }

    /// Moves past blanks and comment lines, to the next character.
    pub fn peek(&mut self) -> Option<char> {
        loop {
            let next = self.rest.chars().next()?;
            let skipped = match next {
                '"' | ',' | ':' | '[' | ']' | '{' | '}' | '0'..='9' => return Some(next),
                // A sequence of JSON texts has a record separator before each.
                _ if next.is_whitespace() || next == '\u{1e}' || next == '\u{feff}' => next.len_utf8(),
                _ if ["//", "#", "```"].iter().any(|mark| self.rest.starts_with(mark)) => {
                    self.rest.find('\n').unwrap_or(self.rest.len())
                }
                _ => return Some(next),
            };
            self.line += u32::from(next == '\n');
            self.take(skipped);
        }
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.take(usize::from(found));
        found
    }

    fn expect(&mut self, wanted: char) -> Result<(), Error> {
        if self.eat(wanted) { Ok(()) } else { Err(self.invalid(&format!("expected `{wanted}`"))) }
    }

    /// The next character after this opening bracket, if the bracket is here.
    pub fn inside(mut self, bracket: char) -> Option<char> {
        if self.eat(bracket) { self.peek() } else { None }
    }

    fn string(&mut self) -> Result<Cow<'a, str>, Error> {
        if self.peek() != Some('"') {
            return Err(self.invalid("expected a key in quotes"));
        }
        let bytes = self.rest.as_bytes();
        let (mut end, mut has_escapes) = (1, false);
        loop {
            match bytes.get(end) {
                Some(b'"') => break,
                Some(b'\\') => (end, has_escapes) = (end + 2, true),
                Some(b'\n') | None => return Err(self.invalid("a quote is opened and never closed")),
                Some(_) => end += 1,
            }
        }
        let quoted = self.take(end + 1);
        if !has_escapes {
            return Ok(quoted[1..end].into());
        }
        serde_json::from_str::<String>(quoted).map(Cow::from).map_err(|_| self.invalid("a string has a bad escape"))
    }

    /// A value as a table's cell. `null` is empty, and a list or an object is only hinted at.
    pub fn cell(&mut self) -> Result<Cow<'a, str>, Error> {
        match self.peek() {
            Some('"') => Ok(match self.string()? {
                Cow::Borrowed(text) => trim(text).into(),
                Cow::Owned(text) => trim(&text).to_owned().into(),
            }),
            Some('[') => self.skip().map(|()| "[...]".into()),
            Some('{') => self.skip().map(|()| "{...}".into()),
            _ => self.literal().map(Cow::from),
        }
    }

    fn literal(&mut self) -> Result<&'a str, Error> {
        let is_numeric = |byte: &u8| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.' | b'e' | b'E');
        let numeric = self.rest.bytes().take_while(is_numeric).count();
        let letters = self.rest.bytes().skip(numeric).take_while(u8::is_ascii_alphanumeric).count();
        let word = &self.rest[..numeric + letters];
        let cell = match word {
            "" => return Err(self.invalid("expected a value")),
            _ if letters == 0 => word,
            "null" => "",
            "true" | "false" | "NaN" | "-NaN" | "Infinity" | "-Infinity" => word,
            _ => return Err(self.invalid(&format!("`{}` is no value", printable(word)))),
        };
        self.take(word.len());
        Ok(cell)
    }

    pub fn skip(&mut self) -> Result<(), Error> {
        match self.peek() {
            Some('[') => self.each_item(Cursor::skip),
            Some('{') => self.each_member(|_, value| value.skip()),
            Some('"') => self.string().map(drop),
            _ => self.literal().map(drop),
        }
    }

    /// Calls `visit` at each item of a list. It must move past the item.
    pub fn each_item(&mut self, visit: impl FnMut(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        self.between(['[', ']'], visit)
    }

    /// Calls `visit` at each value of an object, with its key. It must move past the value.
    pub fn each_member(
        &mut self,
        mut visit: impl FnMut(Cow<'a, str>, &mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.between(['{', '}'], |cursor| {
            let key = cursor.string()?;
            cursor.expect(':')?;
            cursor.peek();
            visit(key, cursor)
        })
    }

    fn between(
        &mut self,
        [open, close]: [char; 2],
        mut visit: impl FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.depth == MAX_DEPTH {
            return Err(self.invalid(&format!("more than {MAX_DEPTH} brackets are open")));
        }
        self.expect(open)?;
        self.depth += 1;
        while !self.eat(close) {
            visit(self)?;
            if self.peek() != Some(close) {
                self.expect(',')?;
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// Moves past an object, and gives its members.
    pub fn members(&mut self) -> Result<Vec<Member<'a>>, Error> {
        let mut members = Vec::new();
        self.each_member(|key, value| {
            super::check_keys(members.len(), value.line)?;
            members.push((key, *value));
            value.skip()
        })?;
        Ok(members)
    }

    /// Whether an object whose keys number the rows begins here, as pandas writes one.
    pub fn at_numbered_members(mut self) -> bool {
        self.eat('{') && self.string().is_ok_and(|key| key.parse::<u64>().is_ok())
    }

    /// Whether such an object holds rows, and not columns that happen to have numbers for names.
    pub fn at_numbered_rows(mut self) -> bool {
        let is_numbered = self.at_numbered_members() && self.eat('{') && self.string().is_ok() && self.eat(':');
        is_numbered && self.peek() != Some('[') && !self.at_numbered_members()
    }

    /// Whether a list of lists or of objects begins here.
    pub fn at_rows(self) -> bool {
        matches!(self.inside('['), Some('[' | '{'))
    }

    /// The next key and cell of a column, from inside its brackets, which are known to match.
    /// In a list the key is empty.
    pub fn next_cell(&mut self, has_keys: bool) -> Result<Option<[Cow<'a, str>; 2]>, Error> {
        if matches!(self.peek(), Some(']' | '}')) {
            return Ok(None);
        }
        let key = if has_keys { self.string()? } else { "".into() };
        self.eat(':');
        let cell = self.cell()?;
        self.eat(',');
        Ok(Some([key, cell]))
    }
}
