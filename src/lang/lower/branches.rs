//! `if`, `&&` and `||`. A uniform test jumps; a varying one masks both arms in turn.

use super::builder::Slot;
use super::control::ConstructKind;
use super::typing::explain_mismatch;
use super::value::Value;
use super::{Failure, Lowered, Lowerer, wide};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Expr, Operator};
use crate::lang::ir::{Op, Operand, Reg};
use crate::lang::types::Type;
use crate::lang::warnings::{Region, RegionKind};

/// What one arm of a test evaluates.
#[derive(Clone, Copy)]
enum ArmKind<'u> {
    Nothing,
    Any(&'u Expr),
    Condition(&'u Expr),
    Answer(bool),
}

struct Arm {
    /// `None` if it ends in `break`, `continue` or `return`.
    value: Option<Value>,
    end: Slot,
}

impl<'u> Lowerer<'u> {
    pub(super) fn conditional(
        &mut self,
        test: &'u Expr,
        then: &'u Expr,
        otherwise: Option<&'u Expr>,
    ) -> Lowered<Value> {
        self.branch(test, [ArmKind::Any(then), otherwise.map_or(ArmKind::Nothing, ArmKind::Any)], test.span)
    }

    pub(super) fn short_circuit(&mut self, operator: Operator, a: &'u Expr, b: &'u Expr, span: Span) -> Lowered<Value> {
        match operator {
            Operator::AndAlso => self.branch(a, [ArmKind::Condition(b), ArmKind::Answer(false)], span),
            _ => self.branch(a, [ArmKind::Answer(true), ArmKind::Condition(b)], span),
        }
    }

    fn arm_value(&mut self, kind: ArmKind<'u>) -> Lowered<Value> {
        match kind {
            ArmKind::Nothing => Ok(Value::unit()),
            ArmKind::Any(expr) => self.expression(expr),
            ArmKind::Condition(expr) => self.condition(expr).map(Value::bool),
            ArmKind::Answer(answer) => Ok(Value::bool(Operand::Const(answer.into()))),
        }
    }

    /// `None` if its value has a mistake.
    fn arm(&mut self, kind: ArmKind<'u>) -> Option<Arm> {
        let value = self.attempt(|this| this.arm_value(kind))?;
        let exited = std::mem::take(&mut self.at.exited);
        Some(Arm { value: (!exited).then_some(value), end: self.body.code.slot() })
    }

    fn branch(&mut self, test: &'u Expr, kinds: [ArmKind<'u>; 2], span: Span) -> Lowered<Value> {
        let cond = self.attempt(|this| this.condition(test)).filter(|_| !self.at.unknown_constants);
        self.body.code.span = span;
        let (cond, (arms, chosen)) = match cond {
            None => return Err(self.undecided_branch(kinds)),
            Some(Operand::Const(holds)) => return self.constant_branch(holds != 0, kinds),
            Some(cond) if self.body.code.varies(cond) => (cond, self.masked_arms(cond, kinds)),
            Some(cond) => (cond, (self.under_test(cond, |this| this.jumping_arms(cond, kinds)), None)),
        };
        let [Some(first), Some(second)] = arms else { return Err(Failure::Unknown) };
        self.body.code.span = span;
        self.join([first, second], cond, chosen, span)
    }

    /// The test might have been a constant, so either arm might never run, and they need not agree.
    fn undecided_branch(&mut self, kinds: [ArmKind<'u>; 2]) -> Failure {
        for kind in kinds {
            self.check_dead(|this| {
                this.arm_value(kind)?;
                if this.at.exited {
                    this.note_unknown_exit();
                }
                Ok(())
            });
        }
        Failure::Unknown
    }

    fn constant_branch(&mut self, holds: bool, [then, otherwise]: [ArmKind<'u>; 2]) -> Lowered<Value> {
        self.body.code.step(Op::Idle);
        let (taken, dropped) = if holds { (then, otherwise) } else { (otherwise, then) };
        let other = self.check_dead(|this| this.arm_value(dropped));
        let value = self.arm_value(taken)?;
        let widens = value.ty == Type::Int && other.is_some_and(|other| other.ty == Type::Wide);
        Ok(if widens { self.body.code.widen(value.words[0]) } else { value })
    }

    /// The arms of a varying test, and the mask of the first.
    fn masked_arms(
        &mut self,
        cond: Operand,
        [then, otherwise]: [ArmKind<'u>; 2],
    ) -> ([Option<Arm>; 2], Option<Operand>) {
        self.body.code.step(Op::Idle).uniform = false;
        let then_mask = self.narrow(cond, true);
        let start = self.region_boundary();
        let else_mask = self.narrow(cond, false);
        let first = self.masked_arm(then, then_mask);
        let middle = self.region_boundary();
        let second = self.masked_arm(otherwise, else_mask);
        if let (ArmKind::Any(_), Some(start), Some(otherwise), Some(end)) =
            (otherwise, start, middle, self.region_boundary())
        {
            self.pass.regions.push(Region { kind: RegionKind::Arms { otherwise }, code: start..end });
        }
        ([first, second], Some(then_mask.into()))
    }

    fn masked_arm(&mut self, kind: ArmKind<'u>, mask: Reg) -> Option<Arm> {
        self.open(ConstructKind::Arm, Some(mask), true);
        let arm = self.arm(kind);
        self.close();
        arm
    }

    fn jumping_arms(&mut self, cond: Operand, [then, otherwise]: [ArmKind<'u>; 2]) -> [Option<Arm>; 2] {
        let (middle, end) = (self.body.code.label(), self.body.code.label());
        self.jump_unless(cond, middle).priced = true;
        let first = self.arm(then);
        if !matches!(otherwise, ArmKind::Nothing) {
            self.body.code.emit(Op::Jump(end));
        }
        self.body.code.place(middle);
        let second = self.arm(otherwise);
        self.body.code.place(end);
        [first, second]
    }

    /// The value after both arms. `chosen` is the first one's mask, if the test is varying.
    fn join(&mut self, arms: [Arm; 2], cond: Operand, chosen: Option<Operand>, span: Span) -> Lowered<Value> {
        let [Arm { value: a, end: after_a }, Arm { value: b, end: after_b }] = arms;
        let (mut a, mut b) = match (a, b) {
            (Some(a), Some(b)) => (a, b),
            (Some(only), None) | (None, Some(only)) => return Ok(only),
            (None, None) => {
                self.at.exited = true;
                return Ok(Value::unit());
            }
        };
        let code = &mut self.body.code;
        match (&a.ty, &b.ty) {
            (Type::Unit, _) | (_, Type::Unit) => return Ok(Value::unit()),
            (Type::Int, Type::Wide) => a = code.fill(after_a, |code| code.widen(a.words[0])),
            (Type::Wide, Type::Int) => b = code.fill(after_b, |code| code.widen(b.words[0])),
            (first, second) if first == second => {}
            (first, second) => {
                let message = format!("one arm of this `if` gives `{first}`, and the other `{second}`");
                return Err(explain_mismatch(first, second, Diagnostic::new(span, message)));
            }
        }
        if let Some(chosen) = chosen {
            let value = code.choose(chosen, &a, &b);
            return Ok(code.sign_extend(value));
        }
        let mut words = Vec::new();
        for ((&first, &second), is_bool) in a.words.iter().zip(&b.words).zip(a.ty.bool_words()) {
            let dst = code.fresh(code.any_varies(&[first, second]), is_bool);
            for (slot, src) in [(after_a, first), (after_b, second)] {
                code.fill(slot, |code| code.emit(Op::Move { dst, src }).span = span);
            }
            self.pass.dependences.add_steered(cond, dst);
            words.push(dst.into());
        }
        Ok(Value { range: wide::either_range(&a, &b), ty: a.ty, words })
    }
}
