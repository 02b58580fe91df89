//! Checks a program and lowers it to instructions, in one walk that expands every call.
//!
//! Whether a variable is varying may show only after its first use. The walk starts out hopeful,
//! notes what it learns, and is repeated until it learns nothing new.

mod allocate;
mod arguments;
mod branches;
mod builder;
mod builtins;
mod calls;
mod communication;
mod constants;
mod control;
mod declarations;
mod expressions;
mod lessons;
mod loops;
mod operators;
mod places;
mod recursion;
mod scope;
mod statements;
mod typing;
mod value;
mod variables;
mod wide;

use std::collections::HashSet;

use super::ast::{self, ItemKind};
use super::ir::{Fact, Op};
use super::limits;
use super::names::{ItemId, Space};
use super::program::Program;
use super::signature::Signature;
use super::types::Type;
use super::unit::{Settings, Unit};
use crate::base::{Diagnostic, Span};
use crate::lang::{Extent, Phase};
use crate::machine::{Control, Kind};
use allocate::Finished;
use builder::Builder;
use control::Frame;
use declarations::Globals;
use lessons::Lessons;
use recursion::{Expansion, Instance};
use scope::{Entry, Scope};
use value::Value;
use variables::{Named, Variable};

type Lowered<T> = Result<T, Diagnostic>;

struct Lowerer<'u> {
    unit: &'u Unit,
    settings: &'u Settings,
    machine: Kind,
    globals: Globals<'u>,
    lessons: Lessons,
    effort: usize,
    pass: Pass<'u>,
    body: Body,
    at: Position,
}

/// What one walk over the program builds.
#[derive(Default)]
struct Pass<'u> {
    names: Vec<Entry<'u>>,
    variables: Vec<Variable>,
    generics: Vec<Option<Type>>,
    named: Vec<Named>,
    phases: Vec<Phase>,
    expansions: Vec<Expansion<'u>>,
    expanded: HashSet<ItemId>,
    instances: Vec<Instance<'u>>,
    /// The error on its way up holds only if its code runs, with these constants on this machine.
    error_is_circumstantial: bool,
}

/// The function under construction: the entry, or a recursive one.
struct Body {
    index: usize,
    code: Builder,
    frames: Vec<Frame>,
    /// The label at which each variable in scope will end.
    in_scope: Vec<usize>,
    most_words: u64,
}

/// Where the walk stands.
#[derive(Clone, Copy, Default)]
struct Position {
    scope: Scope,
    phase: usize,
    words_in_scope: u64,
    nesting: usize,
    /// Every processor that came here has left by `break`, `continue` or `return`.
    exited: bool,
    /// This code never runs. It is checked, and then dropped.
    dead: bool,
    /// This code runs at compile time.
    constant: bool,
}

impl Body {
    fn new(index: usize, machine: Kind) -> Self {
        Body {
            index,
            code: Builder::new(machine.model().in_lock_step()),
            frames: Vec::new(),
            in_scope: Vec::new(),
            most_words: 0,
        }
    }
}

pub(super) fn program(unit: &Unit, settings: &Settings) -> Lowered<Program> {
    let declared = unit.syntax[0].machine.as_ref().ok_or_else(|| {
        Diagnostic::new(Span { line: 1, ..Span::default() }, "the program names no machine")
            .help("begin with `machine ram;`, `machine erew(n);` or the like")
    })?;
    let machine = settings.machine.unwrap_or(declared.kind);
    let mut lowerer = Lowerer {
        unit,
        settings,
        machine,
        globals: Globals::default(),
        lessons: Lessons::default(),
        effort: 0,
        pass: Pass::default(),
        body: Body::new(0, machine),
        at: Position::default(),
    };
    lowerer.begin_pass();
    lowerer.declare_all()?;
    let processors = match &declared.processors {
        Some(count) if machine.model().control != Control::Sequential => lowerer.machine_size(count)?,
        _ => Extent::Const(1),
    };
    loop {
        lowerer.begin_pass();
        let outcome = lowerer.entry(declared.span);
        if !lowerer.lessons.has_news() {
            return Ok(lowerer.assemble(processors, outcome?));
        }
    }
}

impl<'u> Lowerer<'u> {
    fn begin_pass(&mut self) {
        let whole = Phase { name: "total".to_owned(), parent: None, registers: 0, arrays: Vec::new() };
        self.pass = Pass { phases: vec![whole], ..Pass::default() };
        self.body = Body::new(0, self.machine);
        self.at = Position::default();
        self.lessons.rewind();
    }

    fn entry(&mut self, top: Span) -> Lowered<Finished> {
        let name = self.settings.entry.as_deref().unwrap_or("main");
        let found = self.unit.names.find(&self.unit.syntax, Space::Function, name, top)?;
        let id = found.ok_or_else(|| {
            Diagnostic::new(top, format!("the program has no `{name}`")).help(format!("add `fn {name}() {{ }}`"))
        })?;
        let (span, function) = (self.item(id).name.span, self.function(id));
        let mut arguments = Vec::new();
        if self.settings.entry.is_some() && function.parameters.len() == 1 {
            arguments.push(Value::int(self.body.code.fact(Fact::Seed)));
        }
        if function.parameters.len() != arguments.len() || function.result.is_some() {
            return Err(Diagnostic::new(span, format!("`{name}` cannot have parameters or a result"))
                .help("data comes from `input` and goes to `output`"));
        }
        self.call_with_values(id, arguments, span)?;
        self.body.code.span = function.body.end;
        self.body.code.emit(Op::Return(Vec::new()));
        self.check_unused_functions()?;
        let body = std::mem::replace(&mut self.body, Body::new(0, self.machine));
        Ok(allocate::finish(name, body.code, &[], 0, 0))
    }

    fn assemble(mut self, processors: Extent, entry: Finished) -> Program {
        let recursive = self.pass.instances.drain(..).filter_map(|instance| instance.finished);
        let finished: Vec<Finished> = std::iter::once(entry).chain(recursive).collect();
        let variables = self.list_variables(&finished.iter().map(|it| &it.labels[..]).collect::<Vec<_>>());
        let mut phases = self.pass.phases;
        for child in (1..phases.len()).rev() {
            let Phase { parent, registers, arrays, .. } = phases[child].clone();
            let parent = &mut phases[parent.unwrap_or(0)];
            parent.registers = parent.registers.max(registers);
            parent.arrays.extend(arrays);
            parent.arrays.sort_unstable();
            parent.arrays.dedup();
        }
        phases[0].arrays = (0..self.globals.arrays.len()).collect();
        let signature = Signature {
            files: self.unit.files.clone(),
            machine: self.machine,
            processors,
            params: self.globals.params,
            sizes: self.globals.sizes,
            arrays: self.globals.arrays,
            counters: self.globals.counters,
            phases,
        };
        Program {
            signature,
            variables,
            fills_inputs: self.settings.entry.is_some(),
            functions: finished.into_iter().map(|it| it.function).collect(),
        }
    }

    fn item(&self, id: ItemId) -> &'u ast::Item {
        &self.unit.syntax[id.file].items[id.index]
    }

    fn function(&self, id: ItemId) -> &'u ast::Function {
        match &self.item(id).kind {
            ItemKind::Function(function) => function,
            _ => unreachable!("only functions are named in the space of functions"),
        }
    }

    /// Runs one level of the walk, within the limits on a program's size.
    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        self.effort += 1 + self.body.code.take_effort();
        if self.at.nesting >= limits::EXPANDED_NESTING {
            let message = format!("calls and expressions nest more than {} deep", limits::EXPANDED_NESTING);
            return Err(Diagnostic::new(span, message)
                .help("a function that calls itself with new `const` arguments needs an `if` that ends it"));
        }
        if self.effort > limits::EFFORT || self.body.code.len() > limits::INSTRUCTIONS {
            self.lessons.give_up();
            let message = format!("with its calls expanded, the program passes {} instructions", limits::INSTRUCTIONS);
            return Err(Diagnostic::new(span, message).help("call a large function from one place, in a loop"));
        }
        self.at.nesting += 1;
        let result = crate::base::stack::recurse(|| work(self));
        self.at.nesting -= 1;
        result
    }

    /// Marks an error that does not count in code that never runs.
    fn circumstantial(&mut self, error: Diagnostic) -> Diagnostic {
        self.pass.error_is_circumstantial = true;
        error
    }

    /// Checks code that never runs, and drops its instructions.
    fn check_dead<T>(&mut self, work: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<Option<T>> {
        let (at, mark, mask) = (self.at, self.body.code.len(), self.body.code.mask);
        let (frames, expansions) = (self.body.frames.len(), self.pass.expansions.len());
        self.at = Position { dead: true, exited: false, ..at };
        let outcome = work(self);
        self.at = at;
        self.body.code.split_off(mark);
        self.body.code.mask = mask;
        self.body.frames.truncate(frames);
        self.pass.expansions.truncate(expansions);
        match outcome {
            Err(_) if std::mem::take(&mut self.pass.error_is_circumstantial) => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}
