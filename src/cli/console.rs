//! Printing. A closed pipe is no error: the reader has what it wanted.

use std::fmt::Display;
use std::io::Write;

use crate::base::{Diagnostics, Error};

/// Prints a line on standard output.
pub fn say(text: impl Display) {
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    let _ = writeln!(out, "{text}").and_then(|()| out.flush());
}

/// Prints a line on standard error.
pub fn tell(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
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
