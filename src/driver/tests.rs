//! The families that are chosen to hurt, and floors, held against what is known of them by other means.

use std::collections::BTreeSet;

use super::{Compiled, Data, Generation, Overrides, find_problem, problem_names};
use crate::base::{Error, Source};
use crate::engine::{Options, Stop};
use crate::lang::catalog::{Embedded, Loader};
use crate::lang::{ProblemName, Unit};
use crate::machine::Kind;
use crate::problem::Judgement;

fn compile(text: &str) -> Compiled {
    let unit = Unit::parse(Source { name: "test.lks".to_owned(), text: text.to_owned() }, &Embedded);
    Compiled::new(unit, &Overrides::default(), &Embedded).unwrap_or_else(|error| panic!("{}", error.in_full()))
}

fn built_in(name: &str) -> Compiled {
    compile(&Embedded.programs().into_iter().find(|(own, _)| *own == name).unwrap().1.text)
}

fn generate(compiled: &Compiled, family: &str, sizes: &[u64], seed: u64) -> Result<Data, Error> {
    let generation = Generation { family: Some(family), sizes, ..Generation::default() };
    compiled.generate(generation, &Options { seed, max_steps: Some(u64::MAX), ..Options::default() }, &mut drop)
}

fn cells(compiled: &Compiled, family: &str, n: u64, seed: u64) -> Vec<i64> {
    generate(compiled, family, &[n], seed).unwrap().instance.tables.remove(0).cells
}

fn steps(compiled: &Compiled, family: &str, sizes: &[u64]) -> Option<u64> {
    let data = generate(compiled, family, sizes, 0).ok()?;
    Some(compiled.run(&data, &Options::default()).ok()?.counts.steps)
}

fn names(compiled: &Compiled) -> Vec<String> {
    compiled.hostile_families().into_iter().map(|family| family.name).collect()
}

const NO_PROBLEM: &str = "machine ram; input a: [int; n]; output x: int; fn main() { x = a[0]; }";

#[test]
fn every_built_in_program_is_right_on_every_hostile_family() {
    for (name, source) in Embedded.programs() {
        let compiled = compile(&source.text);
        let combined = compiled.patterns().into_iter().filter(|family| family.name.starts_with("ties+"));
        let some_patterns = compiled.patterns().into_iter().step_by(41);
        assert!(compiled.hostile_families().len() <= 10, "{name}");
        for family in compiled.hostile_families().into_iter().chain(combined).chain(some_patterns) {
            let Ok(data) = generate(&compiled, &family.name, &[11], 1) else { continue };
            let run = compiled.run(&data, &Options::default());
            let run = run.unwrap_or_else(|stop| panic!("{name} on {}: {stop:?}", family.name));
            assert_eq!(compiled.judge(&data, &run), Judgement::Agrees, "{name} on {}", family.name);
        }
    }
}

#[test]
fn changes_of_values_keep_the_order_and_reach_their_ranges() {
    let compiled = built_in("sum-pram");
    let own = cells(&compiled, "uniform", 50, 3);
    let changed = ["negative", "signed", "large", "large+negative"].map(|family| cells(&compiled, family, 50, 3));
    for image in &changed {
        assert!((0..50).all(|i| (0..50).all(|j| own[i].cmp(&own[j]) == image[i].cmp(&image[j]))));
    }
    let [negative, signed, large, far_below] = changed;
    assert!(negative.iter().all(|value| *value < 0));
    assert!(signed.iter().any(|value| *value < 0) && signed.iter().any(|value| *value > 0));
    assert!(large.iter().all(|value| *value > 1 << 32) && far_below.iter().any(|value| *value < -1 << 32));
    let total: i128 = cells(&compiled, "large", 1 << 18, 0).into_iter().map(i128::from).sum();
    assert!(total <= 1 << 56);
}

#[test]
fn a_product_gets_one_large_factor() {
    let tables = generate(&built_in("fir-systolic"), "large", &[20], 0).unwrap().instance.tables;
    assert!(tables[0].cells.iter().all(|sample| *sample > 1 << 32) && tables[1].cells.iter().all(|tap| tap.abs() <= 9));
}

#[test]
fn geometry_is_stretched_to_its_limit_and_keeps_its_shape() {
    let compiled = built_in("hull-graham");
    let [own, large] = ["edges", "edges+large"].map(|family| generate(&compiled, family, &[90], 2).unwrap().instance);
    assert_eq!(compiled.problem.sizes(&own), compiled.problem.sizes(&large));
    let coordinates = &large.tables[0].cells;
    assert!(coordinates.contains(&((1 << 62) - 1)) && coordinates.iter().any(|value| *value < -1 << 61));
}

#[test]
fn sparse_inputs_have_few_values_at_near_and_far_places() {
    let (compiled, mut counts, mut gaps) = (built_in("or-crcw"), BTreeSet::new(), BTreeSet::new());
    for seed in 0..400 {
        let bits = cells(&compiled, "sparse", 256, seed);
        let set: Vec<usize> = (0..256).filter(|at| bits[*at] == 1).collect();
        counts.insert(set.len());
        if let [first, second] = set[..] {
            gaps.insert((second - first).ilog2());
        }
    }
    assert_eq!(Vec::from_iter(counts), [1, 2, 3, 4, 5, 6]);
    assert_eq!(Vec::from_iter(gaps), [0, 1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn a_family_is_offered_only_where_it_can_be_valid_and_can_matter() {
    assert_eq!(names(&built_in("list-ranking")), [""; 0]);
    assert_eq!(names(&built_in("or-crcw")), ["sparse", "zeros", "sorted", "reversed", "equal"]);
    let merge = built_in("merge-crew");
    assert!(names(&merge).contains(&"large".to_owned()) && !names(&merge).contains(&"reversed".to_owned()));
    assert!(generate(&merge, "reversed", &[9], 0).is_err_and(|why| why.to_string().contains("ascending")));
    assert!(names(&compile("machine ram; input a: [int; 1 << 3 * n]; fn main() { }")).contains(&"signed".to_owned()));
    assert!(!names(&built_in("bitonic-pram")).contains(&"adversary".to_owned()));
    assert!(built_in("hull-graham").patterns().iter().all(|family| !family.name.starts_with("pattern")));
}

#[test]
fn without_a_problem_only_indices_are_promised() {
    let compiled = compile(NO_PROBLEM);
    let is_promised = |compiled, family: &str| generate(compiled, family, &[7], 0).unwrap().is_promised;
    assert!(compiled.problem.families().iter().all(|family| is_promised(&compiled, &family.name)));
    assert!(is_promised(&compiled, "pattern-falling") && is_promised(&compiled, "sparse"));
    assert!(!is_promised(&compiled, "signed") && !is_promised(&compiled, "pattern-first-high_rising-else-zero"));
    assert!(is_promised(&built_in("sum-pram"), "signed"));
}

#[test]
fn every_pattern_has_a_name_of_its_own_that_a_shell_leaves_alone() {
    let compiled = compile(NO_PROBLEM);
    let all: BTreeSet<String> = compiled.patterns().into_iter().map(|family| family.name).collect();
    assert_eq!(all.iter().filter(|name| name.starts_with("pattern-")).count(), 13 + 7 * 13 * 12);
    for name in &all {
        assert!(name.chars().all(|c| c.is_ascii_lowercase() || "-_+".contains(c)), "{name}");
        assert!(!name.starts_with("pattern-") || cells(&compiled, name, 5, 0) == cells(&compiled, name, 5, 1));
    }
    assert_eq!(cells(&compiled, "pattern-odd-high_rising-else-rising", 6, 0), [0, 7, 2, 9, 4, 11]);
    assert_eq!(cells(&compiled, "pattern-roots-minus_one-else-multiples", 9, 0), [-1, 9, 18, -1, 36, 45, -1, 63, 72]);
}

#[test]
fn a_pattern_makes_naive_string_matching_quadratic() {
    // It stops at the first match, and may look at every place since the text wraps around.
    let compiled = compile(
        "machine ram; input text: [int; n]; input word: [int; m]; output found: bool;
         fn main() { for i in 0..n {
             var j = 0;
             while j < m && text[(i + j) % n] == word[j] { j += 1; }
             if j == m { found = true; break; }
         } }",
    );
    let worst = compiled.patterns().iter().filter_map(|family| steps(&compiled, &family.name, &[32])).max().unwrap();
    // A letter that matches takes 10 steps.
    assert!(worst >= 10 * 32 * 31, "{worst}");
}

const PARTITION: &str = "solves sort; input a: [int; n]; output sorted: [int; n];
    fn split(low: int, high: int) -> int {
        let at = pivot(low, high);
        let value = sorted[at];
        sorted[at] = sorted[high];
        var end = low;
        for i in low..high {
            let other = sorted[i];
            if other < value { sorted[i] = sorted[end]; sorted[end] = other; end += 1; }
        }
        sorted[high] = sorted[end];
        sorted[end] = value;
        end
    }";
const RECURSIVE: &str = "
    fn sort(low: int, high: int) { if low < high { let at = split(low, high); sort(low, at - 1); sort(at + 1, high); } }
    fn work() { sort(0, n - 1); }";
const ITERATIVE: &str = "shared stack: [[int; 2]; n + 1];
    fn work() {
        stack[0] = [0, n - 1];
        var top = 1;
        while top > 0 {
            top -= 1;
            let range = stack[top];
            if range[0] < range[1] {
                let at = split(range[0], range[1]);
                stack[top] = [range[0], at - 1];
                stack[top + 1] = [at + 1, range[1]];
                top += 2;
            }
        }
    }";

#[test]
fn the_adversary_makes_every_quicksort_quadratic() {
    let median_of_three = "let middle = (low + high) / 2;
        let x = sorted[low]; let y = sorted[middle]; let z = sorted[high];
        let median = max(min(x, y), min(max(x, y), z));
        if median == x { low } else if median == y { middle } else { high }";
    let pivots = ["(low + high) / 2", "low + (low * 7919 + high * 104729) % 1009 % (high - low + 1)", median_of_three];
    let shapes = [("ram", RECURSIVE), ("ram", ITERATIVE), ("cores(2)", RECURSIVE), ("erew(2)", ITERATIVE)];
    for (pivot, (machine, driver)) in pivots.iter().flat_map(|pivot| shapes.map(|shape| (pivot, shape))) {
        let wait = if machine == "cores(2)" { "barrier();" } else { "" };
        let compiled = compile(&format!(
            "machine {machine}; {PARTITION} {driver} fn pivot(low: int, high: int) -> int {{ {pivot} }}
             fn main() {{ par i in 0..n {{ sorted[i] = a[i]; }} {wait} if id == 0 {{ work(); }} }}"
        ));
        let [small, large] = [128, 512].map(|n| steps(&compiled, "adversary", &[n]).unwrap());
        assert!(large > 12 * small && large > 512 * 512, "{machine}, {pivot}: {small} and {large}");
        assert!(steps(&compiled, "permutation", &[512]).unwrap() < large / 3);
        let mut values = cells(&compiled, "adversary", 128, 0);
        values.sort_unstable();
        assert_eq!(values, Vec::from_iter(0..128));
    }
}

#[test]
fn the_adversary_sees_a_comparison_in_the_sign_of_a_difference() {
    let worst = |test: &str| {
        let partition = PARTITION.replace("other < value", test);
        let text = format!(
            "machine ram; {partition} {RECURSIVE} fn pivot(low: int, high: int) -> int {{ (low + high) / 2 }}
             fn main() {{ for i in 0..n {{ sorted[i] = a[i]; }} work(); }}"
        );
        steps(&compile(&text), "adversary", &[256]).unwrap()
    };
    for test in ["other - value < 0", "value - other > 0"] {
        assert!(worst(test) > worst("other < value"), "{test}");
    }
}

#[test]
fn the_adversary_gives_up_on_a_program_that_never_ends() {
    for body in ["while a[0] != a[1] { }", "deeper(0);"] {
        let compiled = compile(&format!(
            "machine ram; input a: [int; n]; fn deeper(x: int) {{ if a[0] != a[1] {{ deeper(x); }} }} fn main() {{ {body} }}"
        ));
        let data = generate(&compiled, "adversary", &[8], 0).unwrap();
        let run = compiled.run(&data, &Options { max_steps: Some(10_000), ..Options::default() });
        assert!(matches!(run, Err(Stop::Fault(_))), "{body}");
    }
}

#[test]
fn a_floor_names_only_its_problems_sizes_and_gives_its_source() {
    let floors =
        |name: &str| find_problem(Some(&ProblemName::BuiltIn(name.to_owned())), "", &Embedded).unwrap().floors();
    for name in problem_names(&Embedded) {
        for floor in floors(name) {
            assert!(floor.source.ends_with('.') && floor.form.families.is_empty(), "{name}");
            assert!(floor.form.variables().iter().all(|size| ["n", "m", "k"].contains(&size.text.as_str())), "{name}");
        }
    }
    let on_steps = |name, machine| {
        let mut found = floors(name).into_iter().filter(|floor| floor.form.quantity.text == "steps");
        found.find(|floor| floor.machines.contains(&machine)).map(|floor| floor.form.bound_text)
    };
    // A concurrent write finds an OR at once, and a concurrent read is a broadcast.
    assert_eq!([on_steps("or", Kind::Crew), on_steps("or", Kind::CrcwCommon)], [Some("log(n)".to_owned()), None]);
    assert_eq!(
        [on_steps("broadcast", Kind::Erew), on_steps("broadcast", Kind::Crew)],
        [Some("log(n)".to_owned()), None]
    );
}
