//! Counting without data: only the control is run, and loops are multiplied out.

mod affine;
mod idle;
mod loops;
mod tally;
mod walk;

use num_bigint::BigUint;

use super::outline::Outline;
use crate::base::stack::with_stack;
use crate::base::{Diagnostic, Error, ErrorKind, Span};
use crate::lang::{Layout, Program};
use tally::Tally;
use walk::{Halt, Walk};

/// Instructions that one count may follow.
const FUEL: u64 = 10_000_000;
/// Enough for the deepest recursion that a count follows.
const STACK_BYTES: usize = 64 << 20;

/// What counting without data gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    pub processors: u64,
    /// The rows that they stand in.
    pub rows: u64,
    pub steps: BigUint,
    /// Steps for each of `Signature::phases`, inner phases included.
    pub phases: Vec<BigUint>,
    pub space: BigUint,
    pub registers: u64,
}

impl Count {
    pub fn cost(&self) -> BigUint {
        &self.steps * self.processors
    }
}

/// What a quick count says of a run.
pub enum Forecast {
    Steps(BigUint),
    Endless,
    Unknown,
}

/// Counts one program, at any size.
pub struct Counter {
    /// One for each function.
    outlines: Vec<Outline>,
}

impl Counter {
    pub fn new(program: &Program) -> Self {
        Counter { outlines: program.functions.iter().map(Outline::new).collect() }
    }

    /// Refuses if data steers the program, or if at this size its control faults or has too many rounds that differ.
    pub fn count(&self, program: &Program, layout: &Layout) -> Result<Count, Error> {
        let refusal = |halt| Error::in_source(ErrorKind::Refused, explain(program, layout, &halt), &program.files);
        let (tally, stack_words) = self.follow(program, layout, FUEL).map_err(refusal)?;
        let phases = program.include_inner_phases(tally.by_phase(program.phases.len()));
        let (processors, space) = (layout.processors, layout.space(program, 0) + stack_words);
        Ok(Count {
            processors,
            rows: layout.grid.rows,
            steps: phases[0].clone(),
            phases,
            space,
            registers: program.registers(),
        })
    }

    pub fn forecast(&self, program: &Program, layout: &Layout) -> Forecast {
        match self.follow(program, layout, FUEL / 100) {
            Ok((tally, _)) => Forecast::Steps(tally.total()),
            Err(Halt::Endless(_)) => Forecast::Endless,
            Err(_) => Forecast::Unknown,
        }
    }

    fn follow(&self, program: &Program, layout: &Layout, fuel: u64) -> Result<(Tally, u64), Halt> {
        let follow = || match self.follow_all(program, layout, fuel) {
            Err(Halt::FailsIfActive(span)) => Ok((idle::follow(program, layout, fuel, span)?, 0)),
            outcome => outcome,
        };
        match program.functions.len() {
            1 => follow(),
            _ => with_stack(STACK_BYTES, follow).unwrap_or(Err(Halt::TooLong(Span::default()))),
        }
    }

    /// The steps, and the words of stack. In lock step there is one control. Cores have one each, and from one
    /// barrier to the next the slowest counts.
    fn follow_all(&self, program: &Program, layout: &Layout, mut fuel: u64) -> Result<(Tally, u64), Halt> {
        let controls = if program.model().in_lock_step() { 1 } else { layout.processors };
        let barrier_price = program.model().barrier_price(controls);
        let calls_may_wait = program.has_barrier_in_recursion();
        let mut slowest: Vec<Tally> = Vec::new();
        let mut stack_words = 0;
        for core in 0..controls as i64 {
            let mut walk = Walk {
                program,
                layout,
                outlines: &self.outlines,
                calls_may_wait,
                core,
                fuel,
                horizons: Default::default(),
                summaries: Default::default(),
                supersteps: Vec::new(),
                depth: 0,
                stack_words: 0,
                deepest: 0,
            };
            let mut last = Tally::default();
            walk.function(0, Vec::new(), &mut last)?;
            fuel = walk.fuel;
            stack_words += walk.deepest;

            let mut supersteps = Vec::new();
            for (mut steps, phase) in walk.supersteps {
                steps.add(phase, barrier_price);
                supersteps.push(steps);
            }
            supersteps.push(last);
            if core > 0 && slowest.len() != supersteps.len() {
                // A deadlock: the cores reach different numbers of barriers.
                return Err(Halt::Fails(program.functions[0].code.last().map(|end| end.span).unwrap_or_default()));
            }
            slowest.resize(supersteps.len(), Tally::default());
            for (known, own) in slowest.iter_mut().zip(supersteps) {
                if own.total() > known.total() {
                    *known = own;
                }
            }
        }
        let mut all = Tally::default();
        slowest.iter().for_each(|superstep| all.add_times(superstep, 1));
        Ok((all, stack_words))
    }
}

fn explain(program: &Program, layout: &Layout, halt: &Halt) -> Diagnostic {
    let n = layout.sizes[0];
    match *halt {
        Halt::Steered(span) => {
            let help = match program.model().in_lock_step() {
                true => {
                    "bound a varying loop with `at_most`, and let no `broadcast`, `any` or `all` steer; or measure with `lockstep run`"
                }
                false => "measure them with `lockstep run` or `lockstep verify`",
            };
            let message = match program.has_coins() {
                true => "the steps depend on the data or the coins here, so they cannot be counted without a run",
                false => "the steps depend on the data here, so they cannot be counted without it",
            };
            Diagnostic::new(span, message).help(help)
        }
        Halt::Fails(span) => Diagnostic::new(span, format!("at n = {n} the program faults here, whatever its data"))
            .help("if a value overflows, try a smaller n; `lockstep run` names the fault"),
        Halt::FailsIfActive(span) => {
            Diagnostic::new(span, format!("at n = {n} the program faults here if any processor is active"))
                .help("if a value overflows, try a smaller n; `lockstep run` tells whether one is")
        }
        Halt::Endless(span) => Diagnostic::new(span, format!("at n = {n} this loop never ends")),
        Halt::TooLong(span) => {
            Diagnostic::new(span, format!("at n = {n} too many rounds differ to count them one by one")).help(
                "only a loop whose rounds cost the same, or repeat a short pattern, is multiplied out; try a smaller n",
            )
        }
        Halt::Hopeless(_) => unreachable!("the probe that this is about catches it"),
    }
}
