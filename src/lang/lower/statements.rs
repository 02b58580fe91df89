//! Blocks, declarations, assignments and phases.

use super::scope::Binding;
use super::value::Value;
use super::{Lowered, Lowerer};
use crate::base::Span;
use crate::lang::Phase;
use crate::lang::ast::{Block, Expr, ExprKind, Operator, Statement, StatementKind};
use crate::lang::ir::Op;

impl<'u> Lowerer<'u> {
    pub(super) fn block(&mut self, block: &'u Block) -> Lowered<Value> {
        let start = self.begin_scope();
        let value = self.sequence(&block.statements, block.tail.as_deref())?;
        self.end_scope(start);
        Ok(value)
    }

    fn sequence(&mut self, mut statements: &'u [Statement], tail: Option<&'u Expr>) -> Lowered<Value> {
        while let Some((statement, rest)) = statements.split_first() {
            self.nested(statement.span, |this| this.statement(statement))?;
            statements = rest;
            if self.at.exited {
                if !self.at.dead {
                    self.check_dead(|this| this.sequence(statements, tail))?;
                }
                return Ok(Value::unit());
            }
        }
        tail.map_or(Ok(Value::unit()), |tail| self.expression(tail))
    }

    fn statement(&mut self, statement: &'u Statement) -> Lowered<()> {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Declare { name, mutable, ty, value } => {
                let value = match (value, ty) {
                    (Some(expr), Some(ty)) => {
                        let value = self.value(expr)?;
                        self.conform(value, ty, self.at.scope, expr.span)?
                    }
                    (Some(expr), None) => self.value(expr)?,
                    (None, Some(ty)) => Value::zero(self.type_of(ty, self.at.scope)?),
                    (None, None) => unreachable!("the parser demands a type or a value"),
                };
                self.body.code.span = span;
                let id = self.declare(name, &value, *mutable, true);
                self.at.scope = self.extend(self.at.scope, &name.text, name.span, Binding::Place(self.place_of(id)))?;
                Ok(())
            }
            StatementKind::Assign { place, operator, value } => self.assignment(place, *operator, value, span),
            StatementKind::Expr(expr) => self.expression(expr).map(drop),
            StatementKind::While { condition, bound, body } => self.while_loop(condition, bound.as_ref(), body),
            StatementKind::For { range, bound, body } => self.for_loop(range, bound.as_ref(), body),
            StatementKind::Par { range, body } => self.par(range, body),
            StatementKind::Break => self.leave_loop(true, span),
            StatementKind::Continue => self.leave_loop(false, span),
            StatementKind::Return(value) => self.leave_function(value.as_ref(), span),
            StatementKind::Phase(name, body) => self.phase(name, body, span),
            StatementKind::Within(cells, body) => self.within(cells, body),
        }
    }

    fn assignment(
        &mut self,
        target: &'u Expr,
        operator: Option<Operator>,
        source: &'u Expr,
        span: Span,
    ) -> Lowered<()> {
        if let (ExprKind::Name(name), Some(Operator::Add)) = (&target.kind, operator)
            && let Binding::Counter(counter) = self.resolve(name, target.span)?
        {
            let amount = self.int(source)?;
            self.body.code.span = span;
            self.body.code.emit(Op::Count { counter, amount });
            return Ok(());
        }
        let (mut value, slot) = (self.value(source)?, self.body.code.slot());
        let place = self.locate(target)?;
        self.body.code.preserve(slot, &mut value.words);
        if let Some(operator) = operator {
            let old = self.read(&place, target.span)?;
            value = self.operate(operator, old, value, span)?;
        }
        let value = self.coerce(value, &place.ty, source.span)?;
        self.write(&place, value, target.span, span)
    }

    fn phase(&mut self, name: &str, body: &'u Block, span: Span) -> Lowered<()> {
        if self.at.dead || self.at.constant {
            return self.block(body).map(drop);
        }
        let (outer, phases) = (self.at.phase, &mut self.pass.phases);
        self.effort += phases.len() / 16;
        let known = phases.iter().position(|phase| phase.parent == Some(outer) && phase.name == name);
        let inner = known.unwrap_or_else(|| {
            phases.push(Phase { name: name.to_owned(), parent: Some(outer), registers: 0, arrays: Vec::new() });
            phases.len() - 1
        });
        self.switch_phase(inner, span);
        self.count_registers();
        self.block(body)?;
        self.switch_phase(outer, body.end);
        Ok(())
    }

    pub(super) fn switch_phase(&mut self, phase: usize, span: Span) {
        self.at.phase = phase;
        self.body.code.span = span;
        self.body.code.emit(Op::Phase(phase));
    }
}
