//! The reference interpreter: one instruction and one processor at a time, with no tricks.
//! It defines what a program means, and the fast engines are tested against it.

mod lock_step;
mod own_pace;

use super::observer::{Event, Observer};
use super::{Job, Run, Stop};

/// Who watches the run, if anyone does.
struct Watch<'a>(Option<&'a mut dyn Observer>);

impl Watch<'_> {
    fn is_on(&self) -> bool {
        self.0.is_some()
    }

    fn tell(&mut self, event: &Event<'_>) -> Result<(), Stop> {
        let stops = self.0.as_mut().is_some_and(|observer| observer.event(event).is_break());
        if stops { Err(Stop::Cancelled) } else { Ok(()) }
    }
}

pub(super) fn run(job: &Job<'_>, observer: Option<&mut dyn Observer>) -> Result<Run, Stop> {
    match job.program.machine.in_lock_step() {
        true => lock_step::run(job, Watch(observer)),
        false => own_pace::run(job, Watch(observer)),
    }
}
