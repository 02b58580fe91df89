//! Blocks, declarations, assignments and phases.

use super::control::ConstructKind;
use super::scope::Binding;
use super::value::Value;
use super::{Failure, Lowered, Lowerer};
use crate::base::Span;
use crate::lang::Phase;
use crate::lang::ast::{Block, Broken, Expr, ExprKind, Name, Namespace, Operator, Statement, StatementKind, TypeExpr};
use crate::lang::ir::Op;

impl<'u> Lowerer<'u> {
    pub(super) fn block(&mut self, block: &'u Block) -> Lowered<Value> {
        let start = self.begin_scope();
        let value = self.sequence(&block.statements, block.tail.as_deref())?;
        self.end_scope(start);
        Ok(value)
    }

    /// The block of a loop, a phase or a `within`, whose value nobody wants.
    pub(super) fn block_statement(&mut self, block: &'u Block) {
        self.attempt(|this| this.block(block));
    }

    fn sequence(&mut self, statements: &'u [Statement], tail: Option<&'u Expr>) -> Lowered<Value> {
        for (done, statement) in statements.iter().enumerate() {
            self.attempt_statement(statement);
            if self.at.exited {
                self.check_unreachable(&statements[done + 1..], tail);
                return Ok(Value::unit());
            }
        }
        tail.map_or(Ok(Value::unit()), |tail| self.expression(tail))
    }

    fn attempt_statement(&mut self, statement: &'u Statement) {
        self.attempt(|this| this.nested(statement.span, |this| this.statement(statement)));
    }

    /// Checks what follows an exit. What follows one in code that never runs is advisory.
    fn check_unreachable(&mut self, statements: &'u [Statement], tail: Option<&'u Expr>) {
        let follows_dead_exit = self.at.dead;
        self.check_dead(|this| {
            this.pass.findings.advisory |= follows_dead_exit;
            for statement in statements {
                this.attempt_statement(statement);
                this.pass.findings.advisory |= std::mem::take(&mut this.at.exited);
            }
            tail.map(|tail| this.expression(tail)).transpose()
        });
    }

    /// Checks the blocks of a statement whose head could not be read, which may be a loop's or a function's.
    pub(super) fn check_broken(&mut self, broken: &'u Broken) {
        /// Far more than any head declares, and far less than may be in scope.
        const MOST_WORDS: usize = 100;
        self.note_unknown_exit();
        for block in &broken.blocks {
            self.check_advisory(|this| {
                for word in broken.words.iter().take(MOST_WORDS) {
                    this.bind_name(word, Binding::Unknown(Namespace::Value))?;
                }
                this.open(ConstructKind::Loop, this.body.code.mask, false);
                this.open(ConstructKind::Round, this.body.code.mask, false);
                this.block_statement(block);
                this.close();
                Ok(this.close())
            });
        }
    }

    pub(super) fn bind_name(&mut self, name: &'u Name, binding: Binding<'u>) -> Lowered<()> {
        self.at.scope = self.extend(self.at.scope, &name.text, name.span, binding)?;
        Ok(())
    }

    /// What a variable starts with. After a mistake in the value, a written type still counts.
    fn initial_value(&mut self, ty: Option<&'u TypeExpr>, expr: Option<&'u Expr>) -> Lowered<Value> {
        let scope = self.at.scope;
        match (expr, ty) {
            (Some(expr), Some(ty)) => {
                let value = self.attempt(|this| {
                    let value = this.value(expr)?;
                    this.conform(value, ty, scope, expr.span)
                });
                value.map_or_else(|| self.type_of(ty, scope).map(|ty| self.placeholder(ty)), Ok)
            }
            (Some(expr), None) => self.value(expr),
            (None, Some(ty)) => self.type_of(ty, scope).map(Value::zero),
            (None, None) => unreachable!("the parser demands a type or a value"),
        }
    }

    fn statement(&mut self, statement: &'u Statement) -> Lowered<()> {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Declare { name, mutable, ty, value } => {
                let Some(value) = self.attempt(|this| this.initial_value(ty.as_ref(), value.as_ref())) else {
                    return self.bind_name(name, Binding::Unknown(Namespace::Value));
                };
                self.body.code.span = span;
                let id = self.declare(name, &value, *mutable, true);
                self.bind_name(name, Binding::Place(self.place_of(id)))
            }
            StatementKind::Assign { place, operator, value } => self.assignment(place, *operator, value, span),
            StatementKind::Expr(expr) => self.expression(expr).map(drop),
            StatementKind::While { condition, bound, body } => self.while_loop(condition, bound.as_ref(), body),
            StatementKind::For { range, bound, body } => self.for_loop(range, bound.as_ref(), body),
            StatementKind::Par { range, body } => self.par(range, body),
            StatementKind::Break => self.leave_loop(true, span),
            StatementKind::Continue => self.leave_loop(false, span),
            StatementKind::Return(value) => self.leave_function(value.as_ref(), span),
            StatementKind::Phase(name, body) => {
                self.phase(name, body, span);
                Ok(())
            }
            StatementKind::Within(cells, body) => {
                self.within(cells, body);
                Ok(())
            }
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
            && let Some(Binding::Counter(counter)) = self.attempt(|this| this.resolve(name, target.span))
        {
            let amount = self.int(source);
            self.body.code.span = span;
            self.body.code.emit(Op::Count { counter, amount });
            return Ok(());
        }
        let (value, wait) = (self.attempt(|this| this.value(source)), self.begin_wait());
        let place = self.locate(target)?;
        let Some(mut value) = value else {
            self.check_writable(&place, target.span)?;
            return Err(Failure::Unknown);
        };
        self.end_wait(wait, &mut value.words);
        if let Some(operator) = operator {
            let old = self.read(&place, target.span)?;
            value = self.operate(operator, old, value, span)?;
        }
        let value = self.coerce(value, &place.ty, source.span)?;
        self.write(&place, value, target.span, span)
    }

    fn phase(&mut self, name: &str, body: &'u Block, span: Span) {
        if self.at.dead || self.at.constant {
            return self.block_statement(body);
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
        self.block_statement(body);
        self.switch_phase(outer, body.end);
    }

    pub(super) fn switch_phase(&mut self, phase: usize, span: Span) {
        self.at.phase = phase;
        self.body.code.span = span;
        self.body.code.emit(Op::Phase(phase));
    }
}
