//! Jumps and branches in native code.
//!
//! Two shapes get better code than a jump for each jump. The arms of `&&` and `||` set a value that is then tested, so each
//! gets its own copy of that test. And a test whose arms only do a little arithmetic becomes selections, which the host
//! cannot mispredict. That is not done where the result says what to read next from a large array, as in a search, since a
//! guess lets the host begin the read early.

use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::counts::{STEPS, Unbooked};
use super::environment::Fixed;
use super::known::Known;
use super::translate::{TRUSTED, Translator};
use crate::engine::cause::Cause;
use crate::lang::flow;
use crate::lang::ir::{Binary, Function, Op, Operand, Reg};

/// The most instructions in both arms of a test that becomes selections, and before a test that is copied.
const MOST_SELECTED: usize = 6;
const MOST_COPIED: usize = 4;

/// A place that a jump has led to.
pub struct Label {
    block: Block,
    unbooked: Unbooked,
    known: Known,
}

/// The code that runs if a test holds, and if it fails. Both go on at the end of the second.
pub type Arms = [Range<usize>; 2];

/// For each instruction, whether its result may go into the index of a read by way of registers.
pub fn steers_read(function: &Function) -> Vec<bool> {
    let mut steers = vec![false; function.code.len()];
    flow::backward(&function.code, function.registers[0], |pc, in_index| {
        let op = &function.code[pc].op;
        steers[pc] = op.writes().iter().any(|reg| in_index.contains(reg.index as usize));
        op.writes().iter().for_each(|reg| in_index.remove(reg.index as usize));
        let mut add = |operand: Operand| {
            if let Operand::Reg(reg) = operand {
                in_index.insert(reg.index as usize);
            }
        };
        match op {
            Op::Load { at, .. } => add(at.index),
            _ if steers[pc] => op.reads(add),
            _ => {}
        }
    });
    steers
}

impl Translator<'_> {
    /// Prepares for a jump to `target`, and gives its block.
    fn way_to(&mut self, target: usize) -> Block {
        // The jump back to a loop's top is yet to be seen.
        let (unbooked, known) = match self.is_top[target] {
            true => ([0; 3], Known::default()),
            false => (self.counts.unbooked, self.known.clone()),
        };
        let label =
            self.labels.entry(target).or_insert_with(|| Label { block: self.builder.create_block(), unbooked, known });
        label.known.meet(&self.known);
        let (block, unbooked) = (label.block, label.unbooked);
        self.leave_unbooked(unbooked);
        block
    }

    fn jump(&mut self, target: usize) {
        let block = self.way_to(target);
        self.builder.ins().jump(block, &[]);
        self.is_reached = false;
    }

    /// Joins the ways that lead to `pc`.
    pub fn arrive(&mut self, pc: usize) {
        if self.is_reached && (self.is_top[pc] || self.labels.contains_key(&pc)) {
            self.go_to(pc);
        }
        if let Some(label) = self.labels.get(&pc) {
            (self.counts.unbooked, self.known, self.is_reached) = (label.unbooked, label.known.clone(), true);
            self.builder.switch_to_block(label.block);
            if !self.is_top[pc] {
                self.builder.seal_block(label.block);
            }
        }
    }

    /// A forward jump.
    pub fn go_to(&mut self, target: usize) {
        let Some(way) = self.way_to_test(target) else { return self.jump(target) };
        for pc in way {
            self.begin_instruction(pc);
            match self.code[pc].op {
                Op::Branch { cond, otherwise } => {
                    self.branch(cond, otherwise);
                    self.jump(pc + 1);
                }
                ref op => self.compute(op),
            }
        }
    }

    /// The instructions from `pc` to a branch, if they are only a few moves and jumps.
    fn way_to_test(&self, mut pc: usize) -> Option<Vec<usize>> {
        let mut way = Vec::new();
        while way.len() <= MOST_COPIED && !self.is_top[pc] {
            way.push(pc);
            pc = match self.code[pc].op {
                Op::Move { .. } => pc + 1,
                Op::Jump(target) => target,
                Op::Branch { .. } if self.selectable_arms(pc).is_none() => return Some(way),
                _ => return None,
            };
        }
        None
    }

    pub fn branch(&mut self, cond: Operand, otherwise: usize) {
        let (cond, next, other) = (self.read(cond), self.builder.create_block(), self.way_to(otherwise));
        self.go_on_if(cond, next, other);
        self.builder.switch_to_block(next);
        self.builder.seal_block(next);
    }

    /// Cranelift lays out the second block of a branch first, so this keeps the order of the source.
    pub fn go_on_if(&mut self, cond: Value, next: Block, other: Block) {
        let fails = self.builder.ins().icmp_imm_s(IntCC::Equal, cond, 0);
        self.builder.ins().brif(fails, other, &[], next, &[]);
    }

    pub fn repeat(&mut self, top: usize) {
        let holds_a_loop = std::mem::replace(&mut self.latest_repeat, self.pc) > top;
        if holds_a_loop {
            let (now, progress) = (self.now(), self.get(Fixed::Progress as usize));
            self.builder.ins().store(TRUSTED, now, progress, 0);
        }
        let (block, is_past) = (self.way_to(top), self.is_past_step_limit());
        self.fault_or_go_to(block, is_past, Some(Cause::StepLimit), &[]);
        self.is_reached = false;
    }

    /// The arms of the branch at `pc`, if they are short, can do no harm, and are entered in no other way.
    pub fn selectable_arms(&self, pc: usize) -> Option<Arms> {
        let Op::Branch { otherwise, .. } = self.code[pc].op else { return None };
        let arms = match self.code[otherwise - 1].op {
            Op::Jump(end) if self.ways_in[otherwise] == 1 && self.ways_in[otherwise - 1] == 0 => {
                [pc + 1..otherwise - 1, otherwise..end]
            }
            _ => [pc + 1..otherwise, otherwise..otherwise],
        };
        let is_harmless = |pc: usize| match self.code[pc].op {
            Op::Idle | Op::Move { .. } | Op::Select { .. } => true,
            Op::Binary { op, .. } => !self.operands[pc].may_fault && !matches!(op, Binary::Div | Binary::Rem),
            _ => false,
        };
        let is_inside = |pc: usize| pc == otherwise || self.ways_in[pc] == 0;
        let is_short = arms[0].len() + arms[1].len() <= MOST_SELECTED;
        (is_short && arms.iter().cloned().flatten().all(|pc| is_harmless(pc) && is_inside(pc) && !self.steers_read[pc]))
            .then_some(arms)
    }

    /// Runs both arms, and keeps the results and the steps of one.
    pub fn select(&mut self, cond: Operand, arms: Arms) {
        let cond = self.read(cond);
        let mut changed: Vec<Reg> =
            arms.iter().cloned().flatten().flat_map(|pc| self.code[pc].op.writes()).copied().collect();
        changed.sort_unstable();
        changed.dedup();
        // What an arm itself reads is needed before the test, and must be put back for the other.
        let is_live = |pc: usize, reg: &Reg| self.live[&pc].contains(reg.index as usize);
        let (before, after): (Vec<bool>, Vec<bool>) =
            changed.iter().map(|reg| (is_live(self.pc, reg), is_live(arms[1].end, reg))).unzip();
        let values = |this: &mut Self, are_needed: &[bool]| -> Vec<(Reg, Value)> {
            let needed = changed.iter().zip(are_needed).filter(|(_, is_needed)| **is_needed);
            needed.map(|(reg, _)| (*reg, this.read((*reg).into()))).collect()
        };
        let (old, known) = (values(self, &before), self.known.clone());
        let mut run = |arm: Range<usize>, test: IntCC| {
            old.iter().for_each(|(reg, value)| self.set(*reg, *value));
            let mut steps = 0;
            for pc in arm {
                self.pc = pc;
                self.count_stretch(|this| {
                    let zero = this.constant(0);
                    this.compare(test, cond, zero)
                });
                self.compute(&self.code[pc].op);
                steps += u64::from(self.code[pc].priced);
            }
            // An operator here may have wrapped, if its arm is not the one that is chosen.
            self.known.clone_from(&known);
            (values(self, &after), steps)
        };
        let [first, second] = arms;
        let ((if_so, more), (if_not, steps)) = (run(first, IntCC::NotEqual), run(second, IntCC::Equal));
        for ((reg, yes), (_, no)) in if_so.into_iter().zip(if_not) {
            let value = self.builder.ins().select(cond, yes, no);
            self.set(reg, value);
        }
        self.counts.unbooked[STEPS] += steps;
        if more != steps {
            let clock = self.builder.use_var(self.counts.clock());
            let later = self.builder.ins().iadd_imm_s(clock, more.wrapping_sub(steps) as i64);
            let clock = self.builder.ins().select(cond, later, clock);
            self.builder.def_var(self.counts.clock(), clock);
        }
    }
}
