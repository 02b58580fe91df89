//! The profile and the changes of phase that every engine reports, held against the recorder's events.

use super::{Recorder, describe, phases};
use crate::engine::tests::compile_for;
use crate::engine::tests::generator::{Generator, Manner};
use crate::engine::{Engine, LineCount, Options, Stop, Wanted};
use crate::lang::Input;
use crate::machine::Kind;
use crate::trace::format::{Lanes, Op};
use crate::trace::{End, Error, Event, Pipe, Profile, Selection, Sink, Written};

/// Keeps the changes of phase, and adds up the lines.
struct Kept<'a>(&'a mut Vec<Event>, &'a mut Profile);

impl Sink for Kept<'_> {
    fn event(&mut self, event: &Event) -> Result<(), Error> {
        self.0.extend((event.op == Op::Phase).then(|| event.clone()));
        self.1.add(event);
        Ok(())
    }

    fn end(&mut self, _: &End) -> Result<Written, Error> {
        Ok(Written::default())
    }
}

/// The changes, or the step in which they are too many.
type Changes = Result<Vec<Event>, u64>;

/// Gives the number of changes in the selection, and whether the run has a fault.
fn compare(text: &str, n: u64, selection: &Selection, limit: u64) -> (usize, bool) {
    let simulator = compile_for(text, None);
    let (program, layout) = (simulator.program(), simulator.program().layout(&[n]).unwrap());
    let data = (0..layout.lengths[0] as i64).map(|i| i * 37 % 23 - 5).collect();
    let input = Input { sizes: vec![n], arrays: [("data".to_owned(), data)].into(), ..Input::default() };
    let header = describe(program, &layout, &input, &Default::default(), "plain", &Default::default());
    let options = Options { seed: n, max_steps: Some(1500), ..Options::default() };
    let through = |selection: &Selection, limit, feed: &mut dyn FnMut(&mut Pipe<'_>) -> Result<(), Error>| {
        let (mut changes, mut profile) = (Vec::new(), Profile::new(program.machine));
        let fed = feed(&mut Pipe::new(&header, selection, limit, Some(Box::new(Kept(&mut changes, &mut profile)))));
        let changes: Changes = match fed {
            Ok(()) => Ok(changes),
            Err(Error::TooLarge { step }) => Err(step),
            Err(other) => panic!("{other:?}"),
        };
        (changes, profile.lines())
    };
    let mut record = |pipe: &mut Pipe<'_>| {
        let mut recorder = Recorder::new(program, pipe);
        drop(simulator.observe(&input, &options, &mut recorder));
        recorder.finish()
    };
    let lines: Vec<LineCount> = through(&Selection::default(), u64::MAX, &mut record).1;
    let (changes, plain) = (through(selection, limit, &mut record).0, simulator.run(&input, &options));

    for engine in [Engine::Reference, Engine::Fast, Engine::Auto] {
        let watch = |wanted: Wanted<'_>| {
            let (outcome, found) = simulator.watch(&input, &Options { engine, ..options.clone() }, wanted);
            assert_eq!(outcome, plain, "{engine:?}, n = {n}\n{text}");
            assert_eq!(found.lines, lines, "{engine:?}, n = {n}\n{text}");
            (outcome, found)
        };
        let wanted = Wanted { lines: true, activity: n.is_multiple_of(3), changes: None };
        let mut feed =
            |pipe: &mut Pipe<'_>| phases::feed(program, selection, limit, pipe, wanted.clone(), watch).map(drop);
        assert_eq!(through(selection, limit, &mut feed).0, changes, "{engine:?}, n = {n}\n{text}");
    }
    (changes.map_or(0, |changes| changes.len()), matches!(plain, Err(Stop::Fault(_))))
}

fn phases_only() -> Selection {
    Selection { phases_only: true, ..Selection::default() }
}

#[test]
fn every_engine_reports_the_lines_and_phases_of_the_trace() {
    let (mut changes, mut faults) = (0, 0);
    let machines: Vec<Kind> = Kind::ALL.into_iter().chain([Kind::Ram, Kind::Cores, Kind::Cores]).collect();
    for seed in 0..std::env::var("FUZZ_ROUNDS").map_or(100, |rounds| rounds.parse().unwrap()) {
        let text = Generator::program(seed, machines[seed as usize % machines.len()], Manner::Any);
        // Many lines make a finer test.
        let (found, has_fault) = compare(&text.replace("; ", ";\n"), 1 + seed % 7, &phases_only(), u64::MAX);
        (changes, faults) = (changes + found, faults + usize::from(has_fault));
    }
    assert!(changes > 100 && faults > 5, "{changes} changes, {faults} faults");
}

/// The cores are slowest in turn, wait at different lines, and change their phases at several depths.
const UNEVEN: &str = r#"machine cores(3); input data: [int; n];
    fn down(k: int) {
        if k > 0 { phase "deep" {
            down(k - 1);
        } }
        assert(ENDING);
    }
    fn main() { for round in 0..6 {
        phase "work" { down((id + round) % 3); }
        for i in 0..round * id % 4 { let x = data[0]; }
        if id == 1 { barrier(); } else {
            phase "wait" { barrier(); }
        }
    } down(7); }"#;

#[test]
fn so_they_do_for_uneven_cores_and_after_a_fault_in_a_call() {
    for ending in ["true", "k < 5", "k + id < 9"] {
        let text = UNEVEN.replace("ENDING", ending);
        let alone = text.replace("cores(3)", "ram").replace("barrier();", "");
        assert_eq!(compare(&text, 1, &phases_only(), u64::MAX).1, ending != "true");
        assert_eq!(compare(&alone, 1, &phases_only(), u64::MAX).1, ending == "k < 5");
    }
}

#[test]
fn a_part_of_the_changes_and_too_many_are_those_of_the_trace() {
    let cores = UNEVEN.replace("ENDING", "true");
    let pram = r#"machine erew(2); input data: [int; n]; fn main() { while true { phase "a" { phase "b" { } let x = id; } } }"#;
    for text in [&cores, pram] {
        for (steps, processors) in [(Some((9, 40)), None), (Some((1, 1)), None), (None, Some(vec![(1, 1)]))] {
            let selection = Selection { steps, processors: processors.map(Lanes::union), ..phases_only() };
            assert!(compare(text, 1, &selection, u64::MAX).0 > 0 || steps == Some((1, 1)));
        }
        for limit in [0, 10, 11, 100, 333] {
            assert_eq!(compare(text, 1, &phases_only(), limit).0, 0);
        }
    }
}
