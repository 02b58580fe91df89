//! Damaged traces, made from the stored ones by seeded chance, go through replay and every export.

use std::path::Path;

use fastrand::Rng;

use super::{FORMATS, Format};
use crate::report::answer::run_text;
use crate::trace::{End, Error, Pipe, Reader, Restored, Selection, replay};

/// Small, so that a damaged count of processors ends soon.
const LIMIT: u64 = 100_000;

const NUMBERS: [&str; 12] = [
    "0",
    "1",
    "2",
    "3",
    "5",
    "-1",
    "64",
    "65536",
    "4294967295",
    "1099511627776",
    "9223372036854775807",
    "18446744073709551615",
];

fn stored() -> Vec<String> {
    let folder = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v1")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().unwrap() == "ron");
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// The places of the longest runs of such bytes.
fn runs(text: &[u8], belongs: fn(&u8) -> bool) -> Vec<std::ops::Range<usize>> {
    let mut start = 0;
    let all = text.chunk_by(|a, b| belongs(a) == belongs(b)).map(|run| {
        start += run.len();
        start - run.len()..start
    });
    all.filter(|run| belongs(&text[run.start])).collect()
}

fn damage(text: &mut Vec<u8>, chance: &mut Rng) {
    let kind = chance.u8(0..10);
    let pieces = match kind {
        0..5 => runs(text, u8::is_ascii_digit),
        5..7 => runs(text, u8::is_ascii_alphabetic),
        7..9 => runs(text, |&byte| byte != b'\n'),
        _ => runs(text, |byte| !byte.is_ascii_alphanumeric()),
    };
    // The header is short, and all else depends on it.
    let reach = if chance.u8(0..3) == 0 { pieces.len().div_ceil(8) } else { pieces.len() };
    let (place, other) = (pieces[chance.usize(..reach)].clone(), pieces[chance.usize(..pieces.len())].clone());
    let replacement = match kind {
        0..5 => NUMBERS[chance.usize(..NUMBERS.len())].into(),
        8 => Vec::new(),
        9 => vec![chance.u8(..)],
        _ => text[other].to_vec(),
    };
    text.splice(place, replacement);
}

fn replayed(text: &[u8]) -> Result<End, Error> {
    let (header, mut reader) = Reader::open(text)?;
    let end = replay(&header, &mut reader, LIMIT)?;
    let restored = Restored::new(&header)?;
    let printed = match &end {
        End::Faulted(fault) => restored.fault(fault)?.error(&restored.signature.files).to_string(),
        End::Finished(totals) => {
            let run = restored.run(totals);
            run_text(&restored.signature, header.n(), &run, &restored.outputs(&run), &header.units)
        }
    };
    assert!(!printed.is_empty());
    Ok(end)
}

fn export(text: &[u8], ending: &str, selection: &Selection) -> Result<(), Error> {
    let (mut header, mut reader) = Reader::open(text)?;
    selection.note_in(&mut header).map_err(Error::Bad)?;
    let mut out = std::io::sink();
    let sink = (Format::with_ending(ending).unwrap().open)(&header, &mut out)?;
    let mut pipe = Pipe::new(&header, selection, LIMIT, Some(sink));
    while let Some(event) = reader.event(&header)? {
        pipe.event(event)?;
    }
    pipe.end(&reader.end(&header)?).map(drop)
}

#[test]
fn no_damage_panics_or_passes_for_another_result() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(1500, |rounds| rounds.parse().unwrap());
    let stored: Vec<_> = stored().into_iter().map(|text| (replayed(text.as_bytes()).ok(), text)).collect();
    let mut refused = 0;
    for seed in 0..rounds {
        let mut chance = Rng::with_seed(seed);
        let (original, text) = &stored[chance.usize(..stored.len())];
        let mut text = text.clone().into_bytes();
        let blows = chance.u8(1..=2);
        (0..blows).for_each(|_| damage(&mut text, &mut chance));
        let selection = Selection { steps: chance.bool().then_some((5, 20)), ..Selection::default() };
        let ending = FORMATS[chance.usize(..FORMATS.len())].ending;
        let outcome = std::panic::catch_unwind(|| (export(&text, ending, &selection).is_ok(), replayed(&text)));
        match outcome.unwrap_or_else(|_| panic!("seed {seed} panics")) {
            (_, Ok(end @ End::Finished(_))) if blows == 1 => assert_eq!(Some(&end), original.as_ref(), "seed {seed}"),
            (false, Err(_)) => refused += 1,
            _ => {}
        }
    }
    // The test is worth little if nearly all the damage is caught at once, or none.
    assert!((rounds / 5..rounds * 4 / 5).contains(&refused), "{refused} of {rounds} were refused");
}

#[test]
fn replay_notices_a_change_of_any_one_value() {
    let mut changes = 0;
    for text in stored().iter().filter(|text| matches!(replayed(text.as_bytes()), Ok(End::Finished(_)))) {
        let lists = ["values:[", "reads:[", "writes:[", "lost:[", "links:["].map(|list| text.match_indices(list));
        for (start, _) in lists.into_iter().flatten().step_by(3) {
            // The last digit of the list's last value.
            let end = start + text[start..].find(']').unwrap();
            let mut altered = text.clone().into_bytes();
            altered[text[..end].rfind(|letter: char| letter.is_ascii_digit()).unwrap()] ^= 1;
            assert!(!matches!(replayed(&altered), Ok(End::Finished(_))), "{}", &text[start..end]);
            changes += 1;
        }
    }
    assert!(changes > 100);
}
