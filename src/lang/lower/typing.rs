//! Types as written, type parameters, and making a value fit a type.

use std::sync::Arc;

use super::scope::{Binding, Scope, undeclared};
use super::value::Value;
use super::{Failure, Lowered, Lowerer};
use crate::base::stack::recurse;
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Expr, Namespace, TypeExpr, TypeKind};
use crate::lang::limits;
use crate::lang::types::Type;

/// What a type parameter stands for in one call.
#[derive(Clone, PartialEq)]
pub enum TypeArgument {
    /// No argument has settled it yet.
    Open,
    Known(Type),
    /// An argument that might have settled it has a mistake.
    Unknown,
}

fn nesting(ty: &Type) -> usize {
    match ty {
        Type::Record(record) => 1 + record.fields.iter().map(|(_, ty)| nesting(ty)).max().unwrap_or(0),
        Type::Array(element, _) => 1 + nesting(element),
        _ => 0,
    }
}

impl<'u> Lowerer<'u> {
    pub(super) fn type_of(&mut self, ty: &'u TypeExpr, scope: Scope) -> Lowered<Type> {
        match &ty.kind {
            TypeKind::Named(name) => self.named_type(name, ty.span, scope),
            TypeKind::Array(element, length) => {
                let element = recurse(|| self.type_of(element, scope))?;
                let outer = std::mem::replace(&mut self.at.scope, scope);
                let length = self.array_length(length)?;
                self.at.scope = outer;
                self.within_limits(Type::Array(Arc::new(element), length), ty.span)
            }
            TypeKind::Memory(_) => Err(Diagnostic::new(ty.span, "only a parameter can be an array without a length")
                .help("give a length, as in `[int; 4]`")
                .into()),
            TypeKind::Function(_) => Err(Diagnostic::new(ty.span, "only a parameter can be a function").into()),
        }
    }

    pub(super) fn named_type(&mut self, name: &str, span: Span, scope: Scope) -> Lowered<Type> {
        if let Some(binding) = self.local(scope, Namespace::Type, name) {
            let Binding::Generic(slot) = binding else { return Err(Failure::Unknown) };
            return match &self.pass.type_arguments[slot] {
                TypeArgument::Known(ty) => Ok(ty.clone()),
                TypeArgument::Unknown => Err(Failure::Unknown),
                TypeArgument::Open => {
                    let mistake = Diagnostic::new(span, format!("the type `{name}` is not known here"));
                    Err(Failure::if_reached(mistake.help("give the function an argument of that type")))
                }
            };
        }
        match (self.declaration(Namespace::Type, name, span)?, name) {
            (Some(id), _) => self.record_type(id, span),
            (None, "int") => Ok(Type::Int),
            (None, "bool") => Ok(Type::Bool),
            (None, "wide") => Ok(Type::Wide),
            (None, _) => Err(undeclared(Namespace::Type, name, span)),
        }
    }

    pub(super) fn array_length(&mut self, expr: &'u Expr) -> Lowered<usize> {
        let length = self.constant_int(expr, "the length of a small array")?;
        usize::try_from(length).ok().filter(|length| (1..=limits::VALUE_WORDS).contains(length)).ok_or_else(|| {
            let error = Diagnostic::new(expr.span, format!("a small array cannot have {length} elements"));
            Failure::if_reached(error.help(format!("it has 1 to {}; more belong in memory", limits::VALUE_WORDS)))
        })
    }

    pub(super) fn within_limits(&self, ty: Type, span: Span) -> Lowered<Type> {
        let message = if !(1..=limits::VALUE_WORDS).contains(&ty.words()) {
            format!("a value has 1 to {} words, and this has {}", limits::VALUE_WORDS, ty.words())
        } else if nesting(&ty) > limits::TYPE_NESTING {
            format!("records and arrays nest at most {} deep", limits::TYPE_NESTING)
        } else {
            return Ok(ty);
        };
        Err(Failure::if_reached(Diagnostic::new(span, message)))
    }

    /// Settles the type parameters in `written` that are still open, from the type of an argument.
    pub(super) fn infer(&mut self, written: &TypeExpr, scope: Scope, actual: &Type) {
        match (&written.kind, actual) {
            (TypeKind::Named(name), _) if *actual != Type::Unit => {
                if let Some(Binding::Generic(slot)) = self.local(scope, Namespace::Type, name)
                    && self.pass.type_arguments[slot] == TypeArgument::Open
                {
                    self.pass.type_arguments[slot] = TypeArgument::Known(actual.clone());
                }
            }
            (TypeKind::Array(element, _), Type::Array(inner, _)) => self.infer(element, scope, inner),
            _ => {}
        }
    }

    /// Checks that something which cannot be converted, such as memory, has the written type.
    pub(super) fn require_type(
        &mut self,
        written: &'u TypeExpr,
        scope: Scope,
        actual: &Type,
        span: Span,
    ) -> Lowered<()> {
        self.infer(written, scope, actual);
        let wanted = self.type_of(written, scope)?;
        if wanted == *actual { Ok(()) } else { Err(mismatch(&wanted, actual, span)) }
    }

    pub(super) fn conform(&mut self, value: Value, written: &'u TypeExpr, scope: Scope, span: Span) -> Lowered<Value> {
        self.infer(written, scope, &value.ty);
        let wanted = self.type_of(written, scope)?;
        self.coerce(value, &wanted, span)
    }

    /// An `int` widens wherever a `wide` is wanted, in an array too. Nothing else converts.
    pub(super) fn coerce(&mut self, value: Value, wanted: &Type, span: Span) -> Lowered<Value> {
        match (&value.ty, wanted) {
            (actual, _) if actual == wanted => Ok(value),
            (Type::Int, Type::Wide) => Ok(self.body.code.widen(value.words[0])),
            (Type::Array(from, length), Type::Array(to, same))
                if length == same && **from == Type::Int && **to == Type::Wide =>
            {
                let words = value.words.iter().flat_map(|word| self.body.code.widen(*word).words).collect();
                Ok(Value::new(wanted.clone(), words))
            }
            (actual, _) => Err(mismatch(wanted, actual, span)),
        }
    }
}

pub fn mismatch(wanted: &Type, actual: &Type, span: Span) -> Failure {
    let quoted = |ty: &Type| if *ty == Type::Unit { "no value".to_owned() } else { format!("`{ty}`") };
    explain_mismatch(
        wanted,
        actual,
        Diagnostic::new(span, format!("expected {}, found {}", quoted(wanted), quoted(actual))),
    )
}

/// Adds advice to a mistake about two types that should be one.
pub fn explain_mismatch(wanted: &Type, actual: &Type, mistake: Diagnostic) -> Failure {
    let help = match (wanted, actual) {
        (Type::Bool, Type::Int) => "compare it, as in `x != 0`",
        (Type::Int, Type::Bool) => "`int(b)` is 1 or 0",
        (Type::Int, Type::Wide) => "a `wide` never turns back into an `int`",
        // With other constants, the lengths may agree.
        (Type::Array(..), Type::Array(..)) => return Failure::if_reached(mistake),
        _ if wanted.to_string() == actual.to_string() => "two files declare records of that name",
        _ => return mistake.into(),
    };
    mistake.help(help).into()
}
