//! Built-in programs with seeded damage. `LOCKSTEP_SEEDS=1000` makes each search ten times as long.

use std::ops::Range;

use super::unit;
use crate::base::Severity;
use crate::lang::Settings;
use crate::lang::ast::ItemKind;
use crate::lang::catalog::{Embedded, Loader};

pub const PIECES: &str = "{ } ( ) [ ] ; , . .. | || = == - + é \" # @ 0 99999999999999999999 true wide int bool if else while \
    for par in within return break continue var let inout const phase at_most id n len min emit take broadcast left nope";

pub fn rounds(usual: usize) -> usize {
    std::env::var("LOCKSTEP_SEEDS").map_or(usual, |seeds| usual * seeds.parse::<usize>().unwrap() / 100)
}

/// The small programs, on every kind of machine.
pub fn texts() -> Vec<&'static str> {
    let names = [
        "basics/",
        "sort/",
        "lists/",
        "arrays/",
        "problems/",
        "hull/hull-jarvis",
        "rectangle/mer-scan",
        "depth/depth-cores",
    ];
    let chosen = Embedded.built_in().iter().filter(|file| names.iter().any(|name| file.name.starts_with(name)));
    chosen.map(|file| file.text.as_str()).collect()
}

/// Drops, replaces or adds one word or sign in `part`. The lines stay as they are.
pub fn damage(text: &str, part: Range<usize>, pieces: &[&str], chance: &mut fastrand::Rng) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let starts_piece = |(at, c): &(usize, char)| !(c.is_whitespace() || is_word(*c) && text[..*at].ends_with(is_word));
    let starts: Vec<_> = text.char_indices().filter(|(at, _)| part.contains(at)).filter(starts_piece).collect();
    let (start, first) = starts[chance.usize(..starts.len())];
    let end = start + if is_word(first) { text[start..].find(|c| !is_word(c)).unwrap() } else { first.len_utf8() };
    let piece = pieces[chance.usize(..pieces.len())];
    let new = match chance.u8(..3) {
        0 => String::new(),
        1 => piece.to_owned(),
        _ => format!("{piece} {}", &text[start..end]),
    };
    format!("{}{new}{}", &text[..start], &text[end..])
}

#[test]
fn damage_to_a_function_is_reported_there_and_seldom_twice() {
    let (texts, pieces) = (texts(), PIECES.split_whitespace().collect::<Vec<_>>());
    let mut chance = fastrand::Rng::with_seed(12);
    let (mut refused, mut several) = (0, 0);
    for _ in 0..rounds(2_000) {
        let text = texts[chance.usize(..texts.len())];
        let whole = unit(text);
        let mut functions = Vec::new();
        for item in &whole.syntax[0].items {
            if let ItemKind::Function(function) = &item.kind {
                functions.push((item.name.span, function.body.end));
            }
        }
        let (name, end) = functions[chance.usize(..functions.len())];
        let body = name.end as usize + text[name.end as usize..].find('{').unwrap()..end.end as usize;
        let damaged = unit(&damage(text, body, &pieces, &mut chance));

        let mut errors = damaged.check(&Settings::default()).diagnostics;
        errors.retain(|diagnostic| diagnostic.severity == Severity::Error);
        for error in &errors {
            // A call may give a function what it cannot take, or come where the function cannot run.
            let mut places = error.span.iter().chain(error.notes.iter().map(|(span, _)| span));
            let is_there = places.any(|span| span.file == 0 && (name.line..=end.line).contains(&span.line));
            assert!(is_there, "{}\n{}", damaged.files[0].text, error.render(&damaged.files));
        }
        refused += usize::from(!errors.is_empty());
        several += usize::from(errors.len() > 1);
    }
    assert!(refused > rounds(1_500) && several * 20 < refused, "{refused} refused, {several} with several mistakes");
}

#[test]
fn no_damage_makes_the_compiler_panic_or_refuse_without_a_reason() {
    let (texts, mut pieces) = (texts(), PIECES.split_whitespace().collect::<Vec<_>>());
    pieces.extend(["fn", "record", "claim", "use", "input", "machine", "/*", "<", ">", "->", ":", "\n"]);
    let mut chance = fastrand::Rng::with_seed(4);
    let mut compiled = 0;
    for _ in 0..rounds(2_000) {
        let mut text = texts[chance.usize(..texts.len())].to_owned();
        for _ in 0..chance.usize(1..8) {
            text = damage(&text, 0..text.len() - 1, &pieces, &mut chance);
        }
        let (unit, settings) = (unit(&text), Settings::default());
        let checked = unit.check(&settings);
        let rendered: Vec<String> = checked.diagnostics.iter().map(|found| found.render(&unit.files)).collect();
        assert!(checked.program.is_some() || rendered.iter().any(|found| found.starts_with("error")), "{text}");
        assert_eq!(unit.compile(&settings).is_ok(), checked.program.is_some(), "{text}");
        compiled += usize::from(checked.program.is_some());
    }
    assert!(compiled > rounds(40), "only {compiled} compiled");
}
