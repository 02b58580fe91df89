//! Rings, tori, hypercubes and systolic grids: their rules, and their programs against sums worked out here.

use std::path::Path;

use serde_json::{Value, json};

use crate::Scratch;

type Matrix = Vec<Vec<i64>>;

fn table(matrix: &Matrix) -> String {
    matrix.iter().map(|row| row.iter().map(i64::to_string).collect::<Vec<_>>().join(" ") + "\n").collect()
}

/// Writes a random matrix to the file `name`.
fn write_matrix(scratch: &Scratch, chance: &mut fastrand::Rng, name: &str, [rows, columns]: [usize; 2]) -> Matrix {
    let matrix = (0..rows).map(|_| (0..columns).map(|_| chance.i64(-99..=99)).collect()).collect();
    scratch.write(name, table(&matrix));
    matrix
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let entry = |row: &[i64], j: usize| row.iter().zip(b).map(|(x, other)| x * other[j]).sum();
    a.iter().map(|row| (0..b[0].len()).map(|j| entry(row, j)).collect()).collect()
}

#[test]
fn the_products_take_any_shapes_that_fit() {
    let (scratch, mut chance) = (Scratch::new(), fastrand::Rng::with_seed(1));
    for [n, m, k] in [[1, 1, 1], [1, 5, 1], [4, 1, 3], [1, 2, 6], [7, 3, 1], [3, 9, 5], [6, 6, 6]] {
        let a = write_matrix(&scratch, &mut chance, "a.txt", [n, m]);
        let b = write_matrix(&scratch, &mut chance, "b.txt", [m, k]);
        let x = write_matrix(&scratch, &mut chance, "x.txt", [m, 1]);
        for name in ["matmul-systolic", "matmul-weights-systolic", "cannon-torus"] {
            let run = scratch.ask(&format!("run {name} a.txt b.txt"));
            assert_eq!(run["outputs"]["c"], json!(product(&a, &b)), "{name} on {n} x {m} x {k}");
            assert_eq!(run["reference"]["verdict"], "agrees");
        }
        let run = scratch.ask("run matvec-systolic a.txt x.txt");
        assert_eq!(run["outputs"]["y"], json!(product(&a, &x).concat()), "{n} x {m}");
    }
}

#[test]
fn shapes_that_do_not_fit_are_both_named() {
    let scratch = Scratch::new();
    scratch.write("a.txt", "1 2 3\n4 5 6\n").write("b.txt", "1 2\n3 4\n").write("x.txt", "1\n2\n");
    for name in ["matmul-systolic", "matmul-weights-systolic", "cannon-torus"] {
        let message = scratch.expect(2, &format!("run {name} a.txt b.txt")).stderr;
        assert!(message.contains("`a` has 2 x 3 elements and `b` has 2 x 2 elements"), "{message}");
    }
    let message = scratch.expect(2, "run matvec-systolic a.txt x.txt").stderr;
    assert!(message.contains("`a` has 2 x 3 elements and `x` has 2 elements"), "{message}");
}

#[test]
fn the_products_take_the_textbooks_beats_and_need_them_all() {
    let scratch = Scratch::new();
    for n in [1, 2, 5, 12] {
        let beats = |name: &str| scratch.ask(&format!("run {name} --n {n}"))["counters"]["beats"].clone();
        assert_eq!(beats("matmul-systolic"), 3 * n - 2);
        assert_eq!(beats("matvec-systolic"), 2 * n - 1);
        // n - 1 more, in which the rows of `b` turn into the columns.
        assert_eq!(beats("matmul-weights-systolic"), 4 * n - 3);
    }
    let hasty = scratch.expect(0, "show matmul-systolic").stdout.replace("0..n + m + k - 2", "0..n + m + k - 3");
    scratch.write("hasty.lks", hasty).write("ones.txt", "1 1 1\n1 1 1\n1 1 1\n");
    let message = scratch.expect(1, "run hasty.lks ones.txt ones.txt").stderr;
    assert!(message.contains("`c[2][2]` is 2, but the reference gives 3"), "{message}");
}

#[test]
fn sums_and_sorts_work_at_every_size() {
    let (scratch, mut chance) = (Scratch::new(), fastrand::Rng::with_seed(2));
    for n in [1, 2, 3, 4, 6, 13, 32, 33] {
        let mut a = write_matrix(&scratch, &mut chance, "a.txt", [n, 1]).concat();
        let output = |name: &str, output: &str| scratch.ask(&format!("run {name} a.txt"))["outputs"][output].clone();
        let prefixes: Vec<i64> = (1..=n).map(|end| a[..end].iter().sum()).collect();
        assert_eq!(output("sum-ring", "total"), prefixes[n - 1]);
        assert_eq!(output("prefix-hypercube", "sum"), json!(prefixes));
        a.sort_unstable();
        assert_eq!(output("bitonic-hypercube", "sorted"), json!(a));
    }
}

#[test]
fn the_transform_turns_a_convolution_into_products() {
    const PRIME: i64 = 15 * (1 << 27) + 1;
    let scratch = Scratch::new();
    let transform = |numbers: &[i64]| -> Vec<i64> {
        scratch.write("a.txt", table(&numbers.iter().map(|number| vec![*number]).collect()));
        let run = scratch.ask("run fft-hypercube a.txt");
        assert_eq!(run["reference"]["verdict"], "agrees");
        serde_json::from_value(run["outputs"]["spectrum"].clone()).unwrap()
    };
    // (1 + 2x - 3x²)(4 + 5x³) = 4 + 8x - 12x² + 5x³ + 10x⁴ - 15x⁵, and each is filled up to 8 points.
    let (a, b) = (transform(&[1, 2, -3, 0, 0]), transform(&[4, 0, 0, 5, 0, 0, 0, 0]));
    let products: Vec<i64> = a.iter().zip(&b).map(|(a, b)| a * b % PRIME).collect();
    assert_eq!(transform(&[4, 8, -12, 5, 10, -15]), products);
    // The transform of x is the powers of ω, and half way round lies -1.
    assert_eq!(transform(&[0, 1, 0, 0, 0])[4], PRIME - 1);
    assert_eq!(transform(&[i64::MIN]), [i64::MIN.rem_euclid(PRIME)]);
}

#[test]
fn the_manuals_table_of_sorts_is_true() {
    let scratch = Scratch::new();
    let page = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/machines.md")).unwrap();
    let mut sorts = 0;
    for line in page.lines().filter(|line| line.contains("`Theta(")) {
        let cells: Vec<String> = line.split('|').map(|cell| cell.trim().replace(['`', ','], "")).collect();
        let [_, machine, _, _, sort, order, steps, transfers, _] = &cells[..] else { panic!("{line}") };
        let run = scratch.ask(&format!("run {sort} --machine {machine} --n 1024"));
        assert_eq!([&run["steps"].to_string(), &run["transfers"].to_string()], [steps, transfers], "{line}");
        let verified = scratch.ask(&format!("verify {sort} --machine {machine} --claim steps={order}"));
        let claim = &verified["claims"][0];
        assert!(claim["verdict"] == "holds" && claim["proof"].is_object(), "{line}\n{claim}");
        sorts += 1;
    }
    assert_eq!(sorts, 4);
}

/// What each processor of a machine hears over a link, when all send their own number.
fn heard(scratch: &Scratch, machine: &str, link: &str) -> Value {
    let main = format!("fn main() {{ let x = id; o[id] = {link}; }}");
    scratch.write("p.lks", format!("machine {machine}; output o: [int; processors]; {main}"));
    scratch.ask("run p.lks")["outputs"]["o"].clone()
}

#[test]
fn links_wrap_or_cross_a_bit() {
    let scratch = Scratch::new();
    assert_eq!(heard(&scratch, "ring(5)", "left(x, -1)"), json!([4, 0, 1, 2, 3]));
    assert_eq!(heard(&scratch, "ring(1)", "right(x, -1)"), json!([0]));
    assert_eq!(
        heard(&scratch, "torus(9)", "east(x, -1)"),
        json!([1, 2, 3, 0, 5, 6, 7, 4, 9, 10, 11, 8, 13, 14, 15, 12])
    );
    assert_eq!(heard(&scratch, "torus(4)", "north(x, -1)"), json!([2, 3, 0, 1]));
    assert_eq!(heard(&scratch, "hypercube(5)", "across(x, 1)"), json!([2, 3, 0, 1, 6, 7, 4, 5]));
}

#[test]
fn a_bit_that_the_hypercube_lacks_gives_no_run_and_no_count() {
    let scratch = Scratch::new();
    for (test, bit) in [("true", "3"), ("true", "-1"), ("true", "64"), ("id > 6", "3")] {
        scratch.write(
            "p.lks",
            format!("machine hypercube(n); fn main() {{ var x = id; if {test} {{ x = across(x, {bit}); }} }}"),
        );
        let fault = scratch.expect(1, "run p.lks --n 8 --json").json()["fault"].clone();
        assert!(
            fault["kind"] == "out_of_bounds" && fault["message"].to_string().contains(&format!("bit {bit}")),
            "{fault}"
        );
        let counted = scratch.call(&["count", "p.lks", "--n", "8"]);
        assert!(counted.status != 0 && counted.stderr.contains("faults here"), "{}", counted.stderr);
    }
    // In the last of these, nobody on a smaller machine crosses the bit.
    assert_eq!(scratch.ask("count p.lks --n 4")["steps"], scratch.ask("run p.lks --n 4")["steps"]);
}

#[test]
fn each_side_has_its_own_streams() {
    let scratch = Scratch::new();
    scratch.write("a.txt", "1 2 3\n4 5 6\n");
    // On 3 x 4 cells, each cell that has a stream passes two elements on, and counts its own number.
    for (side, cells, sum, copy) in [
        ("west", "col == 0 && row < 2", 4, json!([[1, 2, 0], [4, 5, 0]])),
        ("east", "col == 3 && row < 2", 3 + 7, json!([[1, 2, 0], [4, 5, 0]])),
        ("north", "row == 0 && col < 3", 1 + 2, json!([[1, 2, 3], [4, 5, 6]])),
        ("south", "row == 2 && col < 3", 8 + 9 + 10, json!([[1, 2, 3], [4, 5, 6]])),
    ] {
        let write = |cells: &str, times: u32| {
            let head = format!("input a: [[int; 3]; 2] from {side}; output o: [[int; 3]; 2] to {side}; counter ids;");
            let main = format!("if {cells} {{ ids += id; for i in 0..{times} {{ emit(o, take(a)); }} }}");
            scratch.write("p.lks", format!("machine systolic_grid(3, 4); {head} fn main() {{ {main} }}"));
        };
        write(cells, 2);
        let run = scratch.ask("run p.lks a.txt");
        assert_eq!((&run["outputs"]["o"], &run["counters"]["ids"]), (&copy, &json!(sum)), "{side}");
        // A cell inside, one whose row or column the matrix lacks, and one element too many.
        for (cells, times, kind) in
            [("id == 5", 1, "not_local"), ("id == 11", 1, "not_local"), (cells, 4, "out_of_bounds")]
        {
            write(cells, times);
            assert_eq!(
                scratch.expect(1, "run p.lks a.txt --trace t.ron --json").json()["fault"]["kind"],
                kind,
                "{side}"
            );
            assert_eq!(scratch.expect(1, "replay t.ron --json").json()["fault"]["kind"], kind, "{side}");
        }
    }
}

#[test]
fn replay_notices_another_network_or_another_side() {
    let scratch = Scratch::new();
    for (program, from, to) in [
        ("cannon-torus --n 4", "machine: \"torus\"", "machine: \"mesh\""),
        ("prefix-hypercube --n 4", "machine: \"hypercube\"", "machine: \"ring\""),
        ("matmul-systolic --n 2", "side: Some(West)", "side: Some(East)"),
        ("matmul-systolic --n 2", "columns: Some(2)", "columns: Some(4)"),
    ] {
        scratch.expect(0, &format!("run {program} --trace t.ron"));
        let trace = scratch.read("t.ron");
        assert!(trace.contains(from), "{program}: {from}");
        scratch.write("t.ron", trace.replacen(from, to, 1));
        assert_ne!(scratch.call(&["replay", "t.ron"]).status, 0, "{program}: {to}");
    }
}

#[test]
fn a_program_may_keep_the_new_words_for_itself() {
    let scratch = Scratch::new();
    let text = "machine ram; input from: [int; n]; output to: int; fn across(ring: int) -> int { ring + 1 }
        fn main() { let torus = from[0]; let hypercube = across(torus); to = hypercube; }";
    assert_eq!(scratch.write("p.lks", text).write("a.txt", "41\n").ask("run p.lks a.txt")["outputs"]["to"], 42);
}

#[test]
fn a_bound_in_three_sizes_is_proved_only_if_it_holds_where_some_are_small() {
    let scratch = Scratch::new();
    let judged = |more: &str| {
        let head = "machine ram; input a: [int; n]; input b: [int; m]; input c: [int; k];";
        scratch.write("p.lks", format!("{head} fn main() {{ for i in 0..n + m + k {{}} {more} }}"));
        let done = scratch.call(&["verify", "p.lks", "--claim", "steps = O(n + m + k)"]);
        done.stdout.contains("holds, proved")
    };
    assert!(judged(""));
    assert!(!judged("if m == 1 { for i in 0..n * k {} }"));
    assert!(!judged("if n == 1 && k == 1 { for i in 0..m * m {} }"));
}
