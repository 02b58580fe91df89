//! Operators whose results follow `id`, so that the control can do them once for all processors.

use super::Draft;
use crate::engine::tiles::plan::Daring;
use crate::engine::tiles::plan::graph::EVERYONE;
use crate::engine::tiles::plan::piece::{Affine, Assumption, Control, Ids, Kernel, Slot};
use crate::engine::tiles::plan::symbols::Symbol;
use crate::lang::ir::{Binary, Operand};

impl Draft<'_, '_> {
    /// `a op b`, if that has a simple form.
    pub(super) fn form(&mut self, op: Binary, a: Symbol, b: Symbol) -> Option<Symbol> {
        use Binary::*;
        let flipped = matches!(a, Symbol::Uniform(_));
        let (varying, other) = if flipped { (b, a) } else { (a, b) };
        let (is_id, is_bold) = (varying == self.symbol(Operand::Id), self.context.daring >= Daring::Forms);
        match (op, varying, other) {
            (Eq | Ne | Lt | Le, Symbol::Affine(form), Symbol::Uniform(limit)) => {
                Some(self.solve(form, op, limit, flipped))
            }
            (Below, Symbol::Affine(form), Symbol::Uniform(limit)) if is_bold && !flipped => {
                self.assume(Assumption::Positive(limit));
                Some(self.solve(form, op, limit, flipped))
            }
            (Eq | Ne, Symbol::OfId { op: inner @ (Rem | And), offset, by }, Symbol::Uniform(wanted)) => {
                let [offset, by, wanted] = [offset, by, wanted].map(|slot| self.scalar(slot));
                let equal = self.compute(Kernel::Periodic { op: inner, offset, by, wanted }, EVERYONE, &[]);
                Some(self.negated_if(op == Ne, Symbol::Flags(equal)))
            }
            (And | Xor, _, Symbol::Uniform(by)) if is_id => Some(Symbol::OfId { op, offset: self.constant(0), by }),
            _ if !is_bold => None,
            (Rem, Symbol::Affine(Affine { stride, offset }), Symbol::Uniform(by)) if !flipped => {
                let slots = &self.context.slots;
                (slots.value(stride) == Some(1) && slots.value(offset)? >= 0).then_some(())?;
                self.assume(Assumption::Positive(by));
                Some(Symbol::OfId { op, offset, by })
            }
            (Mul | WrappingMul, Symbol::Affine(form), Symbol::Uniform(by)) => self.scaled(form, Mul, by),
            (Shl, Symbol::Affine(form), Symbol::Uniform(by)) if !flipped => self.scaled(form, Shl, by),
            (Add | WrappingAdd, Symbol::Affine(_), _) => self.combined(Add, a, b),
            (Sub | WrappingSub, Symbol::Affine(_), _) => self.combined(Sub, a, b),
            _ => None,
        }
    }

    pub(super) fn assume(&mut self, assumption: Assumption) {
        if let Assumption::NotZero(slot) | Assumption::Positive(slot) = assumption
            && self.context.slots.value(slot).is_some_and(|value| value > 0)
        {
            return;
        }
        self.piece.controls.push(Control::Assume(assumption));
    }

    fn solve(&mut self, form: Affine, op: Binary, limit: Slot, flipped: bool) -> Symbol {
        let ids = Ids { start: self.context.slots.fresh(), end: self.context.slots.fresh() };
        let solved = if op == Binary::Ne { Binary::Eq } else { op };
        self.piece.controls.push(Control::Solve { ids, form, op: solved, limit, flipped });
        self.negated_if(op == Binary::Ne, Symbol::Ids(ids))
    }

    fn negated_if(&mut self, negate: bool, symbol: Symbol) -> Symbol {
        if !negate {
            return symbol;
        }
        let flags = self.flags(symbol);
        Symbol::Flags(self.compute(Kernel::Logic(Binary::AndNot), EVERYONE, &[EVERYONE, flags]))
    }

    fn scaled(&mut self, form: Affine, op: Binary, by: Slot) -> Option<Symbol> {
        let [stride, offset] = [form.stride, form.offset].map(|slot| self.work_out(op, slot, by));
        Some(self.fitted(Affine { stride: stride?, offset: offset? }))
    }

    fn combined(&mut self, op: Binary, a: Symbol, b: Symbol) -> Option<Symbol> {
        let stride = self.constant(0);
        let as_affine = |symbol: Symbol| match symbol {
            Symbol::Affine(form) => Some(form),
            Symbol::Uniform(offset) => Some(Affine { stride, offset }),
            _ => None,
        };
        let (a, b) = (as_affine(a)?, as_affine(b)?);
        let form =
            Affine { stride: self.work_out(op, a.stride, b.stride)?, offset: self.work_out(op, a.offset, b.offset)? };
        Some(self.fitted(form))
    }

    fn fitted(&mut self, form: Affine) -> Symbol {
        self.assume(Assumption::Fits(form));
        Symbol::Affine(form)
    }

    /// The slot of `a op b`, unless these are constants that have no result.
    fn work_out(&mut self, op: Binary, a: Slot, b: Slot) -> Option<Slot> {
        Some(match (op, self.context.slots.value(a), self.context.slots.value(b)) {
            (_, Some(a), Some(b)) => self.constant(op.apply(a, b).ok()?),
            (Binary::Add | Binary::Sub, _, Some(0)) | (Binary::Mul, _, Some(1)) | (Binary::Mul, Some(0), _) => a,
            (Binary::Add, Some(0), _) | (Binary::Mul, Some(1), _) => b,
            _ => self.results.get(&(op, a, b)).copied().unwrap_or_else(|| {
                let slot = self.context.slots.fresh();
                self.assume(Assumption::Result { slot, op, a, b });
                self.results.insert((op, a, b), slot);
                slot
            }),
        })
    }
}
