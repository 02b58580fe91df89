//! The shortcuts of native code, on programs that are made to meet each. `attempt` compares it with the interpreter.

use super::{attempt, compile_for, run};
use crate::engine::{Engine, FaultKind, Options, Run, Stop};
use crate::lang::Input;

fn kind(outcome: Result<Run, Stop>) -> Option<FaultKind> {
    outcome.err().map(|stop| if let Stop::Fault(fault) = stop { fault.kind } else { panic!("{stop:?}") })
}

#[test]
fn an_operator_with_a_constant_overflows_just_beyond_its_range() {
    let cases = [
        ("x + 5", i64::MAX - 5, 1),
        ("-5 + x", i64::MIN + 5, -1),
        ("x - 5", i64::MIN + 5, -1),
        ("x - INT_MIN", -1, 1),
        ("x * 3", i64::MAX / 3, 1),
        ("3 * x", i64::MIN / 3, -1),
        ("x * -2", i64::MIN / -2, 1),
        ("x << 3", i64::MAX >> 3, 1),
        ("x << 63", -1, -1),
        ("x / (n - 2)", i64::MIN + 1, -1),
    ];
    for (operator, last, outwards) in cases {
        for (x, wanted) in [(last, None), (last + outwards, Some(FaultKind::Overflow))] {
            // The call hides the value from the analysis of ranges.
            let text = format!(
                "machine ram; output o: int; fn f(x: int, k: int) -> int {{ if k > 0 {{ return f(x, k - 1); }} {operator} }}
                 fn main() {{ o = f({} + {}, 1); }}",
                x / 2,
                x - x / 2
            );
            assert_eq!(kind(attempt(&text, 1)), wanted, "{operator} at {x}");
        }
    }
}

#[test]
fn code_for_small_sizes_does_not_serve_large_ones() {
    let text = "machine ram; output o: int; fn main() { o = n * n * n; }";
    let simulator = compile_for(text, None);
    let options = Options { engine: Engine::Fast, ..Default::default() };
    let at = |n: u64| kind(simulator.run(&Input { sizes: vec![n], ..Default::default() }, &options));
    let overflow = Some(FaultKind::Overflow);
    assert_eq!([1 << 17, 1 << 21, 1 << 20, 1 << 32].map(at), [None, overflow, None, overflow]);
}

#[test]
fn an_arm_that_is_not_taken_leaves_no_mark() {
    // `x + 1` would wrap in the first arm, and must still be checked after it.
    let text = "machine ram; output o: int; fn main() { o = INT_MAX - 3;
        for i in 0..n { let x = o; var y = 0; if x < INT_MAX { y = x + 1; } else { y = 7; } o = max(y, x + 1); } }";
    assert_eq!(run(text, 3).outputs.words("o"), [i64::MAX]);
    assert_eq!(kind(attempt(text, 4)), Some(FaultKind::Overflow));
}

#[test]
fn a_word_is_read_again_after_any_write_that_may_reach_it() {
    let text = "machine ram; output o: [int; 4];
        fn put(k: int) { if k > 0 { put(k - 1); } o[0] += 10; }
        fn main() { let i = n - 1; o[1] = o[0]; o[i] = 1; o[2] = o[0]; if n == 1 { put(0); } o[3] = o[0]; }";
    assert_eq!(run(text, 1).outputs.words("o"), [11, 0, 1, 11]);
}

#[test]
fn small_arrays_are_indexed_as_the_interpreter_does() {
    for machine in ["ram", "cores(1)"] {
        let barrier = if machine == "ram" { "" } else { "barrier();" };
        let text = format!(
            "machine {machine}; output o: [int; 4]; record P {{ x: int, y: int }}
             const SQUARES = [0, 1, 4, 9, 16, 25, 36, 49];
             fn deep(k: int) -> int {{ var own = [k; 8]; if k > 0 {{ own[k] = deep(k - 1); }} own[k] + own[7 - k] }}
             fn main() {{
                 var bins = [0; 40]; var pairs: [P; 9]; var grid = [[1; 7]; 7];
                 for i in 0..n {{
                     bins[i * i % 40] += SQUARES[i & 7];
                     bins[i % 40] = bins[3];
                     pairs[i % 9] = P {{ x: pairs[2].y + i, y: pairs[2].x }};
                     grid[i % 7][i / 7 % 7] += pairs[i * 5 % 9].y + [i, 2, 3, 4, 5, 6, 7, n][i & 7];
                     {barrier}
                 }}
                 for i in 0..40 {{ o[0] += bins[i] * i; o[1] += pairs[i % 9].x; o[2] += grid[i % 7][i / 7]; }}
                 o[3] = deep(n % 8);
             }}"
        );
        assert!(run(&text, 101).outputs.words("o").iter().all(|sum| *sum > 0));
        assert_eq!(kind(attempt(&text.replace("i * i % 40", "i * i % 41"), 101)), Some(FaultKind::OutOfBounds));
    }
}

#[test]
fn a_call_passes_many_words_each_way() {
    let text = "machine ram; output o: [[int; 6]; 1];
        fn turn(k: int, w: [int; 6]) -> [int; 6] { if k == 0 { return w; } turn(k - 1, [w[1], w[2], w[3], w[4], w[5], w[0]]) }
        fn main() { o[0] = turn(n, [0, 1, 2, 3, 4, 5]); }";
    assert_eq!(run(text, 8).outputs.words("o"), [2, 3, 4, 5, 0, 1]);
}

#[test]
fn three_cores_race_just_if_one_writes_what_another_touches() {
    // Each core does nothing, reads, writes or does both, from a barrier of its own, after the stamps have started again.
    let text = "machine cores(3); shared s: int; fn main() {
        for round in 0..50 { if id == round % 3 { s = round; } barrier(); let x = s; barrier(); }
        let what = n >> 2 * id & 3;
        if what == 0 { barrier(); } else if what == 1 { barrier(); let x = s; }
        else if what == 2 { barrier(); s = 1; } else { barrier(); s += 1; } }";
    let simulator = compile_for(text, None);
    for n in 1..64 {
        let on = |engine| {
            let options = Options { engine, ..Default::default() };
            simulator.run(&Input { sizes: vec![n], ..Default::default() }, &options)
        };
        let deeds = [0, 2, 4].map(|shift| n >> shift & 3);
        let races = deeds.iter().filter(|deed| **deed > 0).count() > 1 && deeds.iter().any(|deed| *deed > 1);
        assert_eq!(on(Engine::Fast), on(Engine::Reference), "{deeds:?}");
        assert_eq!(kind(on(Engine::Fast)), races.then_some(FaultKind::Race), "{deeds:?}");
    }
}
