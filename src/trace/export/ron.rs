//! The trace itself: one RON value, with an event on each line.

use std::io::{self, Write};

use ron::ser::PrettyConfig;
use serde::Serialize;

use crate::trace::format::{End, Event, Header, VERSION};
use crate::trace::{Error, Sink, Written};

pub struct Ron<'a> {
    out: &'a mut dyn Write,
}

/// A line for each field, and for each item of a list that is a field.
fn spread(value: &impl Serialize) -> io::Result<String> {
    ron::ser::to_string_pretty(value, PrettyConfig::new().depth_limit(2).new_line("\n")).map_err(io::Error::other)
}

impl<'a> Ron<'a> {
    pub fn new(header: &Header, out: &'a mut dyn Write) -> Result<Self, Error> {
        writeln!(out, "Trace(\nversion: {VERSION},\nheader: {},\nevents: [", spread(header)?)?;
        Ok(Ron { out })
    }
}

impl Sink for Ron<'_> {
    fn event(&mut self, event: &Event) -> Result<(), Error> {
        Ok(writeln!(self.out, "{},", ron::to_string(event).map_err(io::Error::other)?)?)
    }

    fn end(&mut self, end: &End) -> Result<Written, Error> {
        writeln!(self.out, "],\nend: {},\n)", spread(end)?)?;
        Ok(Written::default())
    }
}
