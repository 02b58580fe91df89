//! The steps, reads and writes of native code.
//!
//! Each count is a variable plus a number that is known while translating, and an instruction only adds to that number. The
//! first way to a place fixes the number there, and later ways make up the difference. So a loop without branches changes
//! each variable once in a round, and each `if` in it adds at most one change.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::{FunctionBuilder, Variable};

use super::translate::Translator;
use crate::lang::ir::Instr;

/// The steps, the reads and the writes that the variables do not show yet.
pub type Unbooked = [u64; 3];

pub const STEPS: usize = 0;

pub struct Counts {
    /// The clock; and the traffic since this call began or changed its phase, if the function has any of that kind.
    variables: [Option<Variable>; 3],
    pub unbooked: Unbooked,
}

fn amounts(instr: &Instr) -> Unbooked {
    [instr.priced.into(), instr.traffic().reads, instr.traffic().writes]
}

impl Counts {
    pub fn new(code: &[Instr], start: Value, builder: &mut FunctionBuilder<'_>) -> Self {
        let is_needed = |count: usize| count == STEPS || code.iter().any(|instr| amounts(instr)[count] > 0);
        let variables = [0, 1, 2].map(|count| is_needed(count).then(|| builder.declare_var(I64)));
        for (count, variable) in variables.into_iter().enumerate() {
            let first = if count == STEPS { start } else { builder.ins().iconst(I64, 0) };
            variable.inspect(|variable| builder.def_var(*variable, first));
        }
        Counts { variables, unbooked: [0; 3] }
    }

    pub fn clock(&self) -> Variable {
        self.variables[STEPS].expect("every function has a clock")
    }

    pub fn add(&mut self, instr: &Instr) {
        self.unbooked.iter_mut().zip(amounts(instr)).for_each(|(sum, amount)| *sum += amount);
    }
}

impl Translator<'_> {
    /// Changes the variables so that just this much is not shown by them.
    pub fn leave_unbooked(&mut self, wanted: Unbooked) {
        for ((variable, unbooked), wanted) in self.counts.variables.into_iter().zip(self.counts.unbooked).zip(wanted) {
            if let Some(variable) = variable.filter(|_| unbooked != wanted) {
                let old = self.builder.use_var(variable);
                let new = self.builder.ins().iadd_imm_s(old, unbooked.wrapping_sub(wanted) as i64);
                self.builder.def_var(variable, new);
            }
        }
        self.counts.unbooked = wanted;
    }

    /// The clock, brought up to date.
    pub fn now(&mut self) -> Value {
        let [_, reads, writes] = self.counts.unbooked;
        self.leave_unbooked([0, reads, writes]);
        self.builder.use_var(self.counts.clock())
    }

    /// Adds the traffic so far to that of `phase` in the environment.
    pub fn store_traffic(&mut self, phase: usize) {
        self.leave_unbooked([self.counts.unbooked[STEPS], 0, 0]);
        for (nth, variable) in self.counts.variables.into_iter().skip(1).enumerate() {
            let Some(variable) = variable else { continue };
            let (words, zero) = (self.builder.use_var(variable), self.constant(0));
            self.add_to(self.offsets.traffic + 2 * phase + nth, words);
            self.builder.def_var(variable, zero);
        }
    }
}
