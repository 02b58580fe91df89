//! Passing arguments: by value, by `inout`, as constants, as memory and as functions.

use super::places::{Place, Root};
use super::scope::{Binding, Callable, Scope};
use super::value::Value;
use super::{Lowered, Lowerer, builtins};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Expr, ExprKind, Function, Mode, Parameter, Signature, TypeExpr, TypeKind};
use crate::lang::ir::Op;
use crate::lang::names::ItemId;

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
    fn open_generics(&mut self, function: &'u Function, mut scope: Scope) -> Lowered<Scope> {
        for name in &function.generics {
            self.pass.generics.push(None);
            scope = self.extend(scope, &name.text, name.span, Binding::Generic(self.pass.generics.len() - 1))?;
        }
        Ok(scope)
    }

    pub(super) fn bind(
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

    pub(super) fn bind_values(&mut self, id: ItemId, values: Vec<Value>, span: Span) -> Lowered<Bound<'u>> {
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
}
