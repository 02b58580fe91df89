//! Gift wrapping and Chan's algorithm in three dimensions.

use serde_json::{Value, json};

use crate::Scratch;
use crate::depth::{confirmed, number, table};

const PROGRAMS: [&str; 2] = ["hull3-wrap", "hull3-chan"];
const FAMILIES: [&str; 11] =
    ["uniform", "polytope", "nested", "prism", "cone", "coplanar", "sphere", "ties", "grid", "collinear", "equal"];

/// Wraps the hull with groups of m points, and compares every query with a scan of its group. A wrong answer from one
/// group would seldom show in the hull.
const AUDIT: &str = r#"
machine ram;
solves hull3;
use lib::geometry;
use lib::hull3::answer;
use lib::hull3::edges;
use lib::hull3::first_hinge;
use lib::hull3::groups;
use lib::hull3::hierarchy;
use lib::hull3::hinge;
use lib::hull3::tangent;
param m = 4;
param scan = 1;
input points: [Point3; n];
shared hierarchies: [Hierarchy; n];
counter levels;

fn audited(group: int, e: Hinge) -> Point3 {
    var q: Point3;
    phase "query" {
        q = tangent(hierarchies[group], e);
    }
    if scan == 1 {
        assert(q == wrap(e, min(m, n - group * m), |i| points[group * m + i]), "the scan finds another point");
    }
    q
}

fn main() {
    let first = first_hinge(points);
    if !has_facet(first) {
        emit_segment(first.a, first.b);
        return;
    }
    let groups = (n + m - 1) / m;
    for i in 0..groups {
        hierarchies[i] = preprocess(points, i * m, min(i * m + m, n));
        levels += hierarchies[i].levels;
    }
    start_from(first);
    while !queue_is_empty() {
        let e = take_from_queue();
        add_edges(e, wrap(e, groups, |i| audited(i, e)));
    }
    emit_hull(first);
}
"#;

/// Both programs must find the reference's hull, with so many vertices and facets.
#[track_caller]
fn assert_hull(points: &[[i64; 3]], vertices: usize, facets: usize) {
    let scratch = Scratch::new();
    scratch.write("points.csv", table(points));
    for program in PROGRAMS {
        let outputs = &confirmed(&scratch, &format!("{program} points.csv"))["outputs"];
        let count = |name: &str| outputs[name].as_array().unwrap().len();
        assert_eq!((count("vertices"), count("facets")), (vertices, facets), "{program} on {points:?}");
    }
}

fn lattice(sides: [i64; 3]) -> Vec<[i64; 3]> {
    let [a, b, c] = sides;
    (0..a * b * c).map(|i| [i % a, i / a % b, i / (a * b)]).collect()
}

fn phase_steps(run: &Value, name: &str) -> i64 {
    number(&run["phases"].as_array().unwrap().iter().find(|phase| phase["name"] == name).unwrap()["steps"])
}

#[test]
fn a_tetrahedron_is_complete_after_the_last_round() {
    let scratch = Scratch::new();
    scratch.write("points.csv", table(&[[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]]));
    let run = confirmed(&scratch, "hull3-chan points.csv --max-steps 100000");
    assert_eq!(run["outputs"]["vertices"], json!([[0, 0, 0], [0, 0, 1], [0, 1, 0], [1, 0, 0]]));
    assert_eq!(run["counters"]["queries"], 12, "one for each directed edge");
}

#[test]
fn only_extreme_points_are_vertices_and_facets_are_whole() {
    assert_hull(&lattice([4, 3, 5]), 8, 6);
    assert_hull(&lattice([2, 2, 2]).repeat(5), 8, 6);
}

#[test]
fn a_flat_input_has_a_facet_on_each_side() {
    for sides in [[1, 5, 4], [5, 1, 4], [5, 4, 1]] {
        assert_hull(&lattice(sides), 4, 2);
    }
    assert_hull(&[[0, 0, 0], [1, 1, 1], [2, 2, 2], [1, 1, 0]], 3, 2);
}

#[test]
fn a_line_or_a_point_has_no_facet() {
    for sides in [[1, 1, 6], [1, 6, 1], [6, 1, 1]] {
        assert_hull(&lattice(sides), 2, 0);
    }
    assert_hull(&[[3, 1, 4]], 1, 0);
    assert_hull(&[[3, 1, 4]; 9], 1, 0);
}

#[test]
fn predicates_are_exact_at_the_largest_coordinates() {
    let far = (1 << 62) - 2;
    let mut cube: Vec<_> = lattice([3, 3, 3]).iter().map(|point| point.map(|c| (c - 1) * far)).collect();
    assert_hull(&cube, 8, 6);
    cube.push([1, 0, far + 1]);
    assert_hull(&cube, 9, 9);
    let tilted: Vec<_> = lattice([3, 3, 1]).iter().map(|&[x, y, _]| [x - 1, y - 1, 1 - x].map(|c| c * far)).collect();
    assert_hull(&tilted, 4, 2);
}

#[test]
fn every_family_gives_the_reference_hull() {
    let scratch = Scratch::new();
    for family in FAMILIES {
        for program in PROGRAMS {
            for n in [5, 37] {
                confirmed(&scratch, &format!("{program} --family {family} --n {n} --seed {n}"));
            }
        }
    }
}

#[test]
fn a_query_agrees_with_a_scan_of_its_group() {
    let scratch = Scratch::new();
    scratch.write("audit.lks", AUDIT);
    for family in ["nested", "prism", "cone", "coplanar", "ties", "grid"] {
        for m in [7, 50] {
            confirmed(&scratch, &format!("audit.lks --family {family} --n 100 --seed {m} --set m={m}"));
        }
    }
}

/// Hulls with about n vertices, where nearly every query meets a tie or a vertex of high degree.
fn degenerate_hulls(n: i64) -> [(&'static str, Vec<[i64; 3]>); 4] {
    let parabola = |count: i64, z: i64| (0..count).map(move |i| [i, i * i, z]);
    let side = n.isqrt();
    [
        ("flat", parabola(n, 0).collect()),
        ("prism", parabola(n / 2, 0).chain(parabola(n / 2, 1)).collect()),
        ("pyramid", parabola(n - 1, 0).chain([[1, 2, 1]]).collect()),
        ("bowl", lattice([side, side, 1]).iter().map(|&[x, y, _]| [x, y, x * x + y * y]).collect()),
    ]
}

#[test]
fn a_query_takes_logarithmic_steps_under_ties() {
    let scratch = Scratch::new();
    scratch.write("audit.lks", AUDIT);
    let steps_per_query = |points: &[[i64; 3]]| {
        let m = points.len();
        scratch.write("points.csv", table(points));
        let run = confirmed(&scratch, &format!("audit.lks points.csv --set m={m} --set scan=0"));
        // With the assertion in `tangent`, this bounds the worst query as well as the mean.
        assert!(number(&run["counters"]["levels"]) <= 3 * i64::from(m.ilog2()), "{}", run["counters"]);
        phase_steps(&run, "query") / number(&run["counters"]["queries"])
    };
    for ((name, small), (_, large)) in degenerate_hulls(64).into_iter().zip(degenerate_hulls(1024)) {
        let (small, large) = (steps_per_query(&small), steps_per_query(&large));
        // The logarithm grows 1.67 times, its square 2.78 times, and a scan 16 times.
        assert!(2 * large < 5 * small, "{name}: {small} steps at m = 64, and {large} at m = 1024");
    }
}
