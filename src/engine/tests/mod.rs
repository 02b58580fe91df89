mod agreement;
mod corners;
mod faults;
pub mod generator;
mod inference;
mod meaning;
mod native;
mod nests;
mod prices;
mod proofs;
mod regions;
mod shortcuts;
mod traffic;

use super::{Engine, Options, Run, Simulator, Stop};
use crate::base::Source;
use crate::lang::catalog::Embedded;
use crate::lang::{Input, Settings, Unit};
use crate::machine::Kind;

#[track_caller]
pub fn compile_for(text: &str, machine: Option<Kind>) -> Simulator {
    let unit = Unit::parse(Source { name: "test.lks".to_owned(), text: text.to_owned() }, &Embedded);
    let program = unit.compile(&Settings { machine, ..Settings::default() });
    Simulator::new(program.unwrap_or_else(|error| panic!("{error}\n{text}")))
}

/// Runs without input on both engines, which must agree.
#[track_caller]
fn attempt(text: &str, n: u64) -> Result<Run, Stop> {
    let (simulator, input) = (compile_for(text, None), Input { sizes: vec![n], ..Input::default() });
    let on = |engine| simulator.run(&input, &Options { engine, max_steps: Some(10_000_000), ..Options::default() });
    let outcome = on(Engine::Reference);
    assert_eq!(on(Engine::Fast), outcome, "{text}");
    outcome
}

#[track_caller]
fn run(text: &str, n: u64) -> Run {
    attempt(text, n).unwrap_or_else(|stop| panic!("{stop:?}\n{text}"))
}
