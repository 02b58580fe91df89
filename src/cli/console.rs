//! Printing. A closed pipe is no error: the reader has what it wanted.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::OnceLock;

use crate::base::{Diagnostics, Error};

/// The first reason why standard output took less than it was given.
static LOSS: OnceLock<Error> = OnceLock::new();

/// Prints a line on standard output.
pub fn say(text: impl Display) {
    let mut out = io::BufWriter::new(io::stdout().lock());
    note(writeln!(out, "{text}").and_then(|()| out.flush()));
}

/// Keeps the outcome of writing to standard output for [`loss`].
pub fn note(outcome: io::Result<()>) {
    if let Some(error) = outcome.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
        LOSS.get_or_init(|| Error::io(format!("cannot write to standard output: {error}")));
    }
}

/// Why some of what was printed is lost, if it is.
pub fn loss() -> Option<&'static Error> {
    LOSS.get()
}

/// Prints a line on standard error.
pub fn tell(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(text: impl Display) {
    tell(format_args!("warning: {text}"));
}

/// Prints diagnostics that do not stop the command, all as warnings.
pub fn warn_of(diagnostics: Diagnostics) {
    if !diagnostics.list.is_empty() {
        tell(format_args!("{}\n", diagnostics.into_warnings().render()));
    }
}

pub fn complain(error: &Error) {
    tell(format_args!("error: {error}"));
}
