//! Each kind of fault, with its step, its processors and its word.

use super::{attempt, run};
use crate::engine::Stop;

fn program(machine: &str, body: &str) -> String {
    let recursion = if machine == "ram" { "fn down(k: int) { down(k + 1); }" } else { "" };
    format!("machine {machine}; input a: [int; n]; output b: [int; n]; {recursion} fn main() {{ {body} }}")
}

#[test]
fn each_fault_names_its_step_processors_and_word() {
    let cases = [
        ("erew(n)", "b[id] = a[min(id, 5)];", "concurrent_read", 2, &[5, 6][..], "a[5]"),
        ("crew(n)", "b[id / 4] = a[0];", "concurrent_write", 3, &[0, 1], "b[0]"),
        ("crcw_common(n)", "b[0] = id / 3;", "concurrent_write", 2, &[0, 3], "b[0]"),
        ("erew(n)", "b[id / 2 * 5] = 1;", "out_of_bounds", 3, &[4], "b[10]"),
        ("cores(2)", "if id == 0 { let x = 1; b[3] = x; } else { let y = b[3]; }", "race", 4, &[0, 1], "b[3]"),
        ("cores(2)", "if id == 1 { barrier(); }", "deadlock", 2, &[0, 1], ""),
        ("mesh(n)", "if id == 2 { b[id] = a[id + 1]; }", "not_local", 4, &[2], "a[3]"),
        ("systolic(n)", "let x = take(a);", "not_local", 1, &[1], ""),
        ("ram", "for i in 0..=n { emit(b, i); }", "out_of_bounds", 27, &[0], "b[8]"),
        ("erew(n)", "let x = INT_MAX - 5 + id;", "overflow", 2, &[6], ""),
        ("ram", "let x = 3 << 62;", "overflow", 1, &[0], ""),
        ("erew(n)", "if id > 2 { let x = 1 / (n - 8); }", "division_by_zero", 4, &[3], ""),
        ("erew(n)", "var x = id; while x > 0 at_most 6 { x -= 1; }", "loop_bound", 27, &[7], ""),
        ("erew(n)", "let l = [1, 2]; b[id] = l[id];", "out_of_bounds", 3, &[2], ""),
        ("erew(n)", "assert(id != 4);", "assertion", 2, &[4], ""),
        ("systolic(n)", "within n + 1 { }", "out_of_bounds", 2, &[0], ""),
        ("ram", "var x = wide(INT_MAX); x = x * x * x * x * x * 64;", "overflow", 10, &[0], ""),
        ("ram", "down(0);", "stack_limit", 1 + (1 << 22), &[0], ""),
    ];
    for (machine, body, kind, step, processors, location) in cases {
        let Err(Stop::Fault(fault)) = attempt(&program(machine, body), 8) else { panic!("no fault: {body}") };
        let found = (fault.kind.name(), fault.step, &fault.processors[..], fault.location.as_deref().unwrap_or(""));
        assert_eq!(found, (kind, step, processors, location), "{body}");
    }
}

#[test]
fn an_idle_processor_cannot_fault() {
    for body in
        ["if id > 0 { b[id] = a[id - 1] / id; }", "if id > n { b[0] = 1 / (n - n); }", "let c = id > 0 && 8 / id > 1;"]
    {
        assert!(attempt(&program("erew(n)", body), 8).is_ok(), "{body}");
    }
}

#[test]
fn concurrent_writers_follow_the_machine() {
    assert_eq!(run(&program("crcw_priority(n)", "if id > 2 { b[0] = id; }"), 8).outputs.arrays["b"][0], 3);
    let winners = run(&program("crcw_arbitrary(n)", "for i in 0..n { b[i] = id; }"), 8).outputs.arrays["b"].clone();
    assert!(winners.iter().any(|winner| *winner != winners[0]), "{winners:?}");
}
