//! The instructions that touch only registers, for one processor.

use super::arithmetic::Trap;
use super::ir::{Op, Operand, Requirement, WIDE_WORDS};

/// The results of an instruction, in the order of `Op::writes`. It has none if it is a check.
pub type Results = [i64; WIDE_WORDS];

/// Why an instruction has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failed {
    /// An operator on these words. Those that it does not have are 0.
    Operator(Trap, i64, i64),
    Check,
    /// The check of this row and column of a matrix.
    Element(i64, i64),
    /// The check of this bit of an exchange.
    Bit(i64),
}

/// Whether [`compute`] knows the instruction.
pub fn is_arithmetic(op: &Op) -> bool {
    matches!(
        op,
        Op::Move { .. } | Op::Unary { .. } | Op::Binary { .. } | Op::Select { .. } | Op::Wide(_) | Op::Check { .. }
    )
}

#[inline]
pub fn compute(op: &Op, read: impl Fn(Operand) -> i64) -> Result<Results, Failed> {
    let mut results = Results::default();
    results[0] = match *op {
        Op::Move { src, .. } => read(src),
        Op::Unary { op, a, .. } => op.apply(read(a)).map_err(|trap| Failed::Operator(trap, read(a), 0))?,
        Op::Binary { op, a, b, .. } => {
            let (a, b) = (read(a), read(b));
            op.apply(a, b).map_err(|trap| Failed::Operator(trap, a, b))?
        }
        Op::Select { cond, yes, no, .. } => read(if read(cond) != 0 { yes } else { no }),
        Op::Check { holds, ref requirement } if read(holds) == 0 => {
            return Err(match **requirement {
                Requirement::Element { row, column, .. } => Failed::Element(read(row), read(column)),
                Requirement::Bit(bit) => Failed::Bit(read(bit)),
                _ => Failed::Check,
            });
        }
        Op::Wide(ref wide) => {
            let words = |operands: &[Operand]| -> Results {
                std::array::from_fn(|i| operands.get(i).map_or(0, |it| read(*it)))
            };
            let (a, b) = (words(&wide.a), words(&wide.b));
            let outcome = wide.op.apply(&a[..wide.a.len()], &b[..wide.b.len()], &mut results[..wide.dst.len()]);
            return outcome.map(|()| results).map_err(|trap| Failed::Operator(trap, 0, 0));
        }
        _ => 0,
    };
    Ok(results)
}
