//! What `lockstep verify` makes of a proof.

use serde_json::{Value, json};

use crate::Scratch;

/// The JSON of each claim, on a RAM with the inputs `a` and `b`, the parameter `k` and the counter `h`.
fn judged(body: &str, claims: &[&str]) -> Vec<Value> {
    let scratch = Scratch::new();
    let declarations = "machine ram; param k = 3; counter h; input a: [int; n]; input b: [int; m];";
    scratch.write("p.lks", format!("{declarations}\nfn main() {{ h += k; {body} }}"));
    let flags = claims.iter().flat_map(|claim| ["--claim", claim]);
    let done = scratch.call(&["verify", "p.lks", "--json"].into_iter().chain(flags).collect::<Vec<_>>());
    done.json()["claims"].as_array().unwrap_or_else(|| panic!("{}", done.stderr)).clone()
}

/// For each claim, its verdict if that is proved, and `-` if it is not.
fn proved(body: &str, claims: &[&str]) -> String {
    let word =
        |claim: &Value| if claim["proved"] == true { claim["verdict"].as_str().unwrap() } else { "-" }.to_owned();
    judged(body, claims).iter().map(word).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_headline_bounds_are_proved_for_every_n() {
    let answer = Scratch::new().ask("verify depth-pram maxima-mesh ler-scan-systolic");
    for claim in answer["claims"].as_array().unwrap() {
        assert_eq!((&claim["proved"], &claim["proof"]["from"]), (&json!(true), &json!(2)), "{}", claim["claim"]);
    }
}

#[test]
fn the_formulas_are_those_of_the_price_table() {
    // A counter is free. It takes 2 steps to start and end the loop, and 2 for each round.
    let claim = &judged("for i in 0..n {}", &["steps = Theta(n)"])[0];
    assert_eq!(claim["proof"], json!({ "lower": "2*n + 2", "upper": "2*n + 2", "from": 2 }));
    assert_eq!(claim["statement"], "exactly 2*n + 2 for every n >= 2, with m = n, k = 3");
}

#[test]
fn bounds_of_two_orders_settle_only_what_lies_outside_them() {
    let body = "for i in 0..n { if a[i] < 0 { for j in 0..n / 64 {} } }";
    let claims = ["O(n^2)", "Omega(n)", "O(sqrt(n))", "Omega(n^3)", "O(n * log(n))", "Omega(n^2)"];
    let claims = claims.map(|bound| format!("steps = {bound}"));
    assert_eq!(proved(body, &claims.each_ref().map(String::as_str)), "holds holds refuted refuted - -");
}

#[test]
fn a_proof_is_for_one_value_of_a_parameter_and_knows_no_counter() {
    let claims = ["O(k * n)", "O(k * log(n))", "O(k * n) where k == 5", "O(h * n)", "O(h)", "O(n) where k < n"];
    let claims = claims.map(|bound| format!("steps = {bound}"));
    assert_eq!(proved("for i in 0..k * k * n {}", &claims.each_ref().map(String::as_str)), "- refuted holds - - -");
}

#[test]
fn conditions_that_cut_the_sizes_off_leave_nothing_to_prove() {
    let claims = ["steps = O(1) where n < 1000", "steps = O(1) where n > 1000", "steps = O(1) where h > 5"];
    assert_eq!(proved("for i in 0..n {}", &claims), "- refuted -");
}

#[test]
fn two_sizes_are_proved_only_if_either_may_be_small() {
    let claims = ["steps = Theta(n + m)", "steps = O(max(n, m))", "steps = O(n + log(m))", "steps = Omega(n * m)"];
    assert_eq!(proved("for i in 0..n {} for j in 0..m {}", &claims), "holds holds refuted refuted");
    let slow_for_one = "for i in 0..n + m {} if m == 1 { for i in 0..n * log2(n) {} }";
    assert_eq!(proved(slow_for_one, &["steps = O(n + m)"]), "-");
}

#[test]
fn giving_up_at_sizes_that_are_never_run_earns_no_proof() {
    for body in
        ["for i in 0..min(n, 1 << 40) {}", "if n < 1 << 30 { for i in 0..n {} }", "for i in 0..n - (n >> 30 << 30) {}"]
    {
        let claim = &judged(body, &["steps = O(1)"])[0];
        assert_eq!(claim["proved"], false, "{body}");
        assert!(claim["obstacle"].as_str().unwrap().contains("too large to check an answer"), "{}", claim["obstacle"]);
    }
}

#[test]
fn the_table_fits_120_columns_and_names_a_failure() {
    let scratch = Scratch::new();
    let head = "machine ram; solves sum; input a: [int; n]; output total: int; claim steps = O(n);";
    scratch.write("wrong.lks", format!("{head} fn main() {{}}"));
    scratch.write("faulty.lks", format!("{head} fn main() {{ total = a[n]; }}"));
    let text = scratch.expect(1, "verify ecdf-mesh wrong.lks faulty.lks --explain").stdout;
    assert!(text.lines().all(|line| line.chars().count() <= 120), "{text}");
    let verdicts: Vec<_> = text.lines().filter_map(|line| line.strip_prefix("  steps = O(n)")).map(str::trim).collect();
    assert_eq!(verdicts, ["wrong answer", "fault"]);
}
