//! A function cut down to what decides its steps: the jumps, and the values that they depend on.
//!
//! ```text
//! 0  i = 0             computes: the test depends on it
//! 1  c = i < n         computes
//! 2  Branch c          computes
//! 3  x = a[i]          skipped, but for its price
//! 4  sum += x          skipped, but for its price
//! 5  i += 1            computes
//! 6  Repeat(1)
//! ```
//!
//! Here `next[3]` is 5, and the way there costs `priced_before[5] - priced_before[3]` steps. The loop's `inputs` are
//! `i` and `n`, and its one output is `i`.

use std::collections::HashMap;

use fixedbitset::FixedBitSet;

use crate::lang::flow::{self, Loop};
use crate::lang::ir::{Class, Function, Instr, Op, Operand, Requirement};

pub struct Outline {
    /// For each instruction, the next that matters, which may be itself.
    pub next: Vec<usize>,
    /// The priced instructions before each one.
    pub priced_before: Vec<u64>,
    /// The innermost phase of each instruction.
    pub phases: Vec<usize>,
    /// Whether a jump or a price depends on each instruction.
    pub computes: Vec<bool>,
    /// The loops that start at each instruction, outermost first.
    pub loops: HashMap<usize, Vec<LoopOutline>>,
    /// The registers that are still needed at each instruction that a jump leads to.
    pub live_at: HashMap<usize, FixedBitSet>,
}

/// One of the function's loops, with what goes in and comes out.
pub struct LoopOutline {
    pub start: usize,
    /// Its `Repeat`.
    pub end: usize,
    /// The registers that carry something into a round, and that the loop touches.
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    pub has_barrier: bool,
    /// It holds other loops, so its cost is worth remembering, and no call, so that is all it does.
    pub worth_remembering: bool,
}

fn uniform_reads(instr: &Instr, mut visit: impl FnMut(usize)) {
    instr.op.reads(|operand| match operand {
        Operand::Reg(reg) if reg.class == Class::Uniform => visit(reg.index as usize),
        _ => {}
    });
}

fn uniform_writes(instr: &Instr) -> impl Iterator<Item = usize> {
    instr.op.writes().iter().filter(|reg| reg.class == Class::Uniform).map(|reg| reg.index as usize)
}

fn steers(instr: &Instr) -> bool {
    match &instr.op {
        Op::Branch { .. } | Op::Global { .. } | Op::Call(_) | Op::Return(_) => true,
        // A hypercube has more bits the larger it is, so a count at the wrong size must not pass for a run.
        Op::Check { requirement, .. } if matches!(**requirement, Requirement::Bit(_)) => true,
        // Whether anyone is active under a mask is not known without data.
        Op::Check { requirement, .. } => {
            instr.mask.is_none() && !matches!(**requirement, Requirement::Index(_) | Requirement::Element { .. })
        }
        _ => false,
    }
}

impl Outline {
    pub fn new(function: &Function) -> Self {
        Outline::keeping(function, |_| false)
    }

    /// The outline with the instructions that are `wanted` besides, and all that they depend on.
    pub fn keeping(function: &Function, wanted: fn(&Instr) -> bool) -> Self {
        let (code, registers) = (&function.code, function.registers[0]);
        let is_target = flow::jump_targets(code);
        let mut computes = vec![false; code.len()];
        let mut live_at = HashMap::new();
        flow::backward(code, registers, |pc, live| {
            computes[pc] = steers(&code[pc]) || wanted(&code[pc]) || uniform_writes(&code[pc]).any(|reg| live[reg]);
            uniform_writes(&code[pc]).for_each(|reg| live.remove(reg));
            if computes[pc] && !matches!(code[pc].op, Op::Load { .. }) {
                uniform_reads(&code[pc], |reg| live.insert(reg));
            }
            if is_target[pc] {
                live_at.insert(pc, live.clone());
            }
        });

        let mut loops: HashMap<usize, Vec<LoopOutline>> = HashMap::new();
        for &Loop { start, end, .. } in &function.loops.all {
            loops.entry(start).or_default().push(LoopOutline::new(code, start, end, &computes, &live_at[&start]));
        }
        let mut next = vec![code.len(); code.len() + 1];
        for (pc, instr) in code.iter().enumerate().rev() {
            let marks = matches!(instr.op, Op::Jump(_) | Op::Repeat(_) | Op::Phase(_) | Op::Barrier);
            next[pc] = if computes[pc] || marks || loops.contains_key(&pc) { pc } else { next[pc + 1] };
        }
        let mut priced_before = vec![0];
        code.iter().enumerate().for_each(|(pc, instr)| priced_before.push(priced_before[pc] + u64::from(instr.priced)));
        Outline { next, priced_before, phases: flow::phases(code), computes, loops, live_at }
    }
}

impl LoopOutline {
    fn new(code: &[Instr], start: usize, end: usize, computes: &[bool], live: &FixedBitSet) -> Self {
        let (mut touched, mut written) =
            (FixedBitSet::with_capacity(live.len()), FixedBitSet::with_capacity(live.len()));
        for pc in (start..end).filter(|pc| computes[*pc]) {
            uniform_reads(&code[pc], |reg| touched.insert(reg));
            written.extend(uniform_writes(&code[pc]));
        }
        touched.union_with(&written);
        let holds = |test: fn(&Op) -> bool| code[start..end].iter().any(|instr| test(&instr.op));
        let (has_barrier, has_call) = (holds(|op| *op == Op::Barrier), holds(|op| matches!(op, Op::Call(_))));
        LoopOutline {
            start,
            end,
            inputs: touched.intersection(live).collect(),
            outputs: written.ones().collect(),
            has_barrier,
            worth_remembering: holds(|op| matches!(op, Op::Repeat(_))) && !has_barrier && !has_call,
        }
    }
}
