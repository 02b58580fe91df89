//! Dehne's mesh algorithms, and the sort and routes that they share.

use serde_json::{Value, json};

use crate::Scratch;

const FAMILIES: [&str; 7] = ["uniform", "antichain", "collinear", "ties", "grid", "shared_x", "equal"];

fn with_rows(rows: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("rows.csv", rows.replace(' ', "\n"));
    scratch
}

/// One output of a program on rows that are separated by spaces.
#[track_caller]
fn output(call: &str, rows: &str, name: &str) -> Value {
    with_rows(rows).ask(&format!("run {call} rows.csv"))["outputs"][name].take()
}

#[track_caller]
fn replaced(source: &str, old: &str, new: &str) -> String {
    assert_eq!(source.matches(old).count(), 1, "`{old}` must occur once");
    source.replace(old, new)
}

/// The program is right on these rows, and wrong once `repaired` is changed to `printed`.
#[track_caller]
fn needs_repair(program: &str, rows: &str, repaired: &str, printed: &str) {
    let scratch = with_rows(rows);
    let source = scratch.expect(0, &format!("show {program}")).stdout;
    let snake = include_str!("../../programs/lib/mesh/snake.lks");
    scratch.write("printed.lks", source.replace("use lib::mesh::snake;", "use \"snake.lks\";"));
    scratch.write("snake.lks", snake);
    assert_eq!(scratch.ask("run printed.lks rows.csv")["reference"]["verdict"], "agrees");

    let file = if source.contains(repaired) { "printed.lks" } else { "snake.lks" };
    scratch.write(file, replaced(&scratch.read(file), repaired, printed));
    scratch.expect(1, "run printed.lks rows.csv");
}

#[track_caller]
fn agrees_on_every_family(call: &str, sizes: &[usize]) {
    let scratch = Scratch::new();
    for (seed, family) in FAMILIES.iter().enumerate() {
        for n in sizes {
            let line = format!("run {call} --n {n} --family {family} --seed {seed}");
            assert_eq!(scratch.ask(&line)["reference"]["verdict"], "agrees", "{line}");
        }
    }
}

#[test]
fn planar_programs_agree_with_the_reference() {
    for program in ["maxima-mesh", "ecdf-mesh", "kth-maxima-mesh", "layers-mesh"] {
        agrees_on_every_family(program, &[1, 3, 16, 41]);
    }
}

#[test]
fn nested_recursions_agree_with_the_reference() {
    for program in ["maxima-nd-mesh", "ecdf-nd-mesh"] {
        for (d, n) in [(2, 1), (3, 37), (4, 16), (5, 13)] {
            agrees_on_every_family(&format!("{program} --set d={d}"), &[n]);
        }
    }
}

#[test]
fn the_greatest_coordinates_are_not_taken_for_padding() {
    let far = (1_i64 << 62) - 1;
    let rows = format!("{far},{far} -{far},-{far} {far},-{far} -{far},{far} {far},{far}");
    for program in ["maxima-mesh", "maxima-nd-mesh"] {
        assert_eq!(output(program, &rows, "maxima"), json!([[far, far]]));
    }
    for program in ["ecdf-mesh", "ecdf-nd-mesh"] {
        assert_eq!(output(program, &rows, "ecdf"), json!([5, 1, 2, 2, 5]));
    }
    assert_eq!(output("kth-maxima-mesh", &rows, "dominators"), json!([0, 4, 2, 2, 0]));
    assert_eq!(output("layers-mesh", &rows, "layer"), json!([0, 2, 1, 1, 0]));
}

#[test]
fn maxel_starts_true() {
    needs_repair("maxima-mesh", "0,0", "var maxel = x_index < n;", "var maxel = false;");
}

#[test]
fn a_point_is_dominated_from_its_own_height() {
    needs_repair("maxima-mesh", "0,0 1,0", "point.y <= p.y", "point.y < p.y");
}

#[test]
fn the_left_half_may_keep_no_maximum() {
    assert_eq!(output("maxima-mesh", "0,0 1,1", "maxima"), json!([[1, 1]]));
}

#[test]
fn max_splits_equal_x_by_y() {
    let by_x_alone = "sort_by(point, top_level(), |a, b| a.x < b.x);";
    needs_repair("maxima-mesh", "0,1 0,0", "sort(point, top_level());", by_x_alone);
}

#[test]
fn d_and_b_start_at_one() {
    needs_repair("ecdf-mesh", "0,0", "D: 1 + later_copies", "D: later_copies");
    needs_repair("ecdf-mesh", "0,0 1,1", "B: 1,", "B: 0,");
}

#[test]
fn step_4b4_copies_the_row_value() {
    needs_repair("ecdf-mesh", "0,0 1,1 2,2 3,3", "of_row.value = previous_value;", "own.value = north(own.value, 0);");
}

#[test]
fn step_4b6_crosses_the_ends_of_rows() {
    needs_repair("ecdf-mesh", "0,0 2,1 3,2 1,3", "at_most 2 * width - 2", "at_most width - 1");
}

#[test]
fn ecdf_splits_equal_x_by_y() {
    let by_x_alone = "sort_by(loaded, top_level(), |a, b| a.point.x < b.point.x);";
    needs_repair("ecdf-mesh", "0,1 0,0", "sort(loaded, top_level());", by_x_alone);
}

#[test]
fn copies_count_each_other() {
    needs_repair("ecdf-mesh", "0,0 0,0", "D: 1 + later_copies", "D: 1");
}

#[test]
fn counting_dominators_differs_from_peeling() {
    let rows = "0,0 1,2 2,1";
    assert_eq!(output("kth-maxima-mesh", rows, "dominators"), json!([2, 0, 0]));
    let contours = json!([{"k": 0, "points": [[1, 2], [2, 1]]}, {"k": 2, "points": [[0, 0]]}]);
    assert_eq!(output("kth-maxima-mesh", rows, "contours"), contours);
    assert_eq!(output("layers-mesh", rows, "layer"), json!([1, 0, 0]));
}

#[test]
fn peeling_stops_after_k_layers() {
    let chain = "3,3 2,2 2,2 1,1 0,0";
    assert_eq!(output("layers-mesh --set k=2", chain, "layer"), json!([0, 1, 1, 2, 2]));
    assert_eq!(output("layers-mesh --set k=1000000000", chain, "layer"), json!([0, 1, 1, 2, 3]));
}

#[test]
fn senseless_parameters_are_refused() {
    let cases =
        [("layers-mesh --set k=-1", "k = -1: k is a number of layers"), ("ecdf-nd-mesh --set d=1", "at least 2")];
    for (call, why) in cases {
        assert!(Scratch::new().expect(2, &format!("run {call} --n 5")).stderr.contains(why), "{call}");
    }
}

/// Where each Z index ends up, in the order of the processors' ids.
fn routed(route: &str, n: usize) -> Value {
    let source = format!(
        "machine mesh(n); use lib::mesh::blocks; use lib::mesh::route; output at: [int; n];
         fn main() {{ var z = z_index(); {route}; at[id] = z; }}"
    );
    Scratch::new().write("route.lks", source).ask(&format!("run route.lks --n {n}"))["outputs"]["at"].take()
}

#[test]
fn routes_lay_z_order_out_in_rows_and_snakes() {
    assert_eq!(routed("z_to_rows(z, top_level())", 1024), json!((0..1024).collect::<Vec<_>>()));
    assert_eq!(routed("z_to_snake(z, 4)", 16), json!([0, 1, 2, 3, 7, 6, 5, 4, 8, 9, 10, 11, 15, 14, 13, 12]));
    assert_eq!(routed("z_to_snake(z, 1)", 4), json!([0, 1, 2, 3]));
}

#[test]
fn steps_are_oblivious_and_grow_like_the_side() {
    let scratch = Scratch::new();
    for program in ["maxima-mesh", "ecdf-mesh", "kth-maxima-mesh", "layers-mesh", "maxima-nd-mesh", "ecdf-nd-mesh"] {
        let steps =
            |command: &str, n: u64| scratch.ask(&format!("{command} {program} --n {n}"))["steps"].as_f64().unwrap();
        assert_eq!(steps("count", 50), steps("run", 50), "{program}");
        // A further factor of log n would make this 4.44.
        let growth = steps("count", 1 << 40) / steps("count", 1 << 36);
        assert!((3.9..4.02).contains(&growth), "{program} grows {growth} times");
    }
}
