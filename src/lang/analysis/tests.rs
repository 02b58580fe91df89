//! In these sources, `$` marks the cursor.

use super::*;
use crate::base::Source;
use crate::lang::catalog::{Embedded, Loader};
use crate::lang::syntax::lexer::Kind;
use crate::lang::tests::damage::{PIECES, damage, rounds, texts};

struct NoProblems;

impl ProblemWords for NoProblems {
    fn problems(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    fn families(&self, _: &Unit) -> Vec<(String, String)> {
        Vec::new()
    }

    fn sizes(&self, _: &Unit) -> Vec<(String, String)> {
        Vec::new()
    }
}

const HEAD: &str = "machine crew(n);
use lib::sort;
record Point { x: int, y: int }
record Box { low: Point, high: Point }
/// The boxes, in no order.
input boxes: [Box; n];
output o: [int; n];
counter swaps;
param k = 2;
";

fn source(text: &str) -> Source {
    Source { name: "test.lks".to_owned(), text: text.to_owned() }
}

fn marked(text: &str) -> (Source, usize) {
    (source(&text.replace('$', "")), text.find('$').unwrap())
}

fn analysis(source: Source) -> Analysis {
    Analysis::new(Unit::parse(source, &Embedded))
}

fn hover(text: &str) -> String {
    let (source, offset) = marked(text);
    analysis(source).hover(offset).map_or(String::new(), |it| format!("{} | {}", it.code, it.paragraphs.join(" | ")))
}

fn offered(text: &str) -> Vec<String> {
    let (source, offset) = marked(text);
    complete(&source, offset, &Embedded, &NoProblems).list.into_iter().map(|it| it.text).collect()
}

#[test]
fn hover_gives_the_type_the_uniformity_and_the_comment() {
    let twice = "fn twice(v: int) -> int { 2 * $v }\nfn main() {";
    let cases = [
        (
            "fn main() {\n// Half.\nlet h = n / 2; // Rounded down.\no[id] = $h; }",
            "let h: int | It is uniform: the same on all processors. | Half. Rounded down.",
        ),
        ("fn main() { var $s = 0; s += id; }", "var s: int | It is varying: each processor has its own."),
        ("fn main() { var s = 0; if id > 0 { s = 1; } print(s$); }", "var s: int | It is varying"),
        ("fn main() { let p = Point { x: 1, y: id }; o[id] = $p.x; }", "let p: Point | It is varying only in `.y`."),
        ("fn main() { let p = Point { x: 1, y: id }; o[id] = p.$x; }", "x: int | It is uniform"),
        ("fn main() { let a = [Point { x: 1, y: 2 }; 2]; o[id] = a[id % 2].$x; }", "x: int | It is varying"),
        (
            "fn main() { var i = 0; while i < n { if $i == id { break; } i += 1; } o[id] = i; }",
            "var i: int | It is uniform",
        ),
        (
            "fn main() { var i = 0; while i < n { if i == id { break; } i += 1; } o[id] = $i; }",
            "var i: int | It is varying",
        ),
        (
            "fn main() { o[id] = $boxes[id].low.x; }",
            "input boxes: [Box; n] | What is read from memory is varying. | The boxes, in no order.",
        ),
        (
            "fn main() { o[id] = $broadcast(id); }",
            "broadcast(x) | Its result here has the type `int`. | Its result here is uniform",
        ),
        ("fn main() { let min = 1; o[id] = $min; }", "let min: int"),
        ("fn main() { $par i in 0..n { } }", "par i in a..b { } | Deals"),
        ("claim $swaps = O(n);\nfn main() { }", "counter swaps"),
        ("claim $work = O(n);\nfn main() { }", "work | The active"),
        (
            &format!("{twice}\ntwice(n);\ntwice(id);\ntwice(id); }}"),
            "v: int | That depends on the call. It is uniform in the call on line 12, and varying in the calls on lines 13, 14.",
        ),
        (
            &format!("{twice} twice(n); twice(id); }}"),
            "v: int | That depends on the call. It is uniform in some calls, and varying in some calls.",
        ),
        (&format!("{twice} }}"), "v: int | Only a program that runs this code shows"),
        (
            "fn same<T>(v: T) -> T { $v }\nfn main() { same(1); same(true); }",
            "v: T | Its type depends on the call: `bool` and `int`. | It is uniform",
        ),
        (
            "fn main() { var $s = 0; s = id +; }",
            "var s: int | It is uniform: the same on all processors. Not all of the program could be compiled",
        ),
    ];
    for (text, wanted) in cases {
        let found = hover(&format!("{HEAD}{text}"));
        assert!(found.starts_with(wanted), "{text}\n{found}");
    }
    assert_eq!(hover("machine cores(4); fn main() { let $c = id; }"), "let c: int | ");
    assert_eq!(hover("machine ram; fn main() { } // a $main here"), "");
}

#[test]
fn a_definition_is_the_nearest_declaration() {
    // `@` marks the declaration.
    for text in [
        "fn main() { let v = 1; { let @v = 2; o[id] = $v; } }",
        "fn main() { let @v = 1; { let v = ($v) + 2; } }",
        "record Pair { x: int, @y: int } fn main() { let p = Pair { x: 1, y: 2 }; o[id] = p.y$; }",
        "record Pair { @x: int } fn main() { let p = Pair { $x: 1 }; }",
        "record Pair { @x: int } const P = Pair { x: 1 }; const X = P.$x; fn main() { }",
        "input b: [int; @m]; claim steps = O($m); fn main() { }",
        "fn main() { for i in 0..n { $later(); \nfn @later() { }",
    ] {
        let text = format!("{HEAD}{text}");
        let (source, offset) = marked(&text.replace('@', ""));
        let found = analysis(source).definition(offset).map(|span| (span.file, span.start as usize));
        assert_eq!(found, Some((0, text.replace('$', "").find('@').unwrap())), "{text}");
    }
}

#[test]
fn completion_knows_its_place_in_a_half_typed_file() {
    let each = "fn each<T>(items: [T], get: fn(T) -> int, more: int) -> int { get(items[0]) + more }\nfn main() {\n";
    let exactly = [
        ("fn main() {\n    let b = boxes[id];\n    b.$\n    o[id] = 1;\n}", "low high"),
        ("fn main() {\n    if boxes[id].low.$\n}", "x y"),
        ("fn main() {\n    for i in reverse(min(1, boxes[id].h$", "low high"),
        ("fn f(p: Point) {\n    while p.$\nfn main() { }", "x y"),
        ("fn get<T>(v: T) -> int { v.$ }\nfn main() { get(boxes[0]); }", "low high"),
        ("fn main() { let p = Point { x: 1, $", "x y"),
        (&format!("{each}each(boxes, |b| b.$, 1); }}"), "low high"),
        ("fn main() { let v = 1; v.$ }", ""),
        ("fn main() { let $", ""),
        ("fn main() { // $\n}", ""),
        ("fn main() { print(\"a $\"); }", ""),
        ("fn main() { for i $", "in"),
        ("input b: [int; n] from $", "north south west east"),
        ("claim steps = $", "O Omega Theta"),
    ];
    for (text, wanted) in exactly {
        assert_eq!(offered(&format!("{HEAD}{text}")).join(" "), wanted, "{text}");
    }
    let among = [
        (
            "fn main() { let a = 1; { let b = 2; } let c = $; let d = 4; }",
            "a boxes k n id sort min Point",
            "b c d while north",
        ),
        ("fn f(p: int) { for i in 0..n {\n$\nfn later() { }", "p i later while par", "machine barrier within"),
        ("fn f(p: int) { }\nfn main() { o[id] = min(1, m$", "main max", "p let"),
        ("fn f<T>(p: $", "T int Point", "id boxes"),
        ("fn main() { var v: [$", "int Point", "id"),
        ("fn main() { let p = Point { x: $", "id boxes", "y"),
        ("fn main() { }\n$", "fn claim input", "let id"),
        ("use $", "lib::sort lib::mesh::scan", "sort::shearsort"),
        ("use lib::mesh::s$", "scan sort", "lib::sort search"),
        ("claim mean $", "steps swaps refuted", "mean n"),
        ("claim steps = O(n * $", "n k log swaps", "id log2"),
    ];
    for (text, wanted, unwanted) in among {
        let found = offered(&format!("{HEAD}{text}"));
        let has = |name: &str| found.iter().any(|text| text == name);
        assert!(wanted.split(' ').all(has) && !unwanted.split(' ').any(has), "{text}\n{found:?}");
    }
    assert!(offered("machine cr$").contains(&"crcw_common".to_owned()));
}

/// Each name of a right program has a hover and is defined by its own spelling, and completion would have offered it.
#[test]
fn the_names_of_built_in_files_are_found_and_offered() {
    let (mut chance, mut asked) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..rounds(40) {
        let file = chance.choice(Embedded.built_in()).unwrap();
        let whole = analysis(file.clone());
        let uses: Vec<_> = whole.resolution.uses.iter().filter(|used| used.span.file == 0).collect();
        for used in chance.choose_multiple(uses, 5) {
            let name = whole.unit.tokens(0).find(|it| it.kind == Kind::Word && encloses(used.span, it.span)).unwrap();
            let (offset, place) = (name.span.start as usize, format!("{}:{} {}", file.name, name.span.line, name.text));
            if used.meaning == crate::lang::names::Meaning::Unknown {
                continue;
            }
            assert!(whole.hover(offset).is_some(), "{place}");
            assert!(whole.definition(offset).is_none_or(|span| whole.text(span) == name.text), "{place}");
            let list = complete(file, offset, &Embedded, &NoProblems).list;
            assert!(list.iter().any(|it| it.text == name.text), "{place}");
            asked += 1;
        }
    }
    assert!(asked > rounds(150));
}

#[test]
fn no_damage_and_no_offset_gives_a_panic_or_a_place_outside_the_text() {
    let (texts, mut pieces) = (texts(), PIECES.split_whitespace().collect::<Vec<_>>());
    pieces.extend(["fn", "record", "claim", "use", "::", "input", "machine", "/*", "//", "->", ":", "\n", "😀"]);
    let mut chance = fastrand::Rng::with_seed(2);
    for _ in 0..rounds(100) {
        let mut text = texts[chance.usize(..texts.len())].to_owned();
        for _ in 0..chance.usize(1..6) {
            text = damage(&text, 0..text.len() - 1, &pieces, &mut chance);
        }
        let whole = analysis(source(&text));
        for round in 0..40 {
            let offset = chance.usize(..text.len() + 9);
            if let Some(hover) = whole.hover(offset) {
                assert!((hover.span.start as usize..=hover.span.end as usize).contains(&offset), "{text}");
            }
            if let Some(span) = whole.definition(offset) {
                assert!(whole.text(span).chars().all(|c| c.is_alphanumeric() || c == '_'), "{text}");
            }
            if round < 4 {
                assert!(text.get(complete(&source(&text), offset, &Embedded, &NoProblems).replaces).is_some());
            }
        }
    }
}

#[test]
fn every_built_in_program_is_within_the_effort_of_a_question() {
    for (name, file) in Embedded.programs() {
        assert!(!analysis(file.clone()).observations.has_gaps, "{name}");
    }
}
