//! Sizes belong to the problem, whatever a program calls them.

use serde_json::Value;

use crate::{Done, Scratch};

/// It has no answer to give, so a program is free to spend its steps.
const TWO_LISTS: &str = "machine ram; input a: [int; n]; input b: [int; m]; output x: int; fn main() { }";

fn with_program(declarations: &str, body: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("two.lks", TWO_LISTS);
    scratch.write("mine.lks", format!("machine ram; {declarations} output x: int; fn main() {{ {body} }}"));
    scratch
}

fn verify(scratch: &Scratch, problem: &str, claim: &str) -> Done {
    scratch.call(&["verify", "mine.lks", "--solves", problem, "--claim", claim, "--json"])
}

/// The steps of `for i in 0..rounds { }`.
fn of_loop(rounds: u64) -> u64 {
    2 * rounds + 2
}

#[test]
fn a_generator_sees_every_size() {
    let scratch = with_program("input a: [int; n]; input b: [int; m];", "assert(a[n - 1] == m && b[m - 1] == n);");
    scratch.write("two.lks", format!("{TWO_LISTS} fn generate_uniform() {{ a[n - 1] = m; b[m - 1] = n; }}"));
    let run = scratch.ask("run mine.lks --solves two.lks --n 4 --set m=9");
    assert_eq!((&run["n"], &run["sizes"]["m"]), (&4.into(), &9.into()));
}

#[test]
fn lengths_are_matched_by_their_inputs() {
    for declarations in [
        "input a: [int; n]; input b: [int; m];",
        "input a: [int; m]; input b: [int; n];",
        "input b: [int; first]; input a: [int; second];",
        "input a: [int; k]; input b: [int; n + 1];",
    ] {
        let scratch = with_program(declarations, "for i in 0..len(b) { }");
        for command in ["run", "count"] {
            let done = scratch.ask(&format!("{command} mine.lks --solves two.lks --n 3 --set m=50"));
            assert_eq!(done["steps"], of_loop(50), "{command}: {declarations}");
        }
        assert_eq!(verify(&scratch, "two.lks", "steps = O(log(n) + m)").status, 0, "{declarations}");
        assert_eq!(verify(&scratch, "two.lks", "steps = O(n + log(m))").status, 1, "{declarations}");
    }
}

#[test]
fn a_program_with_one_length_for_two_inputs_does_not_fit_unequal_ones() {
    let scratch = with_program("input a: [int; n]; input b: [int; n];", "");
    let said = scratch.expect(2, "run mine.lks --solves two.lks --n 3 --set m=5").stderr;
    assert!(said.contains("5 rows were given for `b`"), "{said}");
    assert_ne!(verify(&scratch, "two.lks", "steps = O(n + m)").status, 0);
}

/// The arguments that repeat the failure of the only claim.
fn repeat(verified: &Value) -> String {
    let words: Vec<String> = serde_json::from_value(verified["claims"][0]["repeat"].clone()).unwrap();
    words.join(" ")
}

#[test]
fn a_programs_own_claims_keep_its_names() {
    let swapped = "solves \"two.lks\"; input a: [int; m]; input b: [int; n]; claim steps = O(n + log(m));";
    with_program(swapped, "for i in 0..len(b) { }").expect(0, "verify mine.lks");

    let scratch = with_program(swapped, "assert(len(b) < 4 * len(a));");
    let arguments = repeat(&scratch.expect(1, "verify mine.lks --json").json());
    scratch.expect(1, &format!("run mine.lks {arguments}"));
}

#[test]
fn a_claim_may_use_the_programs_name_for_a_length_unless_that_mixes_two_meanings() {
    let scratch = with_program("input a: [int; n]; input b: [int; k];", "for i in 0..k { }");
    assert_eq!(verify(&scratch, "two.lks", "steps = O(log(n) + k)").status, 0);
    assert_eq!(scratch.ask("run mine.lks --solves two.lks --n 3 --set k=50")["steps"], of_loop(50));
    let scratch = with_program("input a: [int; k]; input b: [int; n];", "");
    assert!(verify(&scratch, "two.lks", "steps = O(n + k)").stderr.contains("mix"));
}

#[test]
fn a_name_that_could_mean_two_things_is_refused() {
    for (declaration, claim) in [
        ("counter m;", "steps = O(n + m)"),
        ("param m = 1;", "steps = O(n)"),
        ("counter n;", "steps = O(1)"),
        ("counter period;", "period = O(1)"),
        ("counter steps;", "work = O(steps)"),
        ("counter k;", "steps = O(n * k)"),
    ] {
        let scratch = with_program(&format!("input a: [int; one]; input b: [int; other]; {declaration}"), "");
        scratch.write("two.lks", format!("param k = 2; {TWO_LISTS}"));
        let done = verify(&scratch, "two.lks", claim);
        assert!(done.status == 2 && done.stderr.contains("could mean this"), "{declaration}: {}", done.stderr);
    }
}

#[test]
fn a_program_cannot_choose_an_easier_problem() {
    // It is right only for its own k, and for that it has nothing to do.
    let scratch = with_program("param k = 0; input a: [int; n];", "");
    scratch.write("some.lks", "machine ram; param k = 3; input a: [int; n]; output x: int; fn main() { x = k; }");
    let done = verify(&scratch, "some.lks", "steps = O(1)");
    assert_eq!(done.status, 1);
    scratch.expect(1, &format!("run mine.lks {}", repeat(&done.json())));
    scratch.expect(0, "verify mine.lks --solves some.lks --set k=0 --claim steps=O(1)");

    let scratch = with_program("param k = 0; input points: [[int; 2]; n]; output layer: [int; n];", "");
    assert_eq!(verify(&scratch, "layers", "steps = O(1)").status, 1);

    let scratch = with_program("input points: [[int; 1]; n]; output ecdf: [int; n];", "");
    assert!(verify(&scratch, "ecdf", "steps = O(1)").stderr.contains("at least 2 coordinates"));
    let scratch = with_program("param d = 2; input points: [[int; 2]; n]; output ecdf: [int; n];", "");
    assert!(verify(&scratch, "ecdf", "steps = O(d)").stderr.contains("number of coordinates"));
}

#[test]
fn a_model_must_call_its_lengths_what_the_problem_does() {
    let swapped = "solves \"two.lks\"; input a: [int; m]; input b: [int; n]; claim steps = O(n + log(m));";
    let said = with_program(swapped, "").expect(2, "grade mine.lks mine.lks").stderr;
    assert!(said.contains("not that size of the problem"), "{said}");
}

#[test]
fn a_size_is_set_only_where_an_input_is_generated() {
    let scratch = Scratch::new();
    scratch.write("a.txt", "1\n2\n");
    for (line, said) in [
        ("run merge-crew --set m=0", "a size is a whole number"),
        ("run merge-crew --set m=2.5", "a size is a whole number"),
        ("run merge-crew a.txt a.txt --set m=2", "a file is given"),
        ("verify merge-crew --set m=2", "makes its own inputs"),
        ("run sum-pram --set m=2", "no parameter `m`"),
    ] {
        assert!(scratch.expect(2, line).stderr.contains(said), "{line}");
    }
}
