//! Traces: recording a run, reading it back, checking it again and exporting it.
//!
//! A trace is a [`Header`], a stream of [`Event`]s and an [`End`]. A run and a stored file both feed
//! that stream through a [`Pipe`] into a [`Sink`], so no reader needs the compiler or an engine.

mod attribution;
pub mod export;
pub mod format;
mod pipe;
mod profile;
mod read;
mod record;
mod registers;
mod replay;
mod restore;
mod select;

use crate::base;
pub use format::{End, Event, Header, Selection};
pub use pipe::{Pipe, Sink, Written};
pub use profile::Profile;
pub use read::Reader;
pub use record::Recording;
pub use replay::replay;
pub use restore::Restored;

/// Why a trace could not be read or written.
#[derive(Debug)]
pub enum Error {
    /// The output could not be written.
    Output(std::io::Error),
    /// What is wrong with the trace that was read, and where.
    Bad(base::Error),
    /// The trace passes its format's limit in this step.
    TooLarge { step: u64 },
}

impl Error {
    fn bad(why: impl Into<String>) -> Self {
        Error::Bad(base::Error::trace(why))
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Error::Output(error)
    }
}
