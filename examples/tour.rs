//! Compiles a program, runs it, watches it, counts it and verifies it: `cargo run --example tour`.

use std::ops::ControlFlow;

use lockstep::{Compiler, Effect, Error, Job, Machine};

const LARGEST: &str = "
machine crew(n);
solves max;
input a: [int; n];
output largest: int;
shared best: [int; n];

fn main() {
    best[id] = a[id];
    var reach = 1;
    while reach < n {
        best[id] = max(best[id], best[min(id + reach, n - 1)]);
        reach *= 2;
    }
    if id == 0 {
        largest = best[0];
    }
}";

fn main() -> Result<(), Error> {
    let program = Compiler::new().compile("largest.lks", LARGEST)?;
    let four = Job::new().input("a", [3, 1, 4, 1]);

    let run = program.run(&four)?;
    println!("largest = {:?} after {} steps", run.output("largest").unwrap_or_default(), run.counts().steps);
    let run = program.run(&Job::new().generate("uniform", 1000).seed(7))?;
    println!("on 1000 random numbers: {} steps, and the reference says {:?}", run.counts().steps, run.reference());

    println!("\nWhat processor 0 writes:");
    program.observe(&four, |event| {
        for effect in event.effects() {
            if let Effect::Write { processor: 0, to, value, .. } = effect {
                println!("  step {}, line {}: {}[{}] = {value}", event.time() + 1, event.line(), to.array, to.index);
            }
        }
        ControlFlow::Continue(())
    })?;

    println!("\nAt n = 2^40 it would take {} steps.", program.count(1 << 40)?);
    for judged in program.verify(&["steps = Theta(log(n))", "work = O(n)"], 0)? {
        println!("{}: {}, with {}", judged.claim(), judged.verdict().name(), judged.formula().unwrap_or("no formula"));
    }

    let exclusive = Compiler::new().machine(Machine::Erew).compile("largest.lks", LARGEST)?;
    if let Err(error) = exclusive.run(&four) {
        println!("\nOn an EREW PRAM: {error}");
    }
    Ok(())
}
