//! From a trace back to the types that answers and pictures are made from. The program that this
//! builds has declarations and no code: nothing is compiled or run.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Error;
use super::format::{self, Header, Place, Shape, Totals};
use crate::base::{Source, Span};
use crate::engine::{CoreTime, Counts, Fault, FaultKind, Run, Simulator};
use crate::lang::catalog::Loader;
use crate::lang::ir::{Fact, Function};
use crate::lang::{Array, Extent, Phase, ProblemName, Program, Record, Role, Type};
use crate::problem::{self, Instance, Problem, Solution, Table};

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

/// Finds no problem that is written in the language. Those print their outputs as declared anyway.
struct NoFiles;

impl Loader for NoFiles {
    fn built_in(&self) -> &[Source] {
        &[]
    }
}

/// A traced run's program and problem.
pub struct Restored<'a> {
    header: &'a Header,
    simulator: Simulator,
    problem: Arc<dyn Problem>,
    /// Reads outputs as they are declared.
    plain: Arc<dyn Problem>,
    pub instance: Instance,
}

impl<'a> Restored<'a> {
    /// Fails if the problem's rows are not what the program's inputs hold.
    pub fn new(header: &'a Header) -> Result<Self, Error> {
        let damaged = |why: String| Error::Bad(format!("the header is damaged: {why}"));
        let stored = &header.problem;
        let plain = problem::find(None, "", &NoFiles).map_err(damaged)?;
        let named = problem::find(Some(&ProblemName::BuiltIn(stored.name.clone())), "", &NoFiles);

        let instance = Instance {
            tables: stored.tables.iter().map(|(width, cells)| Table { width: *width, cells: cells.clone() }).collect(),
            bounds: stored.bounds.clone(),
            lengths: stored.lengths.clone(),
            generated: Some(header.n()),
        };
        let simulator = Simulator::new(declarations(header));
        let held = match &named {
            Ok(problem) => {
                let input = problem.format(&simulator).and_then(|_| problem.place(&simulator, &instance));
                let placed = input.map_err(damaged)?.arrays;
                inputs(header).all(|array| placed.get(&array.name) == Some(&array.start))
            }
            Err(_) => holds_in_any_order(header),
        };
        if !held {
            return Err(damaged("the inputs do not hold the problem's rows".to_owned()));
        }
        let problem = named.unwrap_or_else(|_| plain.clone());
        Ok(Restored { header, simulator, problem, plain, instance })
    }

    pub fn program(&self) -> &Program {
        self.simulator.program()
    }

    pub fn run(&self, totals: &Totals) -> Run {
        let counts = |(totals, phase): (&format::PhaseTotals, &format::Phase)| Counts {
            steps: totals.steps,
            work: totals.work,
            processors: self.header.processors.into(),
            space: totals.space,
            registers: phase.registers,
        };
        let phases: Vec<Counts> = totals.phases.iter().zip(&self.header.phases).map(counts).collect();
        let core = |&busy: &u64| CoreTime { busy, waiting: phases[0].steps.saturating_sub(busy) };
        Run {
            counts: phases[0],
            counters: totals.counters.iter().map(|total| total.parse().unwrap_or_default()).collect(),
            outputs: totals.outputs.clone(),
            port: totals.port.clone(),
            cores: totals.busy.iter().map(core).collect(),
            phases,
            ..Run::default()
        }
    }

    /// The outputs as the problem reads them, if they make sense to it.
    pub fn solution(&self, run: &Run) -> Option<Solution> {
        self.problem.read(&self.simulator, &self.instance, run).ok()
    }

    /// What `run` prints: the solution, or else the outputs as they are declared.
    pub fn outputs(&self, run: &Run) -> Result<Solution, Error> {
        self.solution(run).map_or_else(|| self.plain.read(&self.simulator, &self.instance, run), Ok).map_err(Error::Bad)
    }

    pub fn fault(&self, fault: &format::Fault) -> Result<Fault, Error> {
        let kind = FAULT_KINDS.into_iter().find(|kind| kind.name() == fault.kind);
        Ok(Fault {
            kind: kind.ok_or_else(|| Error::Bad(format!("there is no fault `{}`", fault.kind)))?,
            step: fault.step,
            span: span(fault.at),
            processors: fault.processors.iter().map(|&processor| processor.into()).collect(),
            location: fault.location.clone(),
            message: fault.message.clone(),
            help: fault.help.clone(),
        })
    }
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

fn declarations(header: &Header) -> Program {
    let array = |array: &format::Array| Array {
        name: array.name.clone(),
        role: match array.role {
            format::Role::Input => Role::Input,
            format::Role::Output => Role::Output,
            format::Role::Shared => Role::Shared,
        },
        element: ty(&array.element),
        // A problem wants its rows in an input whose length is a size.
        length: match header.sizes.iter().position(|&(_, size)| size == array.length && !array.single) {
            Some(size) => Extent::Fact(Fact::Size(size)),
            None => Extent::Const(array.length as i64),
        },
        single: array.single,
        emitted: array.emitted,
        span: Span::default(),
    };
    let phase = |phase: &format::Phase| Phase {
        name: phase.name.clone(),
        parent: phase.parent,
        registers: phase.registers,
        arrays: phase.arrays.clone(),
    };
    let main =
        Function { name: "main".into(), code: Vec::new(), registers: [0; 3], arguments: 0, results: 0, frame_words: 0 };
    Program {
        fills_inputs: false,
        files: header.files.iter().map(|file| Source { name: file.name.clone(), text: file.text.clone() }).collect(),
        machine: header.machine,
        processors: Extent::Const(header.processors.into()),
        params: header.params.clone(),
        sizes: header.sizes.iter().map(|(name, _)| name.clone()).collect(),
        arrays: header.arrays.iter().map(array).collect(),
        counters: header.counters.clone(),
        phases: header.phases.iter().map(phase).collect(),
        variables: Vec::new(),
        functions: vec![main],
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
