//! Traffic and each processor's activity, held against hand counts and against the events of a watched run.

use std::ops::ControlFlow;

use super::agreement::{input, limited, seeds};
use super::generator::{Generator, Manner};
use super::{compile_for, run};
use crate::engine::observer::{Actors, Effect, Event, Observer};
use crate::engine::{Activity, Counts, Engine, Options, Wanted};
use crate::lang::Input;
use crate::machine::Kind::*;
use crate::machine::Traffic;

fn words(counts: &Counts) -> [u64; 3] {
    [counts.reads, counts.writes, counts.transfers]
}

#[test]
fn traffic_is_that_of_a_hand_count() {
    let line = "machine systolic(n); output o: [int; n]; fn main() { var x = id; BODY }";
    let mesh = "machine mesh(n); output o: [int; n]; fn main() { var x = id; BODY }";
    let pram = "machine crcw_priority(n); shared s: [[int; 2]; n]; fn main() { BODY }";
    for (program, body, by_hand) in [
        // The four in the western column get the edge value.
        (mesh, "x = west(x, 0); o[id] = x;", [0, 16, 12]),
        (mesh, "if row == 0 { x = west(x, 0) + north(x, 0); }", [0, 0, 3]),
        // A word that nothing uses has still come over the link.
        (mesh, "if id > 1 { let unused = east(x, 0); }", [0, 0, 10]),
        (mesh, "let pair = broadcast([x, x]);", [0, 0, 30]),
        (mesh, "while x > 0 { x -= 1; }", [0, 0, 15]),
        (line, "if id == 0 { emit(o, right(x, 0)); }", [0, 1, 1]),
        (line, "within 5 { x = right(x, 0); x = left(x, 0); }", [0, 0, 8]),
        (line, "within 5 { let unused = right(x, 0); let first = broadcast(x); }", [0, 0, 8]),
        (line, "within 16 { x = right(x, 0); }", [0, 0, 15]),
        // Writers that lose count too, and a PRAM has no links.
        (pram, "s[0] = s[id];", [32, 32, 0]),
        (pram, "let first = broadcast(id);", [0, 0, 0]),
    ] {
        assert_eq!(words(&run(&program.replace("BODY", body), 16).counts), by_hand, "{body}");
    }
}

#[test]
fn a_phase_has_the_traffic_of_its_own_code_and_calls() {
    let text = r#"machine cores(3); shared s: [int; 3];
        fn down(k: int) { if k > 0 { phase "deep" { s[id] = k; } down(k - 1); } }
        fn main() { phase "outer" { let x = s[id]; down(n); barrier(); } let y = s[0] + s[1]; }"#;
    let found: Vec<_> = run(text, 5).phases.iter().map(words).collect();
    assert_eq!(found, [[9, 15, 0], [3, 15, 0], [0, 15, 0]]);
}

#[test]
fn short_loops_keep_their_counts_however_they_are_entered_and_left() {
    let text = "machine ram; shared s: [int; n]; fn main() { for round in 0..3 {
        var i = 0;
        if round == 1 { i = 2; }
        while i < n { s[i] = i; i += 1; }
        while i > 0 { i -= 1; if s[i] == 6 { break; } }
    } }";
    assert_eq!(words(&run(text, 10).counts), [3 * 4, 10 + 8 + 10, 0]);
}

fn activity() -> Wanted<'static> {
    Wanted { activity: true, ..Wanted::default() }
}

/// Adds up what the events say that each processor did.
struct Tally(Vec<Activity>);

impl Observer for Tally {
    fn event(&mut self, event: &Event<'_>) -> ControlFlow<()> {
        match event.actors {
            Actors::Processors(active) => active.iter().for_each(|id| self.0[*id as usize].busy += event.cost),
            Actors::Control => self.0[0].busy += event.cost,
            Actors::Machine(extent) if event.work == event.cost * extent => {
                self.0[..extent as usize].iter_mut().for_each(|own| own.busy += event.cost);
            }
            Actors::Machine(extent) => {
                self.0[..extent as usize].iter_mut().for_each(|own| own.busy += 1);
                self.0[0].busy += event.cost - 1;
            }
        }
        for effect in event.effects {
            match *effect {
                Effect::Read { processor, .. } => self.0[processor as usize].traffic.reads += 1,
                Effect::Write { processor, .. } => self.0[processor as usize].traffic.writes += 1,
                _ => {}
            }
        }
        ControlFlow::Continue(())
    }
}

#[test]
fn each_processors_activity_is_what_the_events_show() {
    let mut compared = 0;
    for seed in seeds(40) {
        for machine in [Erew, CrcwArbitrary, Mesh, Systolic, SystolicGrid, Ring, Torus, Hypercube, Ram, Cores] {
            let text = Generator::program(seed, machine, Manner::Any);
            let simulator = compile_for(&text, None);
            let input = input(&simulator, 1 + seed * 7 % 70);
            let processors = simulator.program().layout(&input.sizes).unwrap().processors;
            let mut tally = Tally(vec![Activity::default(); processors as usize]);
            let Ok(run) = simulator.observe(&input, &limited(), &mut tally) else { continue };
            let on = |engine| {
                let (counted, found) = simulator.watch(&input, &Options { engine, ..limited() }, activity());
                assert_eq!(counted.as_ref(), Ok(&run), "{text}");
                found.activity
            };
            let all = on(Engine::Reference);
            assert_eq!(on(Engine::Fast), all, "{text}");
            assert_eq!(all.iter().map(|own| own.traffic.transfers).sum::<u64>(), run.counts.transfers, "{text}");
            let in_memory = |own: &Activity| Activity { traffic: Traffic { transfers: 0, ..own.traffic }, ..*own };
            assert_eq!(all.iter().map(in_memory).collect::<Vec<_>>(), tally.0, "{text}");
            compared += 1;
        }
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn a_transfer_is_booked_to_its_receiver() {
    let text = "machine systolic(n); fn main() { var x = id; within 3 { x = right(x, 0); } let y = broadcast(x); }";
    let input = Input { sizes: vec![4], ..Input::default() };
    let all = compile_for(text, None).watch(&input, &Options::default(), activity()).1.activity;
    assert_eq!(all.iter().map(|own| own.traffic.transfers).collect::<Vec<_>>(), [1, 2, 1, 1]);
}
