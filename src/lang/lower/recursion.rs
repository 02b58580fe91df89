//! Functions that call themselves. They alone are not expanded, and keep frames on a stack.

use super::allocate::Finished;
use super::arguments::Bound;
use super::scope::{Binding, Callable};
use super::value::Value;
use super::{Body, Lowered, Lowerer, Position, allocate};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{self, Mode};
use crate::lang::ir::{Call, Op, Operand};
use crate::lang::names::ItemId;
use crate::lang::types::Type;

/// What is settled about an argument at compile time. A call that repeats all of them is recursion.
#[derive(Clone, PartialEq)]
pub enum Fixture<'u> {
    Typed(Type),
    Constant(Value),
    Memory(usize),
    Callable(Callable<'u>),
}

/// A call whose body the walk is inside.
pub struct Expansion<'u> {
    pub callee: Callable<'u>,
    pub function: &'u ast::Function,
    pub fixtures: Vec<Fixture<'u>>,
}

/// A recursive function, compiled for one set of fixtures and one phase.
pub struct Instance<'u> {
    id: ItemId,
    fixtures: Vec<Fixture<'u>>,
    phase: usize,
    /// `None` while the walk is inside it.
    pub finished: Option<Finished>,
}

impl<'u> Lowerer<'u> {
    pub(super) fn fixtures(&self, bound: &Bound<'u>) -> Vec<Fixture<'u>> {
        let fixture = |binding: &Binding<'u>| match binding {
            Binding::Place(place) => Some(Fixture::Typed(place.ty.clone())),
            Binding::Constant(value) => Some(Fixture::Constant(value.clone())),
            Binding::Memory(array) => Some(Fixture::Memory(*array)),
            Binding::Callable(callee, ..) => Some(Fixture::Callable(*callee)),
            Binding::Fixed(_) | Binding::Counter(_) | Binding::Generic(_) => None,
        };
        bound.parameters.iter().filter_map(fixture).collect()
    }

    /// Whether a call of the function is known to need the stack.
    pub(super) fn has_frames(&self, id: ItemId) -> bool {
        self.lessons.is_recursive(id) && !self.at.constant
    }

    /// On first finding that a function is recursive, this ends the walk, and the next starts afresh.
    pub(super) fn is_recursive(&mut self, id: ItemId, fixtures: &[Fixture<'u>], span: Span) -> Lowered<bool> {
        if self.has_frames(id) {
            return Ok(true);
        }
        let repeats = |open: &Expansion<'u>| open.callee == Callable::Function(id) && open.fixtures == fixtures;
        if !self.pass.expansions.iter().any(repeats) {
            return Ok(false);
        }
        let error = Diagnostic::new(span, format!("`{}` calls itself", self.item(id).name.text));
        if self.machine.model().in_lock_step() || self.at.constant {
            return Err(error.help(
                "only `ram` and `cores` have a stack, and only at run time: \
                 write a loop, or recurse on a `const` parameter",
            ));
        }
        self.lessons.learn_recursive(id);
        Err(error)
    }

    pub(super) fn call_instance(
        &mut self,
        id: ItemId,
        bound: &Bound<'u>,
        fixtures: Vec<Fixture<'u>>,
        span: Span,
    ) -> Lowered<Value> {
        if let Some(parameter) = bound.function.parameters.iter().find(|parameter| parameter.mode == Mode::Inout) {
            return Err(Diagnostic::new(parameter.name.span, "a recursive function cannot have an `inout` parameter")
                .help("return the new value, or keep it in memory"));
        }
        let result = bound.function.result.as_ref().map(|ty| self.type_of(ty, bound.scope)).transpose()?;
        let result = result.unwrap_or(Type::Unit);
        let here = self.at.phase;
        let serves = |known: &Instance<'u>| {
            known.id == id && known.fixtures == fixtures && (known.phase == here || known.finished.is_none())
        };
        let index = match self.pass.instances.iter().position(serves) {
            Some(index) => index,
            None => self.instantiate(id, bound, fixtures)?,
        };
        let mut args = Vec::new();
        for binding in &bound.parameters {
            if let Binding::Place(place) = binding {
                args.extend(self.read(place, span)?.words);
            }
        }
        let results: Vec<_> = (0..result.words()).map(|_| self.body.code.fresh(false, false)).collect();
        let value = Value::new(result, results.iter().copied().map(Operand::Reg).collect());
        self.body.code.span = span;
        self.body.code.emit(Op::Call(Box::new(Call { function: index + 1, args, results })));
        if self.pass.instances[index].phase != here {
            self.switch_phase(here, span);
        }
        Ok(value)
    }

    fn instantiate(&mut self, id: ItemId, call: &Bound<'u>, fixtures: Vec<Fixture<'u>>) -> Lowered<usize> {
        let (index, at, name) = (self.pass.instances.len(), self.at, &self.item(id).name);
        self.pass.instances.push(Instance { id, fixtures: fixtures.clone(), phase: at.phase, finished: None });
        let caller = std::mem::replace(&mut self.body, Body::new(index + 1, self.machine));
        self.at = Position { phase: at.phase, nesting: at.nesting, ..Position::default() };
        self.switch_phase(at.phase, name.span);

        let mut bound = Bound { scope: call.base, parameters: Vec::new(), ..*call };
        let (start, mut arguments) = (self.begin_scope(), Vec::new());
        for (parameter, mut binding) in call.function.parameters.iter().zip(call.parameters.clone()) {
            if let Binding::Place(place) = binding {
                let words: Vec<_> = (0..place.ty.words()).map(|_| self.body.code.fresh(false, false)).collect();
                let value = Value::new(place.ty, words.iter().copied().map(Operand::Reg).collect());
                arguments.extend(words);
                binding = self.copy_argument(parameter, &value, false);
            }
            self.add_parameter(&mut bound, binding)?;
        }
        let result = self.expand(&bound, fixtures)?.words;
        self.body.code.span = call.function.body.end;
        self.body.code.emit(Op::Return(result.clone()));
        self.end_scope(start);

        let body = std::mem::replace(&mut self.body, caller);
        self.at = at;
        let finished = allocate::finish(&name.text, body.code, &arguments, result.len(), body.most_words + 1);
        self.pass.instances[index].finished = Some(finished);
        Ok(index)
    }
}
