//! What the page's script is told before and after the events. `page/types.d.ts` describes the same from the other side.

use serde_json::{Value, json};

use super::events::words;
use crate::engine::LineCount;
use crate::machine::MemoryRule;
use crate::report::answer::run_text;
use crate::report::picture;
use crate::trace::format::{Array, Place, Reference, Role, Shape};
use crate::trace::{End, Error, Header, Restored};

/// More words of source than a caption has room for.
const MOST_QUOTED: usize = 40;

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
            "columns": array.columns,
            "single": array.single,
            "emitted": array.emitted,
            "side": array.side,
            "words": booleans(&array.element).into_iter().enumerate().map(word).collect::<Value>(),
            "start": words(&array.start),
        })
    };
    let model = header.machine.model();
    json!({
        "machine": header.machine.name(),
        "noun": header.processor_word(),
        "processors": header.processors,
        "rows": header.grid().rows,
        "columns": header.grid().columns,
        "hasRows": model.arrangement.has_rows(),
        "hasLinks": !model.links.is_empty(),
        "ownsElements": model.memory == MemoryRule::OwnElement,
        "recorded": header.recorded(),
        "part": header.selections.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "),
        "gaps": header.selections.iter().any(|selection| selection.phase.is_some()),
        "loops": header.loops.iter().map(|&head| site(header, head)).collect::<Value>(),
        "sizes": header.sizes.iter().map(|(name, size)| format!("{name} = {size}")).collect::<Vec<_>>(),
        "files": header.files,
        "arrays": header.arrays.iter().map(array).collect::<Value>(),
        "phases": header.phases.iter().map(|phase| json!({ "name": phase.name, "parent": phase.parent })).collect::<Value>(),
        "variables": header.variables,
    })
}

/// A place as the page marks it, within its first line and in UTF-16 units, and as a caption quotes it.
fn site(header: &Header, place: Place) -> Value {
    let text = &header.files[place.file as usize].text;
    let units = |part: Option<&str>| part.map_or(0, |part| part.encode_utf16().count());
    let from = units(text[..place.start as usize].rsplit('\n').next());
    let length = units(text[place.start as usize..place.end as usize].lines().next());
    let code = text[place.start as usize..place.end as usize].lines().flat_map(str::split_whitespace);
    let code = code.take(MOST_QUOTED).collect::<Vec<_>>().join(" ");
    json!({ "file": place.file, "line": place.line, "from": from, "to": from + length, "code": code })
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
            closing["reference"] = match &totals.reference {
                Some(Reference::Agrees) => json!({ "verdict": "agrees" }),
                Some(Reference::Wrong(why)) => json!({ "verdict": "wrong", "reason": why }),
                Some(Reference::Unchecked(why)) => json!({ "verdict": "unchecked", "reason": why }),
                None => json!({ "verdict": "unchecked", "reason": "the trace holds no verdict" }),
            };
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
