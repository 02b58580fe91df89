//! What a name stands for at a place in the program.

use super::places::Place;
use super::value::Value;
use super::{Lowered, Lowerer};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Function, Signature};
use crate::lang::ir::{Binary, Fact, Operand, Unary};
use crate::lang::names::{ItemId, Space};
use crate::lang::{Extent, limits};
use crate::machine::Arrangement;

/// The latest name declared, which links to those before it. A closure keeps one.
pub type Scope = Option<usize>;

pub struct Entry<'u> {
    name: &'u str,
    binding: Binding<'u>,
    earlier: Scope,
    count: usize,
}

#[derive(Clone)]
pub enum Binding<'u> {
    /// A variable, or the part of one that an `inout` parameter stands for.
    Place(Place),
    Constant(Value),
    /// A `const` that depends on the run's sizes.
    Fixed(Extent),
    Memory(usize),
    Counter(usize),
    /// A parameter that is a function, with its type and the scope that the type is written in.
    Callable(Callable<'u>, &'u Signature, Scope),
    Generic(usize),
}

#[derive(Clone, Copy)]
pub enum Callable<'u> {
    Function(ItemId),
    Closure(&'u Function, Scope),
    BuiltIn(&'u str),
}

impl PartialEq for Callable<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Callable::Function(a), Callable::Function(b)) => a == b,
            (Callable::Closure(a, here), Callable::Closure(b, there)) => std::ptr::eq(*a, *b) && here == there,
            (Callable::BuiltIn(a), Callable::BuiltIn(b)) => a == b,
            _ => false,
        }
    }
}

const BUILT_IN_VALUES: [&str; 8] = ["id", "n", "processors", "row", "col", "side", "INT_MIN", "INT_MAX"];

impl<'u> Lowerer<'u> {
    /// `scope` with one name more.
    pub(super) fn extend(&mut self, scope: Scope, name: &'u str, span: Span, binding: Binding<'u>) -> Lowered<Scope> {
        let count = scope.map_or(0, |entry| self.pass.names[entry].count) + 1;
        if count > limits::NAMES_IN_SCOPE {
            return Err(Diagnostic::new(span, format!("more than {} names are in scope", limits::NAMES_IN_SCOPE))
                .help("split the function"));
        }
        self.pass.names.push(Entry { name, binding, earlier: scope, count });
        Ok(Some(self.pass.names.len() - 1))
    }

    fn entries(&self, scope: Scope) -> impl Iterator<Item = &Entry<'u>> {
        std::iter::successors(scope, |entry| self.pass.names[*entry].earlier).map(|entry| &self.pass.names[entry])
    }

    pub(super) fn local(&self, scope: Scope, space: Space, name: &str) -> Option<Binding<'u>> {
        let space_of = |binding: &Binding<'_>| match binding {
            Binding::Callable(..) => Space::Function,
            Binding::Generic(_) => Space::Type,
            _ => Space::Value,
        };
        let found = self.entries(scope).find(|entry| entry.name == name && space_of(&entry.binding) == space);
        found.map(|entry| entry.binding.clone())
    }

    pub(super) fn declaration(&self, space: Space, name: &str, span: Span) -> Lowered<Option<ItemId>> {
        self.unit.names.find(&self.unit.syntax, space, name, span)
    }

    /// What `name` means as a value.
    pub(super) fn resolve(&mut self, name: &str, span: Span) -> Lowered<Binding<'u>> {
        if let Some(binding) = self.local(self.at.scope, Space::Value, name) {
            return Ok(binding);
        }
        if let Some(id) = self.declaration(Space::Value, name, span)? {
            return self.global_value(id, span);
        }
        if let Some(size) = self.globals.sizes.iter().position(|size| size == name) {
            return Ok(Binding::Fixed(Extent::Fact(Fact::Size(size))));
        }
        self.built_in_value(name, span).map(|word| Binding::Constant(Value::int(word)))
    }

    fn built_in_value(&mut self, name: &str, span: Span) -> Lowered<Operand> {
        if matches!(name, "row" | "col" | "side") && self.machine.model().arrangement != Arrangement::Square {
            let error = Diagnostic::new(span, format!("only a mesh has `{name}`"))
                .help(format!("the machine is `{}`; declare a variable of that name, or use `id`", self.machine));
            return Err(self.circumstantial(error));
        }
        let side = || Box::new(Extent::Fact(Fact::Side));
        let code = &mut self.body.code;
        code.span = span;
        Ok(match name {
            "id" => Operand::Id,
            "INT_MIN" => Operand::Const(i64::MIN),
            "INT_MAX" => Operand::Const(i64::MAX),
            "processors" => self.processors(),
            "side" => code.fact(Fact::Side),
            "row" => {
                let bits = code.fixed(&Extent::Unary(Unary::Log2, side()));
                code.binary(Binary::Shr, Operand::Id, bits)
            }
            "col" => {
                let last = code.fixed(&Extent::Binary(Binary::Sub, side(), Box::new(Extent::Const(1))));
                code.binary(Binary::And, Operand::Id, last)
            }
            _ => return Err(self.unknown(Space::Value, name, span, &BUILT_IN_VALUES)),
        })
    }

    pub(super) fn unknown(&self, space: Space, name: &str, span: Span, built_in: &[&str]) -> Diagnostic {
        let (what, help) = match space {
            Space::Value if self.unit.names.all(Space::Function).any(|known| known == name) => {
                ("variable", "it is a function: call it, or pass it to a parameter of a `fn` type")
            }
            Space::Value => ("variable", "declare it first, with `let` or `var`; a variable ends with its block"),
            Space::Function if name.starts_with("print") => {
                return Diagnostic::new(span, "a program cannot print")
                    .help("write to an `output`, or watch the variables with `--trace run.html`");
            }
            Space::Function => ("function", "define it with `fn`, or `use` the file that has it"),
            Space::Type => ("type", "the types are `int`, `bool`, `wide`, arrays and records"),
        };
        let locals = self.entries(self.at.scope).map(|entry| entry.name);
        let known = locals.chain(self.unit.names.all(space)).chain(built_in.iter().copied());
        // One letter is as close to any other letter.
        let known = known.filter(|known| *known != name && name.len() > 1);
        Diagnostic::new(span, format!("there is no {what} `{name}`")).help(help).suggest(name, known)
    }
}
