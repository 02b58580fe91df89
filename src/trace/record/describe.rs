//! A program and the outcome of its run, in the format's own terms.

use super::names::Names;
use super::operation::formula;
use super::rounds::Rounds;
use crate::base::Span;
use crate::engine::{Counts, Fault, Run};
use crate::input::Units;
use crate::lang::{Input, Layout, Program, Role, Type};
use crate::machine::Arrangement;
use crate::problem::{Instance, Judgement};
use crate::trace::format::{self, End, Header, PhaseTotals, Place, Reference, Shape, Totals};

/// The header of a run on an instance of the problem of that name.
pub fn describe(
    program: &Program,
    layout: &Layout,
    input: &Input,
    units: &Units,
    problem: &str,
    instance: &Instance,
) -> Header {
    let array = |(at, array): (usize, &crate::lang::Array)| format::Array {
        name: array.name.clone(),
        role: match array.role {
            Role::Input => format::Role::Input,
            Role::Output => format::Role::Output,
            Role::Shared => format::Role::Shared,
        },
        element: shape(&array.element),
        length: layout.lengths[at],
        columns: layout.columns[at],
        single: array.single,
        emitted: array.emitted,
        side: array.side.map(Into::into),
        start: input.arrays.get(&array.name).filter(|_| array.role == Role::Input).cloned().unwrap_or_default(),
    };
    let phase = |phase: &crate::lang::Phase| format::Phase {
        name: phase.name.clone(),
        parent: phase.parent,
        registers: phase.registers,
        arrays: phase.arrays.clone(),
    };
    let has_columns = program.model().arrangement == Arrangement::Rectangle;
    let columns = program.shape.as_ref().map_or(&program.processors, |[_, columns]| columns);
    let extents = std::iter::once(&program.processors).chain(program.arrays.iter().map(|array| &array.length));
    Header {
        machine: program.machine,
        processors: layout.processors as u32,
        columns: has_columns.then_some(layout.grid.columns as u32),
        sizes: program.sizes.iter().cloned().zip(layout.sizes.iter().copied()).collect(),
        params: program.params.clone(),
        selections: Vec::new(),
        files: program
            .files
            .iter()
            .map(|file| format::File { name: file.name.clone(), text: file.text.clone() })
            .collect(),
        arrays: program.arrays.iter().enumerate().map(array).collect(),
        formulas: extents.chain(has_columns.then_some(columns)).map(|extent| formula(program, extent)).collect(),
        phases: program.phases.iter().map(phase).collect(),
        variables: variables(program),
        counters: program.counters.clone(),
        loops: Rounds::new(program).heads,
        units: units.clone(),
        problem: format::Problem {
            name: problem.to_owned(),
            tables: instance.tables.iter().map(|table| (table.width, table.cells.clone())).collect(),
            bounds: instance.bounds.clone(),
            lengths: instance.lengths.clone(),
        },
    }
}

fn shape(ty: &Type) -> Shape {
    match ty {
        Type::Unit => Shape::Record(String::new(), Vec::new()),
        Type::Int => Shape::Int,
        Type::Bool => Shape::Bool,
        Type::Wide => Shape::Wide,
        Type::Record(record) => Shape::Record(
            record.name.clone(),
            record.fields.iter().map(|(name, ty)| (name.clone(), shape(ty))).collect(),
        ),
        Type::Array(element, length) => Shape::Array(Box::new(shape(element)), *length),
    }
}

fn variables(program: &Program) -> Vec<format::Variable> {
    let variable = |(variable, uniform): (&crate::lang::Variable, bool)| format::Variable {
        name: variable.name.clone(),
        owner: variable.owner.clone(),
        uniform,
        boolean: variable.boolean,
    };
    program.variables.iter().zip(Names::new(program).uniform).map(variable).collect()
}

pub fn place(span: Span) -> Place {
    Place { file: span.file, line: span.line, start: span.start, end: span.end }
}

/// The end of a run's trace. `judgement` is the reference's, if it was asked.
pub fn describe_end(outcome: Result<&Run, &Fault>, judgement: Option<Judgement>) -> End {
    let phase = |counts: &Counts| PhaseTotals {
        steps: counts.steps,
        work: counts.work,
        space: counts.space,
        traffic: Some((counts.reads, counts.writes, counts.transfers)),
    };
    match outcome {
        Ok(run) => End::Finished(Totals {
            phases: run.phases.iter().map(phase).collect(),
            counters: run.counters.iter().map(i128::to_string).collect(),
            outputs: run.outputs.arrays.clone(),
            port: run.outputs.port.clone(),
            busy: run.cores.iter().map(|core| core.busy).collect(),
            reference: judgement.map(|judgement| match judgement {
                Judgement::Agrees => Reference::Agrees,
                Judgement::Wrong(why) => Reference::Wrong(why),
                Judgement::Unchecked(why) => Reference::Unchecked(why),
            }),
        }),
        Err(fault) => End::Faulted(format::Fault {
            kind: fault.kind.name().to_owned(),
            step: fault.step,
            at: place(fault.span),
            processors: fault.processors.iter().map(|&processor| processor as u32).collect(),
            location: fault.location.clone(),
            message: fault.message.clone(),
            help: fault.help.clone(),
        }),
    }
}
