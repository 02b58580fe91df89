//! A checked program: its signature, and its code.

use std::ops::{Deref, Range};

use super::ir::{Function, Op};
use super::signature::{Role, Signature};

/// A program compiled for one machine and one set of parameters. Sizes are still open.
#[derive(Clone, Debug)]
pub struct Program {
    pub signature: Signature,
    pub variables: Vec<Variable>,
    /// The entry is not `main` but may be a generator, so the inputs count among the results.
    pub fills_inputs: bool,
    /// Function 0 is the entry.
    pub functions: Vec<Function>,
}

/// A program serves wherever its signature is wanted.
impl Deref for Program {
    type Target = Signature;

    fn deref(&self) -> &Signature {
        &self.signature
    }
}

/// One word of a variable, in one expansion of its function.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Such as `best.area#0`.
    pub name: String,
    /// The `fn` that declares it.
    pub owner: String,
    /// Index into `Program::functions`, and the instructions there that it is in scope for.
    pub function: usize,
    pub scope: Range<usize>,
    pub boolean: bool,
}

impl Program {
    pub fn has_barrier_in_recursion(&self) -> bool {
        self.functions[1..].iter().flat_map(|function| &function.code).any(|instr| instr.op == Op::Barrier)
    }

    pub fn has_coins(&self) -> bool {
        self.operations().any(|op| matches!(op, Op::Random { .. }))
    }

    pub fn prints(&self) -> bool {
        self.operations().any(|op| matches!(op, Op::Print(_)))
    }

    /// The function and the place of each [`Op::Phase`], ascending, with the phase that it names.
    pub fn phase_switches(&self) -> impl Iterator<Item = ((usize, usize), usize)> {
        self.functions.iter().enumerate().flat_map(|(function, own)| {
            own.code.iter().enumerate().filter_map(move |(pc, instr)| match instr.op {
                Op::Phase(phase) => Some(((function, pc), phase)),
                _ => None,
            })
        })
    }

    fn operations(&self) -> impl Iterator<Item = &Op> {
        self.functions.iter().flat_map(|function| &function.code).map(|instr| &instr.op)
    }

    /// Whether a run hands the array back. The inputs count if the program may have filled them.
    pub fn is_result(&self, array: usize) -> bool {
        let role = self.arrays[array].role;
        role == Role::Output || role == Role::Input && self.fills_inputs
    }

    /// For each array, whether a run needs its words: it is a result, or an instruction reads or writes it.
    pub fn needed_arrays(&self) -> Vec<bool> {
        let mut needed: Vec<bool> = (0..self.arrays.len()).map(|array| self.is_result(array)).collect();
        for instr in self.functions.iter().flat_map(|function| &function.code) {
            match instr.op {
                Op::Load { at, .. } | Op::Store { at, .. } => needed[at.array] = true,
                Op::Take { array, .. } | Op::Emit { array, .. } => needed[array] = true,
                _ => {}
            }
        }
        needed
    }

    pub fn instructions(&self) -> usize {
        self.functions.iter().map(|function| function.code.len()).sum()
    }
}
