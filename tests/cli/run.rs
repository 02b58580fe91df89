//! `lockstep run`: its flags, what it prints, and how it ends.

use std::process::Stdio;

use serde_json::json;

use super::Scratch;

/// Two steps to read and keep, and two to add and write.
const SHIFT: &str = "machine erew(n); param k = 1; input a: [int; n]; output b: [int; n]; counter calls;
fn main() { phase \"load\" { let x = a[id]; phase \"store\" { b[id] = x + k; calls += 1; } } }";

const CLASH: &str = "machine erew(n); input a: [int; n]; output b: [int; n];\nfn main() { b[id] = a[0]; }";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("shift.lks", SHIFT).write("clash.lks", CLASH).write("a.txt", "5\n-7\n9\n");
    scratch
}

#[test]
fn json_holds_the_answer_and_the_counts_by_phase() {
    let run = scratch().ask("run shift.lks a.txt --set k=-2");
    assert_eq!(run["outputs"], json!({ "b": [3, -9, 7] }));
    assert_eq!([&run["n"], &run["processors"], &run["steps"], &run["work"]], [3, 3, 4, 12]);
    assert_eq!((&run["machine"], &run["params"]), (&json!("erew"), &json!({ "k": -2 })));
    let load = &run["phases"][0];
    assert_eq!((&load["name"], &load["steps"], &load["phases"][0]["steps"]), (&json!("load"), &json!(4), &json!(2)));
    assert_eq!((&run["counters"]["calls"], &run["reference"]["verdict"]), (&json!(3), &json!("unchecked")));
}

#[test]
fn the_text_shows_the_same_and_cuts_a_long_answer_short() {
    let scratch = scratch();
    let text = scratch.expect(0, "run shift.lks a.txt").stdout;
    let has_row =
        |row: &str| text.lines().any(|line| line.split_whitespace().collect::<Vec<_>>().join(" ").starts_with(row));
    for row in ["b = [6, -6, 10]", "On erew with 3 processors, n = 3, k = 1:", "store 2 50% 6", "calls 3"] {
        assert!(has_row(row), "{row}\n{text}");
    }
    let long = scratch.expect(0, "run shift.lks --n 5000").stdout;
    assert!(long.lines().count() < 50 && long.contains("--json gives all 5000"), "{long}");
}

#[test]
fn records_and_wide_numbers_are_printed_as_declared() {
    let scratch = scratch();
    let source = "machine ram; record Pair { big: wide, odd: [bool; 2] } output pairs: [Pair; 2];
                  fn main() { pairs[1] = Pair { big: wide(10000000000) * wide(-10000000000), odd: [true, false] }; }";
    let run = scratch.write("pairs.lks", source).expect(0, "run pairs.lks --output pairs.csv --json");
    let pairs = r#"[{"big":0,"odd":[false,false]},{"big":-100000000000000000000,"odd":[true,false]}]"#;
    assert_eq!(run.raw(&["outputs", "pairs"]), pairs);
    let table = "pairs_big,pairs_odd_0,pairs_odd_1\n0,false,false\n-100000000000000000000,true,false\n";
    assert_eq!(scratch.read("pairs.csv"), table);
}

#[test]
fn a_seed_fixes_the_generated_input_on_every_engine() {
    let scratch = scratch();
    let outputs = |flags: &str| scratch.ask(&format!("run shift.lks --n 2^5 {flags}"))["outputs"].take();
    assert_eq!(
        outputs("--seed 3 --engine reference"),
        outputs("--seed 3 --engine fast --threads 2 --vectors portable")
    );
    assert_ne!(outputs("--seed 3"), outputs("--seed 4"));
    assert_eq!(outputs("--family sorted")["b"], json!((1..=32).collect::<Vec<_>>()));
}

#[test]
fn a_target_steers_the_size_that_the_reference_finds() {
    let size =
        |target: u64| scratch().ask(&format!("run mer-scan --n 200 --target {target}"))["sizes"]["s"].as_u64().unwrap();
    for target in [2000, 8000] {
        assert!(size(target).abs_diff(target) < target / 4);
    }
}

#[test]
fn brents_scheduling_divides_each_step() {
    let run = scratch().ask("run shift.lks --n 10 --processors 1,4,64");
    let steps: Vec<_> = run["scheduled"].as_array().unwrap().iter().map(|entry| &entry["steps"]).collect();
    assert_eq!(steps, [4 * 10, 4 * 3, 4]);
}

#[test]
fn each_core_is_busy_or_waiting() {
    let scratch = Scratch::new();
    scratch
        .write("cores.lks", "machine cores(2); output b: [int; 2]; fn main() { if id == 0 { b[0] = 1; b[1] = 2; } }");
    assert_eq!(
        scratch.ask("run cores.lks")["cores"],
        json!([{ "busy": 4, "waiting": 0 }, { "busy": 2, "waiting": 2 }])
    );
}

#[test]
fn a_fault_is_placed_and_writes_no_answer() {
    let scratch = scratch();
    let done = scratch.expect(1, "run clash.lks a.txt --output b.csv --json");
    let fault = &done.json()["fault"];
    assert_eq!((&fault["kind"], &fault["line"]), (&json!("concurrent_read"), &json!(2)));
    assert!(done.stderr.contains("clash.lks:2") && !scratch.path().join("b.csv").exists());
    assert_eq!(scratch.ask("run clash.lks a.txt --machine crew")["outputs"]["b"], json!([5, 5, 5]));
    assert_eq!(scratch.expect(1, "run shift.lks --max-steps 3 --json").json()["fault"]["kind"], "step_limit");
}

#[test]
fn solves_holds_a_program_to_a_problem() {
    let scratch = Scratch::new();
    let guess = "use lib::geometry; machine ram; input rects: [Rect; n]; output depth: int; output point: Point;
                 fn main() { depth = 1; }";
    scratch.write("guess.lks", guess).write("one.csv", "0,0,1,1\n").write("two.csv", "0,0,1,1\n1,1,2,2\n");
    assert_eq!(scratch.ask("run guess.lks one.csv --solves depth")["reference"]["verdict"], "agrees");
    let wrong = scratch.expect(1, "run guess.lks two.csv --solves depth --json");
    assert!(wrong.json()["reference"]["verdict"] == "wrong" && wrong.stderr.contains("the answer is wrong"));
}

#[test]
fn several_inputs_go_by_order_or_by_name() {
    let scratch = scratch();
    let pair = "machine ram; input a: [int; n]; input b: [int; m]; output gap: int; fn main() { gap = a[0] - b[0]; }";
    scratch.write("pair.lks", pair).write("b.txt", "1\n").write("both.csv", "p,q\n10,3\n");
    for files in ["a.txt b.txt", "--input b=b.txt --input a=a.txt", "b.txt --input a=a.txt"] {
        let run = scratch.ask(&format!("run pair.lks {files}"));
        assert_eq!([&run["outputs"]["gap"], &run["n"], &run["sizes"]["m"]], [4, 3, 1]);
    }
    assert_eq!(scratch.ask("run pair.lks both.csv both.csv --columns q --columns p")["outputs"]["gap"], -7);
    assert!(scratch.expect(2, "run pair.lks a.txt").stderr.contains("--input b=FILE"));
}

#[test]
fn a_bad_call_says_what_to_do() {
    let scratch = scratch();
    let cases = [
        ("shift.lks --set j=1", "no parameter `j`; it has k"),
        ("shift.lks --set k=1.5", "whole number"),
        ("shift.lks a.txt --n 3", "--n describes an input to generate"),
        ("shift.lks --columns a", "--columns applies to a file"),
        ("shift.lks a.txt a.txt", "reads 1 file (a), but 2 are given"),
        ("shift.lks --target 4", "no family of this problem"),
        ("mer-scan --family uniform --target 4", "it can steer mixed"),
        ("shift.lks --input z=a.txt", "no input `z`"),
        ("shift.lks a.txt --box 0,0,1,1", "takes no box"),
        ("shift.lks a.txt --minimize 1", "dominance"),
        ("shift.lks missing.txt", "cannot read missing.txt"),
        ("shift.lks --output nowhere/b.csv", "its folder does not exist"),
        ("shift.lks --output b.xlsx", "writes .csv or .tsv"),
        ("shift.lks a.txt --output ./a.txt", "would overwrite the input"),
        ("shift.lks --output b.csv --trace b.csv", "would overwrite the output b.csv"),
        ("shift.lks --machine mesh --processors 2", "PRAM"),
        ("shift.lks --n 2^40", "count"),
    ];
    for (call, wanted) in cases {
        let error = scratch.expect(2, &format!("run {call} --json")).json()["error"]["message"].take();
        assert!(error.as_str().unwrap().contains(wanted), "{call}: {error}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = scratch();
    let mut command = scratch.command();
    command.args(["run", "shift.lks", "--n", "50000", "--json"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}
