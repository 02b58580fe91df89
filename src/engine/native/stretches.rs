//! The traffic of native code. It counts only how often it runs each straight stretch that touches memory.
//! For a profile, it counts each one that takes a step.

use std::ops::{Range, RangeInclusive};

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::Variable;

use super::compile::Watched;
use super::environment::Fixed;
use super::translate::{TRUSTED, Translator};
use crate::lang::ir::{Function, Op};
use crate::lang::{Program, flow};
use crate::machine::Traffic;

/// A count in memory would set the pace of a loop this short, since each round must wait for the last one's store.
const TIGHT_LOOP: usize = 32;

/// Instructions of one phase, of which either all run or none.
pub struct Stretch {
    pub function: usize,
    /// From the first instruction that is counted to the last.
    pub code: Range<usize>,
    pub phase: usize,
    pub traffic: Traffic,
}

/// In the order of their starts.
pub fn stretches(program: &Program, watched: Watched) -> Vec<Stretch> {
    let mut all = Vec::new();
    for (function, code) in program.functions.iter().map(|function| &function.code).enumerate() {
        let (phases, is_target) = (flow::phases(code), flow::jump_targets(code));
        let mut open: Option<Stretch> = None;
        for (pc, instr) in code.iter().enumerate() {
            if instr.traffic() != Traffic::NONE || watched.lines && instr.priced {
                let stretch =
                    open.get_or_insert(Stretch { function, code: pc..pc, phase: phases[pc], traffic: Traffic::NONE });
                stretch.code.end = pc + 1;
                stretch.traffic += instr.traffic();
            }
            let is_last = match instr.op {
                // A run may be handed to the interpreter at a barrier.
                Op::Phase(_) | Op::Barrier | Op::Return(_) => true,
                // A profile is wanted after a fault too, which may lie inside the call.
                Op::Call(_) => watched.lines,
                ref op => flow::target(op).is_some(),
            };
            if is_last || is_target[pc + 1] {
                all.extend(open.take());
            }
        }
    }
    all
}

/// A stretch whose count stays in a register until control leaves its loop.
#[derive(Clone)]
pub struct Held {
    stretch: usize,
    in_loop: RangeInclusive<usize>,
    times: Variable,
}

/// The innermost loop at `pc`, if it is short and control stays in it.
fn tight_loop(function: &Function, pc: usize) -> Option<RangeInclusive<usize>> {
    let own = &function.loops.all[function.loops.innermost(pc)?];
    let is_plain = |op: &Op| !matches!(op, Op::Repeat(_) | Op::Call(_) | Op::Barrier | Op::Return(_));
    let body = &function.code[own.start..own.end];
    (body.len() <= TIGHT_LOOP && body.iter().all(|instr| is_plain(&instr.op))).then_some(own.start..=own.end)
}

impl Translator<'_> {
    pub fn hold_counts(&mut self, function: usize, stretches: &[Stretch]) {
        for (stretch, own) in stretches.iter().enumerate().filter(|(_, own)| own.function == function) {
            if let Some(in_loop) = tight_loop(&self.program.functions[function], own.code.start) {
                self.held.push(Held { stretch, in_loop, times: self.builder.declare_var(I64) });
            }
        }
    }

    pub fn count_stretch(&mut self, stretch: usize) {
        let one = self.constant(1);
        match self.held.binary_search_by_key(&stretch, |held| held.stretch) {
            Ok(nth) => {
                let times = self.builder.use_var(self.held[nth].times);
                let times = self.builder.ins().iadd(times, one);
                self.builder.def_var(self.held[nth].times, times);
            }
            Err(_) => self.add_to_memory(stretch, one),
        }
    }

    fn add_to_memory(&mut self, stretch: usize, more: Value) {
        let times = self.get(self.offsets.stretches + stretch);
        let sum = self.builder.ins().iadd(times, more);
        self.put(self.offsets.stretches + stretch, sum);
        if self.watched.lines && self.program.model().has_barriers() {
            let was_unmet = self.builder.ins().icmp_imm_s(IntCC::Equal, times, 0);
            self.seldom(was_unmet, |this| this.list_as_met(stretch, sum));
        }
    }

    /// The list has room for each stretch once, so it grows only if the count has left 0.
    fn list_as_met(&mut self, stretch: usize, times: Value) {
        let (length, number, one) = (self.get(Fixed::Met as usize), self.constant(stretch as i64), self.constant(1));
        let offset = self.builder.ins().imul_imm_s(length, 8);
        let address = self.builder.ins().iadd(self.environment, offset);
        self.builder.ins().store(TRUSTED, number, address, 8 * self.offsets.met as i32);
        let more = self.builder.ins().umin(times, one);
        let length = self.builder.ins().iadd(length, more);
        self.put(Fixed::Met as usize, length);
    }

    /// Stores the counts of the loop at `pc`, which control leaves.
    pub fn release_counts(&mut self, pc: usize) {
        for held in self.held_at(pc) {
            let times = self.builder.use_var(held.times);
            self.add_to_memory(held.stretch, times);
        }
    }

    fn held_at(&self, pc: usize) -> Vec<Held> {
        let first = self.held.partition_point(|held| *held.in_loop.end() < pc);
        self.held[first..].iter().take_while(|held| held.in_loop.contains(&pc)).cloned().collect()
    }

    /// Whether control that goes this way leaves a loop with held counts, or enters one.
    pub fn crosses(&self, from: usize, to: usize) -> bool {
        let own = |pc: usize| self.held_at(pc).first().map(|held| held.stretch);
        own(from) != own(to)
    }

    /// Stores the counts of the loop that is left, and clears those of the one that is entered.
    pub fn cross(&mut self, from: usize, to: usize) {
        if !self.crosses(from, to) {
            return;
        }
        self.release_counts(from);
        for held in self.held_at(to) {
            let zero = self.constant(0);
            self.builder.def_var(held.times, zero);
        }
    }
}
