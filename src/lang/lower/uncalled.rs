//! Checking a function or a closure that no call expands, from its head alone.
//!
//! Each parameter gets a stand-in. What needs more than its written type stays unknown, and so unchecked:
//!
//! ```text
//! fn f<T>(items: [T], a: [int], const k: int) -> int {
//!     items[0].x + true;      unknown: `T` may have an `x`
//!     a[k] + true             a mistake
//! }
//! ```

use super::arguments::{BoundCall, ScopedType, memory_parameter};
use super::scope::{Binding, Callable, FunctionArgument, Scope};
use super::value::Value;
use super::{Body, Failure, Lowered, Lowerer};
use crate::lang::ast::{Expr, ExprKind, Function, ItemKind, Mode, Namespace, Parameter, TypeKind};
use crate::lang::ir::Fact;
use crate::lang::names::ItemId;
use crate::lang::{Array, Extent, Role};

impl<'u> Lowerer<'u> {
    /// Every compilation checks the plain functions of the top file, and a mistake in one stops the program.
    /// All others are checked once, when the compilation is thorough, and are advisory.
    pub(super) fn check_uncalled_functions(&mut self) {
        // After a mistake, a function that was expanded may have had only its first one reported.
        let has_mistakes = self.pass.findings.fatal;
        let mut advisory = Vec::new();
        for (id, item) in ItemId::all(&self.unit.syntax) {
            let ItemKind::Function(function) = &item.kind else { continue };
            if self.was_expanded(function) && (function.is_plain() || !has_mistakes) {
                continue;
            }
            if id.file == 0 && function.is_plain() && !self.any_machine {
                self.begin_check_of(id);
                self.check_dead(|this| this.check_body(Callable::Function(id), function, None, None));
            } else if self.thorough {
                advisory.push((id, function));
            }
        }
        for (id, function) in advisory {
            self.begin_check_of(id);
            self.check_advisory(|this| this.check_body(Callable::Function(id), function, None, None));
        }
    }

    /// A used file serves other machines too, so nothing in it counts as varying.
    fn begin_check_of(&mut self, function: ItemId) {
        self.body = Body::new(0, function.file == 0 && self.machine.model().in_lock_step());
    }

    fn was_expanded(&self, function: &Function) -> bool {
        self.pass.expanded.contains(&function.body.end)
    }

    /// Checks the closures among the arguments of a call that has never called them.
    pub(super) fn check_uncalled_closures(&mut self, call: &BoundCall<'u>, arguments: &'u [Expr]) {
        for (binding, argument) in call.parameters.iter().zip(arguments) {
            if let (Binding::Function(passed), ExprKind::Closure(closure)) = (binding, &argument.kind)
                && self.thorough
                && !self.was_expanded(closure)
            {
                self.check_advisory(|this| {
                    this.check_count(*passed, closure.parameters.len())?;
                    this.check_body(passed.callee, closure, this.at.scope, Some(*passed))
                });
            }
        }
    }

    /// Checks an argument without knowing what the callee takes.
    pub(super) fn check_loose_argument(&mut self, argument: &'u Expr) {
        match &argument.kind {
            // Memory, a function or a message may be right here.
            ExprKind::Name(_) | ExprKind::Text(_) => {}
            ExprKind::Closure(closure) => self.check_advisory(|this| {
                this.check_body(Callable::Closure(closure, this.at.scope), closure, this.at.scope, None)
            }),
            _ => _ = self.attempt(|this| this.expression(argument)),
        }
    }

    fn check_body(
        &mut self,
        callee: Callable<'u>,
        function: &'u Function,
        mut scope: Scope,
        passed: Option<FunctionArgument<'u>>,
    ) -> Lowered<Value> {
        for name in &function.generics {
            scope = self.extend(scope, &name.text, name.span, Binding::Unknown(Namespace::Type))?;
        }
        let mut call = BoundCall::new(callee, function, scope, None);
        let arrays = self.globals.arrays.len();
        for (position, parameter) in function.parameters.iter().enumerate() {
            let promised = passed.map(|passed| (&passed.ty.parameters[position], passed.scope));
            let mode = promised.map_or(parameter.mode, |((mode, _), _)| parameter.mode.under(*mode));
            // Only a `const` or a type parameter can be named by the type of a later one.
            let own = parameter.ty.as_ref().map(|ty| (ty, if function.is_plain() { scope } else { call.scope }));
            let ty = own.or(promised.map(|((_, ty), scope)| (ty, scope)));
            let binding = self.attempt(|this| this.stand_in_parameter(parameter, mode, ty.ok_or(Failure::Unknown)?));
            self.add_parameter(&mut call, binding.unwrap_or(Binding::Unknown(parameter.namespace())))?;
        }
        let value = self.expand(&call, Vec::new());
        self.globals.arrays.truncate(arrays);
        value
    }

    fn stand_in_parameter(&mut self, parameter: &Parameter, mode: Mode, ty: ScopedType<'u>) -> Lowered<Binding<'u>> {
        let ((written, scope), span) = (ty, parameter.name.span);
        Ok(match &written.kind {
            TypeKind::Function(ty) => {
                Binding::Function(FunctionArgument { callee: Callable::Unknown, ty, scope, span })
            }
            TypeKind::Memory(element) => {
                let (element, dimensions) = memory_parameter(element);
                let (name, element) = (parameter.name.text.clone(), self.type_of(element, scope)?);
                let (role, length) = (Role::Shared, Extent::Fact(Fact::Size(0)));
                let shape = (dimensions == 2).then(|| [length.clone(), length.clone()]);
                self.globals.arrays.push(Array {
                    name,
                    role,
                    element,
                    length,
                    shape,
                    single: false,
                    emitted: false,
                    side: None,
                    span,
                });
                Binding::Memory(self.globals.arrays.len() - 1)
            }
            _ if mode == Mode::Const => {
                let ty = self.type_of(written, scope)?;
                self.at.unknown_constants = true;
                Binding::Constant(self.placeholder(ty))
            }
            _ => {
                let value = Value::zero(self.type_of(written, scope)?);
                self.copy_argument(&parameter.name, mode, &value, false)
            }
        })
    }
}
