//! Corners of the language and of the limits, in which every engine and the counter must agree.

use super::agreement::{input, limited};
use super::generator::{Generator, Manner};
use super::{attempt, compile_for, run};
use crate::engine::{Engine, FaultKind, Options, Simulation, Stop, reference};
use crate::lang::Input;
use crate::machine::Kind;

#[track_caller]
fn assert_counted(text: &str, n: u64, steps: u64) {
    let count = compile_for(text, None).count(&[n]).unwrap_or_else(|why| panic!("{why}"));
    assert_eq!(count.steps, steps.into(), "{text}");
}

fn under(test: &str, body: &str) -> String {
    let after = "for i in 0..3 { o[id] += 100; }";
    format!("machine erew(n); output o: [int; n]; fn main() {{ for r in 0..2 {{ if {test} {{ {body} }} {after} }} }}")
}

#[test]
fn an_undefined_value_never_steers() {
    let bodies = [
        "var d = 1 << (log2(n) - 1); while d < n { o[id] += 1; d *= 2; }",
        "var d = 1 << (log2(n) - 1); while true { if d >= n { break; } d *= 2; }",
        "var step = 0; if 1 / (n - 1) == 0 { step = 1; } var i = 0; while i < n { i += step; }",
        "var i = 0; while true { if i > 9 % (n - 1) { break; } i += 1; if id > 5 { continue; } o[id] += 1; }",
        "var x = id; while x > 0 at_most 8 / (n - 1) { x -= 1; }",
        "let t = [1, 1 / (n - 1)]; var i = 0; while i < 5 { i += t[n]; }",
    ];
    for body in bodies {
        for test in ["id > 0", "o[id] < 0"] {
            let text = under(test, body);
            let run = run(&text, 1);
            assert_eq!(run.outputs.words("o"), [600], "{text}");
            assert_counted(&text, 1, run.counts.steps);
        }
        assert!(matches!(attempt(&under("id == 0", body), 1), Err(Stop::Fault(_))), "{body}");
        let refusal = compile_for(&under("id == 0", body), None).count(&[1]).unwrap_err();
        assert!(refusal.to_string().contains("whatever its data"), "{refusal}");
    }
}

#[test]
fn a_branch_costs_its_usual_price_until_an_undefined_value_is_tested() {
    let steps = |body: &str| run(&under("id > 0", body), 1).counts.steps;
    let unused = "let k = 7 / (n - 1); for i in 0..4 { o[id] = k; }";
    assert_eq!(steps(unused), steps(&unused.replace("n - 1", "n + 1")));
    // The first loop has no round, and so has the second.
    assert_eq!(
        steps("for i in 0..7 / (n - 1) { } for i in 0..4 { }"),
        steps("for i in 0..0 / (n + 1) { } for i in 0..0 { }")
    );
}

#[test]
fn an_overflow_that_data_may_reach_ends_what_can_be_counted() {
    let count = |test: &str| compile_for(&under(test, "for i in 0..INT_MAX + n { }"), None).count(&[2]);
    assert!(count("id > 5").is_ok());
    assert!(count("o[id] > 5").unwrap_err().to_string().contains("if any processor is active"));
}

#[test]
fn generated_code_that_fails_for_nobody_ends_alike_everywhere() {
    let mut differing = 0;
    for seed in 0..150 {
        let sound = Generator::program(seed, Kind::Erew, Manner::Oblivious).replace("fn main()", "fn unused()")
            + "fn main() { for r in 0..2 { if id >= n { var y = r; f1(y, 1); f0(y, 2); } } }";
        let text =
            sound.replace("(n % 4)", "(4 / (n - 4))").replace("n % 5", "5 % (n - 4)").replace("(n & 1)", "(1 >> -n)");
        let usual = compile_for(&sound, None).count(&[4]).unwrap().steps;
        if usual > 10_000u32.into() {
            continue;
        }
        let simulator = compile_for(&text, None);
        let on = |engine| simulator.run(&input(&simulator, 4), &Options { engine, ..limited() });
        let outcome = on(Engine::Reference);
        assert_eq!(on(Engine::Fast), outcome, "{text}");
        let steps = outcome.unwrap_or_else(|stop| panic!("{stop:?}\n{text}")).counts.steps;
        assert_counted(&text, 4, steps);
        differing += usize::from(usual != steps.into());
    }
    assert!(differing > 30, "{differing}");
}

#[test]
fn a_range_at_an_end_of_int_has_the_rounds_and_the_price_of_any_other() {
    let ranges = [("top - 2..=top", 3), ("reverse(low..low + 2)", 2), ("reverse(low..=low + 2)", 3), ("top..=top", 1)];
    let empty = [("reverse(low..low)", 0), ("reverse(0..low)", 0), ("top..=low", 0), ("reverse(top..=low)", 0)];
    let ends =
        ["const top = T; const low = L;", "let top = T; let low = L;", "let top = T + 0 * id; let low = L + 0 * id;"];
    for (range, rounds) in ranges.into_iter().chain(empty) {
        for (machine, ends) in ["ram", "erew(1)"].into_iter().flat_map(|machine| ends.map(|ends| (machine, ends))) {
            let text = |top: &str, low: &str| {
                let ends = ends.replace('L', "@").replace('T', top).replace('@', low);
                let (outside, inside) = if ends.starts_with("const") { (&*ends, "") } else { ("", &*ends) };
                format!(
                    "machine {machine}; output o: int; {outside} fn main() {{ {inside} for i in {range} {{ o += 1; }} }}"
                )
            };
            let (extreme, plain) = (text("INT_MAX", "INT_MIN"), text("INT_MAX / 2", "INT_MIN / 2"));
            let found = run(&extreme, 1);
            assert_eq!(found.outputs.words("o"), [rounds], "{extreme}");
            let halvings = if ends.starts_with("const") { 0 } else { 2 };
            assert_eq!(found.counts.steps + halvings, run(&plain, 1).counts.steps, "{extreme}");
            if machine == "ram" || !ends.contains("id") {
                assert_counted(&extreme, 1, found.counts.steps);
            }
        }
    }
    let long = "machine ram; fn main() { for i in n..=INT_MAX { } for i in reverse(INT_MIN..=-n) { } }";
    let rounds = 2 * (i64::MAX as u128 - 9) + 1;
    assert_eq!(compile_for(long, None).count(&[10]).unwrap().steps, (2 * rounds + 5).into());
}

#[test]
fn barriers_have_a_limit_of_their_own() {
    let text = "machine cores(3); input a: [int; n]; fn main() { while a[id] >= 0 { barrier(); } }";
    let (simulator, input) = (compile_for(text, None), Input { sizes: vec![3], ..Input::default() });
    let options = Options { engine: Engine::Fast, ..Options::default() };
    let usual = simulator.simulation(&input, &options).unwrap();
    assert_eq!(usual.max_barriers, 100_000_000 / 3);
    let lowered = Simulation { max_barriers: 10, ..usual };
    let outcome = reference::run(&lowered, None);
    #[cfg(feature = "native")]
    assert_eq!(simulator.native.run(&lowered), outcome);
    let Err(Stop::Fault(fault)) = outcome else { panic!("no fault") };
    // A round is a read, a comparison, the test and a barrier of two steps.
    assert_eq!((fault.kind, fault.step), (FaultKind::StepLimit, 11 * 5));
    assert!(fault.message.ends_with("its limit of 10 barriers"), "{}", fault.message);
}

#[test]
fn an_endless_recursion_on_many_cores_ends_in_a_fault() {
    let text = "machine cores(64); fn f() { f(); } fn main() { f(); }";
    let (simulator, input) = (compile_for(text, None), Input { sizes: vec![1], ..Input::default() });
    for engine in [Engine::Fast, Engine::Reference] {
        let outcome = simulator.run(&input, &Options { engine, ..Options::default() });
        assert!(matches!(outcome, Err(Stop::Fault(fault)) if fault.kind == FaultKind::StackLimit));
    }
}
