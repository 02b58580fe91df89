//! Types as written, type parameters, and making a value fit a type.

use std::sync::Arc;

use super::scope::{Binding, Scope};
use super::value::Value;
use super::{Lowered, Lowerer};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Expr, TypeExpr, TypeKind};
use crate::lang::limits;
use crate::lang::names::Space;
use crate::lang::types::Type;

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
                let element = self.type_of(element, scope)?;
                let outer = std::mem::replace(&mut self.at.scope, scope);
                let length = self.array_length(length)?;
                self.at.scope = outer;
                self.within_limits(Type::Array(Arc::new(element), length), ty.span)
            }
            TypeKind::Memory(_) => Err(Diagnostic::new(ty.span, "only a parameter can be an array without a length")
                .help("give a length, as in `[int; 4]`")),
            TypeKind::Function(_) => Err(Diagnostic::new(ty.span, "only a parameter can be a function")),
        }
    }

    pub(super) fn named_type(&mut self, name: &str, span: Span, scope: Scope) -> Lowered<Type> {
        if let Some(Binding::Generic(slot)) = self.local(scope, Space::Type, name) {
            return self.pass.generics[slot].clone().ok_or_else(|| {
                let error = Diagnostic::new(span, format!("the type `{name}` is not known here"));
                self.circumstantial(error.help("give the function an argument of that type"))
            });
        }
        match (self.declaration(Space::Type, name, span)?, name) {
            (Some(id), _) => self.record_type(id, span),
            (None, "int") => Ok(Type::Int),
            (None, "bool") => Ok(Type::Bool),
            (None, "wide") => Ok(Type::Wide),
            (None, _) => Err(self.unknown(Space::Type, name, span, &["int", "bool", "wide"])),
        }
    }

    pub(super) fn array_length(&mut self, expr: &'u Expr) -> Lowered<usize> {
        let length = self.constant_int(expr, "the length of a small array")?;
        usize::try_from(length).ok().filter(|length| (1..=limits::VALUE_WORDS).contains(length)).ok_or_else(|| {
            let error = Diagnostic::new(expr.span, format!("a small array cannot have {length} elements"));
            self.circumstantial(error.help(format!("it has 1 to {}; more belong in memory", limits::VALUE_WORDS)))
        })
    }

    pub(super) fn within_limits(&mut self, ty: Type, span: Span) -> Lowered<Type> {
        let message = if !(1..=limits::VALUE_WORDS).contains(&ty.words()) {
            format!("a value has 1 to {} words, and this has {}", limits::VALUE_WORDS, ty.words())
        } else if nesting(&ty) > limits::TYPE_NESTING {
            format!("records and arrays nest at most {} deep", limits::TYPE_NESTING)
        } else {
            return Ok(ty);
        };
        Err(self.circumstantial(Diagnostic::new(span, message)))
    }

    /// Settles the type parameters in `written` that are still open, from the type of an argument.
    pub(super) fn infer(&mut self, written: &TypeExpr, scope: Scope, actual: &Type) {
        match (&written.kind, actual) {
            (TypeKind::Named(name), _) if *actual != Type::Unit => {
                if let Some(Binding::Generic(slot)) = self.local(scope, Space::Type, name) {
                    self.pass.generics[slot].get_or_insert_with(|| actual.clone());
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
        if wanted == *actual { Ok(()) } else { Err(self.mismatch(&wanted, actual, span)) }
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
            (actual, _) => Err(self.mismatch(wanted, actual, span)),
        }
    }

    pub(super) fn mismatch(&mut self, wanted: &Type, actual: &Type, span: Span) -> Diagnostic {
        let quoted = |ty: &Type| if *ty == Type::Unit { "no value".to_owned() } else { format!("`{ty}`") };
        let error = Diagnostic::new(span, format!("expected {}, found {}", quoted(wanted), quoted(actual)));
        match (wanted, actual) {
            (Type::Bool, Type::Int) => error.help("compare it, as in `x != 0`"),
            (Type::Int, Type::Bool) => error.help("`int(b)` is 1 or 0"),
            (Type::Int, Type::Wide) => error.help("a `wide` never turns back into an `int`"),
            (Type::Unit, _) => error.help("end it with `;`, or declare a result with `-> TYPE`"),
            (Type::Array(..), Type::Array(..)) => self.circumstantial(error),
            _ if wanted.to_string() == actual.to_string() => error.help("two files declare records of that name"),
            _ => error,
        }
    }
}
