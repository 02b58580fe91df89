//! What a program declares. A problem, a report and a stored trace know a program by this alone.

use std::ops::AddAssign;
use std::sync::Arc;

use super::ir::{Binary, Fact, Unary};
use super::types::Type;
use crate::base::{Source, Span};
use crate::machine::{Kind, MemoryRule, Model, Side};

/// A program without its code.
///
/// `machine erew(n / 2); input a: [Point; n];` has the `sizes` `["n"]`, the `processors` `Size(0) / 2`, and one
/// array of length `Size(0)`. [`Signature::layout`] puts numbers in.
#[derive(Clone, Debug)]
pub struct Signature {
    /// The top file, then the files that it uses.
    pub files: Arc<[Source]>,
    pub machine: Kind,
    /// The processors asked for. Some machines round this up.
    pub processors: Extent,
    /// Their rows and columns, if the program gives both. `processors` is then the product.
    pub shape: Option<[Extent; 2]>,
    /// Each parameter with the value that it was compiled with.
    pub params: Vec<(String, i64)>,
    /// `n`, then the other names that inputs use for their lengths.
    pub sizes: Vec<String>,
    /// All memory, in order of declaration.
    pub arrays: Vec<Array>,
    pub counters: Vec<String>,
    /// Parents come before their children. Phase 0 is the whole run.
    pub phases: Vec<Phase>,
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
    /// The rows and the columns of a matrix. Its elements lie row after row, and `length` counts them all.
    pub shape: Option<[Extent; 2]>,
    /// Declared as one value. Its length is 1.
    pub single: bool,
    /// Filled by `emit`, so it holds only what was emitted.
    pub emitted: bool,
    /// Where it enters or leaves a systolic grid.
    pub side: Option<Side>,
    pub span: Span,
}

impl Array {
    /// How many indices name an element.
    pub fn dimensions(&self) -> usize {
        usize::from(!self.single) + usize::from(self.shape.is_some())
    }

    /// Whether its rows or its columns pass a side next to each other.
    pub fn has_several_streams(&self) -> bool {
        self.side.is_some() && self.shape.is_some()
    }

    /// An element as a program would name it, such as `points[3]`, or `a[1][0]` in a matrix of 3 `columns`.
    pub fn element_name(&self, index: i64, columns: Option<u64>) -> String {
        match columns.map(|columns| columns.max(1) as i64) {
            _ if self.single => self.name.clone(),
            Some(columns) => format!("{}[{}][{}]", self.name, index / columns, index % columns),
            None => format!("{}[{index}]", self.name),
        }
    }

    /// The same for a word, such as `points[3].x`.
    pub fn location(&self, index: i64, columns: Option<u64>, word: usize) -> String {
        self.element_name(index, columns) + &self.element.word_paths().into_iter().nth(word).unwrap_or_default()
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    Const(i64),
    Fact(Fact),
    Unary(Unary, Box<Extent>),
    Binary(Binary, Box<Extent>, Box<Extent>),
}

impl Extent {
    /// What this is the square root of, as the side of a matrix is of its entries.
    pub fn square(&self) -> Option<&Extent> {
        if let Extent::Unary(Unary::Isqrt, square) = self { Some(square) } else { None }
    }

    /// The size and the constant whose sum this is, as in `m + 1`.
    pub fn size_and_offset(&self) -> Option<(usize, i64)> {
        let (inner, added) = match self {
            Extent::Fact(Fact::Size(size)) => return Some((*size, 0)),
            Extent::Binary(op, a, b) => match (op, &**a, &**b) {
                (Binary::Add, Extent::Const(added), inner) | (Binary::Add, inner, Extent::Const(added)) => {
                    (inner, *added)
                }
                (Binary::Sub, inner, Extent::Const(taken)) => (inner, taken.checked_neg()?),
                _ => return None,
            },
            _ => return None,
        };
        let (size, offset) = inner.size_and_offset()?;
        Some((size, offset.checked_add(added)?))
    }
}

impl Signature {
    pub fn model(&self) -> &'static Model {
        self.machine.model()
    }

    /// Whether a processor may touch only element `id` of the array. Its own `[row][col]` is checked in the code.
    pub fn allows_only_id(&self, array: usize) -> bool {
        let is_by_row = self.arrays[array].shape.is_some() && self.model().arrangement.has_rows();
        self.model().memory == MemoryRule::OwnElement && !is_by_row
    }

    pub fn param(&self, name: &str) -> Option<i64> {
        self.params.iter().find(|(own, _)| own == name).map(|(_, value)| *value)
    }

    /// The inputs, the outputs or the shared arrays, in order of declaration.
    pub fn declared(&self, role: Role) -> impl Iterator<Item = &Array> {
        self.arrays.iter().filter(move |array| array.role == role)
    }

    /// The most words of variables that a processor has in scope at once.
    pub fn registers(&self) -> u64 {
        self.phases[0].registers
    }

    /// Turns each phase's own amount into one that includes the phases inside it.
    pub fn include_inner_phases<T: Clone + AddAssign>(&self, mut amounts: Vec<T>) -> Vec<T> {
        for (inner, phase) in self.phases.iter().enumerate().rev() {
            if let Some(outer) = phase.parent {
                let amount = amounts[inner].clone();
                amounts[outer] += amount;
            }
        }
        amounts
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
