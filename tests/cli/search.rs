//! `lockstep verify` as an opponent: programs that are wrong or slow only at some sizes, or on some inputs.

use serde_json::{Value, json};

use crate::Scratch;

const TREE: &str = "
    var left = n;
    while left > 1 { let kept = (left + 1) / 2; par i in kept..left { a[i - kept] += a[i]; } left = kept; }
    if id == 0 { total = a[0]; }";

fn sum(body: &str) -> String {
    format!("machine erew(n); input a: [int; n]; output total: int;\nfn main() {{\n{body}\n}}")
}

fn sequential(body: &str) -> String {
    format!("machine ram; input a: [int; n]; output x: int;\nfn main() {{\n{body}\n}}")
}

/// The scratch folder with the program as p.lks, and the judged claim.
#[track_caller]
fn judge(source: &str, flags: &str, claim: &str, status: i32) -> (Scratch, Value) {
    let scratch = Scratch::new();
    scratch.write("p.lks", source);
    let args = ["verify", "p.lks", "--json", "--claim", claim].into_iter().chain(flags.split_whitespace());
    let done = scratch.call(&args.collect::<Vec<_>>());
    assert_eq!(done.status, status, "{source}\n{}{}", done.json()["claims"][0]["reason"], done.stderr);
    (scratch, done.json()["claims"][0].clone())
}

/// The run that the verdict's `repeat` gives.
#[track_caller]
fn repeated((scratch, judged): &(Scratch, Value), status: i32) -> Value {
    let flags: Vec<_> = judged["repeat"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
    scratch.expect(status, &format!("run p.lks --json {}", flags.join(" "))).json()
}

#[track_caller]
fn assert_says(judged: &Value, part: &str) {
    assert!(judged["reason"].as_str().unwrap().contains(part), "{}", judged["reason"]);
}

#[test]
fn a_wrong_answer_is_found_at_its_least_size() {
    for (slip, least) in [
        ("if n % 7 == 5 && id == 4 { a[id] = 0; }", 5),
        ("if id == 3000 { a[id] = 0; }", 3001),
        ("if 3 * n == 2100 { return; }", 700),
        ("a[id] = max(a[id], 0);", 1),
        ("a[id] %= 1 << 32;", 1),
        ("if a[id] == 271828182 { a[id] = 0; }", 1),
    ] {
        let found = judge(&sum(&format!("{slip}{TREE}")), "--solves sum", "steps = O(log(n))", 1);
        assert_eq!(found.1["failure"], "wrong_answer", "{slip}");
        assert_eq!(repeated(&found, 1)["n"], least, "{slip}");
    }
}

#[test]
fn the_table_calls_a_wrong_answer_so_and_shows_its_input() {
    let scratch = Scratch::new();
    scratch.write("p.lks", sum("if id == 0 { total = a[0]; }"));
    let done = scratch.call(&["verify", "p.lks", "--solves", "sum", "--claim", "steps = O(n)"]);
    assert!(done.stdout.contains("wrong answer") && !done.stdout.contains("inconclusive"), "{}", done.stdout);
    assert!(done.stderr.contains("with --n 2 ") && done.stderr.contains("the input is a = ["), "{}", done.stderr);
}

#[test]
fn a_loop_that_never_ends_at_an_odd_size_is_found() {
    let found =
        judge(&sequential("var i = 0; while i != n + a[0] - a[0] { i = (i + 2) % 64; }"), "", "steps = O(n)", 1);
    assert_eq!(found.1["failure"], "step_limit");
    assert_says(&found.1, "--n 1 ");
}

#[test]
fn a_program_with_no_problem_need_not_work_at_odd_sizes() {
    let body = "for i in 0..1 << log2(n) { x += a[i] % 2; }";
    assert_says(&judge(&sequential(body), "", "steps = Theta(n)", 0).1, "it faults at n = 3");
    judge(&sum(&format!("assert(n & (n - 1) == 0);{TREE}")), "--solves sum", "steps = O(log(n))", 1);
}

#[test]
fn sizes_beside_the_powers_of_two_have_series_of_their_own() {
    let body = "var left = n - (1 << (log2(n + 1) - 1)); while left + a[0] - a[0] > 0 { left -= 1; }";
    assert_says(&judge(&sequential(body), "", "steps = O(log(n))", 1).1, "at n = 2^k - 1");
    let between = "let low = 1 << (log2(n + 1) - 1); for i in 0..min(n - low, 2 * low - n) { x += 1; }";
    let found = judge(&sequential(between), "", "steps = O(log(n))", 1);
    assert_says(&found.1, "at n = 3 * 2^k");
    assert_eq!(repeated(&found, 0)["n"], 768);
    let rare = "var power = 1; while power < n { power *= 3; } if power == n { for i in 0..n { x += 1; } }";
    assert_says(&judge(&sequential(rare), "", "steps = O(log(n))", 3).1, "no series went through");
}

#[test]
fn the_search_finds_the_quadratic_input_of_a_quicksort() {
    let source = "machine ram; input a: [int; n];
        fn sort(from: int, to: int) {
            if to - from < 2 { return; }
            let place = from + (31 * from + 17 * to) % (to - from);
            let pivot = a[place];
            var i = from;
            var j = to - 1;
            while i <= j {
                while a[i] < pivot { i += 1; }
                while a[j] > pivot { j -= 1; }
                if i <= j { let kept = a[i]; a[i] = a[j]; a[j] = kept; i += 1; j -= 1; }
            }
            sort(from, j + 1);
            sort(i, to);
        }
        fn main() { sort(0, n); }";
    let run = repeated(&judge(source, "", "steps = O(n * log(n))", 1), 0);
    let (n, steps) = (run["n"].as_u64().unwrap(), run["steps"].as_u64().unwrap());
    assert!(n >= 512 && steps > n * n / 8, "{steps} steps at n = {n}");
}

#[test]
fn a_pattern_makes_string_matching_quadratic() {
    let source = "machine ram; input text: [int; n]; input word: [int; m];
        fn main() { for i in 0..n - m + 1 { var j = 0; while j < m && text[i + j] == word[j] { j += 1; } if j == m { return; } } }";
    let (_, judged) = judge(source, "", "steps = O(n + m)", 1);
    assert_says(&judged, "m = n / 2");
}

#[test]
fn the_winner_of_a_write_is_chosen_to_hurt() {
    let source = "machine crcw_arbitrary(n); shared best: int;
        fn main() { var is_in = true; while is_in { best = id; is_in = id < best; } }";
    assert_says(&judge(source, "", "steps = O(log(n))", 1).1, "highest_wins");
}

#[test]
fn a_small_loop_cannot_hide_behind_a_large_one() {
    let body = "for i in 0..n { for round in 0..500 { if a[i] > round { x += 1; } } }
                for i in 0..n { var rest = a[i] % n; while rest > 0 { rest /= 2; } }";
    let scratch = Scratch::new();
    scratch.write("p.lks", sequential(body));
    let judged = &scratch.call(&["verify", "p.lks", "--json", "--claim", "steps = O(n)"]).json()["claims"][0];
    assert_ne!(judged["verdict"], "holds");
}

#[test]
fn a_square_cannot_hide_under_a_constant() {
    let body = "var k = 0; while k + a[0] - a[0] < 3000000 + n * n / 50 { k += 1; }";
    let scratch = Scratch::new();
    scratch.write("p.lks", sequential(body));
    assert_ne!(scratch.call(&["verify", "p.lks", "--claim", "steps = O(n)"]).status, 0);
}

#[test]
fn a_loop_that_no_run_reaches_leaves_the_claim_open_unless_it_is_proved() {
    let rare = |inner: &str| sequential(&format!("for i in 0..n {{ if a[i] - a[0] == 123456789 {{\n{inner} }} }}"));
    assert_says(&judge(&rare("for j in 0..n { x += 1; }"), "", "steps = O(n)", 3).1, "the loop at p.lks:4");
    judge(&rare("for j in 0..9 { x += 1; }"), "", "steps = O(n)", 0);
}

#[test]
fn only_sizes_past_the_last_threshold_are_judged() {
    let body = |limit| {
        sequential(&format!(
            "var rounds = if n <= {limit} {{ 1000 }} else {{ n }};
             for i in 0..n {{ var j = 0; while j + a[i] - a[i] < rounds {{ j += 1; }} }}"
        ))
    };
    judge(&body(200), "", "steps = O(n)", 1);
    assert_says(&judge(&body(100_000_000), "", "steps = O(n)", 3).1, "from n = 100000001 on");
    judge(&body(100_000_000), "", "steps = O(n) where n < 1000000", 0);
}

#[test]
fn giving_up_at_sizes_that_are_not_run_earns_no_bound() {
    let padded = "for round in 0..40 { if id + (1 << round) < n { a[id] += a[id + (1 << round)]; } }
                  for round in 0..log2(n) { }
                  if id == 0 { total = a[0]; }";
    for body in [padded.to_owned(), format!("if id > 1 << 33 {{ a[id] = 0; }}{TREE}")] {
        assert_says(&judge(&sum(&body), "--solves sum", "steps = O(log(n))", 3).1, "no answer was checked past");
    }
    judge(&sum("for i in 0..1000000000000 { }"), "--solves sum", "steps = O(n)", 1);
    judge(&sum("for i in 0..1000000000000 { }"), "", "steps = O(n)", 3);
}

#[test]
fn a_program_below_a_floor_does_not_pass() {
    let fixed = "for round in 0..50 { if id + (1 << round) < n { a[id] += a[id + (1 << round)]; } }
                 if id == 0 { total = a[0]; }";
    let (_, judged) = judge(&sum(fixed), "--solves sum", "steps = O(log(n))", 1);
    assert_eq!((&judged["failure"], &judged["repeat"]), (&json!("below_floor"), &Value::Null));
    assert_says(&judged, "Cook, Dwork and Reischuk");
    judge(&sum(fixed), "--solves sum", "steps = O(log(n)) where n <= 4096", 0);
}

#[test]
fn bounds_may_be_exponential_or_grow_like_log_star_or_have_any_power() {
    let recursive =
        |calls: &str| format!("machine ram; fn go(m: int) {{ if m > 1 {{ {calls} }} }} fn main() {{ go(n); }}");
    let thrice = recursive("for i in 0..m { } go(m / 2); go(m / 2); go(m / 2);");
    assert_eq!(judge(&thrice, "", "steps = O(n^1.58)", 1).1["fits"], "Theta(n^log(3))");
    judge(&thrice, "", "steps = Theta(n^log(3))", 0);
    let twice = recursive("go(m - 1); go(m - 1);");
    assert_eq!(judge(&twice, "", "steps = O(n^9)", 1).1["fits"], "Theta(2^n)");
    judge(&twice, "", "steps = Theta(2^n)", 0);
    judge(&recursive("go(m - 1); go(m - 2);"), "", "steps = O(2^n)", 0);
    let towers = recursive("go(log2(m));");
    judge(&towers, "", "steps = Theta(logstar(n))", 0);
    assert_says(&judge(&towers, "", "steps = O(1)", 3).1, "log*");
}
