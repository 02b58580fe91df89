//! Where control can go in a function, and which registers are still needed there.

use fixedbitset::FixedBitSet;

use crate::lang::ir::{Instr, Op};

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
