//! Chan's planar hull, its baselines and his lower envelope.

use serde_json::{Value, json};

use crate::Scratch;
use crate::depth::{confirmed, number, table};

const PROGRAMS: [&str; 4] = ["hull-jarvis", "hull-graham", "hull-chan", "hull-chan-refined"];
const FAMILIES: [&str; 9] = ["uniform", "polygon", "nested", "edges", "circle", "ties", "grid", "collinear", "equal"];
const ENVELOPE_FAMILIES: [&str; 9] =
    ["uniform", "arch", "nested", "comb", "overlaps", "disjoint", "fan", "ties", "equal"];
const LARGEST: i64 = (1 << 62) - 1;

#[track_caller]
fn run_on<const D: usize>(program: &str, rows: &[[i64; D]]) -> Value {
    let scratch = Scratch::new();
    scratch.write("rows.csv", table(rows));
    confirmed(&scratch, &format!("{program} rows.csv --exact"))
}

#[track_caller]
fn assert_hull(points: &[[i64; 2]], hull: &[[i64; 2]]) {
    for program in PROGRAMS {
        assert_eq!(run_on(program, points)["outputs"]["hull"], json!(hull), "{program} on {points:?}");
    }
}

/// Each piece is its row and its two ends.
#[track_caller]
fn assert_envelope(segments: &[[i64; 4]], pieces: &[[i64; 3]]) -> Value {
    let run = run_on("envelope-chan", segments);
    let pieces: Vec<_> = pieces.iter().map(|[row, from, to]| json!({"segment": row, "from": from, "to": to})).collect();
    assert_eq!(run["outputs"]["envelope"], json!(pieces));
    run
}

#[track_caller]
fn steps(arguments: &str) -> i64 {
    number(&confirmed(&Scratch::new(), arguments)["steps"])
}

/// `hull-chan-refined` with the Ideas that `on` accepts.
fn refined(on: impl Fn(u32) -> bool) -> String {
    (1..=5).fold("hull-chan-refined".into(), |line, idea| format!("{line} --set idea{idea}={}", u8::from(on(idea))))
}

#[test]
fn the_march_does_not_start_inside_an_edge() {
    assert_hull(&[[0, 1], [0, 0], [0, 2], [1, 1]], &[[0, 0], [1, 1], [0, 2]]);
}

#[test]
fn copies_of_one_point_are_their_own_hull() {
    assert_hull(&[[1, 1]], &[[1, 1]]);
    assert_hull(&[[1, 1]; 3], &[[1, 1]]);
}

#[test]
fn the_farthest_of_collinear_points_wins() {
    assert_hull(&[[1, 1], [0, 0], [2, 2], [0, 0], [3, 3], [2, 2]], &[[0, 0], [3, 3]]);
}

#[test]
fn orientation_is_exact_for_the_largest_coordinates() {
    let corners = [[-LARGEST, -LARGEST], [LARGEST, LARGEST - 1], [LARGEST - 1, LARGEST - 2]];
    assert_hull(&corners, &[corners[0], corners[2], corners[1]]);
}

#[test]
fn the_guess_is_squared_in_each_round() {
    for (h, rounds) in [(4, 1), (5, 2), (16, 2), (17, 3), (256, 3), (257, 4)] {
        let run = confirmed(&Scratch::new(), &format!("hull-chan --n 300 --family polygon --target {h}"));
        assert_eq!((number(&run["sizes"]["h"]), number(&run["counters"]["rounds"])), (h, rounds));
    }
}

#[test]
fn every_hull_agrees_with_the_reference() {
    let scratch = Scratch::new();
    for program in PROGRAMS {
        for family in FAMILIES {
            confirmed(&scratch, &format!("{program} --family {family} --n 150"));
        }
    }
}

#[test]
fn the_ideas_work_in_every_combination() {
    let scratch = Scratch::new();
    for ideas in 0..32 {
        let program = refined(|idea| (ideas >> (idea - 1)) & 1 == 1);
        confirmed(&scratch, &format!("{program} --family edges --n 300 --target 40 --seed {ideas}"));
    }
    confirmed(&scratch, "hull-chan-refined --set idea4=2 --family edges --n 300 --target 40");
}

#[test]
fn each_idea_saves_steps_on_its_own() {
    let steps_with = |only| steps(&format!("{} --family nested --n 4096 --target 512", refined(|idea| idea == only)));
    let plain = steps_with(0);
    for idea in 1..=5 {
        assert!(steps_with(idea) < plain, "Idea {idea}");
    }
}

#[test]
fn every_envelope_agrees_with_the_reference() {
    let scratch = Scratch::new();
    for family in ENVELOPE_FAMILIES {
        confirmed(&scratch, &format!("envelope-chan --family {family} --n 200"));
    }
}

#[test]
fn an_envelope_may_have_more_pieces_than_segments() {
    assert_envelope(&[[0, 1, 3, 1], [1, 0, 2, 0]], &[[0, 0, 1], [1, 1, 2], [0, 2, 3]]);
}

#[test]
fn upright_segments_have_no_piece() {
    assert_envelope(&[[1, 0, 1, 5]; 20], &[]);
}

#[test]
fn a_ray_stops_where_an_earlier_row_overlaps_it() {
    // The uprights put the two segments into different groups.
    let segments = [vec![[4, 0, 2, 0]], vec![[3, -1, 3, 1]; 8], vec![[0, 0, 6, 0]]].concat();
    let run = assert_envelope(&segments, &[[9, 0, 2], [0, 2, 4], [9, 4, 6]]);
    assert_eq!(number(&run["counters"]["rounds"]), 1);
}

#[test]
fn a_ray_passes_segments_that_only_touch_it() {
    let touching = (1..100).map(|i| [3 * i, 0, 3 * i + i % 2 * 2 - 1, 1]);
    let segments: Vec<_> = touching.chain([[0, 0, 300, 0]]).collect();
    let run = assert_envelope(&segments, &[[99, 0, 300]]);
    assert_eq!(number(&run["counters"]["rounds"]), 1);
}

#[test]
fn crossings_are_exact_for_the_largest_coordinates() {
    // Segments of nearly full width, which all cross near the origin.
    let segments: Vec<_> = (0..20)
        .map(|i| [i - LARGEST, (LARGEST - i * i) / (i % 5 + 1), LARGEST - 3 * i, -LARGEST / (i % 5 + 1)])
        .collect();
    assert!(number(&run_on("envelope-chan", &segments)["sizes"]["h"]) > 2);
}

#[test]
fn a_small_output_keeps_the_steps_for_each_row_level() {
    for program in ["hull-chan", "hull-chan-refined", "envelope-chan"] {
        let [small, large] = [256, 4096].map(|n| steps(&format!("{program} --family nested --target 4 --n {n}")) / n);
        assert!(10 * large <= 11 * small, "{program}: {small} and then {large}");
    }
}
