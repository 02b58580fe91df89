//! Why a job was not done. An error is a value: layers pass it up and may add to its place, and only an edge prints it.

use std::fmt;
use std::sync::Arc;

use super::diagnostic::{Diagnostic, Diagnostics};
use super::source::Source;

/// What is to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The request: it names something unknown, or contradicts itself.
    Usage,
    /// A program, its problem or a claim: it does not compile, or they do not fit each other.
    Compile,
    /// The data: it cannot be read, or does not fit the program.
    Input,
    /// The size of the job, or data that steers a count. Nothing was run or counted.
    Refused,
    /// The run: it broke a rule of its machine, or gave a wrong answer.
    Run,
    /// A stored trace: it is damaged, or breaks the machine's rules.
    Trace,
    /// The host: a file cannot be read or written.
    Io,
}

/// A cause, with its kind and its place.
///
/// `Error::input("`4o` is no number").at_line(3).in_file("points.csv")` prints as
/// ``points.csv: line 3: `4o` is no number``. One that points into a program prints with the source underlined.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<String>,
    line: Option<u32>,
    diagnostics: Option<Diagnostics>,
}

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error(Box::new(Details { kind, message: message.into(), file: None, line: None, diagnostics: None }))
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Usage, message)
    }

    pub fn compile(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Compile, message)
    }

    pub fn input(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Input, message)
    }

    pub fn refused(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Refused, message)
    }

    pub fn trace(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Trace, message)
    }

    pub fn io(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Io, message)
    }

    /// An error that points into a program's `files`.
    pub fn in_source(kind: ErrorKind, diagnostic: Diagnostic, files: &Arc<[Source]>) -> Self {
        Error::new(kind, "").with_diagnostics(Diagnostics::new(files, vec![diagnostic]))
    }

    /// The diagnostics are printed after the message, which may be empty.
    pub fn with_diagnostics(mut self, diagnostics: Diagnostics) -> Self {
        self.0.diagnostics = Some(diagnostics);
        self
    }

    /// Names the line of a data file, from 1, unless an inner layer has.
    pub fn at_line(mut self, line: u32) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Names the file, unless an inner layer has.
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    /// Says first what the cause got in the way of, as in `--box: 4o is no number`.
    pub fn because_of(self, subject: impl fmt::Display) -> Self {
        let Details { kind, message, file, line, diagnostics } = *self.0;
        let cause = Error(Box::new(Details { kind, message, file, line, diagnostics: None })).to_string();
        let message = if cause.is_empty() { subject.to_string() } else { format!("{subject}: {cause}") };
        Error(Box::new(Details { kind, message, file: None, line: None, diagnostics }))
    }

    /// The text for a place where no edge puts `error: ` before it.
    pub fn in_full(&self) -> String {
        match self.diagnostics() {
            Some(diagnostics) if self.0.message.is_empty() => diagnostics.render(),
            _ => self.to_string(),
        }
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without its place.
    pub fn message(&self) -> &str {
        match self.0.diagnostics.as_ref().and_then(Diagnostics::first_error) {
            Some(first) if self.0.message.is_empty() => &first.message,
            _ => &self.0.message,
        }
    }

    pub fn line(&self) -> Option<u32> {
        self.0.line.or_else(|| Some(self.diagnostics()?.first_error()?.span?.line))
    }

    pub fn diagnostics(&self) -> Option<&Diagnostics> {
        self.0.diagnostics.as_ref()
    }
}

/// A program that does not compile.
impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        Error::compile("").with_diagnostics(diagnostics)
    }
}

/// The text that follows an edge's own `error: `.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, file, line, diagnostics, .. } = &*self.0;
        if let Some(file) = file {
            write!(f, "{file}: ")?;
        }
        if let Some(line) = line {
            write!(f, "line {line}: ")?;
        }
        match diagnostics {
            None => f.write_str(message),
            Some(diagnostics) if message.is_empty() => f.write_str(&diagnostics.render_after_label()),
            Some(diagnostics) => write!(f, "{message}\n{}", diagnostics.render()),
        }
    }
}

impl std::error::Error for Error {}
