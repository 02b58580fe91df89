//! Which declaration a name means in each file.

use std::collections::HashMap;

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};

use super::ast::{File, Item, ItemKind};
use crate::base::{Diagnostic, Span};

/// A value, a function and a type may share a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Value,
    Function,
    Type,
}

/// A declaration: its file, and its place among the file's items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId {
    pub file: usize,
    pub index: usize,
}

#[derive(Debug)]
pub struct Names {
    declared: [HashMap<String, Vec<ItemId>>; 3],
    /// How far each file is from each other. The lowest wins; `None` is out of sight.
    distances: Vec<Vec<Option<usize>>>,
}

fn space_of(item: &Item) -> Space {
    match item.kind {
        ItemKind::Function(_) => Space::Function,
        ItemKind::Record(_) => Space::Type,
        _ => Space::Value,
    }
}

impl Names {
    /// `imports` has a node for each file, and an edge for each `use`.
    pub fn new(files: &[File], imports: &DiGraph<(), ()>) -> Result<Names, Diagnostic> {
        let mut declared: [HashMap<String, Vec<ItemId>>; 3] = Default::default();
        for (file, syntax) in files.iter().enumerate() {
            for (index, item) in syntax.items.iter().enumerate() {
                let same = declared[space_of(item) as usize].entry(item.name.text.clone()).or_default();
                if let Some(first) = same.last().filter(|first| first.file == file) {
                    return Err(Diagnostic::new(item.name.span, format!("`{}` is declared twice", item.name.text))
                        .help("rename one of them")
                        .note(syntax.items[first.index].name.span, "the first is here"));
                }
                same.push(ItemId { file, index });
            }
        }
        let reach = |file: usize| dijkstra(imports, NodeIndex::new(file), None, |_| 1usize);
        let from_top = reach(0);
        let distances_from = |file: usize| {
            let own = reach(file);
            let distance = |other| own.get(&other).copied().or(from_top.get(&other).map(|far| far + files.len()));
            imports.node_indices().map(distance).collect()
        };
        Ok(Names { declared, distances: (0..files.len()).map(distances_from).collect() })
    }

    /// The declaration that `name` means where it is written.
    pub fn find(&self, files: &[File], space: Space, name: &str, at: Span) -> Result<Option<ItemId>, Diagnostic> {
        let Some(candidates) = self.declared[space as usize].get(name) else { return Ok(None) };
        let distance = |id: &&ItemId| self.distances[at.file as usize][id.file];
        let least = candidates.iter().filter_map(|id| distance(&id)).min();
        let mut nearest = candidates.iter().filter(|id| least.is_some() && distance(id) == least);
        let first = nearest.next();
        let Some(second) = nearest.next() else { return Ok(first.copied()) };
        let error = Diagnostic::new(at, format!("`{name}` is declared in two used files")).help("rename one of them");
        let place = |id: &ItemId| files[id.file].items[id.index].name.span;
        Err(first.into_iter().chain([second]).fold(error, |error, id| error.note(place(id), "one is here")))
    }

    pub fn all(&self, space: Space) -> impl Iterator<Item = &str> {
        self.declared[space as usize].keys().map(String::as_str)
    }
}
