//! Compiling a program only once its runs are long enough to repay it.
//!
//! Runs are interpreted until that has taken as long as compiling would. So they take at most about twice as long as by the
//! better of the two ways. Times are estimated from instructions, the free ones too, since a step may be thousands of them.
//! They are nanoseconds on one host, and only their ratios matter.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::compile::{Native, SIZE_CLASSES, Variant, translated};
use crate::engine::observer::{Event, Observer};
use crate::engine::{Engine, Run, Simulation, Stop, reference};
use crate::lang::ir::Op;

fn time_to_compile(op: &Op) -> u64 {
    match op {
        Op::Move { .. } | Op::Idle => 3_000,
        // It is a way out of the function and a way in.
        Op::Barrier => 150_000,
        _ => 15_000,
    }
}

/// Of any instruction. The interpreter keeps the cores in a heap, and many of them outgrow the host's caches.
fn time_to_interpret(cores: u64) -> u64 {
    35 + u64::from(cores.ilog2()).pow(2) / 3
}

const TIME_TO_SET_UP_A_WORD: u64 = 5;

/// One program's machine code, if it has been asked for.
#[derive(Default)]
pub struct OnDemand {
    /// For each class of sizes. Holds `None` if the program or the host does not suit.
    code: [OnceLock<Option<Native>>; SIZE_CLASSES.len()],
    /// The time that compiling would take, and the time that interpreting has taken in its place.
    compiling: OnceLock<u64>,
    interpreted: AtomicU64,
}

/// Stops a run when it has used up its time.
struct Timer {
    left: u64,
    for_each: u64,
}

impl Observer for Timer {
    fn event(&mut self, _: &Event<'_>) -> ControlFlow<()> {
        self.left = self.left.saturating_sub(self.for_each);
        if self.left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl OnDemand {
    pub(in crate::engine) fn run(&self, simulation: &Simulation<'_>) -> Result<Run, Stop> {
        let layout = &simulation.layout;
        let largest = layout.sizes.iter().chain(&layout.lengths).fold(layout.processors, |most, size| most.max(*size));
        let class = SIZE_CLASSES.iter().position(|most| largest <= *most as u64).unwrap_or(SIZE_CLASSES.len() - 1);
        let code = &self.code[class];
        if simulation.options.engine == Engine::Auto
            && code.get().is_none()
            && let Some(outcome) = self.interpret_if_short(simulation)
        {
            return outcome;
        }
        let compile = || {
            tracing::info!(instructions = simulation.program.instructions(), "compiling to native code");
            let variant = Variant {
                has_profile: simulation.profile().is_some(),
                logs_phases: simulation.watch.is_some_and(|watch| watch.changes.is_some()),
                largest: SIZE_CLASSES[class],
            };
            let code =
                Native::new(simulation.program, variant).inspect_err(|why| tracing::info!("no native code: {why}"));
            // Falling back would hide from the tests what Cranelift's verifier has found.
            if let Err(why) = &code {
                assert!(!cfg!(test) || !why.is::<cranelift_module::ModuleError>(), "{why:?}");
            }
            code.ok()
        };
        match code.get_or_init(compile) {
            Some(native) => super::run(simulation, native),
            None => reference::run(simulation, None),
        }
    }

    fn interpret_if_short(&self, simulation: &Simulation<'_>) -> Option<Result<Run, Stop>> {
        let Simulation { program, layout, input, .. } = simulation;
        let compiling =
            *self.compiling.get_or_init(|| translated(program).map(|instr| time_to_compile(&instr.op)).sum());
        let allowed = compiling.saturating_sub(self.interpreted.load(Ordering::Relaxed));
        // A run that is cut short has set up its inputs and its cores in vain.
        let for_each_core = (program.functions[0].registers[0] + program.phases.len()) as u64;
        let words =
            input.arrays.values().map(|words| words.len() as u64).sum::<u64>() + layout.processors * for_each_core;
        let for_each = time_to_interpret(layout.processors);
        let left =
            allowed.checked_sub(words * TIME_TO_SET_UP_A_WORD).filter(|left| *left > layout.processors * for_each)?;
        let mut timer = Timer { left, for_each };
        let outcome = reference::run(simulation, Some(&mut timer));
        self.interpreted.fetch_add(left - timer.left, Ordering::Relaxed);
        (timer.left > 0).then_some(outcome)
    }
}

#[cfg(test)]
mod tests {
    use crate::engine::Options;
    use crate::engine::tests::compile_for;
    use crate::lang::Input;

    fn is_compiled(machine: &str, body: &str, runs: usize) -> bool {
        let simulator = compile_for(&format!("machine {machine}; fn main() {{ {body} }}"), None);
        for _ in 0..runs {
            simulator.run(&Input { sizes: vec![1], ..Input::default() }, &Options::default()).unwrap();
        }
        simulator.native.code.iter().any(|code| code.get().is_some())
    }

    #[test]
    fn what_is_compiled_depends_on_the_interpreters_effort_and_not_on_steps() {
        let short = "for i in 0..100 { }";
        assert!(!is_compiled("ram", short, 1));
        assert!(is_compiled("ram", short, 1000));
        assert!(is_compiled("cores(1000)", short, 1));
        assert!(is_compiled("ram", "var bins = [0; 100]; for i in 0..500 { bins[i % 100] += 1; }", 1));
    }
}
