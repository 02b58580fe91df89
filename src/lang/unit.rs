//! A parsed program with the files that it uses, ready to compile under any settings.

use std::collections::BTreeMap;

use petgraph::graph::{DiGraph, NodeIndex};

use super::ast::{File, ItemKind, Use};
use super::catalog::Loader;
use super::limits;
use super::names::Names;
use super::program::Program;
use super::{lower, syntax};
use crate::base::stack::recurse;
use crate::base::{Diagnostic, Error, ErrorKind, Source, Span};
use crate::machine::Kind;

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
    pub(super) syntax: Vec<File>,
    pub(super) names: Names,
}

impl Unit {
    pub fn parse(top: Source, loader: &dyn Loader) -> Result<Unit, Error> {
        let mut files = vec![top];
        let (syntax, names) = recurse(|| parse_all(&mut files, loader))
            .map_err(|error| Error::in_source(ErrorKind::Compile, error, &files[..].into()))?;
        let (problem, claims) = (syntax[0].problem.clone(), syntax[0].claims.clone());
        Ok(Unit { files: files.into(), problem, claims, syntax, names })
    }

    pub fn compile(&self, settings: &Settings) -> Result<Program, Error> {
        let program = recurse(|| lower::program(self, settings))
            .map_err(|error| Error::in_source(ErrorKind::Compile, error, &self.files))?;
        tracing::info!(file = self.files[0].name, instructions = program.instructions(), "compiled");
        Ok(program)
    }

    /// The machine that the program names.
    pub fn machine(&self) -> Option<Kind> {
        self.syntax[0].machine.as_ref().map(|machine| machine.kind)
    }

    /// The names of the parameters.
    pub fn params(&self) -> Vec<&str> {
        let items = self.syntax.iter().flat_map(|file| &file.items);
        items.filter(|item| matches!(item.kind, ItemKind::Param(_))).map(|item| item.name.text.as_str()).collect()
    }

    /// The names of the top file's functions.
    pub fn functions(&self) -> Vec<&str> {
        let items = self.syntax[0].items.iter();
        items.filter(|item| matches!(item.kind, ItemKind::Function(_))).map(|item| item.name.text.as_str()).collect()
    }
}

/// Parses `files[0]`, and adds and parses all that it uses.
fn parse_all(files: &mut Vec<Source>, loader: &dyn Loader) -> Result<(Vec<File>, Names), Diagnostic> {
    let mut syntax: Vec<File> = Vec::new();
    let mut imports = DiGraph::new();
    imports.add_node(());
    while let Some(source) = files.get(syntax.len()) {
        let index = syntax.len();
        if source.text.len() > limits::SOURCE_BYTES {
            let message = format!("{} is longer than {} bytes", source.name, limits::SOURCE_BYTES);
            return Err(Diagnostic::unplaced(message).help("split it into files, and join them with `use`"));
        }
        let file = syntax::parse(&source.text, index as u32)?;
        let machine = file.machine.as_ref().map(|machine| machine.span);
        let top_only = machine.or(file.problem.as_ref().map(|(_, span)| *span)).or(file.claims.first().copied());
        if let Some(span) = top_only.filter(|_| index > 0) {
            return Err(Diagnostic::new(span, "a used file cannot hold `machine`, `solves` or `claim`")
                .help("move the shared functions into a file of their own, and use that"));
        }
        for used in &file.uses {
            let source = load(used, files, loader)?;
            let target = files.iter().position(|known| known.text == source.text).unwrap_or_else(|| {
                files.push(source);
                imports.add_node(()).index()
            });
            if files.len() > limits::FILES {
                return Err(Diagnostic::new(used.span, format!("a program has at most {} files", limits::FILES)));
            }
            imports.update_edge(NodeIndex::new(index), NodeIndex::new(target), ());
        }
        syntax.push(file);
    }
    let names = Names::new(&syntax, &imports)?;
    Ok((syntax, names))
}

fn load(used: &Use, files: &[Source], loader: &dyn Loader) -> Result<Source, Diagnostic> {
    if !used.built_in {
        return loader
            .beside(&files[used.span.file as usize].name, &used.path)
            .map_err(|why| Diagnostic::new(used.span, why.to_string()));
    }
    loader.file(&used.path).cloned().ok_or_else(|| {
        let known: Vec<String> = loader.built_in().iter().map(Source::use_path).collect();
        Diagnostic::new(used.span, format!("there is no built-in file `{}`", used.path))
            .help("`lockstep list --libraries` shows them; a file of your own goes in quotes")
            .suggest(used.span.text(files), known.iter().map(String::as_str))
    })
}
