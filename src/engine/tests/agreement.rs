//! The engines and the counter, held together on generated programs.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::ops::Range;

use num_bigint::BigUint;
use proptest::prelude::Strategy;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

use super::compile_for;
use super::generator::{Generator, Manner};
use crate::engine::tiles::Threading;
use crate::engine::{Engine, FaultKind, Options, Printout, Run, Simulator, Stop, Vectors};
use crate::lang::Input;
use crate::machine::Kind::{self, *};
use crate::machine::Winners;

const IN_LOCK_STEP: [Kind; 11] =
    [Erew, Crew, CrcwCommon, CrcwArbitrary, CrcwPriority, Mesh, Systolic, SystolicGrid, Ring, Torus, Hypercube];

/// `LOCKSTEP_SEEDS=1000` makes these tests search ten times as long.
pub fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("LOCKSTEP_SEEDS").map_or(usual, |seeds| usual * seeds.parse::<u64>().unwrap() / 100)
}

/// A loop can go on for ever if every processor leaves by a varying `break`, but a uniform one might still come.
pub fn limited() -> Options {
    Options { max_steps: Some(30_000), ..Options::default() }
}

pub fn input(simulator: &Simulator, n: u64) -> Input {
    let data = (0..simulator.program().layout(&[n]).unwrap().lengths[0] as i64).map(|i| i * 89 % 41 - 9).collect();
    let winners =
        [Winners::ByLot, Winners::Lowest, Winners::ByLot, Winners::Highest, Winners::EitherEnd][n as usize % 5];
    Input { sizes: vec![n], arrays: [("data".to_owned(), data)].into(), winners }
}

/// Tries `property` on generated programs and sizes. Gives the smallest of those that proptest finds it to panic on.
fn search(cases: u64, machine: Kind, sizes: &'static [u64], property: impl Fn(&str, u64)) -> Option<String> {
    let (cases, rng_seed) = (seeds(cases).end as u32, RngSeed::Fixed(machine as u64));
    let config = Config { cases, rng_seed, failure_persistence: None, max_shrink_iters: 1_000, ..Config::default() };
    let cases = (Generator::programs(machine, Manner::Any), select(sizes)).boxed();
    let outcome = TestRunner::new(config).run(&cases, |(text, n)| {
        property(&text, n);
        Ok(())
    });
    outcome.err().map(|failure| match failure {
        TestError::Fail(why, (text, n)) => format!("{why}\nn = {n}\n{text}"),
        TestError::Abort(why) => why.to_string(),
    })
}

#[track_caller]
fn for_all(cases: u64, machine: Kind, sizes: &'static [u64], property: impl Fn(&str, u64)) {
    if let Some(smallest) = search(cases, machine, sizes, property) {
        panic!("{smallest}");
    }
}

/// Runs the reference interpreter, and the fast engine in each way given.
pub fn agreed(text: &str, n: u64, ways: &[(Vectors, usize)], threading: &Threading) -> Result<Run, Stop> {
    let (simulator, threading) = (compile_for(text, None), threading.clone());
    let options = Options { seed: n, schedules: vec![1, 3], engine: Engine::Reference, threading, ..limited() };
    // Cores that print are left to the reference interpreter.
    let printout = Printout::default();
    let options = Options { printout: (simulator.program().machine != Cores).then(|| printout.clone()), ..options };
    let wanted = simulator.run(&input(&simulator, n), &options);
    let lines = printout.take();
    for &(vectors, threads) in ways {
        let found = simulator
            .run(&input(&simulator, n), &Options { engine: Engine::Fast, vectors, threads, ..options.clone() });
        assert!(found == wanted, "{vectors:?}, {threads} threads\n{:?}\n{:?}", found.err(), wanted.err());
        assert!(printout.take() == lines, "{vectors:?}, {threads} threads print other lines");
    }
    wanted
}

fn step_of(stop: &Stop) -> u64 {
    if let Stop::Fault(fault) = stop { fault.step } else { 0 }
}

#[test]
fn the_fast_engines_agree_with_the_reference_interpreter() {
    let (finished, kinds) = (Cell::new(0), RefCell::new(BTreeSet::new()));
    for (machine, cases) in IN_LOCK_STEP.map(|machine| (machine, 100)).into_iter().chain([(Ram, 34), (Cores, 34)]) {
        for_all(cases, machine, &[1, 2, 7, 16, 63, 64, 65, 130], |text, n| {
            let ways = [Vectors::Portable, Vectors::Avx2, Vectors::Avx512].map(|vectors| (vectors, 1));
            match agreed(text, n, &ways, &Threading::default()) {
                Ok(_) => finished.set(finished.get() + 1),
                Err(Stop::Fault(fault)) => _ = kinds.borrow_mut().insert(fault.kind.name()),
                Err(other) => panic!("{other:?}"),
            }
        });
    }
    let (finished, kinds) = (finished.get(), kinds.take());
    assert!(finished > 500 && kinds.len() >= 7, "{finished} runs ended well, and the faults were {kinds:?}");
}

/// Native code leaves out checks by what it knows of the whole program, so it gets more cases.
#[test]
fn native_code_agrees_with_the_reference_interpreter() {
    for machine in [Ram, Cores] {
        for_all(100, machine, &[1, 3, 8, 33], |text, n| {
            drop(agreed(text, n, &[(Vectors::Portable, 1)], &Threading::default()))
        });
    }
}

#[test]
fn a_program_that_prints_runs_as_it_does_without() {
    let mut lines = 0;
    for seed in seeds(150) {
        let text = Generator::program(seed, Kind::ALL[seed as usize % Kind::ALL.len()], Manner::Any);
        let quiet = text.replace("print(", "/*int(").replace("\"end\");", "\"end\"*/");
        let printout = Printout::default();
        let options = Options { printout: Some(printout.clone()), engine: Engine::Reference, ..limited() };
        let [without, with] = [&quiet, &text].map(|text| {
            let simulator = compile_for(text, None);
            simulator.run(&input(&simulator, 5), &options)
        });
        assert_eq!(with, without, "{text}");
        lines += printout.take().kept.len();
    }
    assert!(lines > 500, "{lines}");
}

#[test]
fn a_program_that_fails_a_test_is_shrunk() {
    let smallest = search(100, Erew, &[1, 64], |text, _| assert!(!text.contains("total += x;"))).unwrap();
    // Two lines of the case's own, and the declarations, locals and ends of the three functions.
    assert!(
        smallest.contains("\nn = 1\n") && smallest.contains("total += x;") && smallest.lines().count() < 32,
        "{smallest}"
    );
}

/// Every piece of a machine with two tiles is shared out.
pub fn eager() -> Threading {
    Threading { least_processors: 0, least_tiles: 1, least_work: 0, ..Threading::default() }
}

/// How many workers have run, and on how many threads.
fn workers_and_threads(threading: &Threading) -> (usize, usize) {
    let seen = threading.seen.lock().unwrap();
    let workers: BTreeSet<_> = seen.iter().map(|(worker, _)| worker).collect();
    let threads: std::collections::HashSet<_> = seen.iter().map(|(_, thread)| thread).collect();
    (workers.len(), threads.len())
}

#[test]
fn they_agree_on_both_sides_of_a_tile_and_on_several_threads() {
    let (finished, side_by_side) = (Cell::new(0), Cell::new(0));
    for machine in IN_LOCK_STEP {
        for_all(8, machine, &[511, 512, 513, 1024, 1025, 2049], |text, n| {
            let probe = compile_for(text, None);
            let outcome = probe.run(&input(&probe, n), &limited());
            // The reference interpreter would take minutes over the longest.
            if outcome.map_or_else(|stop| step_of(&stop), |run| run.counts.steps) * n > 3_000_000 {
                return;
            }
            let (threading, ways) = (eager(), [(Vectors::Avx512, 1), (Vectors::Avx2, 2), (Vectors::Avx512, 3)]);
            let Ok(run) = agreed(text, n, &ways, &threading) else { return };
            let (workers, threads) = workers_and_threads(&threading);
            // Concurrent writes keep a piece on one worker, and a short program may have no other piece.
            let must_share = cfg!(feature = "threads") && run.counts.processors > 512;
            assert!(workers >= 2 || !must_share || machine.name().starts_with("crcw"), "{workers} workers ran");
            finished.set(finished.get() + 1);
            // Each way has threads of its own, so a fourth is the second of one run.
            side_by_side.set(side_by_side.get() + usize::from(threads > ways.len()));
        });
    }
    assert!(finished.get() > 20, "{finished:?}");
    assert!(side_by_side.get() > 0 || !cfg!(feature = "threads"), "no run used two threads");
}

/// Active processors name neighbouring words, and the words that the idle ones would name are other tiles' to write.
/// The results cannot show a race, so `docs/architecture.md` says how to run this under a race detector.
#[test]
fn tiles_keep_to_their_own_words() {
    let bodies = [
        "let i = n - 1 - id; if id <= n / 2 { a[i] += 1; }",
        "let i = (id ^ 512) + 32; if id % 64 == 0 || id % 64 == 40 { a[i] += 1; }",
        "let i = n - 1 - id; if id % 64 == 0 { a[i] += 1; }",
        "let i = id * 1; if id % 3 == 0 { a[i] += 1; }",
        "if id < n - 7 { a[id + 7] += id; }",
        "if id % 5 > 0 { a[id ^ 520] += 1; }",
    ];
    for body in bodies {
        let declared = "machine erew(n); input data: [int; n]; output a: [int; 2 * n];";
        let threading = eager();
        let text = format!("{declared} fn main() {{ for r in 0..200 {{ {body} }} }}");
        agreed(&text, 2048, &[(Vectors::Portable, 2), (Vectors::Portable, 4)], &threading).unwrap();
        assert!(workers_and_threads(&threading).0 == 4 || !cfg!(feature = "threads"));
    }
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
