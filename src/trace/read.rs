//! Reading a RON trace one event at a time.
//!
//! The file is one RON value, which the `ron` crate would have to hold whole. This cuts the text at
//! the commas between events, however it is laid out, and lets `ron` read each piece.

use std::io::BufRead;

use serde::de::DeserializeOwned;

use super::Error;
use super::format::{Damage, End, Event, Header, VERSION};

/// Well above the nesting of any type, and well within the stack.
const MOST_NESTING: usize = 512;

/// A stored trace that is being read. All that it gives has passed the format's checks.
pub struct Reader<R> {
    text: Pieces<R>,
    /// The time of the latest event.
    time: u64,
}

impl<R: BufRead> Reader<R> {
    pub fn open(input: R) -> Result<(Header, Self), Error> {
        let mut text = Pieces { input, line: 1, piece_line: 1 };
        if text.peek()?.is_some_and(|byte| byte == 0xfe || byte == 0xff) {
            return Err(Error::bad("it was saved as UTF-16, and a trace is UTF-8"));
        }
        text.skip("\u{feff}")?;
        if !(text.skip("Trace")? && text.skip("(")? && text.skip("version")? && text.skip(":")?) {
            return Err(Error::bad("it is not a trace; `lockstep run PROGRAM --trace OUT.ron` writes one"));
        }
        let version: u64 = text.value()?;
        if version > u64::from(VERSION) {
            return Err(Error::bad(format!(
                "its format has version {version}, and this release reads up to version {VERSION}; \
                 open it with a newer Lockstep"
            )));
        } else if version == 0 {
            return Err(text.damaged("there is no version 0"));
        }
        text.expect(&["header", ":"])?;
        let header: Header = text.value()?;
        header.validate().map_err(|Damage(why)| text.damaged(format!("the header is damaged: {why}")))?;
        text.expect(&["events", ":", "["])?;
        Ok((header, Reader { text, time: 0 }))
    }

    /// The next event, or `None` when only the end is left.
    pub fn event(&mut self, header: &Header) -> Result<Option<Event>, Error> {
        if self.text.skip("]")? {
            return Ok(None);
        }
        let event: Event = self.text.value()?;
        header.validate_event(&event).map_err(|Damage(why)| self.damaged(format!("the event is damaged: {why}")))?;
        if event.time < std::mem::replace(&mut self.time, event.time) {
            return Err(self.damaged("the event comes before the one above it"));
        }
        Ok(Some(event))
    }

    pub fn end(&mut self, header: &Header) -> Result<End, Error> {
        self.text.expect(&[",", "end", ":"])?;
        let end: End = self.text.value()?;
        header.validate_end(&end).map_err(|Damage(why)| self.damaged(format!("the end is damaged: {why}")))?;
        self.text.expect(&[")"])?;
        self.text.skip_blanks()?;
        match self.text.peek()? {
            Some(_) => Err(Error::bad(format!("line {}: text follows the end of the trace", self.text.line))),
            None => Ok(end),
        }
    }

    /// An error about the part that was read last.
    pub fn damaged(&self, why: impl std::fmt::Display) -> Error {
        self.text.damaged(why)
    }
}

struct Pieces<R> {
    input: R,
    line: usize,
    /// The line on which the latest value starts.
    piece_line: usize,
}

impl<R: BufRead> Pieces<R> {
    fn damaged(&self, why: impl std::fmt::Display) -> Error {
        Error::bad(format!("line {}: {why}", self.piece_line))
    }

    fn cut_off(&self) -> Error {
        Error::bad(format!("line {}: the file is cut off before the end of the trace", self.line))
    }

    fn peek(&mut self) -> Result<Option<u8>, Error> {
        Ok(self.input.fill_buf().map_err(|error| Error::bad(error.to_string()))?.first().copied())
    }

    fn next(&mut self) -> Result<u8, Error> {
        let byte = self.peek()?.ok_or_else(|| self.cut_off())?;
        self.input.consume(1);
        self.line += usize::from(byte == b'\n');
        Ok(byte)
    }

    fn skip_comment(&mut self) -> Result<(), Error> {
        if [self.next()?, self.next()?] != *b"//" {
            return Err(Error::bad(format!("line {}: a comment in a trace starts with `//`", self.line)));
        }
        while self.peek()?.is_some_and(|byte| byte != b'\n' && byte != b'\r') {
            self.next()?;
        }
        Ok(())
    }

    fn skip_blanks(&mut self) -> Result<(), Error> {
        loop {
            match self.peek()? {
                Some(b'/') => self.skip_comment()?,
                Some(byte) if byte.is_ascii_whitespace() => drop(self.next()?),
                _ => return Ok(()),
            }
        }
    }

    /// Reads as much of `word` as comes next, and tells whether that was all of it.
    fn skip(&mut self, word: &str) -> Result<bool, Error> {
        self.skip_blanks()?;
        for byte in word.bytes() {
            if self.peek()? != Some(byte) {
                return Ok(false);
            }
            self.next()?;
        }
        Ok(true)
    }

    fn expect(&mut self, words: &[&str]) -> Result<(), Error> {
        for word in words {
            if !self.skip(word)? {
                self.peek()?.ok_or_else(|| self.cut_off())?;
                return Err(Error::bad(format!("line {}: expected `{word}`", self.line)));
            }
        }
        Ok(())
    }

    /// Reads a value, and the comma after it if there is one.
    fn value<T: DeserializeOwned>(&mut self) -> Result<T, Error> {
        self.skip_blanks()?;
        self.piece_line = self.line;
        let piece = self.piece()?;
        self.skip(",")?;
        ron::Options::default().with_recursion_limit(MOST_NESTING).from_bytes(&piece).map_err(|error| {
            Error::bad(format!("line {}: {}", self.piece_line + error.span.start.line.saturating_sub(1), error.code))
        })
    }

    /// The text up to the next comma or closing bracket that is outside all brackets and strings.
    fn piece(&mut self) -> Result<Vec<u8>, Error> {
        let mut piece = Vec::new();
        let (mut depth, mut in_string) = (0usize, false);
        loop {
            match (self.peek()?, in_string) {
                (Some(b'\\'), true) => piece.push(self.next()?),
                (Some(b'"'), _) => in_string = !in_string,
                (Some(b',' | b')' | b']' | b'}'), false) if depth == 0 => return Ok(piece),
                (Some(b'(' | b'[' | b'{'), false) => depth += 1,
                (Some(b')' | b']' | b'}'), false) => depth -= 1,
                (Some(b'/'), false) => self.skip_comment()?,
                _ => {}
            }
            piece.push(self.next()?);
        }
    }
}
