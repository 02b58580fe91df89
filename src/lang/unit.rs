//! A parsed program with the files that it uses, ready to compile under any settings.

use std::collections::BTreeMap;

use super::catalog::Loader;
use super::diagnostic::CompileError;
use super::kind::Kind;
use super::program::Program;
use super::source::{Source, Span};

/// What replaces a program's own choices when it is compiled.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Settings {
    pub machine: Option<Kind>,
    /// A name that is no parameter is an error.
    pub params: BTreeMap<String, i64>,
    /// The function to run instead of `main`. It may take one `int`, the run's seed.
    pub entry: Option<String>,
}

/// What follows `solves`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProblemName {
    BuiltIn(String),
    /// A path as written, relative to the top file.
    File(String),
}

/// A parsed program.
#[derive(Debug)]
pub struct Unit {
    /// The top file, then the files that it uses.
    pub files: std::sync::Arc<[Source]>,
    pub problem: Option<(ProblemName, Span)>,
    /// The text of each claim, between `claim` and the semicolon.
    pub claims: Vec<Span>,
}

impl Unit {
    pub fn parse(_top: Source, _loader: &dyn Loader) -> Result<Unit, CompileError> {
        todo!()
    }

    pub fn compile(&self, _settings: &Settings) -> Result<Program, CompileError> {
        todo!()
    }

    /// The names of the parameters.
    pub fn params(&self) -> Vec<&str> {
        todo!()
    }

    /// The names of the top file's functions.
    pub fn functions(&self) -> Vec<&str> {
        todo!()
    }
}
