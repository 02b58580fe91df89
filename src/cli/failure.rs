//! Exit statuses, and the errors that end a command.

use std::io::Write;

use serde_json::json;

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

/// A bad call, file or program.
#[derive(Debug)]
pub struct Failure(String);

impl<T: Into<String>> From<T> for Failure {
    /// The message may or may not begin with `error: `.
    fn from(message: T) -> Self {
        let message: String = message.into();
        Failure(message.strip_prefix("error: ").unwrap_or(&message).to_owned())
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl Failure {
    pub fn report(self, json: bool) -> Status {
        // A closed pipe leaves nobody to tell.
        let _ = writeln!(std::io::stderr(), "error: {}", self.0);
        if json {
            let _ = writeln!(std::io::stdout(), "{}", json!({ "error": { "message": self.0 } }));
        }
        Status::Bad
    }
}
