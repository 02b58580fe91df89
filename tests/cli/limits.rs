//! Limits hold: a job that is too large is refused or cut short, and one that fits is not.

use crate::Scratch;

#[test]
fn an_array_that_no_instruction_names_counts_as_space_but_needs_no_memory() {
    let scratch = Scratch::new();
    for machine in ["ram", "cores(1)", "erew(1)"] {
        let declared = "input a: [int; n]; output o: int; shared unused: [[int; 3]; n * n * n * n * n];";
        scratch.write("p.lks", format!("machine {machine}; {declared} fn main() {{ o = len(unused); }}"));
        for engine in ["fast", "reference"] {
            let run = scratch.ask(&format!("run p.lks --n 1000 --engine {engine}"));
            assert_eq!(run["outputs"]["o"], 10_u64.pow(15));
            assert_eq!(run["space"], 3 * 10_u64.pow(15) + 1001);
        }
        assert!(scratch.expect(2, "run p.lks --n 6000").stderr.contains("space does not fit"));
    }
}

/// The status and the JSON of a command that has this much address space.
#[cfg(target_os = "linux")]
fn within(scratch: &Scratch, mebibytes: u64, line: &str) -> (Option<i32>, serde_json::Value) {
    let mut command = scratch.shell(&format!("ulimit -v {}; exec $0 {line} --json", mebibytes << 10));
    let done = command.env("RAYON_NUM_THREADS", "400").output().unwrap();
    (done.status.code(), serde_json::from_slice(&done.stdout).unwrap_or_default())
}

#[cfg(target_os = "linux")]
#[test]
fn a_lack_of_memory_is_a_refusal() {
    let scratch = Scratch::new();
    scratch.write("rows.txt", "1 2\n".repeat(6_000_000));
    let (status, answer) = within(&scratch, 100, "run hull-graham rows.txt --output hull.csv");
    assert_eq!(status, Some(2));
    assert!(answer["error"]["message"].as_str().unwrap().contains("too little memory"), "{answer}");
    assert_eq!(std::fs::read_dir(scratch.path()).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn where_threads_are_short_fewer_give_the_same_result() {
    let scratch = Scratch::new();
    for line in ["verify sum-pram", "run sum-pram --n 2^20 --threads 400"] {
        assert_eq!(within(&scratch, 600, line), (Some(0), scratch.ask(line)), "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn native_code_for_many_live_variables_needs_little_memory() {
    let scratch = Scratch::new();
    let each = |statement: fn(usize) -> String| (0..600).map(statement).collect::<String>();
    let declared = each(|i| format!("var v{i} = a[{i} % n];"));
    let round = each(|i| format!("if v{i} > v{} {{ v{i} -= 1; }} else {{ v{} += 3; }}", (i + 1) % 600, i * 7 % 600));
    let body = format!("{declared} for r in 0..9 {{ {round} }} {}", each(|i| format!("o ^= v{i};")));
    scratch.write("p.lks", format!("machine ram; input a: [int; n]; output o: int; fn main() {{ {body} }}"));
    let wanted = scratch.ask("run p.lks --engine reference");
    assert_eq!(within(&scratch, 800, "run p.lks --engine fast"), (Some(0), wanted));
}

#[test]
fn a_parameter_is_refused_only_by_an_assertion_that_every_run_fails() {
    let scratch = Scratch::new();
    let cases = [
        ("assert(k > 0);", 2),
        ("for i in 0..n { } check(k + 1);", 2),
        ("if a[0] >= 0 { assert(k > 0); }", 1),
        ("assert(k > n);", 1),
        ("if n > 99 { assert(k > 0); }", 0),
        ("if n < 99 { return; } assert(k > 0);", 0),
    ];
    for (body, status) in cases {
        let declared = "param k = 100; input a: [int; n]; fn check(const j: int) { assert(j > 1); }";
        scratch.write("p.lks", format!("machine erew(n); {declared} fn main() {{ {body} }}"));
        scratch.expect(status, "run p.lks --set k=0");
    }
}

#[test]
fn a_length_that_has_no_value_says_why() {
    let scratch = Scratch::new();
    let cases = [
        ("8 / (n - 1)", "divides by zero"),
        ("1 << (n - 2)", "shifts by a negative number"),
        ("log2(n - 2)", "`log2` of a negative number"),
        ("INT_MAX + n", "64 bits"),
    ];
    for (length, why) in cases {
        for declared in [format!("machine ram; shared s: [int; {length}];"), format!("machine erew({length});")] {
            scratch.write("p.lks", declared + " fn main() { }");
            assert!(scratch.expect(2, "run p.lks --n 1").stderr.contains(why), "{length}");
        }
    }
}

#[test]
fn par_reaches_both_ends_of_int() {
    let scratch = Scratch::new();
    for (from, to) in [(i64::MAX - 4, "INT_MAX"), (i64::MAX - 4, "INT_MAX - 2 + n"), (i64::MIN, "INT_MIN + 2 + n")] {
        let body = format!("let from = {} - n / 2; par i in from..={to} {{ o[i - from] = i; }}", from + 1);
        scratch.write("p.lks", format!("machine erew(n); output o: [int; 5]; fn main() {{ {body} }}"));
        let run = scratch.ask("run p.lks --n 2");
        assert_eq!(run["outputs"]["o"], serde_json::json!([0, 1, 2, 3, 4].map(|i| from + i)), "{to}");
        assert_eq!(scratch.ask("count p.lks --n 2")["steps"], run["steps"]);
    }
}
