//! `lockstep verify`, on small programs whose costs are known.

use serde_json::{Value, json};

use crate::Scratch;

/// By the price table, 11 log n + 6 steps.
const PREFIX: &str = "
machine erew(n);
input a: [int; n];
output sum: [int; n];
claim steps = Theta(log(n));
fn main() {
    var x = a[id];
    sum[id] = x;
    var d = 1;
    while d < n {
        if id >= d { x += sum[id - d]; sum[id] = x; }
        d *= 2;
    }
}";

/// Linear on sorted input and quadratic on reversed input.
const INSERTION: &str = r#"
machine ram;
input a: [int; n];
output sorted: [int; n];
counter moves;
fn main() {
    phase "copy" {
        for i in 0..n { sorted[i] = a[i]; }
    }
    phase "insert <b>" {
        for i in 1..n {
            let x = sorted[i];
            var j = i;
            while j > 0 && sorted[j - 1] > x { sorted[j] = sorted[j - 1]; j -= 1; moves += 1; }
            sorted[j] = x;
        }
    }
}"#;

fn with(name: &str, source: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(name, source);
    scratch
}

/// The judged claims, given the expected exit status.
#[track_caller]
fn judge(scratch: &Scratch, status: i32, program: &str, claims: &[&str]) -> Vec<Value> {
    let flags = claims.iter().flat_map(|claim| ["--claim", claim]);
    let done =
        scratch.call(&["verify", "--json"].into_iter().chain(program.split(' ')).chain(flags).collect::<Vec<_>>());
    assert_eq!(done.status, status, "{}", done.stderr);
    done.json()["claims"].as_array().unwrap().clone()
}

fn verdicts(claims: &[Value]) -> Vec<&str> {
    claims.iter().map(|claim| claim["verdict"].as_str().unwrap()).collect()
}

#[test]
fn an_oblivious_program_gets_its_exact_formula() {
    let scratch = with("prefix.lks", PREFIX);
    let claims = judge(&scratch, 1, "prefix.lks", &["steps = Theta(log(n))", "steps = O(1)", "steps = O(n)"]);
    assert_eq!(verdicts(&claims), ["holds", "refuted", "holds"]);
    assert_eq!((&claims[0]["formula"], &claims[0]["method"]), (&json!("11*log(n) + 6"), &json!("exact")));
    assert_eq!(claims[0]["counted_to"], 1_u64 << 60);
    assert!(claims[0]["simulated_to"].as_u64().unwrap() >= 1024);
    assert_eq!(claims[1]["fits"], "Theta(log(n))");
    assert_eq!((&claims[0]["loose"], &claims[2]["loose"]), (&json!(false), &json!(true)));
}

#[test]
fn a_claim_marked_refuted_fails_the_run_only_if_it_holds() {
    let tempting = PREFIX.replace("claim steps = Theta(log(n))", "// Too good.\nclaim refuted steps = O(1)");
    let scratch = with("prefix.lks", &tempting);
    let table = scratch.expect(0, "verify prefix.lks").stdout;
    assert!(table.contains("refuted as expected, proved") && table.contains("Too good."), "{table}");
    assert_eq!(verdicts(&judge(&scratch, 1, "prefix.lks", &["refuted steps = O(n)"])), ["holds"]);
}

#[test]
fn a_steered_program_is_judged_by_its_worst_family() {
    let claims = [
        "steps = Theta(n^2)",
        "refuted steps = O(n * log(n))",
        "steps = O(n) on equal",
        "moves = Theta(n^2) on reversed",
    ];
    let claims = judge(&with("insertion.lks", INSERTION), 0, "insertion.lks", &claims);
    assert_eq!(verdicts(&claims), ["holds", "refuted", "holds", "holds"]);
    assert_eq!((&claims[0]["formula"], &claims[0]["counted_to"]), (&Value::Null, &Value::Null));
    assert_eq!((&claims[1]["fits"], &claims[1]["phase"]), (&json!("Theta(n^2)"), &json!("insert <b>")));
    assert!(claims[1]["reason"].as_str().unwrap().contains("`reversed`"));
    assert_eq!(claims[3]["formula"], "1/2*n^2 - 1/2*n");
}

#[test]
fn a_mean_has_an_interval_and_depends_on_the_seed_alone() {
    let scratch = with("insertion.lks", INSERTION);
    let mean = |seed: &str, threads: &str| {
        let args =
            ["verify", "insertion.lks", "--json", "--claim", "mean moves = Theta(n^2) on permutation", "--seed", seed];
        serde_json::from_slice::<Value>(
            &scratch.command().env("RAYON_NUM_THREADS", threads).args(args).output().unwrap().stdout,
        )
        .unwrap()
    };
    let first = mean("1", "1");
    assert_eq!(first, mean("1", "3"));
    assert_ne!(first, mean("100", "1"));
    let point = first["claims"][0]["series"].as_array().unwrap().iter().find(|point| point["n"] == 256).unwrap();
    let inversions = 256.0 * 255.0 / 4.0;
    assert!((point["moves"].as_f64().unwrap() - inversions).abs() < 2.0 * point["margin"].as_f64().unwrap());
}

#[test]
fn each_parameter_and_length_is_varied_on_its_own() {
    let source = "param k = 2; machine erew(n); input a: [int; n]; input b: [int; m]; output o: [int; n];
        fn main() { for i in 0..k * k + m { o[id] = i; } }";
    let scratch = with("loop.lks", source);
    let claims =
        judge(&scratch, 1, "loop.lks", &["steps = Theta(k^2 + m)", "steps = O(k + m)", "steps = O(k^2 + n + log(m))"]);
    assert_eq!(verdicts(&claims), ["holds", "refuted", "refuted"]);
    assert_eq!((&claims[1]["fits"], &claims[2]["fits"]), (&json!("in k, Theta(k^2)"), &json!("in m, Theta(m)")));
    judge(&scratch, 0, "loop.lks --set k=3", &["steps = O(k + m)"]);
    judge(&scratch, 0, "loop.lks", &["steps = O(k + m) where k == 5"]);
}

#[test]
fn the_period_is_the_longest_wait_at_the_port() {
    let source = "machine systolic(n); input a: [int; n];
        fn main() { var x = 0; for i in 0..n { if id == 0 { x = take(a); } for j in 0..WAIT { x = left(x, 0); } } }";
    judge(&with("line.lks", &source.replace("WAIT", "3")), 0, "line.lks", &["period = O(1)"]);
    judge(&with("line.lks", &source.replace("WAIT", "log2(i)")), 1, "line.lks", &["period = O(1)"]);
}

#[test]
fn a_program_that_fails_is_reported_and_the_others_are_judged() {
    let scratch = with("prefix.lks", PREFIX);
    scratch
        .write("endless.lks", "machine ram; input a: [int; n]; claim steps = O(1); fn main() { while a[0] >= 0 { } }");
    scratch.write("clash.lks", PREFIX.replace("var x = a[id]", "var x = a[id % 64]"));
    scratch.write("typo.lks", PREFIX.replace("var d", "vr d"));
    let done = scratch.expect(1, "verify endless.lks clash.lks prefix.lks --json");
    let claims = done.json()["claims"].as_array().unwrap().clone();
    assert_eq!(verdicts(&claims), ["inconclusive", "inconclusive", "holds"]);
    assert_eq!((&claims[0]["failure"], &claims[1]["failure"]), (&json!("step_limit"), &json!("concurrent_read")));
    assert!(done.stderr.contains("--n 128 --family uniform --seed 0") && done.stderr.contains("clash.lks:7"));
    let both = scratch.expect(2, "verify typo.lks prefix.lks --json").json();
    assert_eq!((&both["errors"][0]["program"], &both["claims"][0]["verdict"]), (&json!("typo.lks"), &json!("holds")));
}

#[test]
fn a_fast_wrong_answer_gets_no_verdict() {
    let source = "use lib::geometry; machine erew(n); input rects: [Rect; n]; output depth: int; output point: Point; fn main() { }";
    let scratch = with("lazy.lks", source);
    let claims = judge(&scratch, 1, "lazy.lks --solves depth", &["steps = O(1)"]);
    assert_eq!((&claims[0]["verdict"], &claims[0]["failure"]), (&json!("inconclusive"), &json!("wrong_answer")));
    assert!(
        scratch.call(&["verify", "lazy.lks", "--claim", "steps = O(1)"]).stdout.contains("answers were not checked")
    );
}

#[test]
fn a_counter_cannot_stand_in_for_a_size() {
    let source = "machine ram; counter n; input a: [int; m]; fn main() { for i in 0..m { n += m; for j in 0..m { } } }";
    let error = with("square.lks", source).expect(2, "verify square.lks --claim steps=O(n)").stderr;
    assert!(error.contains("`n` could mean this counter"), "{error}");
}

#[test]
fn a_bad_claim_is_refused_with_its_place() {
    for (claim, cause) in [
        ("stpes = O(n)", "did you mean `steps`"),
        ("steps = O(q)", "no variable `q`"),
        ("steps = O(n) on odd", "no family `odd`"),
    ] {
        let error = with("p.lks", &PREFIX.replace("steps = Theta(log(n))", claim)).expect(2, "verify p.lks").stderr;
        assert!(error.contains(cause) && error.contains("p.lks:5"), "{error}");
    }
    assert!(with("p.lks", INSERTION).expect(2, "verify p.lks").stderr.contains("--claim"));
}

#[test]
fn the_report_is_one_page_in_which_text_stays_text() {
    let scratch = with("prefix.lks", PREFIX);
    scratch.write("a&b.lks", INSERTION.replace("counter", "// <script>\nclaim steps = O(n^2);\ncounter"));
    scratch.expect(0, "verify prefix.lks a&b.lks --report out.html");
    let page = scratch.read("out.html");
    for part in
        ["11*log(n) + 6", "only counted", "speed-up", "by phase", "insert &lt;b&gt;", "a&amp;b.lks", "n,steps,family"]
    {
        assert!(page.contains(part), "{part}");
    }
    assert_eq!((page.matches("<script").count(), page.matches("<b>").count(), page.matches("src=").count()), (1, 0, 0));
    scratch.expect(2, "verify a&b.lks --report prefix.lks");
    assert_eq!(scratch.read("prefix.lks"), PREFIX);
}

#[test]
fn fit_reads_the_json_of_separate_runs() {
    let scratch = with("prefix.lks", PREFIX);
    let runs =
        [5, 2, 8, 3, 7, 4, 6].map(|k| scratch.expect(0, &format!("run prefix.lks --json --n {}", 1 << k)).stdout);
    scratch
        .write("runs.jsonl", runs.concat())
        .write("two.csv", "n,steps\n4,9\n8,14\n")
        .write("bad.csv", "n,steps\n4,9\n8,-1\n");
    assert_eq!(scratch.ask("fit runs.jsonl --claim steps=O(log(n))")["claims"][0]["formula"], "11*log(n) + 6");
    scratch.expect(1, "fit runs.jsonl --claim steps=O(1)");
    assert!(scratch.expect(3, "fit two.csv --claim steps=O(n)").stdout.contains("5 sizes"));
    assert!(scratch.expect(2, "fit bad.csv --claim steps=O(n)").stderr.contains("bad.csv: line 3"));
}

#[test]
fn a_sawtooth_does_not_pass_half_a_logarithm() {
    let claims = judge(&Scratch::new(), 3, "hull-chan", &["steps = O(n * sqrt(log(h))) on nested"]);
    assert_eq!(verdicts(&claims), ["inconclusive"]);
}

#[test]
fn a_rise_far_below_a_level_family_refutes_nothing() {
    let rows = (4..16).map(|k| format!("{0},high,1000\n{0},low,{1}.5\n", 1 << k, k * k));
    let series = format!("n,family,steps\n{}", rows.collect::<String>());
    let scratch = Scratch::new();
    scratch.write("both.csv", &series).write("low.csv", series.replace(",1000", ",1"));
    scratch.expect(3, "fit both.csv --claim steps=O(1)");
    scratch.expect(1, "fit low.csv --claim steps=O(1)");
}
