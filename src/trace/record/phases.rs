//! Recording only the changes of phase, which every engine can report.

use super::describe;
use crate::engine::{ChosenChanges, Found, PhaseChange, Run, Stop, Wanted};
use crate::lang::Program;
use crate::trace::format::{Actors, EVENT_SIZE, Event, Op};
use crate::trace::{Error, Pipe, Selection};

type Watched = (Result<Run, Stop>, Found);

/// Lets `watch` make the run, and sends the selected changes into `pipe`, which takes `limit` values.
pub fn feed(
    program: &Program,
    selection: &Selection,
    limit: u64,
    pipe: &mut Pipe<'_>,
    wanted: Wanted<'_>,
    watch: impl FnOnce(Wanted<'_>) -> Watched,
) -> Result<Watched, Error> {
    let in_lock_step = program.model().in_lock_step();
    // A core's event weighs one more, for the core.
    let room = usize::try_from(limit / (EVENT_SIZE + u64::from(!in_lock_step))).unwrap_or(usize::MAX / 2);
    let chosen = ChosenChanges {
        times: selection.steps.map_or(0..u64::MAX, |(first, last)| first - 1..last),
        of_core: &|core| selection.processors.as_ref().is_none_or(|chosen| chosen.contains(core)),
        most: room + 1,
    };
    let (outcome, mut found) = watch(Wanted { changes: Some(chosen), ..wanted });
    let changes = std::mem::take(&mut found.changes);
    if let Some(excess) = changes.get(room) {
        return Err(Error::TooLarge { step: excess.time + 1 });
    }
    let place = |(function, pc): (usize, usize)| describe::place(program.functions[function].code[pc].span);
    let switches: Vec<_> = program.phase_switches().map(|(at, phase)| (place(at), phase)).collect();
    for PhaseChange { time, core, depth, switch } in changes {
        let (at, phase) = switches[switch as usize];
        let by = if in_lock_step { Actors::Control } else { Actors::Processors([core].into_iter().collect()) };
        pipe.event(Event { time, at, phase, depth: depth as usize, by, op: Op::Phase, ..Event::default() })?;
    }
    Ok((outcome, found))
}
