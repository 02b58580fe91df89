//! Exit statuses, and reporting the error that ends a command.

use serde_json::json;

use super::console::{complain, say};
use crate::base::{Error, ErrorKind};

/// How a command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Fine = 0,
    /// A fault, a wrong answer or a refuted claim.
    Wrong = 1,
    /// A bad call, file or program, or a size that is refused.
    Bad = 2,
    Inconclusive = 3,
}

impl Status {
    pub fn of(error: &Error) -> Status {
        if error.kind() == ErrorKind::Run { Status::Wrong } else { Status::Bad }
    }
}

/// Prints why the command was not done.
pub fn fail(error: &Error, json: bool) -> Status {
    complain(error);
    if json {
        say(json!({ "error": { "message": error.to_string() } }));
    }
    Status::Bad
}
