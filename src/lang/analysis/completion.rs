//! What may be written at the cursor.
//!
//! The word there is replaced by a name that nothing declares, and the declaration around it is [finished](super::closing).
//! The compiler's passes then say what they sought in that place: a value, a type, or a field of some record.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Analysis;
use super::closing::{Unfinished, later_declarations};
use super::symbol::Symbol;
use crate::base::{Source, Span};
use crate::lang::ast::{ItemKind, Namespace};
use crate::lang::catalog::Loader;
use crate::lang::names::{ItemId, built_in};
use crate::lang::syntax::lexer::{Kind, Lexer};
use crate::lang::words::{self, Class, Word};
use crate::lang::{Unit, limits, names_machine, summary};
use crate::machine::Side;

const PLACEHOLDER: &str = "__cursor";

/// All that fits, whatever has been typed of it. The editor narrows that down.
#[derive(Debug, Default)]
pub struct Completions {
    /// The bytes of the word at the cursor.
    pub replaces: Range<usize>,
    /// The nearest first.
    pub list: Vec<Completion>,
}

#[derive(Debug)]
pub struct Completion {
    pub text: String,
    pub kind: CompletionKind,
    /// Its declaration, or how it is used.
    pub code: String,
    pub about: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Keyword,
    Variable,
    Constant,
    Function,
    Type,
    Field,
    Library,
    /// A machine, a problem, a family or a quantity.
    Choice,
}

/// The names that belong to problems, of which the compiler knows nothing. Each comes with what it means.
pub trait ProblemWords {
    /// What may follow `solves`.
    fn problems(&self) -> Vec<(String, String)>;
    /// Those of the problem that `unit` solves.
    fn families(&self, unit: &Unit) -> Vec<(String, String)>;
    fn sizes(&self, unit: &Unit) -> Vec<(String, String)>;
}

pub fn complete(source: &Source, offset: usize, loader: &dyn Loader, problems: &dyn ProblemWords) -> Completions {
    let text = &source.text;
    let Some(word) = word_at(text, text.floor_char_boundary(offset)) else { return Completions::default() };
    let (before, after) = (&text[..word.start], &text[word.end..]);
    let unfinished = Unfinished::new(before);
    let typed: Vec<&str> = unfinished.tokens.iter().map(|token| token.text).collect();
    let analyse = |rest: &str| {
        let text = format!("{before}{PLACEHOLDER}{rest}");
        Analysis::new(Unit::parse(Source { name: source.name.clone(), text }, loader))
    };
    let finished = || analyse(&(unfinished.ending() + later_declarations(after)));
    let line = 1 + before.matches('\n').count() as u32;
    let cursor = Span { file: 0, start: word.start as u32, end: (word.start + PLACEHOLDER.len()) as u32, line };

    let mut list = match typed.as_slice() {
        [] => of_classes(&[Class::Declaration]),
        ["machine"] => of_classes(&[Class::Machine]),
        ["solves"] => choices(problems.problems()),
        ["use"] | ["use", .., "::"] => libraries(&typed[1..].concat(), loader),
        ["claim" | "floor", ..] => finished().in_a_claim(&typed, problems),
        ["input" | "output", _, ":", .., "]"] => of_classes(&[Class::Stream]),
        ["input" | "output", .., word] if words::find(Class::Stream, word).is_some() => {
            choices(Side::ALL.map(|side| (side.name().to_owned(), String::new())).into())
        }
        // A new name comes next.
        [keyword] if words::find(Class::Declaration, keyword).is_some() => Vec::new(),
        [.., "let" | "var" | "for" | "par"] | ["use" | "solves" | "needs" | "counter", ..] => Vec::new(),
        [.., "for" | "par", _] => words::find(Class::Keyword, "in").map(of_word).into_iter().collect(),
        // The rest of the line may be needed, as when a closure is not the last argument.
        [.., "."] => analyse(after).fields(cursor).or_else(|| finished().fields(cursor)).unwrap_or_default(),
        _ => finished().in_code(cursor, &unfinished),
    };
    let mut offered = FxHashSet::default();
    list.retain(|it| it.text != PLACEHOLDER && offered.insert((it.text.clone(), it.kind == CompletionKind::Function)));
    Completions { replaces: word, list }
}

/// The word that the cursor touches, which may be empty. There is none in a comment, a text or a number.
fn word_at(text: &str, offset: usize) -> Option<Range<usize>> {
    if text.len() > limits::SOURCE_BYTES {
        return None;
    }
    let tokens = Lexer::new(text, 0).take_while(|token| token.span.start as usize <= offset);
    for token in tokens.filter(|token| offset <= token.span.end as usize) {
        let range = token.span.start as usize..token.span.end as usize;
        let is_closed = token.kind == Kind::Text || token.kind == Kind::BlockComment && token.text.ends_with("*/");
        match token.kind {
            Kind::Word => return Some(range),
            _ if offset == range.start || offset == range.end && is_closed => {}
            Kind::Number | Kind::Text | Kind::LineComment | Kind::BlockComment => return None,
            _ => {}
        }
    }
    Some(offset..offset)
}

fn of_word(word: &Word) -> Completion {
    let kind = match word.class {
        Class::Type => CompletionKind::Type,
        Class::Value | Class::Literal => CompletionKind::Constant,
        Class::Function | Class::Link | Class::ClaimFunction => CompletionKind::Function,
        Class::Machine | Class::Quantity => CompletionKind::Choice,
        _ => CompletionKind::Keyword,
    };
    Completion { text: word.text.to_owned(), kind, code: word.usage.to_owned(), about: word.about.to_owned() }
}

fn of_classes(classes: &[Class]) -> Vec<Completion> {
    words::all().iter().filter(|word| classes.contains(&word.class)).map(of_word).collect()
}

fn choices(names: Vec<(String, String)>) -> Vec<Completion> {
    let choice = |(text, about)| Completion { text, kind: CompletionKind::Choice, code: String::new(), about };
    names.into_iter().map(choice).collect()
}

/// The rest of each library's path that starts with `typed`, such as `lib::`.
fn libraries(typed: &str, loader: &dyn Loader) -> Vec<Completion> {
    let library = |file: &Source| {
        let path = file.use_path();
        let text = path.strip_prefix(typed).filter(|_| !names_machine(&file.text))?.to_owned();
        Some(Completion { text, kind: CompletionKind::Library, code: format!("use {path};"), about: summary(file) })
    };
    loader.built_in().iter().filter_map(library).collect()
}

impl Analysis {
    fn offer(&self, text: &str, kind: CompletionKind, symbol: Symbol<'_>) -> Completion {
        Completion { text: text.to_owned(), kind, code: self.code(symbol), about: self.about(symbol) }
    }

    /// The fields that all records have in which the name at `cursor` was sought, if it was sought in any.
    fn fields(&self, cursor: Span) -> Option<Vec<Completion>> {
        let mut records: Vec<_> = self.observations.owners.get(&cursor)?.iter().map(|ty| self.fields_of(ty)).collect();
        records.sort_by_key(|fields| fields.first().map(|(_, name)| (name.span.file, name.span.start)));
        let all_have = |text: &str| records.iter().all(|fields| fields.iter().any(|(_, name)| name.text == text));
        let common = records.first()?.iter().filter(|(_, name)| all_have(&name.text));
        Some(common.map(|(id, name)| self.offer(&name.text, CompletionKind::Field, Symbol::Field(*id, name))).collect())
    }

    fn in_code(&self, cursor: Span, unfinished: &Unfinished<'_>) -> Vec<Completion> {
        if let Some(fields) = self.fields(cursor) {
            return fields;
        }
        let previous = unfinished.tokens.last().map_or("", |token| token.text);
        let is_in_record = unfinished.tokens.first().is_some_and(|first| first.text == "record");
        let sought = self.resolution.uses.iter().find(|used| used.span == cursor).map(|used| used.namespace);
        let is_declared = self.resolution.locals.iter().any(|local| local.span == cursor);
        if sought == Some(Namespace::Type) || sought.is_none() && matches!(previous, ":" | "->" | "[") {
            return self.in_scope(cursor, Namespace::Type);
        }
        if is_declared || is_in_record && sought.is_none() {
            return Vec::new();
        }
        let mut list = Vec::new();
        for namespace in [Namespace::Value, Namespace::Function, Namespace::Type] {
            list.extend(self.in_scope(cursor, namespace));
        }
        // The name of a record starts a value, but that of another type does not.
        list.retain(|it| it.kind != CompletionKind::Type || it.code.starts_with("record "));
        // Where the placeholder is no expression, a keyword such as `at_most` may be what is missing.
        let starts_statement = unfinished.is_directly_in_braces() && matches!(previous, ";" | "{" | "}");
        let mut keywords = of_classes(&[Class::Keyword, Class::Contextual]);
        keywords.retain(|it| match it.text.as_str() {
            "if" => true,
            "else" => previous == "}",
            "reverse" => previous == "in",
            "in" | "at_most" | "inout" => sought.is_none(),
            _ => starts_statement && self.is_on_machine(&it.text),
        });
        list.into_iter().chain(of_classes(&[Class::Literal])).chain(keywords).collect()
    }

    fn in_scope(&self, cursor: Span, namespace: Namespace) -> Vec<Completion> {
        let kind = match namespace {
            Namespace::Value => CompletionKind::Variable,
            Namespace::Function => CompletionKind::Function,
            Namespace::Type => CompletionKind::Type,
        };
        let mut list = Vec::new();
        for (index, local) in self.resolution.locals.iter().enumerate().rev() {
            if local.namespace == namespace && super::encloses(local.scope, cursor) {
                list.push(self.offer(self.text(local.span), kind, Symbol::Local(index)));
            }
        }
        for (id, item) in ItemId::all(&self.unit.syntax).filter(|(_, item)| item.namespace() == namespace) {
            let meant = self.unit.declarations.find(&self.unit.syntax, namespace, &item.name.text, cursor);
            if matches!(meant, Ok(Some(meant)) if meant == id) {
                let is_constant = matches!(item.kind, ItemKind::Param(_) | ItemKind::Const(..));
                let kind = if is_constant { CompletionKind::Constant } else { kind };
                list.push(self.offer(&item.name.text, kind, Symbol::Item(id)));
            }
        }
        if namespace == Namespace::Value {
            list.extend(self.sizes());
        }
        list.extend(built_in::words(namespace).filter(|word| self.is_on_machine(word.text)).map(of_word));
        list
    }

    fn sizes(&self) -> impl Iterator<Item = Completion> {
        let sizes = self.unit.declarations.sizes.iter().enumerate();
        sizes.map(|(index, size)| self.offer(&size.text, CompletionKind::Constant, Symbol::Size(index)))
    }

    /// False for a word that some machines have, and this program's has not.
    fn is_on_machine(&self, word: &str) -> bool {
        let is_special = crate::machine::Kind::ALL.iter().any(|machine| machine.model().offers(word));
        !is_special || self.unit.machine().is_none_or(|machine| machine.model().offers(word))
    }

    /// `typed` starts with `claim` or `floor`.
    fn in_a_claim(&self, typed: &[&str], problems: &dyn ProblemWords) -> Vec<Completion> {
        let keywords = |wanted: &[&str]| {
            let found = wanted.iter().filter_map(|text| words::find(Class::ClaimKeyword, text));
            found.map(of_word).collect::<Vec<_>>()
        };
        let declared = |wanted: fn(&ItemKind) -> bool| {
            let items = ItemId::all(&self.unit.syntax).filter(move |(_, item)| wanted(&item.kind));
            items.map(|(id, item)| self.offer(&item.name.text, CompletionKind::Constant, Symbol::Item(id)))
        };
        let from_runs =
            || declared(|kind| matches!(kind, ItemKind::Counter)).chain(choices(problems.sizes(&self.unit)));
        let is_after_on = typed.contains(&"on") && !typed.contains(&"where");
        match typed {
            [_] | [_, "refuted" | "mean"] | [_, "refuted", "mean"] => {
                let modifiers = keywords(&["refuted", "mean"]).into_iter().filter(|it| !typed.contains(&&*it.text));
                of_classes(&[Class::Quantity]).into_iter().chain(from_runs()).chain(modifiers).collect()
            }
            [.., "="] => keywords(&["O", "Omega", "Theta"]),
            ["floor", .., "on" | ","] if is_after_on => of_classes(&[Class::Machine]),
            [.., "on" | ","] if is_after_on => choices(problems.families(&self.unit)),
            [.., last] if *last != "where" && last.ends_with(|c: char| c.is_alphanumeric() || c == ')') => {
                keywords(&["on", "where"]).into_iter().filter(|it| !typed.contains(&&*it.text)).collect()
            }
            _ => {
                let variables = self.sizes().chain(declared(|kind| matches!(kind, ItemKind::Param(_))));
                variables.chain(from_runs()).chain(of_classes(&[Class::ClaimFunction])).collect()
            }
        }
    }
}
