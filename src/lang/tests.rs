//! What the compiler refuses, and that nothing makes it panic.

use super::catalog::{Embedded, Loader};
use super::{Program, Settings, Unit};
use crate::base::{Error, Source};

fn compile(text: &str) -> Result<Program, Error> {
    Unit::parse(Source { name: "test.lks".to_owned(), text: text.to_owned() }, &Embedded)?.compile(&Settings::default())
}

#[track_caller]
fn refusal(text: &str) -> String {
    compile(text).err().unwrap_or_else(|| panic!("this compiles: {text:.200}")).to_string()
}

#[test]
fn an_error_underlines_its_place_and_says_what_to_do() {
    let wanted = "\
there is no variable `totl`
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
        ("ram", "print(n);", "cannot print"),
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
fn a_program_past_a_limit_is_refused() {
    let doubling: String = (0..40).map(|i| format!("fn f{i}() {{ f{0}(); f{0}(); }}", i + 1)).collect();
    let cases = [
        (format!("fn main() {{ let x = {}1; }}", "(".repeat(100_000)), "nest"),
        (format!("fn main() {{ let x = 1{}; }}", " + 1".repeat(100_000)), "nest"),
        (format!("{doubling} fn f40() {{ let x = 1; }} fn main() {{ f0(); }}"), "with its calls expanded"),
        ("fn f(const k: int) { f(k + 1); } fn main() { f(0); }".to_owned(), "nest more than"),
        ("fn f() -> int { while true { } } const A = f(); fn main() { }".to_owned(), "too long"),
        ("fn main() { var x: [[int; 1000]; 1000]; }".to_owned(), "words"),
    ];
    for (text, wanted) in cases {
        let found = refusal(&format!("machine ram; {text}"));
        assert!(found.contains(wanted) && found.len() < 4_000, "{text:.80}\n{found:.2000}");
    }
}

/// `LOCKSTEP_SEEDS=1000` makes this search ten times as long.
#[test]
fn damaged_programs_never_make_the_compiler_panic() {
    let small = |(_, source): &(&str, &Source)| source.name.starts_with("basics/") || source.name.contains("scan");
    let texts: Vec<&str> =
        Embedded.programs().into_iter().filter(small).map(|(_, source)| source.text.as_str()).collect();
    let splits = |text: &'static str| text.split_inclusive(|c: char| !c.is_alphanumeric());
    let extra = "{ } ( ) [ ] ; , . .. | || = == - é \" /* 0 99999999999999999999 true wide int bool if else while for par in \
        within return break continue var let inout const fn record phase at_most id n len min emit take broadcast left";
    let mut chance = fastrand::Rng::with_seed(4);
    let rounds = std::env::var("LOCKSTEP_SEEDS").map_or(100, |seeds| seeds.parse().unwrap()) * 30;
    let mut compiled = 0;
    for _ in 0..rounds {
        let text = texts[chance.usize(..texts.len())];
        let mut words: Vec<String> = splits(text).map(str::to_owned).collect();
        for _ in 0..chance.usize(1..3) {
            let (at, other) = (chance.usize(words.len() / 3..words.len()), chance.usize(..words.len()));
            let new = if chance.bool() {
                words[other].clone()
            } else {
                chance.choice(extra.split(' ').collect::<Vec<_>>()).unwrap().to_owned()
            };
            let ending = words[at].trim_start_matches(char::is_alphanumeric).to_owned();
            words[at] =
                [String::new(), new.clone(), new.trim_end_matches(|c: char| !c.is_alphanumeric()).to_owned() + &ending]
                    [chance.usize(..3)]
                .clone();
        }
        compiled += usize::from(compile(&words.concat()).is_ok());
    }
    assert!(compiled > rounds / 20 && compiled < rounds * 9 / 10, "{compiled} of {rounds} compiled");
}
