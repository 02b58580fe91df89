//! The programs of Alt and Scharf.

use serde_json::{Value, json};

use crate::Scratch;

const PROGRAMS: [&str; 4] = ["depth-sweep", "depth-history", "depth-pram", "depth-cores"];
const FAMILIES: [&str; 9] =
    ["uniform", "ties", "nested", "disjoint", "shared_side", "equal", "staircases", "grid", "crossing"];

pub fn table<const D: usize>(rows: &[[i64; D]]) -> String {
    rows.iter().map(|row| row.map(|cell| cell.to_string()).join(",") + "\n").collect()
}

/// A run whose answer the reference has confirmed.
#[track_caller]
pub fn confirmed(scratch: &Scratch, arguments: &str) -> Value {
    let run = scratch.ask(&format!("run {arguments}"));
    assert_eq!(run["reference"]["verdict"], "agrees", "{arguments}");
    run
}

#[track_caller]
pub fn number(value: &Value) -> i64 {
    value.as_i64().unwrap()
}

#[track_caller]
fn assert_depth(rects: &[[i64; 4]], depth: usize) {
    let scratch = Scratch::new();
    scratch.write("rects.csv", table(rects));
    for program in PROGRAMS {
        let outputs = &confirmed(&scratch, &format!("{program} rects.csv"))["outputs"];
        let (x, y) = (number(&outputs["point"][0]), number(&outputs["point"][1]));
        let at_point = rects.iter().filter(|&&[x0, y0, x1, y1]| x0 <= x && x <= x1 && y0 <= y && y <= y1).count();
        assert_eq!((&outputs["depth"], at_point), (&json!(depth), depth), "{program} on {rects:?}");
    }
}

#[test]
fn a_node_splits_at_the_last_leaf_of_its_left_subtree() {
    assert_depth(&[[0, 0, 1, 1]], 1);
}

#[test]
fn rectangles_that_share_a_vertical_side_overlap() {
    assert_depth(&[[0, 0, 1, 1], [1, 0, 2, 1]], 2);
}

#[test]
fn rectangles_open_before_others_close() {
    assert_depth(&[[0, 1, 1, 2], [0, 0, 1, 1]], 2);
}

#[test]
fn a_rectangle_may_be_a_point() {
    assert_depth(&[[0, 0, 0, 0]], 1);
}

#[test]
fn a_peak_that_reaches_its_leaf_late_keeps_its_height() {
    assert_depth(&[[0, 1, 2, 2], [1, 0, 3, 3]], 2);
    assert_depth(&[[0, 2, 1, 4], [0, 3, 3, 3]], 2);
}

#[test]
fn an_entry_takes_the_counters_before_it_resets_them() {
    assert_depth(&[[0, 0, 3, 3], [1, 1, 2, 2]], 2);
}

#[test]
fn sums_and_maxima_restart_after_a_reset() {
    assert_depth(&[[0, 0, 2, 1], [1, 2, 3, 3]], 1);
    assert_depth(&[[1, 0, 5, 3], [3, 0, 3, 3]], 2);
}

#[test]
fn coordinates_may_have_62_bits() {
    let far = (1 << 62) - 1;
    assert_depth(&[[-far, -far, far, far], [far, -far, far, -far], [-far, far, 0, far]], 2);
}

#[test]
fn every_family_agrees_with_the_reference() {
    let scratch = Scratch::new();
    for (i, program) in PROGRAMS.iter().enumerate() {
        for (j, family) in FAMILIES.iter().enumerate() {
            confirmed(&scratch, &format!("{program} --family {family} --n {} --seed {i}", 3 + 7 * j + i));
        }
    }
}

#[test]
fn any_number_of_cores_will_do() {
    let scratch = Scratch::new();
    for (k, n) in [(1, 9), (2, 1), (3, 50), (5, 6), (7, 8), (13, 100), (64, 5)] {
        confirmed(&scratch, &format!("depth-cores --set k={k} --n {n}"));
    }
}

fn busy_steps(arguments: &str) -> Vec<i64> {
    let run = confirmed(&Scratch::new(), &format!("depth-cores {arguments}"));
    run["cores"].as_array().unwrap().iter().map(|core| number(&core["busy"])).collect()
}

#[test]
fn a_shared_side_does_not_crowd_one_core() {
    for k in [6, 16] {
        let busy = busy_steps(&format!("--set k={k} --n 1024 --family shared_side"));
        assert!(2 * busy.iter().max().unwrap() < 3 * busy.iter().min().unwrap(), "{busy:?}");
    }
}

#[test]
fn cores_beyond_n_add_no_work_for_the_others() {
    let [few, many] = [8, 64].map(|k| busy_steps(&format!("--set k={k} --n 8")));
    assert!(many[..8].iter().zip(&few).all(|(many, few)| *many < 2 * few), "{few:?} {many:?}");
    assert!(many[8..].iter().all(|idle| 2 * idle < many[0]), "{many:?}");
}

/// A sort on every level would make the steps cubic in log n, and the third differences positive.
#[test]
fn the_pram_takes_steps_quadratic_in_log_n() {
    let scratch = Scratch::new();
    for program in ["depth-pram", "cluster-pram"] {
        let [a, b, c, d] =
            [10, 20, 30, 40].map(|k| number(&scratch.ask(&format!("count {program} --n 2^{k}"))["steps"]));
        assert!(c - 2 * b + a > 0);
        assert_eq!(d - 3 * c + 3 * b - a, 0, "{program}");
    }
}

#[test]
fn a_cluster_includes_the_points_on_its_border() {
    let scratch = Scratch::new();
    scratch.write("points.csv", table(&[[0, 0], [3, 3], [3, 0], [9, 9], [9, 9]]));
    let outputs =
        |radius| confirmed(&scratch, &format!("cluster-pram points.csv --set radius={radius}"))["outputs"].take();
    assert_eq!(outputs("0"), json!({"count": 2, "center": [9, 9]}));
    assert_eq!(outputs("1.5").to_string(), r#"{"count":3,"center":[1.5,1.5]}"#);
}

/// Two partners of one point must not make up for another point's lack of one.
#[test]
fn the_overlapping_boxes_of_one_point_count_once() {
    let scratch = Scratch::new();
    scratch.write("moving.csv", table(&[[0, 6], [4, 1]])).write("fixed.csv", table(&[[2, 2], [0, 1], [1, 2]]));
    assert_eq!(confirmed(&scratch, "hausdorff-ram moving.csv fixed.csv")["outputs"]["distance"].to_string(), "2.5");
}

#[test]
fn a_shifted_subset_has_distance_zero() {
    let scratch = Scratch::new();
    scratch.write("moving.csv", table(&[[0, 0], [2, 5]])).write("fixed.csv", table(&[[9, 2], [7, -3], [0, 0], [3, 3]]));
    let run = confirmed(&scratch, "hausdorff-ram moving.csv fixed.csv");
    assert_eq!(run["outputs"], json!({"distance": 0, "shift": [7, -3]}));
}

#[test]
fn clusters_and_distances_agree_with_the_reference() {
    let scratch = Scratch::new();
    for (i, family) in ["uniform", "ties", "grid", "shared_x", "equal"].iter().enumerate() {
        confirmed(&scratch, &format!("cluster-pram --family {family} --n {}", 37 - 5 * i));
        let run = confirmed(&scratch, &format!("hausdorff-ram --family {family} --n 11"));
        let pairs = 11 * number(&run["sizes"]["m"]);
        assert!(number(&run["counters"]["boxes"]) <= 3 * pairs * number(&run["counters"]["queries"]));
    }
}
