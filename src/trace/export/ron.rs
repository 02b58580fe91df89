//! The trace itself: one RON value, with an event on each line.

use std::io::{self, Write};

use ron::ser::PrettyConfig;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::trace::format::{End, Event, Header, Op, Place, VERSION};
use crate::trace::{Error, Sink, Written};

pub struct Ron<'a> {
    out: &'a mut dyn Write,
    /// Changes of phase that have been written, at time 0, with their text after the time. A trace of phases repeats a few
    /// of them up to millions of times, and putting each into words anew would take most of the run.
    changes: FxHashMap<(Place, Option<u32>, usize), (Event, String)>,
}

const MOST_CHANGES: usize = 4096;

/// A line for each field, and for each item of a list that is a field.
fn spread(value: &impl Serialize) -> io::Result<String> {
    ron::ser::to_string_pretty(value, PrettyConfig::new().depth_limit(2).new_line("\n")).map_err(io::Error::other)
}

impl<'a> Ron<'a> {
    pub fn new(header: &Header, out: &'a mut dyn Write) -> Result<Self, Error> {
        writeln!(out, "Trace(\nversion: {VERSION},\nheader: {},\nevents: [", spread(header)?)?;
        Ok(Ron { out, changes: FxHashMap::default() })
    }
}

impl Sink for Ron<'_> {
    fn event(&mut self, event: &Event) -> Result<(), Error> {
        let in_words = |event: &Event| ron::to_string(event).map_err(io::Error::other);
        if event.op != Op::Phase {
            return Ok(writeln!(self.out, "{},", in_words(event)?)?);
        }
        let (key, timeless) = ((event.at, event.core(false), event.depth), Event { time: 0, ..event.clone() });
        if self.changes.get(&key).is_none_or(|(known, _)| *known != timeless) {
            if self.changes.len() == MOST_CHANGES {
                self.changes.clear();
            }
            let rest = in_words(&timeless)?.split_off("(time:0".len()) + ",\n";
            self.changes.insert(key, (timeless, rest));
        }
        Ok(write!(self.out, "(time:{}{}", event.time, self.changes[&key].1)?)
    }

    fn end(&mut self, end: &End) -> Result<Written, Error> {
        writeln!(self.out, "],\nend: {},\n)", spread(end)?)?;
        Ok(Written::default())
    }
}
