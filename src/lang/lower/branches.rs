//! `if`, `&&` and `||`. A uniform test jumps; a varying one masks both sides in turn.

use super::builder::Slot;
use super::control::FrameKind;
use super::value::Value;
use super::{Lowered, Lowerer, wide};
use crate::base::{Diagnostic, Span};
use crate::lang::ast::{Expr, Operator};
use crate::lang::ir::{Op, Operand};
use crate::lang::types::Type;

/// What one side of a test evaluates.
#[derive(Clone, Copy)]
enum Side<'u> {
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
        self.branch(test, [Side::Any(then), otherwise.map_or(Side::Nothing, Side::Any)], test.span)
    }

    pub(super) fn short_circuit(&mut self, operator: Operator, a: &'u Expr, b: &'u Expr, span: Span) -> Lowered<Value> {
        match operator {
            Operator::AndAlso => self.branch(a, [Side::Condition(b), Side::Answer(false)], span),
            _ => self.branch(a, [Side::Answer(true), Side::Condition(b)], span),
        }
    }

    fn side(&mut self, side: Side<'u>) -> Lowered<Value> {
        match side {
            Side::Nothing => Ok(Value::unit()),
            Side::Any(expr) => self.expression(expr),
            Side::Condition(expr) => self.condition(expr).map(Value::bool),
            Side::Answer(answer) => Ok(Value::bool(Operand::Const(answer.into()))),
        }
    }

    fn arm(&mut self, side: Side<'u>) -> Lowered<Arm> {
        let value = self.side(side)?;
        let exited = std::mem::take(&mut self.at.exited);
        Ok(Arm { value: (!exited).then_some(value), end: self.body.code.slot() })
    }

    fn branch(&mut self, test: &'u Expr, [then, otherwise]: [Side<'u>; 2], span: Span) -> Lowered<Value> {
        let cond = self.condition(test)?;
        let varying = self.body.code.varies(cond);
        self.body.code.span = span;
        if let Operand::Const(holds) = cond {
            self.body.code.step(Op::Idle);
            let (taken, dropped) = if holds != 0 { (then, otherwise) } else { (otherwise, then) };
            let other = self.check_dead(|this| this.side(dropped))?;
            let value = self.side(taken)?;
            let widens = value.ty == Type::Int && other.is_some_and(|other| other.ty == Type::Wide);
            return Ok(if widens { self.body.code.widen(value.words[0]) } else { value });
        }
        let (arms, chosen) = if varying {
            self.body.code.step(Op::Idle).uniform = false;
            let masks = [self.narrow(cond, true), self.narrow(cond, false)];
            let mut masked = |side, mask| {
                self.open(FrameKind::Arm, Some(mask), true);
                self.arm(side).inspect(|_| drop(self.close()))
            };
            ([masked(then, masks[0])?, masked(otherwise, masks[1])?], Some(masks[0].into()))
        } else {
            let (second, end) = (self.body.code.label(), self.body.code.label());
            self.body.code.step(Op::Branch { cond, otherwise: second });
            let first = self.arm(then)?;
            if !matches!(otherwise, Side::Nothing) {
                self.body.code.emit(Op::Jump(end));
            }
            self.body.code.place(second);
            let arms = [first, self.arm(otherwise)?];
            self.body.code.place(end);
            (arms, None)
        };
        self.body.code.span = span;
        self.join(arms, chosen, span)
    }

    /// The value after both arms. `chosen` is the first one's mask, if the test is varying.
    fn join(&mut self, arms: [Arm; 2], chosen: Option<Operand>, span: Span) -> Lowered<Value> {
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
                return Err(Diagnostic { message, ..self.mismatch(first, second, span) });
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
            words.push(dst.into());
        }
        Ok(Value { range: wide::either_range(&a, &b), ty: a.ty, words })
    }
}
