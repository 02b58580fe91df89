//! What the control works out for a piece before its tasks run.

use std::ops::Range;

use num_integer::Integer;
use smallvec::SmallVec;

use super::{Controller, Halt};
use crate::engine::lookup::{Word, WordAccess};
use crate::engine::tiles::plan::piece::{Active, Affine, Assumption, Control, Piece};
use crate::engine::tiles::plan::symbols::never_meet;
use crate::lang::ir::{Binary, Class, Op, Operand};
use crate::lang::scalar;

impl Controller<'_> {
    /// Gives the tallies that must be zero, because a uniform instruction under their mask failed.
    #[inline]
    pub(super) fn controls(&mut self, piece: &Piece) -> Result<SmallVec<[usize; 1]>, Halt> {
        let (processors, mut must_be_idle) = (self.simulation.layout.processors as i64, SmallVec::new());
        for control in &piece.controls {
            let slots = &mut self.slots;
            match *control {
                Control::Capture { slot, register } => slots[slot] = self.registers.uniform[register],
                Control::Length { slot, array } => slots[slot] = self.memory.banks[array].length as i64,
                Control::Solve { ids, form, op, limit, flipped } => {
                    let form = Affine { stride: slots[form.stride], offset: slots[form.offset] };
                    let found = solve(form, passing(op, slots[limit], flipped), processors);
                    (slots[ids.start], slots[ids.end]) = (found.start, found.end);
                }
                Control::Assume(ref assumption) => holds(assumption, slots, processors).ok_or(Halt::Assumption)?,
                Control::Lookup { offset, ref words, ref spelled } => self.lookup(offset, words, spelled.clone()),
                Control::Instr { pc, .. } if self.compute(&self.code[pc].op) => {}
                Control::Instr { active: Active::Tally(tally), .. } => must_be_idle.push(tally),
                Control::Instr { active, .. } if self.is_idle(piece, active)? => {}
                Control::Instr { .. } => return Err(self.doubt()),
            }
        }
        Ok(must_be_idle)
    }

    fn is_idle(&mut self, piece: &Piece, active: Active) -> Result<bool, Halt> {
        let value = |scalar: u32| self.slots[piece.scalars[scalar as usize]];
        match active {
            Active::Ids(ids) => Ok(value(ids.start) == value(ids.end)),
            Active::Home(mask) => self.catch_up().map(|()| !self.registers.any(mask)),
            _ => Ok(false),
        }
    }

    /// Runs a uniform instruction, and tells whether it has a result.
    #[inline]
    fn compute(&mut self, op: &Op) -> bool {
        let registers = &mut self.registers;
        // Loops are made of these two.
        let plain = match *op {
            Op::Binary { op, dst, a, b } => {
                op.apply(registers.read(a, 0), registers.read(b, 0)).ok().map(|it| (dst, it))
            }
            Op::Move { dst, src } => Some((dst, registers.read(src, 0))),
            _ => None,
        };
        if let Some((dst, value)) = plain.filter(|_| !self.undefined.has_begun()) {
            registers.uniform[dst.index as usize] = value;
            return true;
        }
        let outcome = match *op {
            Op::Fact { fact, .. } => Ok([self.simulation.layout.fact(fact, self.simulation.options.seed); _]),
            _ => scalar::compute(op, |operand| registers.read(operand, 0)),
        };
        self.undefined.assign(op, outcome.is_err(), |cond| registers.read(cond, 0) != 0);
        for (dst, value) in op.writes().iter().zip(outcome.unwrap_or_default()) {
            registers.uniform[dst.index as usize] = value;
        }
        outcome.is_ok()
    }

    fn lookup(&mut self, offset: Operand, words: &[Word], spelled: Range<usize>) {
        // What is undefined spreads from instruction to instruction.
        if self.undefined.has_begun() {
            let is_uniform = |op: &&Op| op.writes().iter().all(|dst| dst.class == Class::Uniform);
            return self.code[spelled]
                .iter()
                .map(|instr| &instr.op)
                .filter(is_uniform)
                .for_each(|op| _ = self.compute(op));
        }
        let (offset, registers) = (usize::try_from(self.registers.read(offset, 0)), &mut self.registers);
        for word in words {
            let (dst, src) = match (word.access, offset.ok().and_then(|offset| *word.elements.get(offset)?)) {
                (WordAccess::Read { dst }, Some(element)) => (dst, element),
                (WordAccess::Write { src }, Some(Operand::Reg(element))) => (element, src),
                _ => continue,
            };
            registers.uniform[dst.index as usize] = registers.read(src, 0);
        }
    }
}

#[inline]
fn holds(assumption: &Assumption, slots: &mut [i64], processors: i64) -> Option<()> {
    match *assumption {
        Assumption::Result { slot, op, a, b } => op.apply(slots[a], slots[b]).ok().map(|result| slots[slot] = result),
        Assumption::Fits(form) => {
            slots[form.stride].checked_mul(processors - 1)?.checked_add(slots[form.offset]).map(drop)
        }
        Assumption::Apart { stride, offsets } => never_meet(slots[stride], offsets.map(|it| slots[it])).then_some(()),
        Assumption::NotZero(slot) => (slots[slot] != 0).then_some(()),
        Assumption::Positive(slot) => (slots[slot] > 0).then_some(()),
    }
}

/// The least and the greatest x with `x op limit`, or with `limit op x` if it is `flipped`.
#[inline]
fn passing(op: Binary, limit: i64, flipped: bool) -> [i128; 2] {
    let [least, limit, most] = [i64::MIN, limit, i64::MAX].map(i128::from);
    match (op, flipped) {
        (Binary::Eq, _) => [limit, limit],
        (Binary::Below, _) => [0, limit - 1],
        (Binary::Lt, false) => [least, limit - 1],
        (Binary::Lt, true) => [limit + 1, most],
        (_, false) => [least, limit],
        (_, true) => [limit, most],
    }
}

/// The processors on which `form` lies from `least` to `most`.
#[inline]
fn solve(form: Affine<i64>, [least, most]: [i128; 2], processors: i64) -> Range<i64> {
    let (stride, offset) = (i128::from(form.stride), i128::from(form.offset));
    let (least, most) = if stride < 0 { (offset - most, offset - least) } else { (least - offset, most - offset) };
    let (first, last) = match stride.abs() {
        0 if least <= 0 && 0 <= most => return 0..processors,
        0 => return 0..0,
        1 => (least, most),
        stride => (Integer::div_ceil(&least, &stride), Integer::div_floor(&most, &stride)),
    };
    let start = first.clamp(0, processors.into());
    start as i64..(last + 1).clamp(start, processors.into()) as i64
}
