//! Where control can go in a function: its jumps, its loops, and which registers are still needed there.

use fixedbitset::FixedBitSet;

use super::ir::{Instr, Op};
use crate::base::Span;

/// A `while`, `for` or `par`, in one expansion of its function.
#[derive(Clone, Debug, PartialEq)]
pub struct Loop {
    /// The first instruction of a round.
    pub start: usize,
    /// The last, which is its [`Op::Repeat`].
    pub end: usize,
    /// The loop directly around it, as an index into [`Loops::all`].
    pub parent: Option<usize>,
    /// Its condition or range in the source.
    pub span: Span,
}

/// The table of a function's loops, which stands beside its flat code.
///
/// ```text
/// 0  i = 0
/// 1  test i < n          loop 0: start 1, end 7
/// 2  j = 0
/// 3    test j < i        loop 1: start 3, end 5, parent 0
/// 4    j += 1
/// 5    Repeat(3)
/// 6  i += 1
/// 7  Repeat(1)
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Loops {
    /// From the last `end` to the first, so each comes before those inside it.
    pub all: Vec<Loop>,
    /// For each instruction, the innermost loop that holds it.
    innermost: Vec<Option<u32>>,
}

impl Loops {
    pub fn new(code: &[Instr]) -> Self {
        let mut loops = Loops { all: Vec::new(), innermost: vec![None; code.len()] };
        let mut open: Option<usize> = None;
        for (pc, instr) in code.iter().enumerate().rev() {
            while let Some(passed) = open.filter(|index| loops.all[*index].start > pc) {
                open = loops.all[passed].parent;
            }
            if let Op::Repeat(start) = instr.op {
                loops.all.push(Loop { start, end: pc, parent: open, span: instr.span });
                open = Some(loops.all.len() - 1);
            }
            loops.innermost[pc] = open.map(|index| index as u32);
        }
        loops
    }

    /// The innermost loop that holds the instruction at `pc`, as an index into [`Loops::all`].
    pub fn innermost(&self, pc: usize) -> Option<usize> {
        self.innermost.get(pc).copied().flatten().map(|index| index as usize)
    }

    /// The loops that hold the instruction at `pc`, from the innermost outwards.
    pub fn around(&self, pc: usize) -> impl Iterator<Item = &Loop> {
        let innermost = self.innermost(pc).map(|index| &self.all[index]);
        std::iter::successors(innermost, |inner| inner.parent.map(|outer| &self.all[outer]))
    }
}

/// The instruction that a jump leads to.
pub fn target(op: &Op) -> Option<usize> {
    match *op {
        Op::Jump(target) | Op::Repeat(target) | Op::Branch { otherwise: target, .. } => Some(target),
        _ => None,
    }
}

/// Whether a jump leads to each instruction.
pub fn jump_targets(code: &[Instr]) -> Vec<bool> {
    let mut is_target = vec![false; code.len() + 1];
    code.iter().filter_map(|instr| target(&instr.op)).for_each(|target| is_target[target] = true);
    is_target
}

/// The innermost phase of each instruction.
pub fn phases(code: &[Instr]) -> Vec<usize> {
    let follow = |phase: &mut usize, instr: &Instr| {
        if let Op::Phase(next) = instr.op {
            *phase = next;
        }
        Some(*phase)
    };
    code.iter().scan(0, follow).collect()
}

/// A backward analysis over `size` registers. `before` turns the set after an instruction into the
/// set before it. It sees each instruction until nothing changes, so its last sight of one is final.
pub fn backward(code: &[Instr], size: usize, mut before: impl FnMut(usize, &mut FixedBitSet)) {
    let mut at_target: Vec<Option<FixedBitSet>> =
        jump_targets(code).into_iter().map(|is_target| is_target.then(|| FixedBitSet::with_capacity(size))).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        let mut live = FixedBitSet::with_capacity(size);
        for (pc, instr) in code.iter().enumerate().rev() {
            if matches!(instr.op, Op::Jump(_) | Op::Repeat(_) | Op::Return(_)) {
                live.clear();
            }
            if let Some(there) = target(&instr.op).and_then(|target| at_target[target].as_ref()) {
                live.union_with(there);
            }
            before(pc, &mut live);
            if let Some(known) = at_target[pc].as_mut().filter(|known| **known != live) {
                known.clone_from(&live);
                changed = true;
            }
        }
    }
}
