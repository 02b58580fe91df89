//! The one place where the compiler's instructions meet the format's operations.

use crate::lang::ir::{self, Binary, Fact, Requirement, Unary, WideOp};
use crate::lang::{Extent, Program};
use crate::machine::Global;
use crate::trace::format::{Op, Term};

/// The operation and what it reads. `result` is the first value that the instruction set.
pub fn translate(program: &Program, instruction: &ir::Op, result: i64) -> (Op, Vec<ir::Operand>) {
    let mut args = Vec::new();
    match instruction {
        ir::Op::Fact { fact: Fact::Size(_), .. } => {}
        // The lines stand in the event, and nothing follows from them.
        ir::Op::Print(_) => return (Op::Print, args),
        ir::Op::Fact { .. } => args.push(ir::Operand::Const(result)),
        ir::Op::Take { word, .. } | ir::Op::Emit { word, .. } => args.push(ir::Operand::Const(*word as i64)),
        // Its cut only bears on the count, and the choice that follows shows it.
        ir::Op::Link { src, edge, bit, .. } => {
            let op = operation(program, instruction);
            return (op, vec![(*src).into(), if op == Op::Across { *bit } else { *edge }]);
        }
        // The exchange that follows shows the bit.
        ir::Op::Check { holds, requirement } if matches!(**requirement, Requirement::Bit(_)) => {
            return (operation(program, instruction), vec![*holds]);
        }
        _ => {}
    }
    instruction.reads(|operand| args.push(operand));
    (operation(program, instruction), args)
}

fn operation(program: &Program, instruction: &ir::Op) -> Op {
    match instruction {
        ir::Op::Idle | ir::Op::Jump(_) | ir::Op::Branch { .. } | ir::Op::Repeat(_) | ir::Op::Phase(_) => Op::Test,
        ir::Op::Fact { fact: Fact::Size(size), .. } => Op::Size(*size),
        ir::Op::Move { .. } | ir::Op::Fact { .. } => Op::Copy,
        ir::Op::Unary { op, .. } => unary(*op),
        ir::Op::Binary { op, .. } => binary(*op),
        ir::Op::Select { .. } => Op::Select,
        ir::Op::Wide(wide) => match wide.op {
            WideOp::Add => Op::WideAdd(wide.a.len()),
            WideOp::Sub => Op::WideSub(wide.a.len()),
            WideOp::Mul => Op::WideMul(wide.a.len()),
        },
        ir::Op::Random { .. } => Op::Random,
        ir::Op::Load { at, .. } => Op::Read(at.array),
        ir::Op::Store { at, .. } => Op::Write(at.array),
        ir::Op::Take { array, .. } => Op::Take(*array),
        ir::Op::Emit { array, .. } => Op::Emit(*array),
        ir::Op::Link { link, .. } => Op::of_link(program.model().links[*link]),
        ir::Op::Check { requirement, .. } => match **requirement {
            Requirement::Assertion(_) => Op::Assert,
            Requirement::LoopBound => Op::CheckRounds,
            Requirement::Element { array, .. } => Op::CheckElement(array),
            Requirement::Index(_) | Requirement::Extent | Requirement::Bit(_) => Op::CheckIndex,
        },
        ir::Op::Count { counter, .. } => Op::Count(*counter),
        ir::Op::Print(_) => Op::Print,
        ir::Op::First { .. } => Op::First,
        ir::Op::Any { .. } => Op::Any,
        ir::Op::Global { what: Global::Agree, .. } => Op::Agree,
        ir::Op::Global { what: Global::Broadcast, .. } => Op::Broadcast,
        ir::Op::Global { what: Global::Enter, .. } => Op::Enter,
        ir::Op::Barrier => Op::Barrier,
        ir::Op::Call(call) => Op::Call(program.functions[call.function].frame_words),
        ir::Op::Return(_) => Op::Return,
    }
}

/// A length or a number of processors, as a formula in the sizes.
pub fn formula(program: &Program, extent: &Extent) -> Vec<Term> {
    match extent {
        Extent::Const(value) => vec![Term::Const(*value)],
        Extent::Fact(Fact::Size(size)) => vec![Term::Size(*size)],
        Extent::Fact(Fact::Processors) => vec![Term::Processors],
        Extent::Fact(Fact::Side) => vec![Term::Side],
        Extent::Fact(Fact::Length(array)) => formula(program, &program.arrays[*array].length),
        // Lengths are worked out before there is a seed.
        Extent::Fact(Fact::Seed) => vec![Term::Const(0)],
        Extent::Unary(op, a) => [formula(program, a), vec![Term::Apply(unary(*op), 1)]].concat(),
        Extent::Binary(op, a, b) => {
            [formula(program, a), formula(program, b), vec![Term::Apply(binary(*op), 2)]].concat()
        }
    }
}

fn unary(operator: Unary) -> Op {
    match operator {
        Unary::Abs => Op::Abs,
        Unary::Log2 => Op::Log2,
        Unary::Isqrt => Op::Isqrt,
    }
}

fn binary(operator: Binary) -> Op {
    match operator {
        Binary::Add => Op::Add,
        Binary::Sub => Op::Sub,
        Binary::Mul => Op::Mul,
        Binary::Div => Op::Div,
        Binary::Rem => Op::Rem,
        Binary::Shl => Op::Shl,
        Binary::Shr => Op::Shr,
        Binary::And => Op::And,
        Binary::Or => Op::Or,
        Binary::Xor => Op::Xor,
        Binary::Min => Op::Min,
        Binary::Max => Op::Max,
        Binary::Eq => Op::Eq,
        Binary::Ne => Op::Ne,
        Binary::Lt => Op::Lt,
        Binary::Le | Binary::Fits => Op::Le,
        Binary::AndNot => Op::AndNot,
        Binary::WrappingAdd | Binary::Advance => Op::WrappingAdd,
        Binary::WrappingSub => Op::WrappingSub,
        Binary::WrappingMul => Op::WrappingMul,
        Binary::MulHigh => Op::MulHigh,
        Binary::Below => Op::Below,
    }
}
