//! Recording a whole run, from its header to its end.

use super::{Recorder, describe, describe_end, phases};
use crate::base;
use crate::driver::{Assessment, Compiled, Data};
use crate::engine::{Found, Options, Run, Stop, Wanted};
use crate::trace::{Error, Header, Pipe, Selection, Sink, Written};

/// A run that is about to be recorded.
pub struct Recording<'a> {
    pub header: Header,
    compiled: &'a Compiled,
    data: &'a Data,
    options: &'a Options,
    selection: &'a Selection,
}

/// A run that has been recorded.
pub struct Recorded {
    pub outcome: Result<Assessment, Stop>,
    pub found: Found,
    pub written: Written,
}

impl<'a> Recording<'a> {
    /// Fails if the run is too large to make, or if the selection is no part of it.
    pub fn new(
        compiled: &'a Compiled,
        data: &'a Data,
        options: &'a Options,
        selection: &'a Selection,
    ) -> Result<Self, base::Error> {
        let layout = compiled.admit(&data.input.sizes, options)?;
        let (program, problem) = (compiled.program(), compiled.problem.name());
        let mut header = describe(program, &layout, &data.input, &data.units, problem, &data.instance);
        selection.note_in(&mut header)?;
        Ok(Recording { header, compiled, data, options, selection })
    }

    /// Fails if a whole trace would have more than `limit` values. Measuring is much quicker than writing, so a
    /// refusal comes at once and fills no disk.
    pub fn check_size(&self, limit: u64) -> Result<(), Error> {
        if self.selection.is_whole() {
            drop(self.feed(&mut Pipe::new(&self.header, self.selection, limit, None))?);
        }
        Ok(())
    }

    /// Makes the run, and sends the selected events to `sink`. It also finds what else is `wanted`.
    pub fn write(&self, sink: Box<dyn Sink + '_>, limit: u64, wanted: Wanted<'_>) -> Result<Recorded, Error> {
        let mut pipe = Pipe::new(&self.header, self.selection, limit, Some(sink));
        let watch = |wanted: Wanted<'_>| self.compiled.watch(self.data, self.options, wanted);
        let (outcome, found) = match self.selection.phases_only {
            true => phases::feed(self.compiled.program(), self.selection, limit, &mut pipe, wanted, watch)?,
            false => match self.feed(&mut pipe)? {
                // The chosen steps are over, and the rest needs no recorder.
                Err(Stop::Cancelled) => watch(wanted),
                outcome if wanted.is_nothing() => (outcome, Found::default()),
                outcome => (outcome, watch(wanted).1),
            },
        };
        let outcome = outcome.map(|run| self.compiled.assess(self.data, run));
        let end = match &outcome {
            Ok(Assessment { run, judgement, .. }) => describe_end(Ok(run), Some(judgement.clone())),
            Err(Stop::Fault(fault)) => describe_end(Err(fault), None),
            Err(Stop::Refused(why)) => return Err(Error::Bad(why.clone())),
            Err(Stop::Cancelled) => unreachable!("only an observer cancels a run"),
        };
        Ok(Recorded { outcome, found, written: pipe.end(&end)? })
    }

    fn feed(&self, pipe: &mut Pipe<'_>) -> Result<Result<Run, Stop>, Error> {
        let mut recorder = Recorder::new(self.compiled.program(), pipe);
        let outcome = self.compiled.observe(self.data, self.options, &mut recorder);
        recorder.finish().map(|()| outcome)
    }
}
