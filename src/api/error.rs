//! What can go wrong.

use std::fmt;
use std::sync::Arc;

use crate::base::Source;
use crate::engine::{self, FaultKind};

/// Why there is no result. It prints as the command line's message does, with the source underlined.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    fault: Option<Box<Fault>>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A program, its problem or a claim does not compile, or they do not fit each other.
    Compile,
    /// Nothing was run or counted: the input does not fit the program or is too large, or data steers the count.
    Refused,
    /// The run broke a rule of the machine. [`Error::fault`] says which.
    Fault,
    /// No claim was judged, because one of the runs made for that broke a rule, did not end or gave a wrong answer.
    FailedCheck,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Error { kind, message: cause.to_string().trim_end().to_owned(), fault: None }
    }

    pub(super) fn refused(cause: impl fmt::Display) -> Self {
        Error::new(ErrorKind::Refused, cause)
    }

    pub(super) fn of_fault(fault: engine::Fault, files: &Arc<[Source]>) -> Self {
        let error = Error::new(ErrorKind::Fault, fault.error(files));
        let file = files[fault.span.file as usize].name.clone();
        Error { fault: Some(Box::new(Fault { fault, file })), ..error }
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The broken rule, if the kind is [`ErrorKind::Fault`].
    pub fn fault(&self) -> Option<&Fault> {
        self.fault.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// `unwrap` and `main` print this form, and the underlined source is of no use with its line ends escaped.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.kind, self.message)
    }
}

impl std::error::Error for Error {}

/// The first rule that a run broke.
#[derive(Clone, Debug)]
pub struct Fault {
    fault: engine::Fault,
    file: String,
}

impl Fault {
    /// The rule.
    pub fn kind(&self) -> FaultKind {
        self.fault.kind
    }

    /// The step, from 1.
    pub fn step(&self) -> u64 {
        self.fault.step
    }

    /// The source file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line in that file, from 1.
    pub fn line(&self) -> u32 {
        self.fault.span.line
    }

    /// The processor at fault, or the two that clash, ascending.
    pub fn processors(&self) -> &[u64] {
        &self.fault.processors
    }

    /// The word of memory, such as `a[0]`, if the rule is about one.
    pub fn location(&self) -> Option<&str> {
        self.fault.location.as_deref()
    }
}
