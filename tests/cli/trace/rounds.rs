//! The rounds that a trace gives, against those that the program counts for itself.

use crate::Scratch;

/// Each list of rounds that the events give, as numbers joined by dots. Outside every loop it is left out.
fn rounds(machine: &str, body: &str, flags: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("p.lks", format!("machine {machine}; output b: [int; 4]; {body}"));
    scratch.expect(0, format!("run p.lks --n 1 --trace t.ron {flags}").trim());
    let numbers = |line: &str| {
        let list = line.split_once("rounds:Some([")?.1.split_once(']')?.0;
        let numbers: Vec<_> = list.split(')').filter_map(|pair| Some(pair.rsplit_once(',')?.1)).collect();
        (!numbers.is_empty()).then(|| numbers.join("."))
    };
    scratch.read("t.ron").lines().filter_map(numbers).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_last_test_of_a_loop_is_no_round() {
    let loops = [
        ("for i in 0..3 { x += 1; }", "1 2 3"),
        ("for i in 0..0 { x += 1; }", ""),
        ("for i in reverse(0..2) {}", "1 2"),
        ("while x < 2 && x >= 0 { x += 1; }", "1 2"),
        ("while below(x, 2) { x += 1; }", "1 2"),
        ("while true { x += 1; if x == 3 { break; } }", "1 2 3"),
        ("for i in 0..3 { if i == 1 { continue; } x += 1; }", "1 2 3"),
        ("for i in 0..2 { for j in 0..=i { x += 1; } }", "1 1.1 1 2 2.1 2 2.2 2"),
    ];
    for machine in ["ram", "erew(2)"] {
        for (code, expected) in loops {
            let body =
                format!("fn below(a: int, b: int) -> bool {{ a < b }} fn main() {{ var x = 0; {code} b[id] = x; }}");
            assert_eq!(rounds(machine, &body, ""), expected, "{machine}: {code}");
        }
    }
}

#[test]
fn a_loop_that_processors_leave_apart_has_the_rounds_that_it_pays_for() {
    let loops = [
        ("while x < id { x += 1; }", "1 2 3"),
        ("while x < id at_most 5 { x += 1; }", "1 2 3 4 5"),
        ("while true { if x == id { break; } x += 1; }", "1 2 3 4"),
        ("par i in 0..9 { x += i; }", "1 2 3"),
    ];
    for (code, expected) in loops {
        assert_eq!(rounds("erew(4)", &format!("fn main() {{ var x = 0; {code} b[id] = x; }}"), ""), expected, "{code}");
    }
}

#[test]
fn each_call_counts_its_own_rounds() {
    let body = "fn down(depth: int) { for i in 0..depth { down(depth - 1); b[0] += 1; } } fn main() { down(2); }";
    assert_eq!(rounds("ram", body, ""), "1 1 2 1");
}

#[test]
fn a_part_starts_in_the_right_round() {
    // One step starts the loop, and a round takes three with its test.
    assert_eq!(rounds("ram", "fn main() { for i in 0..5 { b[0] = i; } }", "--trace-steps 10-12"), "3 4");
}
