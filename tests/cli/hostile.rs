//! Families that are chosen to hurt, on problems of a user's own, and floors in a problem's file.

use crate::Scratch;

const COPY: &str = "machine ram; input a: [int; n]; output b: [int; n]; fn main() { for i in 0..n { b[i] = a[i]; } }";
const RISING: &str = "fn generate_uniform() { for i in 0..n { a[i] = i; } }";

fn with_problem(problem: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("problem.lks", problem).write("copy.lks", format!("solves \"problem.lks\"; {COPY}"));
    scratch
}

#[test]
fn a_problem_with_generators_and_no_validate_gets_no_other_inputs() {
    let scratch = with_problem(&format!("{COPY} {RISING}"));
    for family in ["reversed", "negative", "pattern-zero"] {
        assert!(scratch.expect(2, &format!("run copy.lks --family {family}")).stderr.contains("no `validate`"));
    }
    let scratch = with_problem(&format!("{COPY} {RISING} fn validate() {{}}"));
    assert_eq!(scratch.ask("run copy.lks --n 3 --family reversed+negative")["outputs"]["b"].to_string(), "[-1,-2,-3]");
}

#[test]
fn a_stated_range_is_kept() {
    let range = "fn validate() { for i in 0..n { assert(0 <= a[i] && a[i] <= 2_000_000, \"out of range\"); } }";
    let scratch = with_problem(&format!("{COPY} {range}"));
    assert_eq!(scratch.ask("run copy.lks --n 2 --family sorted+large")["outputs"]["b"].to_string(), "[500000,1000000]");
    assert!(scratch.expect(2, "run copy.lks --family signed").stderr.contains("out of range"));
}

#[test]
fn rows_on_which_the_reference_faults_or_never_ends_are_no_input() {
    for (body, cause) in [("b[a[0]] = 1;", "has 64 elements"), ("while a[0] < 0 { }", "steps")] {
        let scratch =
            with_problem(&format!("machine ram; input a: [int; n]; output b: [int; n]; fn main() {{ {body} }}"));
        let said = scratch.expect(2, "run copy.lks --family negative").stderr;
        assert!(said.contains("no input of the problem") && said.contains(cause), "{said}");
    }
}

#[test]
fn a_problems_own_family_keeps_its_name() {
    let scratch = with_problem(&format!("{COPY} fn generate_large() {{ a[0] = 77; }} fn validate() {{}}"));
    assert_eq!(scratch.ask("run copy.lks --n 1 --family large")["outputs"]["b"][0], 77);
}

#[test]
fn an_unknown_family_lists_the_hostile_ones_briefly() {
    let said = Scratch::new().expect(2, "run sum-pram --family nasty").stderr;
    assert!(["uniform", "negative", "sparse", "pattern-"].iter().all(|name| said.contains(name)), "{said}");
    assert!(said.lines().count() < 20 && !said.contains("lowest_wins"), "{said}");
}

#[test]
fn the_chosen_writer_wins_in_every_engine_and_in_replay() {
    let scratch = Scratch::new();
    scratch.write(
        "last.lks",
        "machine crcw_arbitrary(n); output won: [int; 40]; fn main() { for i in 0..40 { won[i] = id; } }",
    );
    for (family, wanted) in
        [("lowest_wins", vec![0]), ("sorted+highest_wins", vec![599]), ("either_end_wins", vec![0, 599])]
    {
        let [reference, fast] = ["reference", "fast"]
            .map(|engine| scratch.ask(&format!("run last.lks --n 600 --family {family} --engine {engine}")));
        assert_eq!(reference["outputs"], fast["outputs"]);
        let mut winners: Vec<u64> = serde_json::from_value(fast["outputs"]["won"].clone()).unwrap();
        winners.sort_unstable();
        winners.dedup();
        assert_eq!(winners, wanted);
        scratch.expect(0, &format!("run last.lks --n 5 --family {family} --trace run.ron"));
        scratch.expect(0, "replay run.ron");
    }
    assert!(scratch.expect(2, "run sum-pram --family lowest_wins").stderr.contains("crcw_arbitrary"));
}

#[test]
fn a_wrong_floor_is_explained() {
    for (floor, said) in [
        ("steps = O(n)", "needs `Omega`"),
        ("steps = Omega(n) on pram", "there is no machine `pram`"),
        ("mean steps = Omega(n)", "worst case"),
        ("steps = Omega(k)", "there is no variable `k`"),
        ("swaps = Omega(n)", "there is no quantity `swaps`"),
    ] {
        let scratch = with_problem(&format!("floor {floor};\n{COPY}"));
        let found = scratch.expect(2, "run copy.lks").stderr;
        assert!(found.contains(said) && found.contains("problem.lks:1"), "{found}");
    }
}

#[test]
fn floor_is_still_a_name() {
    let scratch = Scratch::new();
    let text = "machine ram; output x: int; const floor = 7; fn floor(floor: int) -> int { floor / 2 }
        fn main() { for floor in 0..1 { } var floor = floor(floor);\nfloor += 1; x = floor; }";
    assert_eq!(scratch.write("a.lks", text).ask("run a.lks")["outputs"]["x"], 4);
}
