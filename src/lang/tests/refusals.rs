//! What the compiler refuses, in one line each, and its limits.

use super::unit;
use crate::lang::Settings;

#[track_caller]
fn refusal(text: &str) -> String {
    unit(text).compile(&Settings::default()).err().unwrap_or_else(|| panic!("this compiles: {text:.200}")).in_full()
}

#[test]
fn an_error_underlines_its_place_and_says_what_to_do() {
    let wanted = "\
error: there is no variable `totl`
 --> test.lks:4:5
  |
4 |     totl += 1;
  |     ^^^^
  |
  = help: did you mean `total`?";
    assert_eq!(refusal("machine ram;\nfn main() {\n    var total = 0;\n    totl += 1;\n}\n"), wanted);
}

#[test]
fn mistakes_and_ways_to_cheat_are_refused() {
    let cases = [
        ("ram", "let x = 1; x = 2;", "`x` cannot be assigned"),
        ("ram", "for i in 0..n { i = 2; }", "`i` cannot be assigned"),
        ("ram", "if 1 { }", "expected `bool`, found `int`"),
        ("ram", "let x = 1 + true;", "cannot join `int` and `bool`"),
        ("ram", "var l: [int; n];", "cannot depend on the size"),
        ("ram", "let k = 3; var l: [int; k];", "known at compile time"),
        ("ram", "let x = c;", "nothing can read it"),
        ("ram", "c = 1;", "nothing can read it"),
        ("ram", "let x = wide(1) / 2;", "not defined on `wide`"),
        ("ram", "a[0] = wide(1);", "never turns back"),
        ("ram", "let all = a;", "array in memory"),
        ("ram", "var x = 0; x++;", "write `x += 1;`"),
        ("ram", "println(n);", "there is no function `println`"),
        ("ram", "print(random(2));", "cannot draw a coin"),
        ("erew(n)", "var x = 0; print({ x += 1; x });", "cannot assign a variable"),
        ("erew(n)", "var x = 0; if id > 0 { print({ x += 1; x }); }", "cannot assign a variable"),
        ("erew(n)", "print(broadcast(id));", "cannot communicate"),
        ("erew(n)", "print(any(id > 0));", "cannot communicate"),
        ("mesh(n)", "let x = id; print(west(x, 0));", "cannot communicate"),
        ("cores(2)", "print({ barrier(); 1 });", "cannot communicate"),
        ("ram", "for i in 0..n { print({ break; 1 }); }", "has nothing to leave"),
        ("erew(n)", "if id > 0 { let _b = any(true); }", "needs all processors"),
        ("erew(n)", "for i in 0..n { if id > i { break; } let _b = all(true); }", "needs all processors"),
        ("ram", "par i in 0..n { let _b = any(i > 0); }", "not over the indices"),
        ("cores(2)", "let _b = all(id > 0);", "has no `all`"),
        ("erew(n)", "par i in 0..random(n) {}", "must be the same on all processors"),
        ("ram", "break;", "nothing to leave"),
        ("ram", "let l = [1, 2]; let x = l[2];", "outside an array of 2"),
        ("ram", "if false { nowhere(); }", "no function `nowhere`"),
        ("ram", "barrier();", "has no `barrier`"),
        ("erew(n)", "main();", "calls itself"),
        ("erew(n)", "if id > 0 { let x = broadcast(id); }", "needs all processors"),
        ("erew(n)", "for i in 0..n { let x = broadcast(id); if id > i { break; } }", "needs all processors"),
        ("erew(n)", "par i in 0..a[0] { }", "same on all processors"),
        ("erew(n)", "var k = 1; if id > 0 { k = 2; } while id < 0 at_most k { }", "same on all processors"),
        ("erew(n)", "var k = 1; for i in 0..2 { par j in 0..k { } k = id; }", "same on all processors"),
        ("erew(n)", "par i in 0..n { break; }", "cannot leave `par`"),
        ("erew(n)", "let x = id; let y = north(x, 0);", "has no `north`"),
        ("mesh(n)", "let y = north(id + 1, 0);", "neighbour's variable"),
        ("systolic(n)", "let x = a[id];", "cannot reach memory"),
        ("systolic_grid(n, n)", "let x = a[id];", "cannot reach memory"),
        ("systolic_grid(n)", "", "needs its rows and its columns"),
        ("systolic_grid(n, 2)", "let x = side;", "only `mesh` and `torus` have `side`"),
        ("systolic_grid(n, 2); input b: int to west", "", "comes `from` a side"),
        ("systolic_grid(n, 2); input b: int from left", "", "the sides are `north`, `south`, `west` and `east`"),
        ("systolic(n); input b: int from west", "", "no ports on its sides"),
        ("torus(n, n)", "", "needs a number of processors"),
        ("ring(n)", "let x = row;", "only `mesh`, `systolic_grid` and `torus` have `row`"),
        ("ring(n)", "let x = id; let y = across(x, 0);", "it belongs to `hypercube`"),
        ("hypercube(n)", "let x = id; let y = across(x, id & 1);", "must be uniform"),
        ("hypercube(n)", "var x = id; var bit = 0; for i in 0..2 { x = across(x, bit); bit = x; }", "must be uniform"),
        ("systolic(n)", "var k = 1; within 2 { k = 2; } par i in 0..k { }", "same on all processors"),
    ];
    for (machine, body, wanted) in cases {
        let found = refusal(&format!("machine {machine}; input a: [int; n]; counter c; fn main() {{ {body} }}"));
        assert!(found.contains(wanted), "{body}\n{found}");
    }
}

#[test]
fn bad_declarations_are_refused() {
    let cases = [
        ("fn main() { }", "names no machine"),
        ("machine ram;", "has no `main`"),
        ("machine mesh(n); shared s: [int; n]; fn main() { }", "no shared memory"),
        ("machine erew(processors); fn main() { }", "in terms of itself"),
        ("machine ram; record A { next: A } fn main() { }", "in terms of itself"),
        ("machine ram; const A = 1 / 0; fn main() { }", "divides by zero"),
        ("machine ram; use \"marks.csv\"; fn main() { }", "end in `.lks`"),
        ("machine ram; use lib::srot; fn main() { }", "did you mean `lib::sort`"),
        ("machine ram; fn unused() -> int { if n > 0 { return 1; } } fn main() { }", "without a result"),
        ("machine ram; fn f(inout x: int) { f(x); } fn main() { var x = 0; f(x); }", "cannot have an `inout`"),
        ("machine ram; fn f(g: fn()) { g(); f(g); } fn main() { var x = 0; f(|| x += 1); }", "cannot use a variable"),
    ];
    for (text, wanted) in cases {
        assert!(refusal(text).contains(wanted), "{text}\n{}", refusal(text));
    }
}

#[test]
fn a_program_past_a_limit_is_refused_on_a_small_stack() {
    std::thread::Builder::new().stack_size(64 << 10).spawn(refuse_past_limits).unwrap().join().unwrap();
}

fn refuse_past_limits() {
    // Each level is within the parser's limit, and the tree is 40,000 deep.
    let chains = format!("{}1{}", "(".repeat(200), format!("{})", " + 1".repeat(200)).repeat(200));
    let names: String = (0..3_000).map(|i| format!("let x{i} = 0;")).collect();
    let doubling: String = (0..40).map(|i| format!("fn f{i}() {{ f{0}(); f{0}(); }}", i + 1)).collect();
    let cases = [
        (format!("fn main() {{ let x = {}1; }}", "(".repeat(100_000)), "nest"),
        (format!("fn main() {{ let x = 1{}; }}", " + 1".repeat(100_000)), "nest"),
        (format!("fn main() {{ let x = {chains}; }}"), "nest"),
        (format!("fn main() {{ {}{} }}", "if true {".repeat(20_000), "}".repeat(20_000)), "nest"),
        (format!("fn main() {{ var x: {}int; }}", "[".repeat(100_000)), "nest"),
        (format!("fn main() {{ {names} }}"), "names are in scope"),
        (format!("{doubling} fn f40() {{ let x = 1; }} fn main() {{ f0(); }}"), "with its calls expanded"),
        ("fn f(const k: int) { f(k + 1); f(k + 2); } fn main() { f(0); }".to_owned(), "nest more than"),
        ("fn f() -> int { while true { } } const A = f(); fn main() { }".to_owned(), "too long"),
        ("fn main() { var x: [[int; 1000]; 1000]; }".to_owned(), "words"),
    ];
    for (text, wanted) in cases {
        let found = refusal(&format!("machine ram; {text}"));
        assert!(found.contains(wanted) && found.len() < 4_000, "{text:.80}\n{found:.2000}");
    }
}

#[test]
fn a_flood_of_mistakes_is_cut_short() {
    let lines: String = (0..5_000).map(|i| format!("{i} + true;\n")).collect();
    let found = refusal(&format!("machine ram; fn main() {{\n{lines}}}"));
    assert_eq!(found.matches("error: ").count(), 50);
    assert!(found.contains("| 49 + true") && found.ends_with("4950 more are not shown; mend these first"));
}
