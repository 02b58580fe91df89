//! From a trace back to the types that answers and pictures are made from. Nothing is compiled or run.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Error;
use super::format::{self, Header, Place, Shape, Totals};
use crate::base::{Source, Span};
use crate::engine::{CoreTime, Counts, Fault, FaultKind, Run};
use crate::lang::ir::Fact;
use crate::lang::{Array, Extent, Outputs, Phase, Record, Role, Signature, Type};
use crate::machine::Side;
use crate::problem::{self, Instance, Plain, Problem, Solution, Table, as_declared};

const FAULT_KINDS: [FaultKind; 12] = [
    FaultKind::ConcurrentRead,
    FaultKind::ConcurrentWrite,
    FaultKind::Race,
    FaultKind::Deadlock,
    FaultKind::NotLocal,
    FaultKind::OutOfBounds,
    FaultKind::Overflow,
    FaultKind::DivisionByZero,
    FaultKind::LoopBound,
    FaultKind::Assertion,
    FaultKind::StepLimit,
    FaultKind::StackLimit,
];

/// A traced run's signature and problem.
pub struct Restored<'a> {
    header: &'a Header,
    pub signature: Signature,
    /// [`Plain`] stands in for one that is written in the language, which prints its outputs as declared too.
    problem: Arc<dyn Problem>,
    pub instance: Instance,
}

impl<'a> Restored<'a> {
    /// Fails if the problem's rows are not what the program's inputs hold.
    pub fn new(header: &'a Header) -> Result<Self, Error> {
        let stored = &header.problem;
        let instance = Instance {
            tables: stored.tables.iter().map(|(width, cells)| Table { width: *width, cells: cells.clone() }).collect(),
            bounds: stored.bounds.clone(),
            lengths: stored.lengths.clone(),
            generated: Some(header.n()),
            columns: columns(header, format::Role::Input),
        };
        let (signature, problem) = (signature(header), problem::built_in(&stored.name));
        let held = match &problem {
            Some(problem) => {
                let input = problem.format(&signature).and_then(|_| problem.place(&signature, &instance));
                let placed = input.map_err(|why| Error::bad(format!("the header is damaged: {why}")))?.arrays;
                inputs(header).all(|array| placed.get(&array.name) == Some(&array.start))
            }
            None => holds_in_any_order(header),
        };
        if !held {
            return Err(Error::bad("the header is damaged: the inputs do not hold the problem's rows"));
        }
        Ok(Restored { header, signature, problem: problem.unwrap_or_else(|| Arc::new(Plain)), instance })
    }

    pub fn run(&self, totals: &Totals) -> Run {
        let counts = |(totals, phase): (&format::PhaseTotals, &format::Phase)| {
            let format::PhaseTotals { steps, work, space, traffic } = *totals;
            // Where a trace has none, replay has supplied it.
            let (reads, writes, transfers) = traffic.unwrap_or_default();
            let (processors, registers) = (self.header.processors.into(), phase.registers);
            Counts { steps, work, processors, space, registers, reads, writes, transfers }
        };
        let phases: Vec<Counts> = totals.phases.iter().zip(&self.header.phases).map(counts).collect();
        let core = |&busy: &u64| CoreTime { busy, waiting: phases[0].steps.saturating_sub(busy) };
        Run {
            counts: phases[0],
            counters: totals.counters.iter().map(|total| total.parse().unwrap_or_default()).collect(),
            outputs: Outputs {
                arrays: totals.outputs.clone(),
                port: totals.port.clone(),
                columns: columns(self.header, format::Role::Output),
            },
            cores: totals.busy.iter().map(core).collect(),
            phases,
            rows: self.header.grid().rows,
            ..Run::default()
        }
    }

    /// The outputs as the problem reads them, if they make sense to it.
    pub fn solution(&self, run: &Run) -> Option<Solution> {
        self.problem.read(&self.signature, &self.instance, &run.outputs).ok()
    }

    /// What `run` prints: the solution, or else the outputs as they are declared.
    pub fn outputs(&self, run: &Run) -> Solution {
        self.solution(run).unwrap_or_else(|| as_declared(&self.signature, &run.outputs))
    }

    pub fn fault(&self, fault: &format::Fault) -> Result<Fault, Error> {
        let kind = FAULT_KINDS.into_iter().find(|kind| kind.name() == fault.kind);
        Ok(Fault {
            kind: kind.ok_or_else(|| Error::bad(format!("there is no fault `{}`", fault.kind)))?,
            step: fault.step,
            span: span(fault.at),
            processors: fault.processors.iter().map(|&processor| processor.into()).collect(),
            location: fault.location.clone(),
            message: fault.message.clone(),
            help: fault.help.clone(),
        })
    }
}

/// The columns of each matrix among the inputs, or among the outputs.
fn columns(header: &Header, role: format::Role) -> BTreeMap<String, u64> {
    let arrays = header.arrays.iter().filter(|array| array.role == role);
    arrays.filter_map(|array| Some((array.name.clone(), array.columns?))).collect()
}

fn inputs(header: &Header) -> impl Iterator<Item = &format::Array> {
    header.arrays.iter().filter(|array| array.role == format::Role::Input)
}

/// A problem that is written in the language has a table for each input, in an order of its own.
fn holds_in_any_order(header: &Header) -> bool {
    let cells = |array: &format::Array| {
        // A `wide` is one cell.
        let leaves = ty(&array.element).leaves();
        let is_cell: Vec<bool> = leaves.iter().flat_map(|leaf| (0..leaf.ty.words()).map(|word| word == 0)).collect();
        array.start.iter().zip(is_cell.iter().cycle()).filter(|(_, is_cell)| **is_cell).map(|(word, _)| *word).collect()
    };
    let held: BTreeSet<Vec<i64>> = inputs(header).map(cells).collect();
    header.problem.tables.iter().all(|(_, cells)| held.contains(cells))
}

fn span(Place { file, line, start, end }: Place) -> Span {
    Span { file, start, end, line }
}

fn signature(header: &Header) -> Signature {
    let array = |array: &format::Array| Array {
        name: array.name.clone(),
        role: match array.role {
            format::Role::Input => Role::Input,
            format::Role::Output => Role::Output,
            format::Role::Shared => Role::Shared,
        },
        element: ty(&array.element),
        // A problem wants its rows in an input whose length is a size, and a graph's edges in one that is not n.
        length: match header.sizes.iter().rposition(|&(_, size)| size == array.length && !array.single) {
            Some(size) => Extent::Fact(Fact::Size(size)),
            None => Extent::Const(array.length as i64),
        },
        shape: array
            .columns
            .map(|columns| [array.length / columns.max(1), columns].map(|side| Extent::Const(side as i64))),
        single: array.single,
        emitted: array.emitted,
        side: Side::ALL.into_iter().find(|side| array.side == Some((*side).into())),
        span: Span::default(),
    };
    let phase = |phase: &format::Phase| Phase {
        name: phase.name.clone(),
        parent: phase.parent,
        registers: phase.registers,
        arrays: phase.arrays.clone(),
    };
    Signature {
        files: header.files.iter().map(|file| Source { name: file.name.clone(), text: file.text.clone() }).collect(),
        machine: header.machine,
        processors: Extent::Const(header.processors.into()),
        shape: header
            .columns
            .map(|columns| [header.processors / columns, columns].map(|side| Extent::Const(side.into()))),
        params: header.params.clone(),
        sizes: header.sizes.iter().map(|(name, _)| name.clone()).collect(),
        arrays: header.arrays.iter().map(array).collect(),
        counters: header.counters.clone(),
        phases: header.phases.iter().map(phase).collect(),
    }
}

fn ty(shape: &Shape) -> Type {
    match shape {
        Shape::Int => Type::Int,
        Shape::Bool => Type::Bool,
        Shape::Wide => Type::Wide,
        Shape::Record(name, fields) => Type::Record(Arc::new(Record {
            name: name.clone(),
            fields: fields.iter().map(|(name, shape)| (name.clone(), ty(shape))).collect(),
        })),
        Shape::Array(element, length) => Type::Array(Arc::new(ty(element)), *length),
    }
}
