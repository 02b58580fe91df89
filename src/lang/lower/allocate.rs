//! From virtual registers and labels to a finished function.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::builder::{Builder, CodeItem};
use crate::lang::flow::Loops;
use crate::lang::ir::{Binary, Function, Instr, Op, Operand, Printed, Reg, Requirement};

pub struct Finished {
    pub function: Function,
    /// The instruction that each label stands before.
    pub labels: Vec<usize>,
}

/// `arguments` become the first uniform registers.
pub fn finish(name: &str, builder: Builder, arguments: &[Reg], results: usize, frame_words: u64) -> Finished {
    let virtuals = builder.written_at.len();
    let (mut code, labels) = flatten(builder.prologue, builder.items, builder.labels);
    let needed = needed(&code, virtuals);
    let mut kept_before = vec![0];
    kept_before.extend(needed.iter().scan(0, |kept, needed| {
        *kept += usize::from(*needed);
        Some(*kept)
    }));
    let mut keep = needed.iter();
    code.retain(|_| keep.next() == Some(&true));
    let labels: Vec<usize> = labels.into_iter().map(|place| kept_before[place]).collect();
    aim_jumps(&mut code, &labels);
    let loops = Loops::new(&code);
    let registers = share_registers(&mut code, &loops, virtuals, arguments, &builder.pinned);
    let (name, arguments) = (name.to_owned(), arguments.len());
    Finished { function: Function { name, code, loops, registers, arguments, results, frame_words }, labels }
}

/// The instructions in order, and each label's place among them.
pub fn flatten(mut code: Vec<Instr>, items: Vec<CodeItem>, labels: usize) -> (Vec<Instr>, Vec<usize>) {
    let mut places = vec![0; labels];
    for item in items {
        match item {
            CodeItem::Instr(instr) => code.push(instr),
            CodeItem::Label(label) => places[label] = code.len(),
            CodeItem::Slot(instrs) => code.extend(instrs),
        }
    }
    (code, places)
}

/// Replaces each jump's label by the instruction that it stands before.
pub fn aim_jumps(code: &mut [Instr], labels: &[usize]) {
    for instr in code {
        if let Op::Jump(target) | Op::Repeat(target) | Op::Branch { otherwise: target, .. } = &mut instr.op {
            *target = labels[*target];
        }
    }
}

fn read_registers(instr: &Instr, mut visit: impl FnMut(Reg)) {
    instr.mask.into_iter().for_each(&mut visit);
    instr.op.reads(|operand| {
        if let Operand::Reg(reg) = operand {
            visit(reg);
        }
    });
}

/// Which instructions have a price, an effect or a reader.
fn needed(code: &[Instr], virtuals: usize) -> Vec<bool> {
    let mut readers = vec![0u32; virtuals];
    code.iter().for_each(|instr| read_registers(instr, |reg| readers[reg.index as usize] += 1));
    let mut needed = vec![true; code.len()];
    for (instr, needed) in code.iter().zip(&mut needed).rev() {
        let harmless = match instr.op {
            Op::Move { .. } | Op::Select { .. } | Op::Fact { .. } => true,
            Op::Binary { op: Binary::Shr, b: Operand::Const(0..64), .. } => true,
            Op::Binary { op, .. } => op.fallible_symbol().is_none(),
            _ => false,
        };
        let unread = instr.op.writes().iter().all(|reg| readers[reg.index as usize] == 0);
        if harmless && unread && !instr.priced && instr.variable.is_none() {
            *needed = false;
            read_registers(instr, |reg| readers[reg.index as usize] -= 1);
        }
    }
    needed
}

/// Gives registers whose lives do not overlap one number. Returns how many each class needs.
fn share_registers(
    code: &mut [Instr],
    loops: &Loops,
    virtuals: usize,
    arguments: &[Reg],
    pinned: &[Reg],
) -> [usize; 3] {
    let mut lives: Vec<Option<(usize, usize, Reg)>> = vec![None; virtuals];
    for reg in arguments.iter().chain(pinned) {
        lives[reg.index as usize] = Some((0, code.len(), *reg));
    }
    for (pc, instr) in code.iter().enumerate() {
        let mut touch = |reg: Reg| {
            let life = lives[reg.index as usize].get_or_insert((pc, pc, reg));
            life.1 = life.1.max(pc);
        };
        read_registers(instr, &mut touch);
        instr.op.writes().iter().copied().for_each(touch);
    }
    let mut lives: Vec<_> = lives.into_iter().flatten().map(|life| widen(loops, life)).collect();
    lives.sort_by_key(|(first, _, reg)| (*first, !arguments.contains(reg), reg.index));

    let mut numbers = vec![0; virtuals];
    let mut used = [0; 3];
    let mut busy: [BinaryHeap<Reverse<(usize, u32)>>; 3] = Default::default();
    let mut free: [Vec<u32>; 3] = Default::default();
    for (first, last, reg) in lives {
        let class = reg.class as usize;
        while let Some(Reverse((_, number))) = busy[class].peek().copied().filter(|next| next.0.0 < first) {
            busy[class].pop();
            free[class].push(number);
        }
        let number = free[class].pop().unwrap_or_else(|| {
            used[class] += 1;
            used[class] as u32 - 1
        });
        busy[class].push(Reverse((last, number)));
        numbers[reg.index as usize] = number;
    }
    for instr in code {
        let mut renumber = |reg: &mut Reg| reg.index = numbers[reg.index as usize];
        instr.mask.iter_mut().for_each(&mut renumber);
        each_register(&mut instr.op, renumber);
    }
    used
}

/// A value that enters or leaves a loop must last through all of it.
fn widen(loops: &Loops, (first, last, reg): (usize, usize, Reg)) -> (usize, usize, Reg) {
    let left = loops.around(first).take_while(|it| it.end < last).last();
    let entered = loops.around(last).take_while(|it| it.start > first).last();
    (left.map_or(first, |it| it.start), entered.map_or(last, |it| it.end), reg)
}

pub fn each_register(op: &mut Op, mut visit: impl FnMut(&mut Reg)) {
    let (registers, operands): (Vec<&mut Reg>, Vec<&mut Operand>) = match op {
        Op::Idle | Op::Barrier | Op::Phase(_) | Op::Jump(_) | Op::Repeat(_) => return,
        Op::Take { dst, .. } | Op::Fact { dst, .. } => return visit(dst),
        Op::Move { dst, src: a } | Op::Unary { dst, a, .. } | Op::First { dst, src: a } => (vec![dst], vec![a]),
        Op::Random { dst, bound } => (vec![dst], vec![bound]),
        Op::Binary { dst, a, b, .. } => (vec![dst], vec![a, b]),
        Op::Select { dst, cond, yes, no } => (vec![dst], vec![cond, yes, no]),
        Op::Wide(wide) => (wide.dst.iter_mut().collect(), wide.a.iter_mut().chain(&mut wide.b).collect()),
        Op::Load { dst, at } => (vec![dst], vec![&mut at.index, &mut at.word]),
        Op::Store { at, src } => (vec![], vec![&mut at.index, &mut at.word, src]),
        Op::Link { dst, src, edge, bit, cut, .. } => ([dst, src].into_iter().chain(cut).collect(), vec![edge, bit]),
        Op::Check { holds, requirement } => match &mut **requirement {
            Requirement::Element { row, column, .. } => (vec![], vec![holds, row, column]),
            Requirement::Bit(bit) => (vec![], vec![holds, bit]),
            _ => (vec![], vec![holds]),
        },
        Op::Print(parts) => {
            for part in parts {
                if let Printed::Value(argument) = part {
                    argument.inputs.iter_mut().for_each(&mut visit);
                }
            }
            return;
        }
        Op::Any { dst, flag } => (vec![dst, flag], vec![]),
        Op::Emit { src: a, .. }
        | Op::Count { amount: a, .. }
        | Op::Global { extent: a, .. }
        | Op::Branch { cond: a, .. } => (vec![], vec![a]),
        Op::Call(call) => (call.results.iter_mut().collect(), call.args.iter_mut().collect()),
        Op::Return(values) => (vec![], values.iter_mut().collect()),
    };
    registers.into_iter().for_each(&mut visit);
    for operand in operands {
        if let Operand::Reg(reg) = operand {
            visit(reg);
        }
    }
}
