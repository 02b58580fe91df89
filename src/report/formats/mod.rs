//! The formats that a run can be written in, and how much each can hold.

#[cfg(test)]
mod fuzz;

use std::io::Write;

use super::viewer::Viewer;
use crate::trace::export::{Csv, Dot, Perfetto, Ron, Vcd};
use crate::trace::{Error, Header, Sink};

/// The most values in a stored trace. `docs/traces.md` says how they are counted.
pub const RON_LIMIT: u64 = 50_000_000;

type Open = for<'a> fn(&'a Header, &'a mut dyn Write) -> Result<Box<dyn Sink + 'a>, Error>;

/// A format of traces.
pub struct Format {
    /// Of a file's name.
    pub ending: &'static str,
    /// The most values that the programs which open it cope with.
    pub limit: u64,
    /// Writes the opening, and gives the writer of the events.
    pub open: Open,
}

const FORMATS: [Format; 6] = [
    Format { ending: "ron", limit: RON_LIMIT, open: |header, out| Ok(Box::new(Ron::new(header, out)?)) },
    Format { ending: "html", limit: 15_000_000, open: |header, out| Ok(Box::new(Viewer::new(header, out)?)) },
    Format { ending: "json", limit: 10_000_000, open: |header, out| Ok(Box::new(Perfetto::new(header, out)?)) },
    Format { ending: "vcd", limit: 50_000_000, open: |header, out| Ok(Box::new(Vcd::new(header, out)?)) },
    Format { ending: "dot", limit: 5_000_000, open: |header, out| Ok(Box::new(Dot::new(header, out))) },
    Format { ending: "csv", limit: 10_000_000, open: |header, out| Ok(Box::new(Csv::new(header, out)?)) },
];

impl Format {
    pub fn with_ending(ending: &str) -> Option<Format> {
        FORMATS.into_iter().find(|format| format.ending.eq_ignore_ascii_case(ending))
    }
}
