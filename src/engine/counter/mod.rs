//! Counting without data: only the control is run, and loops are multiplied out.

mod affine;
mod loops;
mod outline;
mod tally;
mod walk;

use num_bigint::BigUint;

use super::Layout;
use super::ledger::include_inner;
use crate::base::stack::with_stack;
use crate::base::{Diagnostic, Span};
use crate::lang::Program;
use crate::machine;
pub(super) use outline::Outline;
use tally::Tally;
use walk::{Halt, Walk};

/// Instructions that one count may follow.
const FUEL: u64 = 10_000_000;

/// What counting without data gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    pub processors: u64,
    pub steps: BigUint,
    /// Steps for each of `Program::phases`, inner phases included.
    pub phases: Vec<BigUint>,
    pub space: BigUint,
    pub registers: u64,
}

/// Why a program cannot be counted. Each holds a whole message, from `error:` on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Uncountable {
    /// Data steers it.
    Steered(String),
    /// Not at this size: the control overflows or faults, or has too many rounds that differ.
    AtThisSize(String),
}

/// What a quick count says of a run.
pub(super) enum Forecast {
    Steps(BigUint),
    Endless,
    Unknown,
}

pub(super) fn forecast(program: &Program, outlines: &[Outline], layout: &Layout) -> Forecast {
    match follow(program, outlines, layout, FUEL / 100) {
        Ok((tally, _)) => Forecast::Steps(tally.total()),
        Err(Halt::Endless(_)) => Forecast::Endless,
        Err(_) => Forecast::Unknown,
    }
}

fn follow(program: &Program, outlines: &[Outline], layout: &Layout, fuel: u64) -> Result<(Tally, u64), Halt> {
    let follow = || follow_all(program, outlines, layout, fuel);
    match program.functions.len() {
        1 => follow(),
        _ => with_stack(64 << 20, follow).unwrap_or(Err(Halt::TooLong(Span::default()))),
    }
}

pub(super) fn count(program: &Program, outlines: &[Outline], layout: &Layout) -> Result<Count, Uncountable> {
    let (tally, stack_words) =
        follow(program, outlines, layout, FUEL).map_err(|halt| explain(program, layout, &halt))?;
    let phases = include_inner(program, tally.by_phase(program.phases.len()));
    let (processors, space) = (layout.processors, layout.space(program, 0) + stack_words);
    Ok(Count { processors, steps: phases[0].clone(), phases, space, registers: program.registers() })
}

/// The steps, and the words of stack. In lock step there is one control; each core has its own.
fn follow_all(program: &Program, outlines: &[Outline], layout: &Layout, mut fuel: u64) -> Result<(Tally, u64), Halt> {
    let controls = if program.machine.in_lock_step() { 1 } else { layout.processors };
    let (mut slowest, mut stack_words): (Vec<Tally>, u64) = (Vec::new(), 0);
    let calls_may_wait = program.has_barrier_in_recursion();
    for core in 0..controls as i64 {
        let mut walk = Walk {
            program,
            layout,
            outlines,
            calls_may_wait,
            core,
            fuel,
            horizons: Default::default(),
            remembered: Default::default(),
            stretches: Vec::new(),
            depth: 0,
            stack_words: 0,
            deepest: 0,
        };
        let mut last = Tally::default();
        walk.function(0, Vec::new(), &mut last)?;
        (fuel, stack_words) = (walk.fuel, stack_words + walk.deepest);
        if core > 0 && slowest.len() != walk.stretches.len() + 1 {
            return Err(Halt::Fails(program.functions[0].code.last().map(|end| end.span).unwrap_or_default()));
        }
        slowest.resize(walk.stretches.len() + 1, Tally::default());
        let with_barrier = |(mut stretch, phase): (Tally, usize)| {
            stretch.add(phase, machine::barrier_price(controls));
            stretch
        };
        for (known, own) in slowest.iter_mut().zip(walk.stretches.into_iter().map(with_barrier).chain([last])) {
            if own.total() > known.total() {
                *known = own;
            }
        }
    }
    let mut all = Tally::default();
    slowest.iter().for_each(|stretch| all.add_times(stretch, 1));
    Ok((all, stack_words))
}

fn explain(program: &Program, layout: &Layout, halt: &Halt) -> Uncountable {
    let n = layout.sizes[0];
    let diagnostic = match *halt {
        Halt::Steered(span) => {
            let help = match program.machine.in_lock_step() {
                true => {
                    "bound a varying loop with `at_most`, and let no `broadcast` steer; or measure with `lockstep run`"
                }
                false => "measure them with `lockstep run` or `lockstep verify`",
            };
            let error =
                Diagnostic::new(span, "the steps depend on the data here, so they cannot be counted without it");
            return Uncountable::Steered(error.help(help).render(&program.files));
        }
        Halt::Fails(span) => Diagnostic::new(span, format!("at n = {n} the program faults here, whatever its data"))
            .help("if a value overflows, try a smaller n; `lockstep run` names the fault"),
        Halt::Endless(span) => Diagnostic::new(span, format!("at n = {n} this loop never ends")),
        Halt::TooLong(span) => {
            Diagnostic::new(span, format!("at n = {n} too many rounds differ to count them one by one")).help(
                "only a loop whose rounds cost the same, or repeat a short pattern, is multiplied out; try a smaller n",
            )
        }
        Halt::Hopeless(_) => unreachable!("the probe that this is about catches it"),
    };
    Uncountable::AtThisSize(diagnostic.render(&program.files))
}
