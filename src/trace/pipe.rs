//! The way from a run or a stored trace to an output: the selection, the size limit, and the format.

use super::Error;
use super::format::{End, Event, Header, Selection};
use super::select::Filter;

/// One format's writer. It has written its opening by the time that it is made.
pub trait Sink {
    fn event(&mut self, event: &Event) -> Result<(), Error>;
    fn end(&mut self, end: &End) -> Result<Written, Error>;
}

/// What a writer found out on the way.
#[derive(Clone, Copy, Debug, Default)]
pub struct Written {
    /// Steps on the dependence graph's longest path.
    pub critical_path: Option<u64>,
}

/// Takes all of a run's events, and passes the selected ones on.
pub struct Pipe<'a> {
    filter: Option<Filter>,
    /// How many more values the format takes.
    room: u64,
    /// `None` only measures.
    sink: Option<Box<dyn Sink + 'a>>,
}

impl<'a> Pipe<'a> {
    pub fn new(header: &Header, selection: &Selection, limit: u64, sink: Option<Box<dyn Sink + 'a>>) -> Self {
        Pipe { filter: (!selection.is_whole()).then(|| Filter::new(header, selection)), room: limit, sink }
    }

    pub fn event(&mut self, event: Event) -> Result<(), Error> {
        let Pipe { filter, room, sink } = self;
        let mut deliver = |event: Event| {
            *room = room.checked_sub(event.size()).ok_or(Error::TooLarge { step: event.time + 1 })?;
            sink.as_mut().map_or(Ok(()), |sink| sink.event(&event))
        };
        match filter {
            Some(filter) => filter.pass(event).into_iter().try_for_each(deliver),
            None => deliver(event),
        }
    }

    /// Whether no event from this time on is wanted.
    pub fn is_done(&self, time: u64) -> bool {
        self.filter.as_ref().is_some_and(|filter| filter.is_done(time))
    }

    pub fn end(self, end: &End) -> Result<Written, Error> {
        if self.filter.is_some_and(|filter| filter.first_step() > end.steps().max(1)) {
            return Err(Error::bad(format!("no step is chosen, since the run ends with step {}", end.steps())));
        }
        self.sink.map_or(Ok(Written::default()), |mut sink| sink.end(end))
    }
}
