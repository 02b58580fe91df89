//! Walking JSON's outer brackets. Only the values inside go to serde_json, so that each has its line.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;

use crate::input::text::line_ends;

/// A parsed value takes some fifty times the memory of its text.
const MAX_ROW_BYTES: usize = 8 << 20;

/// A place in the text.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a str,
    pub line: u32,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Cursor { rest: text, line: 1 }
    }

    fn advance(&mut self, bytes: usize) {
        self.line += line_ends(&self.rest[..bytes]);
        self.rest = &self.rest[bytes..];
    }

    /// Moves past blanks and comment lines, to the next character.
    pub fn peek(&mut self) -> Option<char> {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            if !["//", "#", "```"].iter().any(|mark| self.rest.starts_with(mark)) {
                return self.rest.chars().next();
            }
            self.advance(self.rest.find('\n').unwrap_or(self.rest.len()));
        }
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.advance(usize::from(found));
        found
    }

    pub fn expect(&mut self, wanted: char) -> Result<(), String> {
        if self.eat(wanted) {
            return Ok(());
        }
        let cause =
            if self.rest.is_empty() { "the file ends too soon".to_owned() } else { format!("expected `{wanted}`") };
        Err(format!("line {}: not valid JSON: {cause}", self.line))
    }

    pub fn skip(&mut self) -> Result<(), String> {
        self.parse::<IgnoredAny>(usize::MAX).map(drop)
    }

    /// A row, a cell or a key.
    pub fn value<T: DeserializeOwned>(&mut self) -> Result<T, String> {
        self.parse(MAX_ROW_BYTES)
    }

    fn parse<T: DeserializeOwned>(&mut self, limit: usize) -> Result<T, String> {
        self.peek();
        let window = &self.rest[..self.rest.floor_char_boundary(limit)];
        let mut stream = serde_json::Deserializer::from_str(window).into_iter();
        let next = stream.next();
        let at_end = next.as_ref().is_some_and(|parsed| match parsed {
            Ok(_) => stream.byte_offset() == window.len(),
            Err(error) => serde_json::Error::is_eof(error),
        });
        match next {
            _ if at_end && window.len() < self.rest.len() => {
                Err(format!("line {}: a row is longer than {} MiB, the limit", self.line, limit >> 20))
            }
            Some(Ok(value)) => {
                self.advance(stream.byte_offset());
                Ok(value)
            }
            Some(Err(error)) => {
                let message = error.to_string();
                let cause = message.split(" at line ").next().unwrap_or_default();
                Err(format!("line {}: not valid JSON: {cause}", self.line as usize + error.line().saturating_sub(1)))
            }
            None => Err(format!("line {}: not valid JSON: the file ends too soon", self.line)),
        }
    }

    /// Calls `item` at each item between the brackets. A last comma does no harm.
    pub fn list(
        &mut self,
        [open, close]: [char; 2],
        mut item: impl FnMut(&mut Self) -> Result<(), String>,
    ) -> Result<(), String> {
        self.expect(open)?;
        while !self.eat(close) {
            item(self)?;
            if self.peek() != Some(close) {
                self.expect(',')?;
            }
        }
        Ok(())
    }

    /// Whether an object whose keys number the rows begins here, which is how pandas writes a column.
    pub fn at_numbered_cells(mut self) -> bool {
        self.eat('{') && self.value::<String>().is_ok_and(|key| key.parse::<u64>().is_ok())
    }

    /// The next cell of a column, after its key if it has one. The brackets are known to match.
    pub fn next_cell(&mut self, keyed: bool) -> Result<Option<(Option<String>, Value)>, String> {
        if matches!(self.peek(), Some(']' | '}')) {
            return Ok(None);
        }
        let key = keyed.then(|| self.value()).transpose()?;
        self.eat(':');
        let cell = self.value()?;
        self.eat(',');
        Ok(Some((key, cell)))
    }

    /// Whether an array of arrays or objects begins here.
    pub fn at_rows(mut self) -> bool {
        self.eat('[') && matches!(self.peek(), Some('[' | '{'))
    }
}
