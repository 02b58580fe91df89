//! Calls: finding the function, and expanding its body in place.

use super::arguments::Bound;
use super::control::{CallResult, FrameKind};
use super::lessons::Lesson;
use super::places::{Place, Root};
use super::recursion::{Expansion, Fixture};
use super::scope::{Binding, Callable, Scope};
use super::value::Value;
use super::{Lowered, Lowerer, builtins};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Expr, ItemKind, Mode, Name, Parameter, Signature, TypeKind};
use crate::lang::names::{ItemId, Space};
use crate::lang::types::Type;

/// How many of the calls that led to an error it shows.
const CALLS_SHOWN: usize = 3;

impl<'u> Lowerer<'u> {
    pub(super) fn call(&mut self, name: &'u Name, arguments: &'u [Expr], span: Span) -> Lowered<Value> {
        let (callee, declared) = self.callable(&name.text, name.span)?;
        let start = self.begin_scope();
        let mut value = match callee {
            Callable::BuiltIn(name) => self.built_in(name, arguments, span)?,
            Callable::Function(id) => {
                let bound = self.bind(callee, self.function(id), None, declared, arguments, span)?;
                self.enter(bound, span)?
            }
            Callable::Closure(function, scope) => {
                let bound = self.bind(callee, function, scope, declared, arguments, span)?;
                self.enter(bound, span)?
            }
        };
        self.end_scope(start);
        if let Some((signature, scope)) = declared {
            value = match &signature.result {
                Some(ty) => self.conform(value, ty, scope, span)?,
                None => Value::unit(),
            };
        }
        Ok(value)
    }

    /// The function that `name` means, and its type if it is a parameter.
    pub(super) fn callable(
        &mut self,
        name: &'u str,
        span: Span,
    ) -> Lowered<(Callable<'u>, Option<(&'u Signature, Scope)>)> {
        if let Some(Binding::Callable(callee, signature, scope)) = self.local(self.at.scope, Space::Function, name) {
            return Ok((callee, Some((signature, scope))));
        }
        match self.declaration(Space::Function, name, span)? {
            Some(id) => Ok((Callable::Function(id), None)),
            None if builtins::NAMES.contains(&name) => Ok((Callable::BuiltIn(name), None)),
            None => Err(self.unknown(Space::Function, name, span, &builtins::NAMES)),
        }
    }

    /// Calls the entry.
    pub(super) fn call_with_values(&mut self, id: ItemId, values: Vec<Value>, span: Span) -> Lowered<Value> {
        let start = self.begin_scope();
        let bound = self.bind_values(id, values, span)?;
        self.enter(bound, span).inspect(|_| self.end_scope(start))
    }

    /// A mistake should show even in a function that nothing calls yet.
    pub(super) fn check_unused_functions(&mut self) -> Lowered<()> {
        for (index, item) in self.unit.syntax[0].items.iter().enumerate() {
            let id = ItemId { file: 0, index };
            let ItemKind::Function(function) = &item.kind else { continue };
            let plain = |parameter: &Parameter| {
                let kind = parameter.ty.as_ref().map(|ty| &ty.kind);
                parameter.mode != Mode::Const && matches!(kind, Some(TypeKind::Named(_) | TypeKind::Array(..)))
            };
            if self.pass.expanded.contains(&id)
                || !function.generics.is_empty()
                || !function.parameters.iter().all(plain)
            {
                continue;
            }
            self.check_dead(|this| {
                let types = function.parameters.iter().filter_map(|parameter| parameter.ty.as_ref());
                let values = types.map(|ty| this.type_of(ty, None).map(Value::zero)).collect::<Lowered<_>>()?;
                let bound = this.bind_values(id, values, item.name.span)?;
                this.expand(&bound, Vec::new())
            })?;
        }
        Ok(())
    }

    fn enter(&mut self, bound: Bound<'u>, span: Span) -> Lowered<Value> {
        if self.at.dead {
            return self.stand_in(&bound, span);
        }
        let fixtures = self.fixtures(&bound);
        let value = match bound.callee {
            Callable::Function(id) if self.is_recursive(id, &fixtures, span)? => {
                self.call_instance(id, &bound, fixtures, span)
            }
            _ => self.expand(&bound, fixtures),
        };
        let is_entry = self.at.nesting == 0;
        value.map_err(|error| match error.notes.len() < CALLS_SHOWN && !is_entry {
            true => error.note(span, "in this call"),
            false => error,
        })
    }

    /// Any value of the type that a call gives, for code that never runs.
    fn stand_in(&mut self, bound: &Bound<'u>, span: Span) -> Lowered<Value> {
        match (&bound.function.result, bound.callee) {
            (Some(ty), _) => {
                let ty = self.type_of(ty, bound.scope)?;
                let words = (0..ty.words()).map(|_| self.body.code.fresh(false, false).into()).collect();
                Ok(Value::new(ty, words))
            }
            (None, Callable::Function(_)) => Ok(Value::unit()),
            (None, _) => Err(self.circumstantial(Diagnostic::new(span, "the closure's result is not known"))),
        }
    }

    pub(super) fn expand(&mut self, bound: &Bound<'u>, fixtures: Vec<Fixture<'u>>) -> Lowered<Value> {
        let (function, caller) = (bound.function, self.at.scope);
        if let Callable::Function(id) = bound.callee {
            self.pass.expanded.insert(id);
        }
        let expansion = self.pass.expansions.len();
        self.pass.expansions.push(Expansion { callee: bound.callee, function, fixtures });
        let (site, start, depth) = (self.lessons.site(), self.body.code.slot(), self.body.frames.len());
        let result = CallResult { site: self.lessons.site(), start, expansion, scope: bound.scope, variable: None };
        self.open_exit(FrameKind::Function, site, self.lessons.knows(site, 0, Lesson::MaskedReturn)).result =
            Some(result);
        self.at.scope = bound.scope;

        let mut value = self.block(&function.body)?;
        let last = function.body.tail.as_ref().map_or(function.body.end, |tail| tail.span);
        let returned = self.innermost().result.as_ref().and_then(|result| result.variable);
        match (std::mem::take(&mut self.at.exited), returned) {
            (false, Some(_)) => self.deliver(depth, value.clone(), last)?,
            (false, None) => value = self.conform_result(value, expansion, bound.scope, last)?,
            (true, Some(_)) => {}
            // It never returns.
            (true, None) => {
                let ty = function.result.as_ref().map(|ty| self.type_of(ty, bound.scope)).transpose()?;
                value = Value::zero(ty.unwrap_or(Type::Unit));
            }
        }
        self.close();
        self.pass.expansions.pop();
        self.at.scope = caller;
        match returned {
            Some(id) => self.read(&Place::whole(Root::Variable(id), self.pass.variables[id].ty.clone()), last),
            None => Ok(value),
        }
    }

    pub(super) fn conform_result(
        &mut self,
        value: Value,
        expansion: usize,
        scope: Scope,
        span: Span,
    ) -> Lowered<Value> {
        let Expansion { callee, function, .. } = self.pass.expansions[expansion];
        match (&function.result, callee) {
            (Some(_), _) if value.ty == Type::Unit => {
                Err(Diagnostic::new(span, "the function can end here without a result")
                    .help("`return` a value on every path; a last expression takes no `;`"))
            }
            (Some(ty), _) => self.conform(value, ty, scope, span),
            (None, Callable::Closure(..)) => Ok(value),
            (None, _) => self.coerce(value, &Type::Unit, span),
        }
    }
}
