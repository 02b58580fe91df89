//! Replay: a run rebuilt from its events alone, with every value, price and rule checked again.
//!
//! Nothing here calls the compiler, the engines or `machine`, so that it is a second opinion on them.

mod arithmetic;
mod clock;
mod networks;
mod rules;
mod sizes;
mod state;
#[cfg(test)]
mod tests;
mod traffic;

use std::io::BufRead;

use super::format::{End, Fault, Header, Totals};
use super::{Error, Reader};
use crate::engine::FaultKind;

/// Why replay cannot go past an event.
enum Objection {
    /// The event breaks a rule of the machine or the language.
    Breach { kind: FaultKind, processors: Vec<u32>, location: Option<String>, what: String },
    /// The event does not follow from those before it.
    Mismatch(String),
}

impl From<String> for Objection {
    fn from(why: String) -> Self {
        Objection::Mismatch(why)
    }
}

/// Faults that no event shows: a limit is no rule of the machine.
const UNSEEN: [FaultKind; 2] = [FaultKind::StepLimit, FaultKind::StackLimit];

/// How the run ends by its events. That is the trace's own end, unless an event breaks a rule of
/// which the trace says nothing. `limit` is the most values to read.
pub fn replay(header: &Header, reader: &mut Reader<impl BufRead>, limit: u64) -> Result<End, Error> {
    if let Some(selection) = header.selections.last() {
        return Err(Error::bad(format!(
            "it holds only part of a run ({selection}), and replay needs every step; `lockstep export` takes it"
        )));
    }
    if let Some(why) = sizes::disagreement(header) {
        return Err(Error::bad(format!("the header is damaged: {why}")));
    }
    let (mut clock, mut state, mut referee) =
        (clock::Clock::new(header), state::State::new(header), Default::default());
    let (mut room, mut meter) = (limit, traffic::Meter::new(header));
    while let Some(event) = reader.event(header)? {
        room = room.checked_sub(event.size()).ok_or(Error::TooLarge { step: event.step() })?;
        meter.add(&event, &state);
        match clock.tick(&event).and_then(|()| state.apply(&event, &mut referee)) {
            Ok(()) => {}
            Err(Objection::Mismatch(why)) => return Err(reader.damaged(format!("in step {}, {why}", event.step()))),
            Err(Objection::Breach { kind, processors, location, what }) => {
                let found = Fault {
                    kind: kind.name().to_owned(),
                    step: event.step(),
                    at: event.at,
                    processors,
                    location,
                    message: format!("in step {}, {what}", event.step()),
                    help: "the trace does not record this fault, so it was altered, or the engine missed it".to_owned(),
                };
                return confirm(header, reader, found);
            }
        }
    }
    let mut end = reader.end(header)?;
    let difference = match &mut end {
        End::Faulted(fault) if UNSEEN.iter().any(|kind| kind.name() == fault.kind) => None,
        End::Faulted(fault) => {
            Some(format!("the trace ends in the fault `{}`, but no event breaks that rule", fault.kind))
        }
        End::Finished(stated) => {
            let found = Totals {
                phases: clock.close(&meter),
                counters: state.counters.iter().map(i128::to_string).collect(),
                outputs: state.outputs(),
                port: state.port(),
                busy: clock.busy(),
                reference: stated.reference.clone(),
            };
            for (stated, found) in stated.phases.iter_mut().zip(&found.phases) {
                // Version 1 does not state it.
                stated.traffic = stated.traffic.or(found.traffic);
            }
            difference(header, stated, &found)
        }
    };
    difference.map_or(Ok(end), |difference| Err(reader.damaged(difference)))
}

/// The trace's own wording of the fault that replay found, if the trace ends with that fault.
fn confirm(header: &Header, reader: &mut Reader<impl BufRead>, found: Fault) -> Result<End, Error> {
    if reader.event(header)?.is_some() {
        return Ok(End::Faulted(found));
    }
    Ok(End::Faulted(match reader.end(header)? {
        End::Faulted(stated) if (&stated.kind, stated.step) == (&found.kind, found.step) => stated,
        _ => found,
    }))
}

/// The first way in which the stated totals are not what the events give.
fn difference(header: &Header, stated: &Totals, found: &Totals) -> Option<String> {
    let say = |what: String, stated: &dyn std::fmt::Debug, found: &dyn std::fmt::Debug| {
        Some(format!("the trace ends with {what} {stated:?}, but its events give {found:?}"))
    };
    for (phase, (stated, found)) in stated.phases.iter().zip(&found.phases).enumerate() {
        let [stated_traffic, found_traffic] = [stated, found].map(|totals| totals.traffic.unwrap_or_default());
        let counts = [
            ("steps", stated.steps, found.steps),
            ("work", stated.work, found.work),
            ("space", stated.space, found.space),
            ("reads", stated_traffic.0, found_traffic.0),
            ("writes", stated_traffic.1, found_traffic.1),
            ("transfers", stated_traffic.2, found_traffic.2),
        ];
        if let Some((name, stated, found)) = counts.into_iter().find(|(_, stated, found)| stated != found) {
            let within = if phase == 0 { String::new() } else { format!(" of phase {:?}", header.phase_path(phase)) };
            return say(format!("the {name}{within} at"), &stated, &found);
        }
    }
    for (name, found) in &found.outputs {
        let stated = &stated.outputs[name];
        if let Some(at) = stated.iter().zip(found).position(|(stated, found)| stated != found) {
            return say(format!("word {at} of the output `{name}` at"), &stated[at], &found[at]);
        } else if stated.len() != found.len() {
            return say(format!("the words of the output `{name}` numbering"), &stated.len(), &found.len());
        }
    }
    if stated.counters != found.counters {
        say("the counters at".to_owned(), &stated.counters, &found.counters)
    } else if stated.busy != found.busy {
        say("the cores' steps at".to_owned(), &stated.busy, &found.busy)
    } else {
        (stated != found).then(|| "the trace ends with other steps at the port than its events give".to_owned())
    }
}
