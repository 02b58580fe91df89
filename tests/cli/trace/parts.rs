//! Keeping part of a run, and the limit on a trace's size.

use super::{rows, with_samples};

const COLUMNS: [&str; 5] = ["step", "processor", "name", "value", "phase"];

#[test]
fn a_part_holds_just_the_rows_of_the_whole_that_it_names() {
    type Keeps = fn(u64, &str, &str) -> bool;
    let cases: [(&str, &str, Keeps); 6] = [
        ("pram", "--trace-steps 9-20", |step, _, _| (9..=20).contains(&step)),
        ("cores", "--trace-steps 12-", |step, _, _| step >= 12),
        ("pram", "--trace-processors 0,2-3", |_, processor, _| processor != "1"),
        ("cores", "--trace-processors 0", |_, processor, _| processor != "1"),
        ("pram", "--trace-phase double", |_, _, phase| phase == "scan/double"),
        ("systolic", "--trace-phase pop", |_, _, phase| phase == "pop"),
    ];
    let scratch = with_samples();
    for (name, flags, keeps) in cases {
        let whole = scratch.ask(&format!("run {name}.lks numbers.txt --trace whole.csv"));
        let part = scratch.ask(&format!("run {name}.lks numbers.txt --trace part.csv {flags}"));
        assert_eq!((&part["steps"], &part["outputs"]), (&whole["steps"], &whole["outputs"]));
        scratch.expect(0, &format!("export {name}.ron later.csv {flags}"));
        assert_eq!(scratch.read("later.csv"), scratch.read("part.csv"));
        let listed = |file| ["read", "write", "set"].map(|kind| rows(&scratch.read(file), kind, &COLUMNS)).concat();
        let mut expected = listed("whole.csv");
        expected.retain(|row| {
            let cells: Vec<_> = row.split(' ').collect();
            keeps(cells[0].parse().unwrap(), cells[1], cells[4])
        });
        assert!(!expected.is_empty());
        assert_eq!(listed("part.csv"), expected, "{name} {flags}");
    }
}

#[test]
fn a_part_starts_with_what_the_steps_before_it_left() {
    let scratch = with_samples();
    scratch.expect(0, "run pram.lks numbers.txt --trace t.csv --trace-steps 18-");
    let resumed = rows(&scratch.read("t.csv"), "resume", &["name", "value"]);
    // One round of doubling is over, and its `partner` is out of scope.
    assert_eq!(resumed, ["sum[0] 7", "sum[1] 5", "sum[2] 3", "sum[3] 8", "x 7", "x 5", "x 3", "x 8", "round 1"]);
}

#[test]
fn phases_only_keeps_their_times_and_cannot_be_replayed() {
    let scratch = with_samples();
    scratch.expect(0, "run pram.lks numbers.txt --trace t.ron --trace-phases-only");
    scratch.expect(0, "export t.ron t.csv");
    let table = scratch.read("t.csv");
    let changes = ["2 scan", "6 scan/double", "15 scan", "17 scan/double", "26 scan", "28 "];
    assert_eq!(rows(&table, "phase", &["step", "name"]), changes);
    assert_eq!(table.lines().count(), 1 + changes.len());
    assert!(scratch.expect(2, "replay t.ron").stderr.contains("only part of a run (phases only)"));
}

#[test]
fn a_part_that_does_not_exist_is_refused() {
    let scratch = with_samples();
    let cases = [
        ("--trace t.ron --trace-phase dubble", "did you mean \"double\""),
        ("--trace t.ron --trace-processors 2-4", "the last one is 3"),
        ("--trace t.ron --trace-steps 0-5", "steps count from 1"),
        ("--trace t.ron --trace-steps 5..9", "such as 100-250"),
        ("--trace t.ron --trace-steps 500-600", "the run ends with step 28"),
        ("--trace-steps 1-5", "add --trace"),
    ];
    for (flags, expected) in cases {
        assert!(scratch.expect(2, &format!("run pram.lks numbers.txt {flags}")).stderr.contains(expected), "{flags}");
    }
    assert!(!scratch.path().join("t.ron").exists());
}

#[test]
fn a_trace_past_the_limit_is_refused_with_the_ways_out() {
    let scratch = with_samples();
    let message = scratch.expect(2, "run pram.lks --n 65536 --trace t.dot").stderr;
    for expected in ["5 million values", "--trace-steps", "--trace-processors", "--trace-phase ", "--trace-phases-only"]
    {
        assert!(message.contains(expected), "{message}");
    }
    assert!(!scratch.path().join("t.dot").exists());
    scratch.expect(0, "run pram.lks --n 65536 --trace t.dot --trace-processors 0-3 --trace-steps 1-30");
}
