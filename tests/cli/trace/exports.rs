//! The exports and the profile, against counts by hand.

use serde_json::{Value, json};

use super::{SAMPLES, rows, with_samples};

#[test]
fn a_run_and_its_stored_trace_give_the_same_files() {
    let scratch = with_samples();
    for name in SAMPLES {
        for ending in ["ron", "html", "json", "vcd", "dot", "csv"] {
            scratch.expect(i32::from(name == "fault"), &format!("run {name}.lks numbers.txt --trace direct.{ending}"));
            scratch.expect(0, &format!("export {name}.ron later.{ending}"));
            assert!(
                scratch.read(&format!("direct.{ending}")) == scratch.read(&format!("later.{ending}")),
                "{name}.{ending}"
            );
        }
    }
}

#[test]
fn the_table_has_every_access_and_all_the_work() {
    let scratch = with_samples();
    let run = scratch.ask("run pram.lks numbers.txt --trace t.csv");
    let table = scratch.read("t.csv");
    assert_eq!(rows(&table, "read", &["step", "processor", "name", "value"])[..2], ["1 0 a[0] 7", "1 1 a[1] -2"]);
    let last_writes = ["2 sum[2] 10 scan/double 15", "3 sum[3] 13 scan/double 15"];
    assert_eq!(rows(&table, "write", &["processor", "name", "value", "phase", "line"])[7..], last_writes);
    let work: u64 = rows(&table, "step", &["value"]).iter().map(|work| work.parse::<u64>().unwrap()).sum();
    assert_eq!(run["work"], work);

    scratch.expect(0, "export mesh.ron t.csv");
    assert_eq!(
        rows(&scratch.read("t.csv"), "link", &["from", "processor", "value"]),
        ["0 1 7", "2 3 5", "0 2 7", "1 3 5"]
    );
}

#[test]
fn the_critical_path_follows_values_and_not_time() {
    let scratch = with_samples();
    // The read, the product, the assignment, the sum and the write need each other; `y` has a shorter chain.
    let main = "fn main() { let x = a[id] * 2; let y = id + 1; b[id] = x + y; }";
    scratch.write("p.lks", format!("machine erew(n); input a: [int; n]; output b: [int; n]; {main}"));
    let run = scratch.ask("run p.lks numbers.txt --trace t.dot");
    assert_eq!((&run["steps"], &run["critical_path"]), (&json!(7), &json!(5)));
    let graph = scratch.read("t.dot");
    let marked = |edges| graph.lines().filter(|line| line.contains("penwidth") && line.contains("->") == edges).count();
    assert_eq!((marked(false), marked(true)), (5, 4));
    // A read and a write, and on each of two links a copy, the link, an assignment, a sum and an assignment.
    assert!(scratch.expect(0, "export mesh.ron t.dot").stdout.contains("critical path has 13 steps"));
}

#[test]
fn the_viewer_holds_the_picture_and_no_markup_from_names() {
    let scratch = with_samples();
    scratch.expect(0, "run maxima-mesh --n 8 --trace t.html --picture t.svg");
    let page = scratch.read("t.html");
    let closing = page.split_once(r#"id="closing">"#).unwrap().1.split_once("</script>").unwrap().0;
    assert_eq!(serde_json::from_str::<Value>(closing).unwrap()["picture"], scratch.read("t.svg"));

    scratch.write("p.lks", scratch.read("pram.lks").replace("double", "</script><b>"));
    scratch.expect(0, "run p.lks numbers.txt --trace t.html");
    assert_eq!(scratch.read("t.html").matches("</script>").count(), 4);
}

#[test]
fn a_phase_without_steps_has_no_slice() {
    let scratch = with_samples();
    let body =
        r#"phase "a" { phase "none" { } let x = 1; } phase "none" { } phase "b" { let y = 2; } phase "none" { }"#;
    for machine in ["erew(n)", "cores(1)"] {
        scratch.write("p.lks", format!("machine {machine}; fn main() {{ {body} }}"));
        scratch.expect(0, "run p.lks --n 2 --trace t.json");
        let trace: Value = serde_json::from_str(&scratch.read("t.json")).unwrap();
        let marks =
            trace["traceEvents"].as_array().unwrap().iter().filter(|item| item["ph"] == "B" || item["ph"] == "E");
        let marks: Vec<_> =
            marks.map(|item| format!("{} {}", item["name"].as_str().unwrap_or("end"), item["ts"])).collect();
        assert_eq!(marks, ["run 0", "a 0", "end 1", "b 1", "end 2", "end 2"], "{machine}");
    }
}

#[test]
fn the_last_value_of_a_waveform_lasts_a_tick() {
    let scratch = with_samples();
    scratch.write("p.lks", "machine erew(1); fn main() { var x = id; x = 5; }");
    scratch.expect(0, "run p.lks --trace t.vcd");
    let dump = scratch.read("t.vcd");
    assert!(dump.split_once("#2\n").unwrap().1.contains("b101 ") && dump.ends_with("\n#3\n"), "{dump}");
}

#[test]
fn names_that_look_like_formulas_stay_text_in_the_table() {
    let scratch = with_samples();
    scratch.write("=p.lks", r#"machine ram; fn main() { phase "@sum" { let x = -1; } }"#);
    scratch.expect(0, "run =p.lks --trace t.csv");
    assert_eq!(rows(&scratch.read("t.csv"), "set", &["phase", "file", "value"]), ["'@sum '=p.lks -1"]);
}

#[test]
fn the_profile_is_the_count_by_hand() {
    let scratch = with_samples();
    let run = scratch.ask("run pram.lks numbers.txt --profile");
    let line = |line: &Value| ["line", "steps", "work"].map(|key| line[key].as_u64().unwrap());
    let lines: Vec<_> = run["profile"].as_array().unwrap().iter().map(line).collect();
    // Two rounds, in which three processors and then two have a partner.
    assert_eq!(lines, [[7, 2, 8], [9, 1, 4], [10, 7, 7], [12, 6, 18], [13, 4, 16], [14, 6, 15], [15, 2, 5]]);
    let text = scratch.expect(0, "run pram.lks numbers.txt --profile").stdout;
    assert!(text.contains("    6    21%     15    14                      x += sum[partner];"), "{text}");
}

#[test]
fn a_profile_adds_up_to_the_run() {
    let scratch = with_samples();
    for program in ["ram.lks", "cores.lks", "systolic.lks", "depth-cores", "maxima-mesh"] {
        let run = scratch.ask(&format!("run {program} --n 9 --profile"));
        for key in ["steps", "work"] {
            let total: u64 = run["profile"].as_array().unwrap().iter().map(|line| line[key].as_u64().unwrap()).sum();
            assert_eq!(run[key], total, "{key} of {program}");
        }
    }
}

#[test]
fn a_bad_target_is_refused_and_nothing_is_overwritten() {
    let scratch = with_samples();
    scratch.write("numbers.csv", "1\n2\n");
    let cases = [
        ("run pram.lks --n 4 --trace t.txt", ".ron (the trace)"),
        ("run pram.lks numbers.csv --trace numbers.csv", "would overwrite the input"),
        ("export pram.ron pram.ron --trace-steps 1-2", "would overwrite the input"),
        ("export pram.ron nowhere/t.csv", "its folder does not exist"),
        ("export nothing.ron t.csv", "cannot read nothing.ron"),
    ];
    for (command, expected) in cases {
        assert!(scratch.expect(2, command).stderr.contains(expected), "{command}");
    }
}
