//! Calls: passing arguments, and expanding the body in place.

use super::control::{CallResult, FrameKind};
use super::lessons::Lesson;
use super::places::{Place, Root};
use super::recursion::{Expansion, Fixture};
use super::scope::{Binding, Callable, Scope};
use super::value::Value;
use super::{Lowered, Lowerer, builtins};
use crate::lang::ast::{Expr, ExprKind, Function, ItemKind, Mode, Name, Parameter, Signature, TypeExpr, TypeKind};
use crate::lang::diagnostic::Diagnostic;
use crate::lang::ir::Op;
use crate::lang::names::{ItemId, Space};
use crate::lang::source::Span;
use crate::lang::types::Type;

/// How many of the calls that led to an error it shows.
const CALLS_SHOWN: usize = 3;

/// A function with its arguments in place.
pub struct Bound<'u> {
    pub function: &'u Function,
    pub callee: Callable<'u>,
    /// Its type parameters, without the parameters.
    pub base: Scope,
    pub scope: Scope,
    pub parameters: Vec<Binding<'u>>,
}

/// A type, with the scope that it is written in.
type Written<'u> = (&'u TypeExpr, Scope);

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
    fn callable(&mut self, name: &'u str, span: Span) -> Lowered<(Callable<'u>, Option<(&'u Signature, Scope)>)> {
        if let Some(Binding::Callable(callee, signature, scope)) = self.local(self.at.scope, Space::Function, name) {
            return Ok((callee, Some((signature, scope))));
        }
        match self.declaration(Space::Function, name, span)? {
            Some(id) => Ok((Callable::Function(id), None)),
            None if builtins::NAMES.contains(&name) => Ok((Callable::BuiltIn(name), None)),
            None => Err(self.unknown(Space::Function, name, span, &builtins::NAMES)),
        }
    }

    fn open_generics(&mut self, function: &'u Function, mut scope: Scope) -> Lowered<Scope> {
        for name in &function.generics {
            self.pass.generics.push(None);
            scope = self.extend(scope, &name.text, name.span, Binding::Generic(self.pass.generics.len() - 1))?;
        }
        Ok(scope)
    }

    fn bind(
        &mut self,
        callee: Callable<'u>,
        function: &'u Function,
        captured: Scope,
        declared: Option<(&'u Signature, Scope)>,
        arguments: &'u [Expr],
        span: Span,
    ) -> Lowered<Bound<'u>> {
        let wanted = declared.iter().map(|(signature, _)| signature.parameters.len());
        for wanted in wanted.chain([function.parameters.len()]) {
            builtins::check_count(wanted, arguments.len(), span)?;
        }
        let base = self.open_generics(function, captured)?;
        let mut bound = Bound { function, callee, base, scope: base, parameters: Vec::new() };
        for (position, (parameter, argument)) in function.parameters.iter().zip(arguments).enumerate() {
            let promised = declared.map(|(signature, scope)| (&signature.parameters[position], scope));
            let mode = match (parameter.mode, promised.map(|((mode, _), _)| *mode)) {
                (Mode::Value, Some(mode @ (Mode::Inout | Mode::Const))) if matches!(callee, Callable::Closure(..)) => {
                    mode
                }
                (Mode::Inout, Some(Mode::Value)) => {
                    return Err(Diagnostic::new(argument.span, "the function's type passes this by value")
                        .help("write `inout` in the `fn` type too")
                        .note(parameter.name.span, "but this parameter is `inout`"));
                }
                (mode, _) => mode,
            };
            let own = parameter.ty.as_ref().map(|ty| (ty, bound.scope));
            let types: Vec<Written<'u>> = promised.map(|((_, ty), scope)| (ty, scope)).into_iter().chain(own).collect();
            let binding = self.pass_argument(callee, parameter, mode, &types, argument)?;
            self.add_parameter(&mut bound, binding)?;
        }
        Ok(bound)
    }

    pub(super) fn add_parameter(&mut self, bound: &mut Bound<'u>, binding: Binding<'u>) -> Lowered<()> {
        let name = &bound.function.parameters[bound.parameters.len()].name;
        bound.scope = self.extend(bound.scope, &name.text, name.span, binding.clone())?;
        bound.parameters.push(binding);
        Ok(())
    }

    fn pass_argument(
        &mut self,
        callee: Callable<'u>,
        parameter: &'u Parameter,
        mode: Mode,
        types: &[Written<'u>],
        argument: &'u Expr,
    ) -> Lowered<Binding<'u>> {
        let span = argument.span;
        match types.last().map(|(ty, scope)| (&ty.kind, *scope)) {
            Some((TypeKind::Memory(element), scope)) => return self.pass_memory(element, scope, argument),
            Some((TypeKind::Function(signature), scope)) => {
                let callee = match &argument.kind {
                    ExprKind::Closure(function) => Callable::Closure(function, self.at.scope),
                    ExprKind::Name(name) => self.callable(name, span)?.0,
                    _ => return Err(Diagnostic::new(span, "expected a function").help("name one, or write `|x| ...`")),
                };
                return Ok(Binding::Callable(callee, signature, scope));
            }
            _ => {}
        }
        if mode == Mode::Const {
            return self.constant(argument, types.last().copied(), "a `const` argument").map(Binding::Constant);
        }
        if mode == Mode::Inout {
            let place = self.locate(argument)?;
            self.assignable(&place, span)?;
            types.iter().try_for_each(|(ty, scope)| self.require_type(ty, *scope, &place.ty, span))?;
            return Ok(Binding::Place(place));
        }
        let mut value = self.value(argument)?;
        for (ty, scope) in types {
            value = self.conform(value, ty, *scope, span)?;
        }
        self.body.code.span = span;
        if matches!(callee, Callable::Function(id) if self.has_frames(id)) {
            // The copy belongs to the callee's frame, and is no variable of the caller's.
            let words = value.words.iter().map(|&src| {
                let dst = self.body.code.fresh(false, false);
                self.body.code.step(Op::Move { dst, src });
                dst.into()
            });
            let copy = Value::new(value.ty.clone(), words.collect());
            return Ok(Binding::Place(Place::whole(Root::Value(copy), value.ty)));
        }
        Ok(self.copy_argument(parameter, &value, true))
    }

    pub(super) fn copy_argument(&mut self, parameter: &Parameter, value: &Value, priced: bool) -> Binding<'u> {
        let id = self.declare(&parameter.name, value, parameter.mode != Mode::Value, priced);
        // It belongs inside the frame that the call is about to open.
        self.pass.variables[id].depth += 1;
        Binding::Place(self.place_of(id))
    }

    fn pass_memory(&mut self, element: &'u TypeExpr, scope: Scope, argument: &'u Expr) -> Lowered<Binding<'u>> {
        let array =
            self.memory_named(argument)?.filter(|array| !self.globals.arrays[*array].single).ok_or_else(|| {
                Diagnostic::new(argument.span, "expected the name of an array in memory")
                    .help("pass an `input`, `output` or `shared` array; a small array's type has a length")
            })?;
        self.require_type(element, scope, &self.globals.arrays[array].element.clone(), argument.span)?;
        Ok(Binding::Memory(array))
    }

    fn bind_values(&mut self, id: ItemId, values: Vec<Value>, span: Span) -> Lowered<Bound<'u>> {
        let function = self.function(id);
        let mut bound = Bound { function, callee: Callable::Function(id), base: None, scope: None, parameters: vec![] };
        self.body.code.span = span;
        for (parameter, mut value) in function.parameters.iter().zip(values) {
            if let Some(ty) = &parameter.ty {
                value = self.conform(value, ty, None, parameter.name.span)?;
            }
            let binding = self.copy_argument(parameter, &value, false);
            self.add_parameter(&mut bound, binding)?;
        }
        Ok(bound)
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
