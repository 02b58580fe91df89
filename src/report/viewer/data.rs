//! What the page's script is told. `page/types.d.ts` describes the same from the other side.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::report::answer::run_text;
use crate::report::picture;
use crate::trace::format::{Access, Actors, Array, Lanes, Op, Place, Role, Set, Shape};
use crate::trace::{End, Error, Event, Header, LineCount, Restored};

/// A word. JavaScript's numbers are exact up to 2^53, so a larger one goes as a string.
#[derive(Clone, Copy)]
struct Word(i64);

impl Serialize for Word {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if self.0.unsigned_abs() < 1 << 53 { to.serialize_i64(self.0) } else { to.collect_str(&self.0) }
    }
}

fn words(values: &[i64]) -> Vec<Word> {
    values.iter().copied().map(Word).collect()
}

fn booleans(shape: &Shape) -> Vec<bool> {
    match shape {
        Shape::Record(_, fields) => fields.iter().flat_map(|(_, shape)| booleans(shape)).collect(),
        Shape::Array(element, length) => booleans(element).repeat(*length),
        _ => vec![*shape == Shape::Bool; shape.words()],
    }
}

/// All that is known before the first event.
pub fn opening(header: &Header) -> Value {
    let array = |array: &Array| {
        let word = |(at, boolean)| json!({ "name": array.element.path(at), "boolean": boolean });
        json!({
            "name": array.name,
            "input": array.role == Role::Input,
            "length": array.length,
            "single": array.single,
            "emitted": array.emitted,
            "words": booleans(&array.element).into_iter().enumerate().map(word).collect::<Value>(),
            "start": words(&array.start),
        })
    };
    json!({
        "machine": header.machine.name(),
        "noun": header.processor_word(),
        "processors": header.processors,
        "recorded": header.recorded(),
        "part": header.selections.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "),
        "sizes": header.sizes.iter().map(|(name, size)| format!("{name} = {size}")).collect::<Vec<_>>(),
        "files": header.files,
        "arrays": header.arrays.iter().map(array).collect::<Value>(),
        "phases": header.phases.iter().map(|phase| json!({ "name": phase.name, "parent": phase.parent })).collect::<Value>(),
        "variables": header.variables,
    })
}

/// The parts of expressions are not shown, so neither are free events that change nothing else.
pub fn is_shown(event: &Event) -> bool {
    event.cost > 0
        || matches!(event.op, Op::Phase | Op::Resume | Op::Barrier)
        || !event.drops.is_empty()
        || event.sets.iter().any(|set| set.variable.is_some())
}

/// A processor, an array, an element, a word of it, and its value.
type Touch = (u32, usize, u64, usize, Word);

/// An event as the page takes it.
#[derive(Serialize)]
pub struct Shown<'a> {
    time: u64,
    cost: u64,
    site: usize,
    op: &'static str,
    phase: usize,
    depth: usize,
    /// The processors that count as work in its first step.
    active: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    by: Option<&'a Lanes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    extent: Option<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    reads: Vec<Touch>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    writes: Vec<Touch>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lost: Vec<Touch>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    links: Vec<(u32, u32, Word)>,
    /// A variable, its values (one if all are equal), and whose they are if not the event's processors'.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sets: Vec<(u32, Vec<Word>, Option<&'a Lanes>)>,
    #[serde(skip_serializing_if = "<[u32]>::is_empty")]
    drops: &'a [u32],
}

impl<'a> Shown<'a> {
    pub fn new(event: &'a Event, site: usize) -> Self {
        let touch =
            |&Access { processor, array, index, word, value }: &Access| (processor, array, index, word, Word(value));
        let set = |set: &'a Set| {
            let equal = set.values.windows(2).all(|pair| pair[0] == pair[1]);
            let values = if equal { &set.values[..set.values.len().min(1)] } else { &set.values };
            Some((set.variable?, words(values), set.on.as_ref()))
        };
        Shown {
            time: event.time,
            cost: event.cost,
            site,
            op: event.op.name(),
            phase: event.phase,
            depth: event.depth,
            active: event.active().0,
            by: event.lanes(),
            extent: if let Actors::Machine(extent) = event.by { Some(extent) } else { None },
            reads: event.reads.iter().map(touch).collect(),
            writes: event.writes.iter().map(touch).collect(),
            lost: event.lost.iter().map(touch).collect(),
            links: event.links.iter().map(|link| (link.from, link.to, Word(link.value))).collect(),
            sets: event.sets.iter().filter_map(set).collect(),
            drops: &event.drops,
        }
    }
}

/// A place as the page marks it: within its first line, in UTF-16 units.
fn site(header: &Header, place: Place) -> Value {
    let text = &header.files[place.file as usize].text;
    let units = |part: Option<&str>| part.map_or(0, |part| part.encode_utf16().count());
    let from = units(text[..place.start as usize].rsplit('\n').next());
    let length = units(text[place.start as usize..place.end as usize].lines().next());
    json!({ "file": place.file, "line": place.line, "from": from, "to": from + length })
}

/// All that is known only after the last event.
pub fn closing(
    header: &Header,
    restored: &Restored<'_>,
    end: &End,
    places: impl Iterator<Item = Place>,
    lines: &[LineCount],
) -> Result<Value, Error> {
    let (from, to) = header.window(end.steps());
    let mut closing = json!({
        "steps": end.steps(),
        "from": from,
        "to": to,
        "sites": places.map(|place| site(header, place)).collect::<Value>(),
        "lines": lines.iter().map(|count| json!([count.file, count.line, count.steps])).collect::<Value>(),
    });
    let mut solution = None;
    match end {
        End::Finished(totals) => {
            let run = restored.run(totals);
            let outputs = restored.outputs(&run);
            solution = restored.solution(&run);
            closing["work"] = run.counts.work.into();
            closing["answer"] = run_text(&restored.signature, header.n(), &run, &outputs, &header.units).into();
        }
        End::Faulted(fault) => {
            closing["fault"] = json!({
                "kind": fault.kind,
                "step": fault.step,
                "site": site(header, fault.at),
                "processors": fault.processors,
                "location": fault.location,
                "message": fault.message,
                "help": fault.help,
            });
        }
    }
    closing["picture"] =
        picture::draw(&header.problem.name, &restored.instance, solution.as_ref(), &header.units).into();
    Ok(closing)
}
