//! Dehne's systolic algorithms: empty rectangles, cubes and boxes on a line of cells.

use crate::Scratch;

const FAMILIES: [&str; 7] = ["uniform", "staircases", "ties", "grid", "collinear", "shared_x", "equal"];

const LIBRARY: [&str; 9] = [
    include_str!("../../programs/lib/line/candidate.lks"),
    include_str!("../../programs/lib/line/ler.lks"),
    include_str!("../../programs/lib/line/ler_cases.lks"),
    include_str!("../../programs/lib/line/ler_merge.lks"),
    include_str!("../../programs/lib/line/port.lks"),
    include_str!("../../programs/lib/line/shift.lks"),
    include_str!("../../programs/lib/line/slab.lks"),
    include_str!("../../programs/lib/line/sort.lks"),
    include_str!("../../programs/lib/line/window_scan.lks"),
];

/// Points separated by spaces, the far corner of a box from the origin, and the largest empty area.
type Example = (&'static str, &'static str, i64);

/// For each case of Table 1, an input whose largest rectangle no other case finds.
const SOLE_WINNERS: [Example; 16] = [
    ("5,13 9,5 9,18 15,10 19,7", "20,20", 130),
    ("1,4 2,10 3,12 6,6 6,19 8,13 9,8 9,17", "9,20", 65),
    ("1,8 7,18 14,1 19,5", "20,20", 306),
    ("4,6 5,1 9,2 9,8 13,3 16,5 16,8 20,3", "20,9", 60),
    ("0,0 1,9 4,6 9,18 12,2 12,17 17,8", "20,20", 195),
    ("3,19 4,9 7,10 16,1 16,18 18,16 19,6", "20,20", 187),
    ("2,4 2,5 3,9 4,8 6,1 8,5 9,5 9,8", "9,9", 42),
    ("2,4 7,18 12,1 19,13", "20,20", 289),
    ("2,7 3,1 4,15 8,4 9,9", "9,20", 84),
    ("1,12 3,12 4,6 5,5 6,18 8,3 8,15", "9,20", 60),
    ("1,6 2,13 5,15 6,2 7,0 8,9", "9,20", 78),
    ("3,11 6,6 7,6 8,18 11,4 12,19 16,10 19,7", "20,20", 156),
    ("1,15 3,14 8,5 8,17 9,4 11,16 17,7", "20,20", 154),
    ("1,7 4,3 6,19 7,13", "9,20", 96),
    ("4,5 5,3 9,1 9,7 15,8 19,4 19,4", "20,9", 84),
    ("1,5 6,1 8,19 11,4 12,2 17,10", "20,20", 240),
];

fn with_rows(rows: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("rows.csv", rows.replace(' ', "\n"));
    scratch
}

fn with_script(commands: &[String]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("script.txt", commands.join("\n"));
    scratch
}

fn script(commands: &str) -> Vec<String> {
    commands.split("; ").map(str::to_owned).collect()
}

/// Writes `changed.lks`: the program and its library in one file, with one passage replaced.
#[track_caller]
fn write_changed(scratch: &Scratch, program: &str, old: &str, new: &str) {
    let source = scratch.expect(0, &format!("show {program}")).stdout + &LIBRARY.concat();
    assert_eq!(source.matches(old).count(), 1, "`{old}` must occur once");
    let source = source.replace(old, new);
    let lines: Vec<_> = source.lines().filter(|line| !line.starts_with("use ") && !line.starts_with("//!")).collect();
    scratch.write("changed.lks", format!("use lib::geometry;\n{}", lines.join("\n")));
}

/// The program finds the area, and finds another once `old` is changed to `new`.
#[track_caller]
fn needs(program: &str, (points, corner, area): Example, old: &str, new: &str) {
    let scratch = with_rows(points);
    let input = format!("rows.csv --box 0,0,{corner}");
    assert_eq!(scratch.ask(&format!("run {program} {input}"))["outputs"]["area"], area);
    write_changed(&scratch, program, old, new);
    let changed = scratch.expect(1, &format!("run changed.lks {input} --json")).json();
    assert_eq!(changed["reference"]["verdict"], "wrong", "{points}");
}

#[track_caller]
fn agrees(call: &str, families: &[&str], sizes: &[usize]) {
    let scratch = Scratch::new();
    for (seed, family) in families.iter().enumerate() {
        for n in sizes {
            let line = format!("run {call} --n {n} --family {family} --seed {seed}");
            assert_eq!(scratch.ask(&line)["reference"]["verdict"], "agrees", "{line}");
        }
    }
}

#[test]
fn rectangles_agree_with_the_reference() {
    agrees("ler-scan-systolic", &FAMILIES, &[1, 2, 7, 40]);
    agrees("ler-systolic", &FAMILIES, &[1, 11]);
}

#[test]
fn cubes_and_boxes_agree_with_the_reference() {
    agrees("cube-systolic", &FAMILIES, &[1, 4, 13]);
    agrees("box-systolic", &FAMILIES, &[1, 2, 9]);
}

#[test]
fn every_case_of_the_table_is_needed() {
    for (skipped, example) in SOLE_WINNERS.into_iter().enumerate() {
        let without = format!("CASES[(number + int(number == {skipped})) % 16]");
        needs("ler-systolic", example, "CASES[number]", &without);
    }
}

#[test]
fn inputs_on_which_the_printed_algorithm_fails() {
    let examples: [Example; 6] = [
        ("1,5 3,3", "4,7", 15),
        ("1,3 2,1 3,6 4,4", "5,7", 15),
        ("4,4 8,1 11,7 14,5 15,3", "17,8", 60),
        ("1,1 2,2", "3,3", 4),
        ("1,1 2,2", "3,5", 9),
        ("1,0 1,1 1,4", "2,5", 6),
    ];
    for (points, corner, area) in examples {
        for program in ["ler-systolic", "ler-scan-systolic"] {
            let run = with_rows(points).ask(&format!("run {program} rows.csv --box 0,0,{corner}"));
            assert_eq!(run["outputs"]["area"], area, "{program} on {points}");
        }
    }
}

#[test]
fn type_c_needs_a_closing_test_for_emptiness() {
    needs("ler-systolic", ("1,1 2,2", "3,3", 4), "is_empty(merge, start, reach) & ", "");
}

#[test]
fn both_recursions_need_a_base_case() {
    needs("ler-systolic", ("1,1", "3,3", 6), "around_one_point(point, region(across, full_height), best);", "");
    needs("ler-systolic", ("2,0 2,0", "3,3", 9), "around_one_point(point, region(across, upward), best);", "");
}

#[test]
fn the_added_points_count_as_maximal_elements() {
    needs("ler-systolic", ("1,6 1,7 3,1 5,8", "9,9", 56), "member = Point { x: merge.walls[edges.x], y: 0 };", "");
}

#[test]
fn a_point_on_an_edge_is_not_inside() {
    needs("ler-systolic", ("2,6 3,1", "9,9", 56), "other.y < limit", "other.y <= limit");
}

#[test]
fn the_two_windows_of_the_scan_break_ties_in_opposite_ways() {
    needs("ler-scan-systolic", ("1,2 2,2", "3,3", 6), "earlier_y < point.y", "earlier_y <= point.y");
}

#[test]
fn the_greatest_coordinates_do_not_overflow() {
    let far = (1_i64 << 62) - 1;
    let flat = with_rows(&format!("-{far},-{far} {far},{far} 0,1 -{far},{far} 5,-{far}"));
    let solid = with_rows(&format!("-{far},-{far},-{far} {far},{far},{far} 0,1,2"));
    let runs = [(&flat, "ler-scan"), (&flat, "ler"), (&solid, "cube"), (&solid, "box")];
    for (scratch, name) in runs {
        assert_eq!(scratch.ask(&format!("run {name}-systolic rows.csv"))["reference"]["verdict"], "agrees", "{name}");
    }
}

#[test]
fn counting_gives_the_steps_of_a_run() {
    let scratch = Scratch::new();
    for program in ["ler-scan-systolic", "ler-systolic", "cube-systolic", "box-systolic"] {
        let steps = |command| scratch.ask(&format!("{command} {program} --n 6"))["steps"].take();
        assert_eq!(steps("count"), steps("run"), "{program}");
    }
}

#[test]
fn reports_agree_with_the_reference() {
    let families = ["uniform", "fill", "updates", "reports", "ties"];
    agrees("ler-online --set capacity=1", &families, &[9]);
    agrees("ler-online --set capacity=12", &families, &[1, 60]);
    agrees("ler-online --set capacity=5 --set algorithm=1", &["uniform", "ties"], &[24]);
}

/// Inserts `peak` points and deletes all but `kept`, the farthest from the port first.
fn fill_and_drain(peak: usize, kept: usize) -> Vec<String> {
    let inserts = (0..peak).map(|i| format!("insert {i} {}", i * 7 % 50));
    inserts.chain((kept..peak).rev().map(|i| format!("delete {i} {}", i * 7 % 50))).collect()
}

#[test]
fn a_report_costs_the_same_whatever_was_or_could_be_stored() {
    let steps = |peak, capacity| {
        let scratch = with_script(&[fill_and_drain(peak, 5), script("report")].concat());
        let run = scratch.ask(&format!("run ler-online script.txt --box 0,0,50,50 --set capacity={capacity}"));
        assert_eq!(run["reference"]["verdict"], "agrees");
        run["outputs"]["reports"][0]["steps"].as_u64().unwrap()
    };
    assert_eq!(steps(5, 12), steps(5, 300));
    assert_eq!(steps(5, 12), steps(40, 40));
}

#[test]
fn a_signal_must_stay_two_beats_behind_the_last() {
    let scratch = with_script(&script("insert 1 1; insert 2 5; insert 3 3; delete 1 1; delete 2 5; report"));
    let input = "script.txt --box 0,0,9,9 --set capacity=4";
    assert_eq!(scratch.ask(&format!("run ler-online {input}"))["outputs"]["reports"][0]["area"], 54);
    write_changed(&scratch, "ler-online", "beat(cell);\n            beat(cell);", "beat(cell);");
    scratch.expect(1, &format!("run changed.lks {input}"));
}

#[track_caller]
fn refuses(commands: &[String], capacity: usize, line: usize, why: &str, reports: usize) {
    let call = format!("run ler-online script.txt --box 0,0,50,50 --set capacity={capacity}");
    let done = with_script(commands).expect(2, &call);
    assert!(done.stderr.contains(why) && done.stderr.contains(&format!("line {line}")), "{}", done.stderr);
    assert_eq!(done.stdout.matches("area").count(), reports, "{}", done.stdout);
}

#[test]
fn the_first_refused_command_is_named_after_the_earlier_reports() {
    refuses(&script("insert 1 1; report; insert 2 2; insert 3 3; report"), 2, 4, "full", 1);
    refuses(&script("report; insert 1 1; delete 1 2"), 2, 3, "not there", 1);
    refuses(&script("delete 1 1; report"), 2, 1, "not there", 0);
    refuses(&script("insert 1 1; insert 2 2; delete 3 3; insert 4 4; insert 5 5"), 2, 3, "not there", 0);
}

#[test]
fn a_delete_that_fails_far_from_the_port_is_heard_before_the_next_report() {
    for kept in [0, 1, 7, 19] {
        let mut commands = [fill_and_drain(20, kept), script("report")].concat();
        commands.insert(20, "delete 50 50".to_owned());
        refuses(&commands, 20, 21, "not there", 0);
        refuses(&commands, 64, 21, "not there", 0);
    }
}
