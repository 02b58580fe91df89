//! Replay agrees with a run, and notices a trace that was changed.

use serde_json::Value;

use super::{project, with_samples};
use crate::Scratch;

/// Runs with and without a trace, replays the trace, and checks that all three tell the same.
#[track_caller]
fn round_trip(scratch: &Scratch, status: i32, run: &str) -> Value {
    let plain = scratch.expect(status, &format!("run {run} --json")).json();
    let traced = scratch.expect(status, &format!("run {run} --json --trace t.ron")).json();
    let replayed = scratch.expect(status, "replay t.ron --json").json();
    assert!(replayed.get(if status == 0 { "outputs" } else { "fault" }).is_some());
    for (key, value) in replayed.as_object().unwrap() {
        assert_eq!((value, value), (&plain[key], &traced[key]), "`{key}` of {run}");
    }
    replayed
}

#[test]
fn every_built_in_program_replays_to_its_own_result() {
    let scratch = Scratch::new();
    let listed = scratch.ask("list");
    let programs = listed["programs"].as_array().unwrap();
    assert!(programs.len() > 20);
    for program in programs {
        round_trip(&scratch, 0, &format!("{} --n 2", program["name"].as_str().unwrap()));
    }
}

#[test]
fn replay_answers_in_the_files_units() {
    let scratch = Scratch::new();
    scratch.write("points.csv", "x,y\n0.5,2\nNA,1\n1.25,1\n0.25,0.5\n");
    let replayed = round_trip(&scratch, 0, "ecdf-mesh points.csv");
    assert_eq!(replayed["outputs"]["ecdf"].to_string(), "[2,null,2,1]");
    assert_eq!(
        round_trip(&scratch, 0, "maxima-mesh points.csv")["outputs"]["maxima"].to_string(),
        "[[0.5,2],[1.25,1]]"
    );
}

#[test]
fn replay_takes_inputs_of_any_type_and_order() {
    let scratch = Scratch::new();
    let inputs = "input w: [wide; n]; input yes: [bool; 2 * n]; output sum: wide;";
    scratch.write("p.lks", format!("machine ram; {inputs} fn main() {{ if yes[1] {{ sum = w[0] + w[1]; }} }}"));
    round_trip(&scratch, 0, "p.lks --n 5");
    let merge = scratch.expect(0, "show merge-crew").stdout;
    let (first, rest): (Vec<_>, Vec<_>) = merge.lines().partition(|line| line.starts_with("input a:"));
    assert_eq!(first.len(), 1);
    scratch.write("p.lks", [rest, first].concat().join("\n"));
    round_trip(&scratch, 0, "p.lks --n 5");
}

#[test]
fn replay_notices_an_edited_size_wherever_the_run_depends_on_it() {
    let scratch = Scratch::new();
    let cases = [
        "machine erew(n / 2); fn main() { }",
        "machine mesh(n); fn main() { }",
        "machine ram; shared s: [int; log2(n) * n + processors]; fn main() { }",
        "machine ram; output o: int; fn main() { o = n; }",
        "machine ram; input a: [int; n]; input b: [int; m]; fn main() { }",
    ];
    for text in cases {
        round_trip(scratch.write("p.lks", text), 0, "p.lks --n 6");
        let (trace, size) = (scratch.read("t.ron"), if text.contains("; m]") { "m" } else { "n" });
        scratch.write("t.ron", trace.replacen(&format!("(\"{size}\", 6)"), &format!("(\"{size}\", 60)"), 1));
        scratch.expect(2, "replay t.ron");
    }
}

#[test]
fn an_index_into_a_small_array_records_only_the_element_that_it_chooses() {
    let scratch = Scratch::new();
    for machine in ["ram", "cores(3)", "crew(n)"] {
        let bytes_for_the_loop = |length: usize| {
            let bytes = [0, 20].map(|rounds| {
                let body =
                    format!("var h = [0; {length}]; for i in 0..{rounds} {{ h[(a[i] + id) % 8] += h[i % 8] + 1; }}");
                let declared = "input a: [int; n]; output o: [int; n];";
                scratch.write("p.lks", format!("machine {machine}; {declared} fn main() {{ {body} o[id] = h[3]; }}"));
                round_trip(&scratch, 0, "p.lks --n 20");
                scratch.read("t.ron").len()
            });
            bytes[1] - bytes[0]
        };
        assert!(bytes_for_the_loop(256) < bytes_for_the_loop(8) * 5 / 4, "{machine}");
    }
}

#[test]
fn a_trace_may_declare_more_memory_than_any_host_has() {
    let scratch = Scratch::new();
    scratch.write("p.lks", "machine ram; shared unused: [int; 1 << 60]; output o: int; fn main() { o = 1; }");
    assert_eq!(round_trip(&scratch, 0, "p.lks")["space"], (1u64 << 60) + 1);
    for ending in ["html", "json", "vcd", "dot", "csv"] {
        scratch.expect(0, &format!("export t.ron out.{ending}"));
    }
}

#[test]
fn replay_finds_each_kind_of_fault_again() {
    let cases = [
        ("concurrent_read", "erew(n)", "b[id] = a[0];"),
        ("concurrent_write", "crew(n)", "b[id / 2] = 1;"),
        ("concurrent_write", "crcw_common(n)", "b[0] = id / 3;"),
        ("race", "cores(2)", "if id == 0 { b[0] = 1; } else { for i in 0..3 { b[1] = b[1] + 1; } b[1] = b[0]; }"),
        ("deadlock", "cores(2)", "if id == 0 { barrier(); }"),
        ("not_local", "mesh(n)", "b[id] = a[id ^ 1];"),
        ("not_local", "systolic(n)", "if id == 2 { let x = take(a); }"),
        ("out_of_bounds", "crew(n)", "b[id] = a[id + 1];"),
        ("out_of_bounds", "ram", "let few = [1, 2]; b[0] = few[a[0]];"),
        ("out_of_bounds", "systolic(n)", "for i in 0..5 { if id == 0 { emit(b, i); } }"),
        ("overflow", "erew(n)", "b[id] = a[id] << 61;"),
        ("overflow", "ram", "var w = wide(a[0]); for i in 0..9 { w = w * INT_MAX; }"),
        ("division_by_zero", "erew(n)", "b[id] = 1 / (a[id] - 5);"),
        ("division_by_zero", "erew(n)", "b[id] = 1 / (n - 4);"),
        ("loop_bound", "erew(n)", "var x = a[id]; while x > 0 at_most 4 { x -= 1; }"),
        ("assertion", "mesh(n)", "assert(a[id] > 0);"),
        ("step_limit", "ram", "while true { b[0] += 1; }"),
    ];
    let scratch = with_samples();
    for (kind, machine, body) in cases {
        scratch.write(
            "p.lks",
            format!("machine {machine}; input a: [int; n]; output b: [int; n]; fn main() {{ {body} }}"),
        );
        assert_eq!(round_trip(&scratch, 1, "p.lks numbers.txt --max-steps 500")["fault"]["kind"], kind, "{body}");
    }
}

#[test]
fn replay_follows_each_rule_for_concurrent_writes() {
    let scratch = with_samples();
    scratch.write("p.lks", "machine crcw_priority(n); input a: [int; n]; output b: int; fn main() { b = a[id]; }");
    round_trip(&scratch, 0, "p.lks numbers.txt --machine crcw_arbitrary --seed 3");
    assert_eq!(round_trip(&scratch, 0, "p.lks numbers.txt")["outputs"]["b"], 7);
    let swapped = scratch
        .read("t.ron")
        .replace("writes:[(0,1,0,0,7)],lost:[(1,1,0,0,-2),", "writes:[(1,1,0,0,-2)],lost:[(0,1,0,0,7),");
    assert!(scratch.write("t.ron", swapped).expect(2, "replay t.ron").stderr.contains("the wrong write to b wins"));
}

/// What replay says of a sample in which the first `from` became `to`.
#[track_caller]
fn altered(status: i32, sample: &str, from: &str, to: &str) -> String {
    let scratch = with_samples();
    let trace = scratch.read(&format!("{sample}.ron"));
    assert!(trace.contains(from), "{sample}.ron has no {from}");
    scratch.write("t.ron", trace.replacen(from, to, 1)).expect(status, "replay t.ron").stderr
}

#[test]
fn an_altered_value_is_named() {
    let cases = [
        ("pram", "(1,0,1,0,-2)", "(1,0,1,0,-9)", "in step 1, the trace says that processor 1 reads -9 from a[1]"),
        ("pram", "(3,1,3,0,13)", "(3,1,3,0,14)", "by the events before it processor 3 writes 13 to sum[3]"),
        ("pram", "[7, 5, 10, 13]", "[7, 5, 11, 13]", "word 2 of the output `sum` at 11, but its events give 10"),
        ("pram", "start: [7, ", "start: [8, ", "processor 0 reads 8 from a[0]"),
        ("pram", "(1, [7, ", "(1, [8, ", "the inputs do not hold the problem's rows"),
        ("mesh", "links:[(0,1,7)", "links:[(3,1,7)", "the trace says that processor 3 sends 7 to 1"),
        ("systolic", "(time:2,cost:1", "(time:2,cost:0", "in step "),
        ("cores", "busy: [", "busy: [1, ", "the cores' steps"),
        ("fault", "\"erew\"", "\"crew\"", "no event breaks that rule"),
    ];
    for (sample, from, to, expected) in cases {
        let message = altered(2, sample, from, to);
        assert!(message.contains("t.ron: ") && message.contains(expected), "{message}");
    }
}

#[test]
fn a_geometry_problems_rows_must_be_the_programs_input() {
    let trace = std::fs::read_to_string(project("tests/fixtures/v1/hull.ron")).unwrap();
    let scratch = Scratch::new();
    scratch.write("t.ron", trace.replace("(2, [-50, ", "(2, [-51, "));
    assert!(scratch.expect(2, "replay t.ron").stderr.contains("the inputs do not hold"));
}

#[test]
fn an_added_conflict_is_a_fault() {
    let message = altered(1, "pram", "(1,0,1,0,-2)", "(1,0,0,0,7)");
    assert!(message.contains("in step 1, processors 0 and 1 both read a[0]"), "{message}");
    assert!(message.contains("var x = a[id];") && message.contains("does not record this fault"), "{message}");
    let message = altered(1, "cores", "writes:[(0,2,0,0,12)]", "writes:[(0,2,1,0,12)]");
    assert!(message.contains("cores 0 and 1 race for part[1]"), "{message}");
}

#[test]
fn a_newer_version_asks_for_a_newer_release() {
    let message = altered(2, "ram", "version: 2,\nheader: (", "version: 3,\nheading: (");
    assert!(message.contains("version 3") && message.contains("newer Lockstep"), "{message}");
}

#[test]
fn a_file_that_is_cut_off_says_so_and_exports_nothing() {
    let scratch = with_samples();
    let trace = scratch.read("pram.ron");
    for length in [20, 300, trace.len() / 2, trace.find("],\nend").unwrap(), trace.len() - 2] {
        scratch.write("t.ron", &trace[..length]);
        for command in ["replay t.ron", "export t.ron t.html"] {
            assert!(scratch.expect(2, command).stderr.contains("cut off"), "{command} at {length}");
        }
    }
    assert!(!scratch.path().join("t.html").exists());
    assert!(scratch.expect(2, "replay numbers.txt").stderr.contains("not a trace"));
}

#[test]
fn a_trace_survives_an_editor() {
    let scratch = with_samples();
    let trace = scratch.read("mesh.ron");
    let spread = trace.replace(",op:", ", // a note, with (brackets\n    op: ");
    for saved in [format!("\u{feff}{}", trace.replace('\n', "\r\n")), trace.replace('\n', ""), spread] {
        assert_eq!(scratch.write("t.ron", saved).ask("replay t.ron"), scratch.ask("replay mesh.ron"));
    }
}
