//! Describing a name: its declaration, its type, whether it is uniform or varying, and its comment.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::Analysis;
use super::symbol::Symbol;
use crate::base::Span;
use crate::base::wording::listed;
use crate::lang::ast::{ItemKind, Mode};
use crate::lang::lower::Observation;
use crate::lang::names::{ItemId, LocalKind};
use crate::lang::syntax::lexer::{Kind, Lexer};
use crate::lang::words::Class;
use crate::lang::{Role, Type, summary};

/// A longer declaration, such as a constant table, is cut short.
const LONGEST_CODE: usize = 600;
/// Of the words of a value, or of the lines with calls.
const MOST_LISTED: usize = 6;

const UNIFORM: &str = "uniform: the same on all processors";
const VARYING: &str = "varying: each processor has its own";

/// What is known about one word of the source.
#[derive(Debug)]
pub struct Hover {
    pub span: Span,
    /// In the language's own syntax.
    pub code: String,
    /// Plain text, with code between backticks.
    pub paragraphs: Vec<String>,
}

impl Analysis {
    pub fn hover(&self, offset: usize) -> Option<Hover> {
        let (span, symbol) = self.symbol_at(offset)?;
        let mut paragraphs = self.observed(span, symbol);
        paragraphs.push(self.about(symbol));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        Some(Hover { span, code: self.code(symbol), paragraphs })
    }

    /// The declaration without its body.
    pub(super) fn code(&self, symbol: Symbol<'_>) -> String {
        match symbol {
            Symbol::Local(local) => self.local_code(local),
            Symbol::Item(id) => self.item_code(id),
            Symbol::Field(id, name) => {
                let ItemKind::Record(fields) = &id.item(&self.unit.syntax).kind else { return String::new() };
                let ty = fields.iter().find(|(own, _)| own.span == name.span).map_or("", |(_, ty)| self.text(ty.span));
                format!("{}: {ty}", name.text)
            }
            Symbol::Size(size) => format!("{}: int", self.unit.declarations.sizes[size].text),
            Symbol::Word(word) if word.class == Class::Value => format!("{}: int", word.text),
            Symbol::Word(word) => word.usage.to_owned(),
            Symbol::File(file) => format!("// {}", self.unit.files[file as usize].name),
        }
    }

    /// The comment, or what a word of the language means.
    pub(super) fn about(&self, symbol: Symbol<'_>) -> String {
        match symbol {
            Symbol::Local(local) => match self.resolution.locals[local].kind {
                // The comment above a loop is about the loop.
                LocalKind::LoopCounter => String::new(),
                _ => self.comment_on(self.resolution.locals[local].span),
            },
            Symbol::Item(id) => self.comment_on(id.item(&self.unit.syntax).name.span),
            Symbol::Field(_, name) => self.comment_on(name.span),
            Symbol::Size(0) => "The size of the input.".to_owned(),
            Symbol::Size(_) => "A size of the input, like `n`.".to_owned(),
            Symbol::Word(word) => word.about.to_owned(),
            Symbol::File(file) => summary(&self.unit.files[file as usize]),
        }
    }

    fn local_code(&self, local: usize) -> String {
        let local = self.resolution.locals[local];
        let name = self.text(local.span);
        let keyword = match local.kind {
            LocalKind::Variable { mutable: true } => "var ",
            LocalKind::Variable { mutable: false } => "let ",
            LocalKind::Parameter(id) => return self.parameter_code(id, local.span).unwrap_or_default(),
            LocalKind::LoopCounter => return format!("{name}: int"),
            LocalKind::TypeParameter => return format!("<{name}>"),
            LocalKind::ClosureParameter => "",
        };
        match Vec::from_iter(types(self.observations.values.get(&local.span))).as_slice() {
            [only] => format!("{keyword}{name}: {only}"),
            _ => format!("{keyword}{name}"),
        }
    }

    fn parameter_code(&self, function: ItemId, name: Span) -> Option<String> {
        let ItemKind::Function(function) = &function.item(&self.unit.syntax).kind else { return None };
        let parameter = function.parameters.iter().find(|parameter| parameter.name.span == name)?;
        let mode = match parameter.mode {
            Mode::Value => "",
            Mode::Var => "var ",
            Mode::Inout => "inout ",
            Mode::Const => "const ",
        };
        Some(format!("{mode}{}: {}", parameter.name.text, self.text(parameter.ty.as_ref()?.span)))
    }

    fn item_code(&self, id: ItemId) -> String {
        let item = id.item(&self.unit.syntax);
        let (keyword, end) = match &item.kind {
            ItemKind::Param(_) => ("param", ";"),
            ItemKind::Const(..) => ("const", ";"),
            ItemKind::Memory(Role::Input, ..) => ("input", ";"),
            ItemKind::Memory(Role::Output, ..) => ("output", ";"),
            ItemKind::Memory(Role::Shared, ..) => ("shared", ";"),
            ItemKind::Counter => ("counter", ";"),
            ItemKind::Record(_) => ("record", "}"),
            ItemKind::Function(_) => ("fn", "{"),
            ItemKind::Broken(..) => return item.name.text.clone(),
        };
        let rest = &self.unit.files[id.file].text[item.name.span.start as usize..];
        let window = &rest[..rest.floor_char_boundary(LONGEST_CODE)];
        let mut depth = 0;
        for token in Lexer::new(window, 0) {
            if token.text == end && depth == 0 {
                let length = if end == "}" { token.span.end } else { token.span.start };
                return format!("{keyword} {}", window[..length as usize].trim_end());
            }
            depth += i32::from(matches!(token.text, "(" | "[")) - i32::from(matches!(token.text, ")" | "]"));
        }
        format!("{keyword} {} ...", window.trim_end())
    }

    /// The comments above a declared name and after it, if no other declaration comes before it on its line.
    fn comment_on(&self, name: Span) -> String {
        /// A line may be as long as a file, and have as many names.
        const FARTHEST: usize = 400;
        let (text, start) = (&self.unit.files[name.file as usize].text, name.start as usize);
        let before = text[text.floor_char_boundary(start.saturating_sub(FARTHEST))..start].rsplit('\n').next();
        if !before.unwrap_or_default().trim().chars().all(char::is_alphabetic) {
            return String::new();
        }
        let line = text[start..text.floor_char_boundary(start + FARTHEST)].lines().next().unwrap_or_default();
        let after = Lexer::new(line, 0).find(|token| token.kind == Kind::LineComment);
        let above = self.unit.syntax[name.file as usize].comment_above(name, "//", &self.unit.files);
        format!("{above} {}", after.map_or("", |comment| comment.text.trim_start_matches('/').trim())).trim().to_owned()
    }

    /// What the lowering has seen of the name at `span`, where the declaration does not say it.
    fn observed(&self, span: Span, symbol: Symbol<'_>) -> Vec<String> {
        let mut seen = self.observations.values.get(&span);
        let mut subject = "It";
        match symbol {
            // The arguments of a `print`, and arms that are not taken, are no part of the run, but the variable is.
            Symbol::Local(local) if seen.is_none_or(|seen| seen.iter().all(|one| one.varying.is_none())) => {
                seen = self.observations.values.get(&self.resolution.locals[local].span).or(seen);
            }
            Symbol::Item(id) => match id.item(&self.unit.syntax).kind {
                ItemKind::Param(_) | ItemKind::Const(..) => return self.in_lock_step(format!("It is {UNIFORM}.")),
                ItemKind::Memory(..) => return self.in_lock_step("What is read from memory is varying.".to_owned()),
                _ => subject = "Its result here",
            },
            Symbol::Size(_) => return self.in_lock_step(format!("It is {UNIFORM}.")),
            Symbol::Word(word) if word.class != Class::Value => subject = "Its result here",
            _ => {}
        }
        if self.unit.files[0].text[span.end as usize..].starts_with('(') {
            subject = "Its result here";
        }
        let Some(seen) = seen else { return Vec::new() };
        let (types, code) = (types(Some(seen)), self.code(symbol));
        let of_types = match Vec::from_iter(types.iter().map(String::as_str).take(MOST_LISTED)).as_slice() {
            [only] if code.ends_with(&format!(" {only}")) => String::new(),
            [only] => format!("{subject} has the type `{only}`."),
            several => format!("Its type depends on the call: {}.", listed(several.iter().copied())),
        };
        vec![of_types, self.uniformity(subject, seen)]
    }

    fn in_lock_step(&self, sentence: String) -> Vec<String> {
        self.unit.machine().filter(|machine| machine.model().in_lock_step()).map(|_| sentence).into_iter().collect()
    }

    fn uniformity(&self, subject: &str, seen: &FxHashSet<Observation>) -> String {
        let mut calls: BTreeMap<String, BTreeSet<Option<u32>>> = BTreeMap::new();
        for Observation { ty, varying, call } in seen {
            if let Some(varying) = varying {
                calls.entry(spread(ty, varying)).or_default().insert(*call);
            }
        }
        let sentence = match Vec::from_iter(calls.keys().map(String::as_str)).as_slice() {
            [] if self.unit.machine().is_some_and(|machine| !machine.model().in_lock_step()) => return String::new(),
            [] => return "Only a program that runs this code shows whether it is uniform or varying.".to_owned(),
            ["varying"] => return format!("{subject} is {VARYING}."),
            ["uniform"] => format!("{subject} is {UNIFORM}."),
            [partly] => format!("{subject} is {partly}."),
            _ => format!("That depends on the call. {subject} is {}.", by_call(&calls)),
        };
        if self.observations.has_gaps {
            return format!("{sentence} Not all of the program could be compiled, and the rest may make it varying.");
        }
        sentence
    }
}

fn types(seen: Option<&FxHashSet<Observation>>) -> BTreeSet<String> {
    seen.into_iter().flatten().map(|observation| observation.ty.to_string()).collect()
}

/// `uniform`, `varying`, or which parts are varying.
fn spread(ty: &Type, varying: &[bool]) -> String {
    let (mut words, leaves) = (varying.iter(), ty.leaves());
    let mut paths = Vec::new();
    for leaf in &leaves {
        if words.by_ref().take(leaf.ty.words()).filter(|varies| **varies).count() > 0 {
            paths.push(leaf.path.as_str());
        }
    }
    match paths.len() {
        0 => "uniform".to_owned(),
        count if count == leaves.len() => "varying".to_owned(),
        count if count > MOST_LISTED => format!("varying in {count} of its {} parts", leaves.len()),
        _ => format!("varying only in {}", listed(paths)),
    }
}

/// Each answer with the lines of the calls that give it, if the lines tell the answers apart.
fn by_call(calls: &BTreeMap<String, BTreeSet<Option<u32>>>) -> String {
    let all: Vec<_> = calls.values().flatten().collect();
    let are_apart = !all.contains(&&None) && BTreeSet::from_iter(&all).len() == all.len();
    let part = |(answer, lines): (&String, &BTreeSet<Option<u32>>)| {
        let lines: Vec<String> = lines.iter().flatten().map(u32::to_string).collect();
        match lines.as_slice() {
            _ if !are_apart || lines.len() > MOST_LISTED => format!("{answer} in some calls"),
            [line] => format!("{answer} in the call on line {line}"),
            lines => format!("{answer} in the calls on lines {}", lines.join(", ")),
        }
    };
    calls.iter().take(MOST_LISTED).map(part).collect::<Vec<_>>().join(", and ")
}
