//! Memory and the port in native code, with the checks of bounds.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::environment::{Fixed, OfArray};
use super::known::Key;
use super::translate::{TRUSTED, Translator};
use crate::engine::cause::Cause;
use crate::engine::memory::Memory;
use crate::lang::ir::{Address, Op, Operand};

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
        let (array, index, word) = match *op {
            Op::Load { at, .. } | Op::Store { at, .. } => (at.array, self.checked_index(at), at.word),
            Op::Take { array, word, .. } => (array, self.at_port(array, word, true), Operand::Const(word as i64)),
            Op::Emit { array, word, .. } => (array, self.at_port(array, word, false), Operand::Const(word as i64)),
            _ => unreachable!("only these touch memory"),
        };
        // A word that is not a constant has passed the check of its small array's index.
        let word = self.read(word);
        let key = Key::Word(array, self.term(index), self.term(word));
        match *op {
            Op::Load { dst, .. } | Op::Take { dst, .. } => {
                let value = self.known.get(key).unwrap_or_else(|| {
                    self.check_read(array, index, word);
                    let address = self.address(array, OfArray::Words, index, word);
                    let value = self.builder.ins().load(I64, TRUSTED, address, 0);
                    self.known.add(key, value);
                    value
                });
                self.set(dst, value);
            }
            Op::Store { src, .. } | Op::Emit { src, .. } => {
                self.check_write(array, index, word);
                let (value, address) = (self.read(src), self.address(array, OfArray::Words, index, word));
                self.builder.ins().store(TRUSTED, value, address, 0);
                self.known.forget_words(array);
                self.known.add(key, value);
            }
            _ => {}
        }
    }

    /// Of a word, or of its stamp.
    pub fn address(&mut self, array: usize, part: OfArray, index: Value, word: Value) -> Value {
        let bytes = if part == OfArray::Words { size_of::<i64>() } else { size_of::<super::races::Stamp>() } as i64;
        let start = self.get_constant(self.offsets.array(array, part));
        let element = self.builder.ins().imul_imm_s(index, bytes * self.program.arrays[array].element.words() as i64);
        let inside = self.builder.ins().imul_imm_s(word, bytes);
        let address = self.builder.ins().iadd(start, element);
        self.builder.ins().iadd(address, inside)
    }

    fn checked_index(&mut self, at: Address) -> Value {
        let index = self.read(at.index);
        let key = Key::Inside(at.array, self.term(index));
        if self.known.get(key).is_none() {
            let length = self.get_constant(self.offsets.array(at.array, OfArray::Length));
            let is_outside = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, length);
            self.fault_if(is_outside, Some(Cause::Index { array: at.array, index: 0 }), &[index]);
            self.known.add(key, index);
        }
        index
    }

    fn at_port(&mut self, array: usize, word: usize, taken: bool) -> Value {
        let [which, part, way] = [array, word, usize::from(taken)].map(|number| self.constant(number as i64));
        let arguments = [self.get(Fixed::Memory as usize), which, part, way, self.now()];
        let index = self.call_host(at_port as *const (), &arguments);
        let is_past = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, index, 0);
        self.fault_if(is_past, Some(Cause::PortEnd { array, taken }), &[]);
        index
    }
}
