//! Replay and the reference interpreter, held together on generated programs.

use std::collections::BTreeSet;

use super::replay;
use crate::engine::tests::compile_for;
use crate::engine::tests::generator::{Generator, Manner};
use crate::engine::{Options, Stop};
use crate::lang::Input;
use crate::machine::Kind;
use crate::trace::export::Ron;
use crate::trace::record::{Recorder, describe, describe_end};
use crate::trace::{End, Pipe, Reader, Selection};

/// A run's trace, and how it ended.
fn record(text: &str, n: u64) -> (Vec<u8>, End) {
    let simulator = compile_for(text, None);
    let layout = simulator.program().layout(&[n]).unwrap();
    let data = (0..layout.lengths[0] as i64).map(|i| i * 37 % 23 - 5).collect();
    let input = Input { sizes: vec![n], arrays: [("data".to_owned(), data)].into(), ..Input::default() };
    let header = describe(simulator.program(), &layout, &input, &Default::default(), "plain", &Default::default());
    let mut file = Vec::new();
    let sink = Box::new(Ron::new(&header, &mut file).unwrap());
    let mut pipe = Pipe::new(&header, &Selection::default(), u64::MAX, Some(sink));
    let options = Options { seed: n, max_steps: Some(1000), printout: Some(Default::default()), ..Options::default() };
    let end = match simulator.observe(&input, &options, &mut Recorder::new(simulator.program(), &mut pipe)) {
        Ok(run) => describe_end(Ok(&run), None),
        Err(Stop::Fault(fault)) => describe_end(Err(&fault), None),
        Err(other) => panic!("{other:?}\n{text}"),
    };
    pipe.end(&end).unwrap();
    (file, end)
}

#[test]
fn replay_ends_as_the_run_did() {
    let seeds = std::env::var("FUZZ_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    let machines = Kind::ALL;
    let mut endings = BTreeSet::new();
    for seed in 0..seeds {
        let text = Generator::program(seed, machines[seed as usize % machines.len()], Manner::Any);
        let (file, end) = record(&text, 1 + seed % 7);
        let replayed = Reader::open(&file[..]).and_then(|(header, mut reader)| replay(&header, &mut reader, u64::MAX));
        assert!(replayed.as_ref().is_ok_and(|found| *found == end), "seed {seed}\n{text}\n{replayed:?}\n{end:?}");
        endings.insert(if let End::Faulted(fault) = end { fault.kind } else { "finished".to_owned() });
    }
    assert!(endings.len() >= 5 && endings.contains("finished"), "{endings:?}");
}
