//! Checks types and lowers a program to instructions, in a pass over the tree that expands every call.
//!
//! Whether a variable is varying, or a function recursive, may show only after its first use. So the pass is repeated
//! until it [infers](inference) nothing new. The code and the [mistakes] of the last pass are the result.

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
mod inference;
mod loops;
mod matrices;
mod mistakes;
mod observed;
mod operators;
mod places;
mod printing;
mod recursion;
mod registers;
mod scope;
pub(super) mod spread;
mod statements;
mod typing;
mod uncalled;
mod value;
mod variables;
mod wide;

use rustc_hash::FxHashSet;

use super::ast::{self, ItemKind, Namespace};
use super::ir::{Binary, Fact, Op};
use super::names::ItemId;
use super::program::Program;
use super::signature::Signature;
use super::unit::{Settings, Unit};
use super::warnings::{Region, RegionKind};
use crate::base::{Diagnostic, Span};
use crate::lang::{Extent, Phase};
use crate::machine::{Control, Kind};
use allocate::Finished;
use builder::Builder;
use control::Construct;
use declarations::Globals;
use inference::Inferred;
use mistakes::{Failure, Findings, Mistake};
pub use observed::{Observation, Observations};
use recursion::{Expansion, Instance};
use scope::{Scope, ScopeEntry};
use typing::TypeArgument;
use value::Value;
use variables::{TracedVariable, Variable};

type Lowered<T> = Result<T, Failure>;

/// How much to look at.
#[derive(Clone, Copy, PartialEq)]
pub enum Coverage {
    /// What it takes to run the program.
    Program,
    /// Also what it never calls.
    Thorough,
    /// Every function on its own, for whatever machine. There is no entry.
    Library,
}

pub struct Outcome {
    /// `None` if a mistake stops it. Others do not: see [`Findings::advisory`].
    pub program: Option<Program>,
    pub mistakes: Vec<Diagnostic>,
    /// The varying `if`s and the `par`s of the entry, unless the coverage is [`Coverage::Program`].
    pub regions: Vec<Region>,
}

struct Lowerer<'u> {
    unit: &'u Unit,
    settings: &'u Settings,
    machine: Kind,
    /// No machine is named, so `machine` is a stand-in, and all that any machine has is allowed.
    any_machine: bool,
    thorough: bool,
    /// An editor asks, and wants [`Observations`] in place of code.
    observes: bool,
    globals: Globals<'u>,
    inferred: Inferred,
    /// Expressions and instructions handled in all passes.
    effort: usize,
    /// A limit on the program's size has been passed.
    past_limit: bool,
    pass: Pass<'u>,
    body: Body,
    at: Position,
}

/// What one pass over the program builds.
#[derive(Default)]
struct Pass<'u> {
    names: Vec<ScopeEntry<'u>>,
    variables: Vec<Variable>,
    type_arguments: Vec<TypeArgument>,
    traced: Vec<TracedVariable>,
    phases: Vec<Phase>,
    /// The words of variables that outlast their scope, since a link may carry them in a later round of a loop.
    lasting_words: u64,
    expansions: Vec<Expansion<'u>>,
    /// The functions and closures that have been expanded, each by the end of its body.
    expanded: FxHashSet<Span>,
    instances: Vec<Instance<'u>>,
    /// A function has turned out to be recursive after it was expanded. The next pass starts with that knowledge, and
    /// this one expands no more calls, since what it would infer from them would not hold there.
    found_recursion: bool,
    /// With labels in place of instructions.
    regions: Vec<Region>,
    findings: Findings,
    dependences: spread::Dependences,
}

/// The function under construction: the entry, or a recursive one.
struct Body {
    index: usize,
    code: Builder,
    constructs: Vec<Construct>,
    /// Each variable in scope, and the label at which it will end.
    in_scope: Vec<(usize, usize)>,
    /// Of variables at once, which is what a frame holds.
    most_words: u64,
    peaks: Vec<registers::Peak>,
    /// The latest `Instr::branch_end`.
    branches_ended: u32,
}

/// Where the pass stands.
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
    /// This code is no part of the run: it gives a value at compile time, or one to print.
    constant: bool,
    /// A `const` parameter has no value, so any test may be one that is decided at compile time.
    unknown_constants: bool,
}

impl Body {
    fn new(index: usize, lock_step: bool) -> Self {
        Body {
            index,
            code: Builder::new(lock_step),
            constructs: Vec::new(),
            in_scope: Vec::new(),
            most_words: 0,
            peaks: Vec::new(),
            branches_ended: 0,
        }
    }
}

pub fn lower(unit: &Unit, settings: &Settings, coverage: Coverage) -> Outcome {
    let (mut lowerer, compiled) = run(unit, settings, coverage, false);
    let Findings { mistakes, fatal, .. } = std::mem::take(&mut lowerer.pass.findings);
    let mistakes = distinct(mistakes);
    let Some((size, entry)) = compiled.filter(|_| !fatal) else {
        return Outcome { program: None, mistakes, regions: Vec::new() };
    };
    let regions = lowerer.pass.regions.iter().map(|region| placed(region, &entry.labels)).collect();
    Outcome { program: Some(lowerer.assemble(size, entry)), mistakes, regions }
}

/// The types of the top file's names, and which of them are varying.
pub fn observe(unit: &Unit, coverage: Coverage) -> Observations {
    let settings = Settings::default();
    let (lowerer, _) = run(unit, &settings, coverage, true);
    Observations { has_gaps: lowerer.pass.findings.fatal, ..lowerer.pass.findings.observations }
}

/// Makes all passes. With the lowerer come the machine's size and the entry's code, unless a mistake stops them.
fn run<'u>(
    unit: &'u Unit,
    settings: &'u Settings,
    coverage: Coverage,
    observes: bool,
) -> (Lowerer<'u>, Option<(Vec<Extent>, Finished)>) {
    let declared = unit.syntax[0].machine.as_ref().filter(|_| coverage != Coverage::Library);
    let machine = settings.machine.or(declared.map(|declared| declared.kind));
    let mut lowerer = Lowerer {
        unit,
        settings,
        machine: machine.unwrap_or_else(stand_in_machine),
        any_machine: machine.is_none(),
        thorough: coverage != Coverage::Program,
        observes,
        globals: Globals::default(),
        inferred: Inferred::default(),
        effort: 0,
        past_limit: false,
        pass: Pass::default(),
        body: Body::new(0, false),
        at: Position::default(),
    };
    lowerer.begin_pass(Findings::default());
    lowerer.pass.findings.fatal = !unit.mistakes.is_empty();
    lowerer.declare_all();
    let compiled = declared.and_then(|declared| lowerer.program(declared));
    lowerer.check_uncalled_functions();
    (lowerer, compiled)
}

/// On a machine with one processor nothing varies, so no code is wrong for that reason.
fn stand_in_machine() -> Kind {
    let sequential = Kind::ALL.into_iter().find(|kind| kind.model().control == Control::Sequential);
    sequential.expect("there is a sequential machine")
}

/// A function is checked at each call, but a mistake in it is reported once.
fn distinct(mut mistakes: Vec<Mistake>) -> Vec<Diagnostic> {
    let (mut places, mut calls) = (FxHashSet::default(), FxHashSet::default());
    // Those that no call is to blame for come first, so that they do not use up a call's one mistake.
    mistakes.sort_by_key(|mistake| mistake.call.is_some());
    mistakes.retain(|Mistake { diagnostic, call }| {
        places.insert(diagnostic.span) && call.is_none_or(|call| calls.insert(call))
    });
    mistakes.into_iter().map(|mistake| mistake.diagnostic).collect()
}

fn placed(region: &Region, labels: &[usize]) -> Region {
    let kind = match region.kind {
        RegionKind::Arms { otherwise } => RegionKind::Arms { otherwise: labels[otherwise] },
        RegionKind::Par => RegionKind::Par,
    };
    Region { kind, code: labels[region.code.start]..labels[region.code.end] }
}

impl<'u> Lowerer<'u> {
    fn begin_pass(&mut self, findings: Findings) {
        let whole = Phase { name: "total".to_owned(), parent: None, registers: 0, arrays: Vec::new() };
        self.pass = Pass { phases: vec![whole], findings, ..Pass::default() };
        self.body = Body::new(0, self.machine.model().in_lock_step());
        self.at = Position::default();
        self.inferred.begin_pass();
    }

    /// The machine's size and the entry's code, unless a mistake stops the program.
    fn program(&mut self, machine: &'u ast::Machine) -> Option<(Vec<Extent>, Finished)> {
        let asked = if self.machine.model().control == Control::Sequential { &[] } else { &machine.size[..] };
        let size: Vec<_> = asked.iter().map(|count| self.attempt(|this| this.machine_size(count))).collect();
        let size: Option<Vec<Extent>> = size.into_iter().collect();
        let name = self.settings.entry.as_deref().unwrap_or("main");
        let of_declarations = self.pass.findings.clone();
        loop {
            self.begin_pass(of_declarations.clone());
            self.attempt(|this| this.entry(name, machine.span));
            if self.past_limit || !self.inferred.has_changed() {
                break;
            }
            self.spread_varying();
        }
        self.pass.findings.fatal |= self.past_limit;
        let body = std::mem::replace(&mut self.body, Body::new(0, false));
        let size = size.filter(|_| !self.pass.findings.fatal && !self.observes)?;
        let entry = allocate::finish(name, body.code, &[], 0, 0);
        if let Some(refusal) = self.refusal_of_params(&entry.function) {
            self.report(refusal);
        }
        Some((size, entry))
    }

    fn entry(&mut self, name: &str, top: Span) -> Lowered<()> {
        let Some(id) = self.declaration(Namespace::Function, name, top)? else {
            if self.unit.may_have_lost(name) {
                return Err(Failure::Unknown);
            }
            let mistake = Diagnostic::new(top, format!("the program has no `{name}`"));
            return Err(mistake.help(format!("add `fn {name}() {{ }}`")).into());
        };
        let (span, function) = (self.item(id).name.span, self.function(id));
        let mut arguments = Vec::new();
        if self.settings.entry.is_some() && function.parameters.len() == 1 {
            arguments.push(Value::int(self.body.code.fact(Fact::Seed)));
        }
        if function.parameters.len() != arguments.len() || function.result.is_some() {
            let mistake = Diagnostic::new(span, format!("`{name}` cannot have parameters or a result"));
            return Err(mistake.help("data comes from `input` and goes to `output`").into());
        }
        self.call_entry(id, arguments, span)?;
        self.body.code.span = function.body.end;
        self.body.code.emit(Op::Return(Vec::new()));
        Ok(())
    }

    /// A label here, if the code here is that of a [`Region`].
    fn region_boundary(&mut self) -> Option<usize> {
        let runs_in_entry = self.body.index == 0 && !self.at.dead && !self.at.constant;
        (self.thorough && runs_in_entry).then(|| {
            let label = self.body.code.label();
            self.body.code.place(label);
            label
        })
    }

    fn assemble(mut self, size: Vec<Extent>, entry: Finished) -> Program {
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
        phases.iter_mut().for_each(|phase| phase.registers += self.pass.lasting_words);
        phases[0].arrays = (0..self.globals.arrays.len()).collect();
        let product = |rows, columns| Extent::Binary(Binary::Mul, Box::new(rows), Box::new(columns));
        let signature = Signature {
            files: self.unit.files.clone(),
            machine: self.machine,
            processors: size.iter().cloned().reduce(product).unwrap_or(Extent::Const(1)),
            shape: size.try_into().ok(),
            params: self.globals.params,
            sizes: match &self.settings.sizes {
                Some(substitution) => substitution.names.clone(),
                None => self.unit.declarations.sizes.iter().map(|size| size.text.clone()).collect(),
            },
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
        id.item(&self.unit.syntax)
    }

    fn function(&self, id: ItemId) -> &'u ast::Function {
        match &self.item(id).kind {
            ItemKind::Function(function) => function,
            _ => unreachable!("only functions are named in the namespace of functions"),
        }
    }
}
