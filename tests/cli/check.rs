//! Mistakes and warnings, as each command shows them.

use serde_json::{Value, json};

use crate::Scratch;

/// The severity, the file, the line and the column of each diagnostic.
fn places(answer: &Value) -> Value {
    let place = |one: &Value| json!([one["severity"], one["file"], one["line"], one["column"]]);
    answer["diagnostics"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn every_mistake_of_every_file_comes_in_source_order() {
    let scratch = Scratch::new();
    scratch.write("tools.lks", "fn helper<T>(x: T) -> T { y }\nfn other( { }\n").write(
        "mine.lks",
        "machine erew(n);\nsolves summ;\nuse \"tools.lks\";\nclaim steps = O(n log(n));\n\
         fn main() {\n/* é */ let x = 2^id + true;\n}\n",
    );
    let done = scratch.expect(2, "check mine.lks --json");
    let wanted = json!([
        ["error", "mine.lks", 2, 8],
        ["error", "mine.lks", 4, 19],
        ["warning", "mine.lks", 6, 17],
        ["error", "mine.lks", 6, 19],
        ["error", "tools.lks", 1, 27],
        ["error", "tools.lks", 2, 11],
    ]);
    assert_eq!(places(&done.json()), wanted);
    assert!(done.json()["error"]["message"].as_str().unwrap().starts_with("there is no problem `summ`"));
    assert!(done.stderr.ends_with("There are 5 mistakes.\n"));
    for command in ["run mine.lks --n 4", "count mine.lks --n 4", "verify mine.lks"] {
        assert_eq!(scratch.expect(2, command).stderr.matches("error: ").count(), 5, "{command}");
    }
}

#[test]
fn a_mistake_that_no_run_meets_stops_only_check() {
    let text =
        "machine ram; output o: int; claim steps = O(1);\nfn least(a: [int]) -> int { nope }\nfn main() { o = 1; }";
    let scratch = Scratch::new();
    scratch.write("mine.lks", text);
    assert_eq!(places(&scratch.expect(2, "check mine.lks --json").json()), json!([["error", "mine.lks", 2, 29]]));
    for command in ["run mine.lks --n 4", "count mine.lks --n 4", "verify mine.lks"] {
        let done = scratch.expect(0, &format!("{command} --json"));
        assert!(done.json().get("error").is_none());
        assert_eq!(done.stderr.matches("warning: there is no variable `nope`").count(), 1, "{command}");
    }
    assert!(lockstep::Compiler::new().compile("mine.lks", text).is_ok());
}

#[test]
fn a_warning_stops_nothing() {
    let scratch = Scratch::new();
    scratch.write("mine.lks", "machine erew(n);\noutput o: [int; n];\nfn main() { o[id] = 2^id; }");
    assert_eq!(places(&scratch.ask("check mine.lks")), json!([["warning", "mine.lks", 3, 21]]));
    assert!(scratch.expect(0, "run mine.lks --n 4").stderr.starts_with("warning: `^` is exclusive or"));
    assert_eq!(scratch.ask("check depth-pram")["diagnostics"], json!([]));
    assert_eq!(scratch.expect(2, "check absent.lks --json").json()["diagnostics"], json!([]));
}

#[test]
fn a_bad_claim_stops_those_who_need_it() {
    let scratch = Scratch::new();
    let program = |claim: &str| format!("machine ram; input a: [int; n]; claim {claim}; fn main() {{ }}");
    scratch.write("syntax.lks", program("steps = O(")).write("family.lks", program("steps = O(1) on nope"));
    scratch.expect(2, "count syntax.lks --n 4");
    assert!(scratch.expect(0, "verify syntax.lks --claim steps=O(1)").stderr.contains("warning: expected a number"));
    assert!(scratch.expect(0, "count family.lks --n 4").stderr.contains("warning: there is no family `nope`"));
    scratch.expect(2, "check family.lks");
    scratch.expect(2, "verify family.lks");
}

#[test]
fn a_library_is_checked_without_a_machine() {
    let scratch = Scratch::new();
    scratch.write("good.lks", "fn twice(x: int) -> int { 2 * x }").write("bad.lks", "fn f<T>(a: T) -> T { min(a, c) }");
    assert_eq!(scratch.ask("check good.lks --library"), json!({ "program": "good.lks", "diagnostics": [] }));
    assert!(scratch.expect(2, "check good.lks").stderr.contains("--library"));
    assert_eq!(
        places(&scratch.expect(2, "check bad.lks --library --json").json()),
        json!([["error", "bad.lks", 1, 29]])
    );
    scratch.expect(0, "check lib::mesh::dominance --library");
}
