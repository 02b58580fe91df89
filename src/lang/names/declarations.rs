//! The top-level declarations of all files, and which of them a name means in each file.
//!
//! The nearest wins. If `main.lks` uses `a.lks`, and that uses `b.lks`, a name in `a.lks` is sought there, then in
//! `b.lks`, and last in `main.lks` and the other files that it uses.

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::base::{Diagnostic, Span};
use crate::lang::Role;
use crate::lang::ast::{ExprKind, File, Item, ItemKind, Name, Namespace, TypeKind};

/// A declaration: its file, and its place among the file's items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId {
    pub file: usize,
    pub index: usize,
}

impl ItemId {
    /// Every declaration, file by file.
    pub fn all(files: &[File]) -> impl Iterator<Item = (ItemId, &Item)> {
        let numbered = files.iter().enumerate();
        numbered.flat_map(|(file, tree)| {
            tree.items.iter().enumerate().map(move |(index, item)| (ItemId { file, index }, item))
        })
    }

    pub fn item(self, files: &[File]) -> &Item {
        &files[self.file].items[self.index]
    }
}

/// Why a name that is declared still has no meaning.
pub enum Unclear {
    /// Its declaration is broken, or one file has two. That has been reported.
    Reported,
    /// Two files that are equally near declare it.
    Ambiguous(Box<Diagnostic>),
}

#[derive(Debug)]
pub struct Declarations {
    /// For each namespace, the declarations of each name.
    declared: [FxHashMap<String, Vec<ItemId>>; 3],
    /// How far each file is from each other.
    distances: Vec<Vec<usize>>,
    /// `n`, then the other names that inputs use for their lengths, each where it first stands.
    pub sizes: Vec<Name>,
}

impl Declarations {
    /// `imports` has a node for each file, and an edge for each `use`.
    pub fn new(files: &[File], imports: &DiGraph<(), ()>, mistakes: &mut Vec<Diagnostic>) -> Self {
        let mut declared: [FxHashMap<String, Vec<ItemId>>; 3] = Default::default();
        for (id, item) in ItemId::all(files) {
            let namesakes = declared[item.namespace() as usize].entry(item.name.text.clone()).or_default();
            if let Some(earlier) = namesakes.last().filter(|earlier| earlier.file == id.file) {
                let mistake = Diagnostic::new(item.name.span, format!("`{}` is declared twice", item.name.text));
                mistakes
                    .push(mistake.help("rename one of them").note(earlier.item(files).name.span, "the other is here"));
            }
            namesakes.push(id);
        }
        let sizes = vec![Name { text: "n".to_owned(), span: Span::default() }];
        let mut declarations = Declarations { declared, distances: distances(imports), sizes };
        declarations.find_sizes(files);
        declarations
    }

    /// A new name is a size where it is the length of an input, or where its `isqrt` is.
    fn find_sizes(&mut self, files: &[File]) {
        for (_, item) in ItemId::all(files) {
            let ItemKind::Memory(Role::Input, ty, _) = &item.kind else { continue };
            let TypeKind::Array(row, rows) = &ty.kind else { continue };
            let columns = if let TypeKind::Array(_, columns) = &row.kind { Some(columns) } else { None };
            for length in [rows].into_iter().chain(columns) {
                let length = match &length.kind {
                    ExprKind::Call(function, arguments) if function.text == "isqrt" && arguments.len() == 1 => {
                        &arguments[0]
                    }
                    _ => &**length,
                };
                if let ExprKind::Name(name) = &length.kind
                    && !matches!(name.as_str(), "processors" | "side")
                    && self.size(name).is_none()
                    && matches!(self.find(files, Namespace::Value, name, length.span), Ok(None))
                {
                    self.sizes.push(Name { text: name.clone(), span: length.span });
                }
            }
        }
    }

    /// The index of the size called `name`.
    pub fn size(&self, name: &str) -> Option<usize> {
        self.sizes.iter().position(|size| size.text == name)
    }

    /// The declaration that `name` means where it is written.
    pub fn find(&self, files: &[File], namespace: Namespace, name: &str, at: Span) -> Result<Option<ItemId>, Unclear> {
        let Some(candidates) = self.declared[namespace as usize].get(name) else { return Ok(None) };
        let distance = |id: &ItemId| self.distances[at.file as usize][id.file];
        let least = candidates.iter().map(distance).min();
        let mut nearest = candidates.iter().filter(|id| Some(distance(id)) == least);
        match (nearest.next(), nearest.next()) {
            (Some(first), Some(second)) if first.file != second.file => {
                let mistake = Diagnostic::new(at, format!("`{name}` is declared in two used files"))
                    .help("rename one of them")
                    .note(first.item(files).name.span, "one is here")
                    .note(second.item(files).name.span, "one is here");
                Err(Unclear::Ambiguous(Box::new(mistake)))
            }
            (Some(only), None) if !matches!(only.item(files).kind, ItemKind::Broken(..)) => Ok(Some(*only)),
            _ => Err(Unclear::Reported),
        }
    }

    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = &str> {
        self.declared[namespace as usize].keys().map(String::as_str)
    }
}

/// The number of `use`s from one file to another. A file that it does not reach comes after all that it does.
fn distances(imports: &DiGraph<(), ()>) -> Vec<Vec<usize>> {
    let reach = |file: NodeIndex| dijkstra(imports, file, None, |_| 1usize);
    let from_top = reach(NodeIndex::new(0));
    let mut table = Vec::new();
    for file in imports.node_indices() {
        let own = reach(file);
        let distance = |other| own.get(&other).copied().unwrap_or_else(|| imports.node_count() + from_top[&other]);
        table.push(imports.node_indices().map(distance).collect());
    }
    table
}
