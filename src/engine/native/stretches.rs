//! For a profile, native code counts how often it runs each straight stretch that takes a step.

use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::environment::Fixed;
use super::translate::{TRUSTED, Translator};
use crate::lang::ir::Op;
use crate::lang::{Program, flow};

/// Instructions of which either all run or none, unless one of them faults.
pub struct Stretch {
    pub function: usize,
    /// From the first step to the last.
    pub code: Range<usize>,
}

/// In the order of their starts.
pub fn stretches(program: &Program) -> Vec<Stretch> {
    let mut all = Vec::new();
    for (function, code) in program.functions.iter().map(|function| &function.code).enumerate() {
        let (is_target, mut open) = (flow::jump_targets(code), None);
        for (pc, instr) in code.iter().enumerate() {
            if instr.priced {
                open.get_or_insert(Stretch { function, code: pc..pc }).code.end = pc + 1;
            }
            let may_stop = matches!(instr.op, Op::Barrier | Op::Call(_) | Op::Return(_));
            if may_stop || flow::target(&instr.op).is_some() || is_target[pc + 1] {
                all.extend(open.take());
            }
        }
    }
    all
}

impl Translator<'_> {
    /// Counts any stretch that starts at the current instruction. `times` gives 0 or 1.
    pub fn count_stretch(&mut self, times: impl FnOnce(&mut Self) -> Value) {
        let start = |stretch: &Stretch| (stretch.function, stretch.code.start);
        let Ok(stretch) = self.outline.stretches.binary_search_by_key(&(self.function, self.pc), start) else { return };
        let times = times(self);
        let before = self.add_to(self.offsets.stretches + stretch, times);
        if !self.program.model().has_barriers() {
            return;
        }
        // The list of those that were met has room for each once, so it grows only when a count leaves 0.
        let was_unmet = self.builder.ins().icmp_imm_s(IntCC::Equal, before, 0);
        self.seldom(was_unmet, |this| {
            let (length, number) = (this.add_to(Fixed::Met as usize, times), this.constant(stretch as i64));
            let offset = this.builder.ins().imul_imm_s(length, 8);
            let address = this.builder.ins().iadd(this.environment, offset);
            this.builder.ins().store(TRUSTED, number, address, 8 * this.offsets.met as i32);
        });
    }
}
