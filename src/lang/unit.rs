//! A parsed program with the files that it uses, ready to compile under any settings.

use std::collections::BTreeMap;
use std::sync::Arc;

use petgraph::graph::{DiGraph, NodeIndex};

use super::ast::{File, ItemKind, Use};
use super::catalog::Loader;
use super::claim::{Claim, Floor};
use super::names::{Declarations, ItemId, Meaning, resolve};
use super::{Extent, limits, syntax};
use crate::base::stack::recurse;
use crate::base::{Diagnostic, Diagnostics, Error, Source, Span};
use crate::machine::Kind;

/// Besides `main`, a problem's file is entered at each function whose name starts with this, at the validator and at
/// the judge.
pub const GENERATOR: &str = "generate_";
pub const VALIDATOR: &str = "validate";
pub const JUDGE: &str = "judge";

/// Whether the host may call a function of this name.
pub fn is_entry(name: &str) -> bool {
    ["main", VALIDATOR, JUDGE].contains(&name) || name.starts_with(GENERATOR)
}

/// What replaces a program's own choices when it is compiled.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Settings {
    pub machine: Option<Kind>,
    /// A name that is no parameter is an error.
    pub params: BTreeMap<String, i64>,
    /// These replace the values after `param NAME =`, and `params` replaces them in turn. Other names are ignored.
    pub defaults: BTreeMap<String, i64>,
    /// The function to run instead of `main`. It may take one `int`, the run's seed.
    pub entry: Option<String>,
    /// Other sizes for the compiled program to have in place of its own.
    pub sizes: Option<Substitution>,
}

/// With the `names` `["n"]` and the `values` `[Size(0) - 1, Size(0)]`, a program's `n` is one less than the new n, and
/// its second size is the new n. No price changes, since a size costs nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Substitution {
    pub names: Vec<String>,
    /// One for each of [`Unit::sizes`].
    pub values: Vec<Extent>,
}

/// What follows `solves`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProblemName {
    BuiltIn(String),
    /// A path as written, relative to the top file.
    File(String),
}

/// A function of the top file, as a problem's file needs to know it.
pub struct FunctionHead<'a> {
    pub name: &'a str,
    pub parameters: usize,
    /// The `///` comment above it.
    pub about: String,
}

/// A parsed program, which may have mistakes.
#[derive(Debug)]
pub struct Unit {
    /// The top file, then the files that it uses.
    pub files: Arc<[Source]>,
    pub problem: Option<(ProblemName, Span)>,
    /// One tree for each file.
    pub(super) syntax: Vec<File>,
    pub(super) declarations: Declarations,
    /// Each `use` that could be followed, with its index into `files`.
    pub(super) used_files: Vec<(Span, u32)>,
    /// Those that show without a look at any name's uses. Each of them stops the program.
    pub(super) mistakes: Vec<Diagnostic>,
}

impl Unit {
    /// Parses `top`, and loads and parses all that it uses.
    pub fn parse(top: Source, loader: &dyn Loader) -> Unit {
        let mut reader =
            Reader { loader, files: vec![top], imports: DiGraph::new(), used_files: Vec::new(), mistakes: Vec::new() };
        reader.imports.add_node(());
        let mut syntax = Vec::new();
        while syntax.len() < reader.files.len() {
            let index = syntax.len();
            syntax.push(recurse(|| reader.read(index)));
        }
        let Reader { files, imports, used_files, mut mistakes, .. } = reader;
        let declarations = Declarations::new(&syntax, &imports, &mut mistakes);
        Unit { files: files.into(), problem: syntax[0].problem.clone(), syntax, declarations, used_files, mistakes }
    }

    /// For a caller that will not compile it, or not yet. Fails if the parsing alone has found a mistake.
    pub fn well_formed(self) -> Result<Unit, Error> {
        if self.mistakes.is_empty() { Ok(self) } else { Err(Diagnostics::new(&self.files, self.mistakes).into()) }
    }

    pub fn is_well_formed(&self) -> bool {
        self.mistakes.is_empty()
    }

    /// Whether a declaration that could not be read may have declared `name`, so that its lack is no new mistake.
    pub fn may_have_lost(&self, name: &str) -> bool {
        let is_broken = |item: &super::ast::Item| matches!(item.kind, ItemKind::Broken(..)) && item.name.text == name;
        self.syntax.iter().any(|file| {
            file.incomplete
                || file.skipped_words.iter().any(|word| word.text == name)
                || file.items.iter().any(is_broken)
        })
    }

    /// The machine that the program names.
    pub fn machine(&self) -> Option<Kind> {
        self.syntax[0].machine.as_ref().map(|machine| machine.kind)
    }

    pub fn claims(&self) -> &[Claim] {
        &self.syntax[0].claims
    }

    /// Each claim as it is written.
    pub fn claim_texts(&self) -> Vec<&str> {
        self.claims().iter().map(|claim| claim.span.text(&self.files)).collect()
    }

    /// The comment directly above one of its claims.
    pub fn note_on(&self, claim: &Claim) -> Option<String> {
        let note = self.syntax[0].comment_above(claim.span, "//", &self.files);
        (claim.starts_line && !note.is_empty()).then_some(note)
    }

    /// The lower bounds that a problem's file states.
    pub fn floors(&self) -> Vec<Floor> {
        let with_source = |(floor, claim): &(Floor, Claim)| Floor {
            source: self.note_on(claim).unwrap_or_default(),
            ..floor.clone()
        };
        self.syntax[0].floors.iter().map(with_source).collect()
    }

    /// The names of the parameters.
    pub fn params(&self) -> Vec<&str> {
        self.names_of(|kind| matches!(kind, ItemKind::Param(_)))
    }

    pub fn counters(&self) -> Vec<&str> {
        self.names_of(|kind| matches!(kind, ItemKind::Counter))
    }

    fn names_of(&self, wanted: fn(&ItemKind) -> bool) -> Vec<&str> {
        ItemId::all(&self.syntax).filter(|(_, item)| wanted(&item.kind)).map(|(_, item)| &*item.name.text).collect()
    }

    /// Where a parameter, a counter or a size of this name is declared.
    pub fn place_of(&self, name: &str) -> Option<Span> {
        let items =
            ItemId::all(&self.syntax).filter(|(_, item)| matches!(item.kind, ItemKind::Param(_) | ItemKind::Counter));
        let mut names = items.map(|(_, item)| &item.name).chain(&self.declarations.sizes[1..]);
        names.find(|own| own.text == name).map(|own| own.span)
    }

    /// `n`, then the other names that inputs use for their lengths.
    pub fn sizes(&self) -> Vec<&str> {
        self.declarations.sizes.iter().map(|size| size.text.as_str()).collect()
    }

    /// Whether the top file has a judge. A function of that name which takes or gives a value, or which other code uses,
    /// is a helper like any other.
    pub fn has_judge(&self) -> bool {
        let found = ItemId::all(&self.syntax[..1]).find(|(_, item)| match &item.kind {
            ItemKind::Function(it) => item.name.text == JUDGE && it.parameters.is_empty() && it.result.is_none(),
            _ => false,
        });
        found.is_some_and(|(id, _)| {
            let (resolution, _) = recurse(|| resolve(&self.syntax, &self.declarations, false));
            !resolution.uses.iter().any(|used| used.meaning == Meaning::Item(id) && used.within != Some(id))
        })
    }

    pub fn functions(&self) -> impl Iterator<Item = FunctionHead<'_>> {
        self.syntax[0].items.iter().filter_map(|item| {
            let ItemKind::Function(function) = &item.kind else { return None };
            let about = self.syntax[0].comment_above(item.name.span, "///", &self.files);
            Some(FunctionHead { name: &item.name.text, parameters: function.parameters.len(), about })
        })
    }
}

/// The files found so far.
struct Reader<'a> {
    loader: &'a dyn Loader,
    files: Vec<Source>,
    /// A node for each file, and an edge for each `use`.
    imports: DiGraph<(), ()>,
    used_files: Vec<(Span, u32)>,
    mistakes: Vec<Diagnostic>,
}

impl Reader<'_> {
    /// Parses one file, and adds those that it uses to the list.
    fn read(&mut self, index: usize) -> File {
        let Source { name, text } = &self.files[index];
        if text.len() > limits::SOURCE_BYTES {
            let mistake = Diagnostic::unplaced(format!("{name} is longer than {} bytes", limits::SOURCE_BYTES));
            self.mistakes.push(mistake.help("split it into files, and join them with `use`"));
            return File { incomplete: true, ..File::default() };
        }
        let (mut tree, mistakes) = syntax::parse(text, index as u32);
        self.mistakes.extend(mistakes);
        self.mistakes.extend(only_for_programs(&tree).filter(|_| index > 0));
        for used in &tree.uses {
            match self.add(used) {
                Ok(target) => {
                    self.imports.update_edge(NodeIndex::new(index), NodeIndex::new(target), ());
                    self.used_files.push((used.span, target as u32));
                }
                Err(mistake) => {
                    self.mistakes.push(mistake);
                    tree.incomplete = true;
                }
            }
        }
        tree
    }

    /// The index of a used file. Two with the same text are one.
    fn add(&mut self, used: &Use) -> Result<usize, Diagnostic> {
        let source = load(used, &self.files, self.loader)?;
        if let Some(known) = self.files.iter().position(|known| known.text == source.text) {
            return Ok(known);
        }
        if self.files.len() == limits::FILES {
            return Err(Diagnostic::new(used.span, format!("a program has at most {} files", limits::FILES)));
        }
        self.files.push(source);
        Ok(self.imports.add_node(()).index())
    }
}

/// The mistake of a used file that holds what only a program may.
pub fn only_for_programs(file: &File) -> Option<Diagnostic> {
    let machine = file.machine.as_ref().map(|machine| machine.span);
    let problem = file.problem.as_ref().map(|(_, span)| *span);
    if let Some((_, floor)) = file.floors.first() {
        return Some(
            Diagnostic::new(floor.span, "a used file cannot hold a `floor`").help("state it in the problem's own file"),
        );
    }
    let span = machine.or(problem).or(file.claims.first().map(|claim| claim.span))?;
    let mistake = Diagnostic::new(span, "a used file cannot hold `machine`, `solves` or `claim`");
    Some(mistake.help("move the shared functions into a file of their own, and use that"))
}

fn load(used: &Use, files: &[Source], loader: &dyn Loader) -> Result<Source, Diagnostic> {
    if !used.built_in {
        return loader
            .beside(&files[used.span.file as usize].name, &used.path)
            .map_err(|why| Diagnostic::new(used.span, why.to_string()));
    }
    loader.permit(&used.path).map_err(|why| Diagnostic::new(used.span, why.to_string()))?;
    loader.file(&used.path).cloned().ok_or_else(|| {
        let known: Vec<String> = loader.built_in().iter().map(Source::use_path).collect();
        Diagnostic::new(used.span, format!("there is no built-in file `{}`", used.path))
            .help("`lockstep list --libraries` shows them; a file of your own goes in quotes")
            .suggest(used.span.text(files), known.iter().map(String::as_str))
    })
}
