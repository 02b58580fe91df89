//! A checked program: what it declares, and its code.

use std::ops::Range;
use std::sync::Arc;

use super::ir::{Binary, Fact, Function, Op, Unary};
use super::types::Type;
use crate::base::{Source, Span};
use crate::machine::Kind;

/// A program compiled for one machine and one set of parameters. Sizes are still open.
#[derive(Clone, Debug)]
pub struct Program {
    /// The top file, then the files that it uses.
    pub files: Arc<[Source]>,
    pub machine: Kind,
    /// The processors asked for. A mesh rounds this up.
    pub processors: Extent,
    /// Each parameter with the value that it was compiled with.
    pub params: Vec<(String, i64)>,
    /// `n`, then the other names that inputs use for their lengths.
    pub sizes: Vec<String>,
    /// All memory, in order of declaration.
    pub arrays: Vec<Array>,
    pub counters: Vec<String>,
    /// Parents come before their children. Phase 0 is the whole run.
    pub phases: Vec<Phase>,
    pub variables: Vec<Variable>,
    /// The entry is not `main` but may be a generator, so the inputs count among the results.
    pub fills_inputs: bool,
    /// Function 0 is the entry.
    pub functions: Vec<Function>,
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

/// What a piece of memory is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    Shared,
}

/// A declared piece of memory.
#[derive(Clone, Debug)]
pub struct Array {
    pub name: String,
    pub role: Role,
    pub element: Type,
    pub length: Extent,
    /// Declared as one value. Its length is 1.
    pub single: bool,
    /// Filled by `emit`, so it holds only what was emitted.
    pub emitted: bool,
    pub span: Span,
}

impl Array {
    /// A word as a program would name it, such as `points[3].x`.
    pub fn location(&self, index: i64, word: usize) -> String {
        let path = self.element.word_paths().into_iter().nth(word).unwrap_or_default();
        if self.single { format!("{}{path}", self.name) } else { format!("{}[{index}]{path}", self.name) }
    }
}

/// A `phase` block, in the place where it is expanded.
#[derive(Clone, Debug)]
pub struct Phase {
    pub name: String,
    pub parent: Option<usize>,
    /// The most words of variables in scope in it.
    pub registers: u64,
    /// The arrays that its code names, phases inside it included.
    pub arrays: Vec<usize>,
}

/// A length or a number of processors, in terms of the run's sizes.
#[derive(Clone, Debug, PartialEq)]
pub enum Extent {
    Const(i64),
    Fact(Fact),
    Unary(Unary, Box<Extent>),
    Binary(Binary, Box<Extent>, Box<Extent>),
}

impl Program {
    /// The most words of variables that a processor has in scope at once.
    pub fn registers(&self) -> u64 {
        self.phases[0].registers
    }

    pub fn has_barrier_in_recursion(&self) -> bool {
        self.functions[1..].iter().flat_map(|function| &function.code).any(|instr| instr.op == Op::Barrier)
    }

    pub fn instructions(&self) -> usize {
        self.functions.iter().map(|function| function.code.len()).sum()
    }

    /// Each phase's name after those of the phases around it, as in `sort / merge`.
    pub fn phase_paths(&self) -> Vec<String> {
        let mut paths: Vec<String> = Vec::new();
        for phase in &self.phases {
            let outer = phase.parent.filter(|parent| *parent > 0).map(|parent| format!("{} / ", paths[parent]));
            paths.push(outer.unwrap_or_default() + &phase.name);
        }
        paths
    }

    pub fn array(&self, name: &str, role: Role) -> Option<&Array> {
        self.arrays.iter().find(|array| array.name == name && array.role == role)
    }
}
