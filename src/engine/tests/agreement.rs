//! The engines and the counter, held together on generated programs.

use std::ops::Range;

use num_bigint::BigUint;

use super::compile_for;
use super::generator::{Generator, Manner};
use crate::engine::{Engine, FaultKind, Options, Run, Simulator, Stop, Vectors};
use crate::lang::Input;
use crate::machine::Kind::{self, *};
use crate::machine::Winners;

const IN_LOCK_STEP: [Kind; 7] = [Erew, Crew, CrcwCommon, CrcwArbitrary, CrcwPriority, Mesh, Systolic];

/// `LOCKSTEP_SEEDS=1000` makes these tests search ten times as long.
pub fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("LOCKSTEP_SEEDS").map_or(usual, |seeds| usual * seeds.parse::<u64>().unwrap() / 100)
}

/// A loop can go on for ever if every processor leaves by a varying `break`, but a uniform one might still come.
fn limited() -> Options {
    Options { max_steps: Some(30_000), ..Options::default() }
}

fn input(simulator: &Simulator, n: u64) -> Input {
    let data = (0..simulator.program().layout(&[n]).unwrap().lengths[0] as i64).map(|i| i * 89 % 41 - 9).collect();
    let winners =
        [Winners::ByLot, Winners::Lowest, Winners::ByLot, Winners::Highest, Winners::EitherEnd][n as usize % 5];
    Input { sizes: vec![n], arrays: [("data".to_owned(), data)].into(), winners }
}

/// Runs the reference interpreter, and the fast engine in each way given.
fn agreed(text: &str, n: u64, ways: &[(Vectors, usize)]) -> Result<Run, Stop> {
    let simulator = compile_for(text, None);
    let options = Options { seed: n, schedules: vec![1, 3], engine: Engine::Reference, ..limited() };
    let wanted = simulator.run(&input(&simulator, n), &options);
    for &(vectors, threads) in ways {
        let found = simulator
            .run(&input(&simulator, n), &Options { engine: Engine::Fast, vectors, threads, ..options.clone() });
        assert!(
            found == wanted,
            "n = {n}, {vectors:?}, {threads} threads\n{text}\n{:?}\n{:?}",
            found.err(),
            wanted.err()
        );
    }
    wanted
}

fn step_of(stop: &Stop) -> u64 {
    if let Stop::Fault(fault) = stop { fault.step } else { 0 }
}

#[test]
fn the_fast_engines_agree_with_the_reference_interpreter() {
    let (mut finished, mut kinds) = (0, std::collections::BTreeSet::new());
    for seed in seeds(100) {
        for machine in IN_LOCK_STEP.into_iter().chain([Ram, Cores].into_iter().filter(|_| seed % 3 == 0)) {
            let n = [1, 2, 7, 16, 63, 64, 65, 130][seed as usize % 8];
            let ways = [Vectors::Portable, Vectors::Avx2, Vectors::Avx512].map(|vectors| (vectors, 1));
            match agreed(&Generator::program(seed, machine, Manner::Any), n, &ways) {
                Ok(_) => finished += 1,
                Err(Stop::Fault(fault)) => _ = kinds.insert(fault.kind.name()),
                Err(other) => panic!("{other:?}"),
            }
        }
    }
    assert!(finished > 500 && kinds.len() >= 7, "{finished} runs ended well, and the faults were {kinds:?}");
}

#[test]
fn they_agree_on_both_sides_of_a_tile_and_of_a_thread() {
    let mut finished = 0;
    for seed in seeds(100).filter(|seed| seed % 100 < 49) {
        let (machine, n) =
            (IN_LOCK_STEP[seed as usize % 7], [511, 512, 513, 1025, 8191, 8192, 8193][seed as usize / 7 % 7]);
        let text = Generator::program(seed, machine, Manner::Any);
        let probe = compile_for(&text, None);
        // The reference interpreter would take minutes over the longest.
        if probe.run(&input(&probe, n), &limited()).map_or_else(|stop| step_of(&stop), |run| run.counts.steps) * n
            > 3_000_000
        {
            continue;
        }
        finished +=
            usize::from(agreed(&text, n, &[(Vectors::Avx512, 1), (Vectors::Avx2, 2), (Vectors::Avx512, 3)]).is_ok());
    }
    assert!(finished > 20, "{finished}");
}

#[test]
fn counting_agrees_with_running() {
    let mut compared = 0;
    for seed in seeds(60) {
        for machine in [Erew, CrcwPriority, Mesh, Systolic, Ram, Cores] {
            let text = Generator::program(seed, machine, Manner::Oblivious);
            let (simulator, n) = (compile_for(&text, None), 1 + seed * 7 % 40);
            let Ok(run) = simulator.run(&input(&simulator, n), &limited()) else { continue };
            let count = simulator.count(&[n]).unwrap_or_else(|why| panic!("{why:?}\n{text}"));
            let steps: Vec<BigUint> = run.phases.iter().map(|phase| phase.steps.into()).collect();
            assert_eq!((count.phases, count.space), (steps, run.counts.space.into()), "n = {n}\n{text}");
            compared += 1;
        }
    }
    assert!(compared > 250, "{compared}");
}

/// Each core jumps where lock step masks, so this checks the compiler's masks and its idea of what is uniform.
#[test]
fn masks_give_what_jumps_give() {
    let mut compared = 0;
    for seed in seeds(400) {
        let text = Generator::program(seed, Erew, Manner::Solitary);
        let results = [Erew, Cores].map(|machine| {
            let simulator = compile_for(&text, Some(machine));
            let options = Options { engine: Engine::Reference, ..limited() };
            simulator.run(&input(&simulator, 6), &options).map(|run| (run.outputs, run.counters))
        });
        if !matches!(&results[0], Err(Stop::Fault(fault)) if fault.kind == FaultKind::StepLimit) {
            assert_eq!(results[0], results[1], "{text}");
            compared += 1;
        }
    }
    assert!(compared > 350, "{compared}");
}

#[test]
fn long_loops_are_multiplied_out_exactly() {
    let loops = [
        "for i in 0..n { if i % 3 == 1 { x += 1; } }",
        "for i in 0..n { for j in i..i + n { if j & 2 == 0 { x += 1; } } }",
        "for i in reverse(0..n) { if i / 100 == 2 || i < n / 3 { x += 1; } }",
        "var t = 0; for i in 0..n { for j in 0..n { t += 2; } } for i in 0..t / n { x += 1; }",
        "var d = 1; while d < n { for i in 0..d { par j in 0..3 * n + 1 { x += 1; } } d *= 2; }",
        "var i = 0; while true { i += 5; if min(i, 700) > n { break; } if i > 2 * n { return; } }",
        "for i in 0..n { for j in 0..i % 50 { x += 1; } }",
    ];
    for body in loops {
        let simulator = compile_for(&format!("machine erew(2); fn main() {{ var x = id; {body} }}"), None);
        for n in [1, 4, 97, 400] {
            let run = simulator.run(&Input { sizes: vec![n], ..Input::default() }, &Options::default()).unwrap();
            assert_eq!(simulator.count(&[n]).unwrap().steps, run.counts.steps.into(), "n = {n}: {body}");
        }
    }
    let cube = compile_for("machine ram; fn main() { for i in 0..n { for j in 0..n { for k in 0..n { } } } }", None);
    let n = BigUint::from(1u64 << 50);
    assert_eq!(cube.count(&[1 << 50]).unwrap().steps, 2u8 * n.pow(3) + 4u8 * n.pow(2) + 4u8 * n + 2u8);
}
