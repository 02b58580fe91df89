//! What a name stands for in one expansion of its function: `items` is this array now, and another at the next call.
//!
//! Scopes are linked lists that share their older parts, so a closure keeps its scope as one number:
//!
//! ```text
//! let a = 1;              entry 0: a
//! let b = 2;              entry 1: b, after 0
//! f(|x| x + b);           entry 2: f's parameter, after nothing; entry 3: x, after 1
//! ```

use super::communication::machines_with;
use super::places::Place;
use super::value::Value;
use super::{Failure, Lowered, Lowerer};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Function, FunctionType, Namespace};
use crate::lang::ir::{Binary, Fact, Operand, Unary};
use crate::lang::names::{ItemId, Unclear, built_in};
use crate::lang::{Extent, limits};
use crate::machine::Arrangement;

/// The latest name declared, which links to those before it. A closure keeps one.
pub type Scope = Option<usize>;

pub struct ScopeEntry<'u> {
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
    Function(FunctionArgument<'u>),
    /// A type parameter, as an index into the pass's type arguments.
    Generic(usize),
    /// It has a mistake, or a type that only a call would settle.
    Unknown(Namespace),
}

/// What was passed to a parameter of a `fn` type.
#[derive(Clone, Copy)]
pub struct FunctionArgument<'u> {
    pub callee: Callable<'u>,
    /// The parameter's type, and the scope that it is written in.
    pub ty: &'u FunctionType,
    pub scope: Scope,
    /// Where the function was first passed, which is the place to blame if it does not fit.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Callable<'u> {
    Function(ItemId),
    Closure(&'u Function, Scope),
    BuiltIn(&'u str),
    /// Any function of the parameter's type.
    Unknown,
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

impl<'u> Lowerer<'u> {
    /// `scope` with one name more.
    pub(super) fn extend(&mut self, scope: Scope, name: &'u str, span: Span, binding: Binding<'u>) -> Lowered<Scope> {
        let count = scope.map_or(0, |entry| self.pass.names[entry].count) + 1;
        if count > limits::NAMES_IN_SCOPE {
            let mistake = Diagnostic::new(span, format!("more than {} names are in scope", limits::NAMES_IN_SCOPE));
            return Err(self.limit_passed(mistake.help("split the function")));
        }
        match &binding {
            Binding::Place(place) => self.observe_place(span, place),
            Binding::Constant(value) => self.observe_value(span, value),
            _ => {}
        }
        self.pass.names.push(ScopeEntry { name, binding, earlier: scope, count });
        Ok(Some(self.pass.names.len() - 1))
    }

    fn entries(&self, scope: Scope) -> impl Iterator<Item = &ScopeEntry<'u>> {
        std::iter::successors(scope, |entry| self.pass.names[*entry].earlier).map(|entry| &self.pass.names[entry])
    }

    pub(super) fn local(&self, scope: Scope, namespace: Namespace, name: &str) -> Option<Binding<'u>> {
        let namespace_of = |binding: &Binding<'_>| match binding {
            Binding::Function(_) => Namespace::Function,
            Binding::Generic(_) => Namespace::Type,
            Binding::Unknown(namespace) => *namespace,
            _ => Namespace::Value,
        };
        let found = self.entries(scope).find(|entry| entry.name == name && namespace_of(&entry.binding) == namespace);
        found.map(|entry| entry.binding.clone())
    }

    pub(super) fn declaration(&self, namespace: Namespace, name: &str, span: Span) -> Lowered<Option<ItemId>> {
        self.unit.declarations.find(&self.unit.syntax, namespace, name, span).map_err(|unclear| match unclear {
            Unclear::Reported => Failure::Unknown,
            Unclear::Ambiguous(mistake) => Failure::Mistake(mistake),
        })
    }

    /// What `name` means as a value.
    pub(super) fn resolve(&mut self, name: &str, span: Span) -> Lowered<Binding<'u>> {
        match self.local(self.at.scope, Namespace::Value, name) {
            Some(Binding::Unknown(_)) => return Err(Failure::Unknown),
            Some(binding) => return Ok(binding),
            None => {}
        }
        if let Some(id) = self.declaration(Namespace::Value, name, span)? {
            return self.global_value(id, span);
        }
        if let Some(size) = self.unit.declarations.size(name) {
            let substitute = self.settings.sizes.as_ref().map(|sizes| sizes.values[size].clone());
            return Ok(Binding::Fixed(substitute.unwrap_or(Extent::Fact(Fact::Size(size)))));
        }
        if !built_in::has(Namespace::Value, name) {
            return Err(undeclared(Namespace::Value, name, span));
        }
        Ok(Binding::Constant(Value::int(self.built_in_value(name, span))))
    }

    pub(super) fn built_in_value(&mut self, name: &str, span: Span) -> Operand {
        if matches!(name, "row" | "col" | "side") && !self.machine.model().offers(name) {
            let error = Diagnostic::new(span, format!("only {} have `{name}`", machines_with(name)))
                .help(format!("the machine is `{}`; declare a variable of that name, or use `id`", self.machine));
            self.report_not_on_machine(error);
        }
        let is_square = self.machine.model().arrangement == Arrangement::Square;
        let side = || Box::new(Extent::Fact(Fact::Side));
        let code = &mut self.body.code;
        code.span = span;
        match name {
            "id" => Operand::Id,
            "INT_MIN" => Operand::Const(i64::MIN),
            "INT_MAX" => Operand::Const(i64::MAX),
            "processors" => self.processors(),
            "side" => code.fact(Fact::Side),
            "row" if !is_square => {
                let columns = code.fact(Fact::Side);
                code.binary(Binary::Div, Operand::Id, columns)
            }
            "col" if !is_square => {
                let columns = code.fact(Fact::Side);
                code.binary(Binary::Rem, Operand::Id, columns)
            }
            // The side of a square is a power of two.
            "row" => {
                let bits = code.fixed(&Extent::Unary(Unary::Log2, side()));
                code.binary(Binary::Shr, Operand::Id, bits)
            }
            "col" => {
                let last = code.fixed(&Extent::Binary(Binary::Sub, side(), Box::new(Extent::Const(1))));
                code.binary(Binary::And, Operand::Id, last)
            }
            _ => unreachable!("`{name}` is no built-in value"),
        }
    }

    /// The code uses what this machine lacks. Its types are checked all the same.
    pub(super) fn report_not_on_machine(&mut self, mistake: Diagnostic) {
        if !self.any_machine {
            self.report(Failure::if_reached(mistake));
        }
    }
}

/// The names pass says this better, and its message replaces this one.
pub fn undeclared(namespace: Namespace, name: &str, span: Span) -> Failure {
    Diagnostic::new(span, format!("there is no {} `{name}`", namespace.noun())).into()
}
