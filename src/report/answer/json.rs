//! A run as JSON. Numbers stay exact: they are numerals of any length, or strings `"p/q"`.

use std::fmt::{self, Display, Formatter};

use serde_json::{Map, Value, json};

use super::items::Items;
use super::{inner_phases, scalar};
use crate::engine::{Fault, Run};
use crate::input::Units;
use crate::lang::Program;
use crate::problem::{Answer, Solution};

/// What `run --json` and `replay --json` print, but for the outputs.
pub fn run_json(program: &Program, n: u64, run: &Run) -> Map<String, Value> {
    let counts = run.counts;
    let counters = program.counters.iter().zip(&run.counters).map(|(name, total)| (name, json!(total)));
    let cores = run.cores.iter().map(|core| json!({ "busy": core.busy, "waiting": core.waiting }));
    let entries = [
        ("n", json!(n)),
        ("machine", json!(program.machine.name())),
        ("params", program.params.iter().cloned().collect()),
        ("processors", json!(counts.processors)),
        ("steps", json!(counts.steps)),
        ("work", json!(counts.work)),
        ("space", json!(counts.space)),
        ("registers", json!(counts.registers)),
        ("phases", phases(program, run, 0)),
        ("counters", counters.collect()),
        ("cores", cores.collect()),
    ];
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

/// The object `{"fault": ...}`.
pub fn fault_json(program: &Program, fault: &Fault) -> Value {
    json!({ "fault": {
        "kind": fault.kind.name(),
        "step": fault.step,
        "file": program.files[fault.span.file as usize].name,
        "line": fault.span.line,
        "processors": fault.processors,
        "location": fault.location,
        "message": fault.message,
        "help": fault.help,
    }})
}

fn phases(program: &Program, run: &Run, outer: usize) -> Value {
    let entry = |phase: usize| {
        let counts = run.phases[phase];
        let mut entry = json!({
            "name": program.phases[phase].name,
            "steps": counts.steps,
            "work": counts.work,
            "space": counts.space,
            "registers": counts.registers,
        });
        entry["phases"] = phases(program, run, phase);
        entry
    };
    inner_phases(program, outer).map(entry).collect()
}

/// Prints as one object: the keys, and then `outputs`, which may be too large to build as a [`Value`].
pub struct WithOutputs<'a> {
    pub keys: &'a Map<String, Value>,
    pub solution: &'a Solution,
    pub units: &'a Units,
}

impl Display for WithOutputs<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        self.keys.iter().try_for_each(|(key, value)| write!(f, "{}:{value},", json!(key)))?;
        f.write_str("\"outputs\":")?;
        self.object(f, &self.solution.outputs)?;
        f.write_str("}")
    }
}

impl WithOutputs<'_> {
    fn object(&self, f: &mut Formatter<'_>, fields: &[(String, Answer)]) -> fmt::Result {
        f.write_str("{")?;
        for (index, (name, field)) in fields.iter().enumerate() {
            write!(f, "{}{}:", if index == 0 { "" } else { "," }, json!(name))?;
            self.value(f, field)?;
        }
        f.write_str("}")
    }

    fn list(&self, f: &mut Formatter<'_>, items: &Items<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (index, item) in items.each().enumerate() {
            f.write_str(if index == 0 { "" } else { "," })?;
            match item {
                Some(item) => self.value(f, &item)?,
                None => f.write_str("null")?,
            }
        }
        f.write_str("]")
    }

    fn value(&self, f: &mut Formatter<'_>, answer: &Answer) -> fmt::Result {
        match (answer, Items::of(answer, self.units)) {
            (Answer::Object(fields), _) => self.object(f, fields),
            (_, Some(items)) => self.list(f, &items),
            (_, None) => {
                let text = scalar(answer, self.units).unwrap_or_default();
                if text.contains('/') { write!(f, "\"{text}\"") } else { f.write_str(&text) }
            }
        }
    }
}
