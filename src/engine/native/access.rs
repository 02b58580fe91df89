//! Memory and the port in native code, with the checks of bounds and for races.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::environment::{Fixed, OfArray, SHARED, WRITTEN};
use super::translate::{TRUSTED, Translator};
use crate::engine::cause::Cause;
use crate::engine::memory::Memory;
use crate::lang::ir::{Address, Op, Operand};
use crate::machine::MemoryRule;

/// The element at the port, or -1 if there is none.
///
/// # Safety
/// `memory` must be the run's, and not otherwise borrowed.
unsafe extern "C" fn at_port(memory: *mut Memory, array: usize, word: usize, taken: usize, step: u64) -> i64 {
    // SAFETY: the caller's promise. This leaves the words alone, to which the code holds pointers.
    unsafe { &mut *memory }.at_port(array, word, taken != 0, step, 0).map_or(-1, |cell| cell.index as i64)
}

impl Translator<'_> {
    pub fn access(&mut self, op: &Op) {
        let (array, offset) = match *op {
            Op::Load { at, .. } | Op::Store { at, .. } => (at.array, self.indexed(at)),
            Op::Take { array, word, .. } => (array, self.at_port(array, word, true)),
            Op::Emit { array, word, .. } => (array, self.at_port(array, word, false)),
            _ => unreachable!("only these touch memory"),
        };
        if self.program.model().memory == MemoryRule::RaceFree {
            let stamp = self.address(array, OfArray::Stamps, offset);
            self.check_for_race(stamp, matches!(op, Op::Store { .. }));
        }
        let address = self.address(array, OfArray::Words, offset);
        match *op {
            Op::Load { dst, .. } | Op::Take { dst, .. } => {
                let value = self.builder.ins().load(I64, TRUSTED, address, 0);
                self.set(dst, value);
            }
            Op::Store { src, .. } | Op::Emit { src, .. } => {
                let value = self.read(src);
                self.builder.ins().store(TRUSTED, value, address, 0);
            }
            _ => {}
        }
    }

    fn address(&mut self, array: usize, part: OfArray, offset: Value) -> Value {
        let start = self.get(self.offsets.array(array, part));
        self.builder.ins().iadd(start, offset)
    }

    /// In bytes. A word that is not a constant has passed the check of its small array's index.
    fn offset(&mut self, array: usize, index: Value, word: Operand) -> Value {
        let word = self.read(word);
        let element = self.builder.ins().imul_imm_s(index, 8 * self.program.arrays[array].element.words() as i64);
        let inside = self.builder.ins().imul_imm_s(word, 8);
        self.builder.ins().iadd(element, inside)
    }

    fn indexed(&mut self, at: Address) -> Value {
        let index = self.read(at.index);
        if self.checked_index.replace((at.array, index)) != Some((at.array, index)) {
            let length = self.get(self.offsets.array(at.array, OfArray::Length));
            let is_outside = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, length);
            self.fault_if(is_outside, Some(Cause::Index { array: at.array, index: 0 }), &[index]);
        }
        self.offset(at.array, index, at.word)
    }

    fn at_port(&mut self, array: usize, word: usize, taken: bool) -> Value {
        let [which, part, way] = [array, word, usize::from(taken)].map(|number| self.constant(number as i64));
        let arguments = [self.get(Fixed::Memory as usize), which, part, way, self.now()];
        let index = self.call_host(at_port as *const (), &arguments);
        let is_past = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, index, 0);
        self.fault_if(is_past, Some(Cause::PortEnd { array, taken }), &[]);
        self.offset(array, index, Operand::Const(word as i64))
    }

    /// The cores take turns from barrier to barrier, so a stamp tells who touched the word since.
    fn check_for_race(&mut self, address: Value, writes: bool) {
        let (first, turn) = (self.get(Fixed::FirstTurn as usize), self.get(Fixed::Turn as usize));
        let (nothing, stamp) = (self.constant(0), self.builder.ins().load(I64, TRUSTED, address, 0));
        let is_recent = self.builder.ins().icmp(IntCC::SignedGreaterThanOrEqual, stamp, first);
        let is_own = self.builder.ins().icmp(IntCC::SignedGreaterThanOrEqual, stamp, turn);
        // What other cores did: `SHARED` if they touched it at all.
        let foreign = self.builder.ins().bor_imm_s(stamp, SHARED);
        let foreign = self.builder.ins().select(is_recent, foreign, nothing);
        let own = self.builder.ins().band_imm_s(stamp, SHARED);
        let others = self.builder.ins().select(is_own, own, foreign);
        let races = self.builder.ins().band_imm_s(others, if writes { SHARED } else { WRITTEN });
        self.fault_if(races, None, &[]);
        let new = if writes {
            self.builder.ins().bor_imm_s(turn, WRITTEN)
        } else {
            let shared = self.builder.ins().band_imm_s(others, SHARED);
            let fresh = self.builder.ins().bor(turn, shared);
            self.builder.ins().select(is_own, stamp, fresh)
        };
        self.builder.ins().store(TRUSTED, new, address, 0);
    }
}
