//! Reads, writes and transfers, counted again from the events.

use super::networks;
use super::state::State;
use crate::machine::Traffic;
use crate::trace::format::{Actors, Event, Header, Op, Place};

pub struct Meter<'a> {
    header: &'a Header,
    /// For each phase, with those inside it.
    totals: Vec<Traffic>,
    /// The place and the receivers of the last event, if that was a link.
    received: Option<(Place, Vec<u32>)>,
}

impl<'a> Meter<'a> {
    pub fn new(header: &'a Header) -> Self {
        Meter { header, totals: vec![Traffic::NONE; header.phases.len()], received: None }
    }

    /// `state` is the one before the event.
    pub fn add(&mut self, event: &Event, state: &State<'_>) {
        let is_network = networks::is_network(self.header);
        let transfers = match (event.op, &event.by) {
            (Op::Agree | Op::Broadcast, Actors::Machine(extent)) if is_network => extent.saturating_sub(1) as usize,
            _ => event.links.len(),
        };
        let [reads, writes, transfers] =
            [event.reads.len(), event.writes.len() + event.lost.len(), transfers].map(|words| words as u64);
        // Under `within`, a link ends in a choice: the last cell that is awake takes the edge value after all.
        let dropped = match (self.received.take(), event.op, event.args.first()) {
            (Some((at, receivers)), Op::Select, Some(&is_last)) if at == event.at => {
                receivers.into_iter().filter(|cell| state.value(is_last, Some(*cell)) != 0).count() as u64
            }
            _ => 0,
        };
        if matches!(event.op, Op::Link(_)) {
            self.received = Some((event.at, event.links.iter().map(|link| link.to).collect()));
        }
        if reads + writes + transfers + dropped == 0 {
            return;
        }
        for around in self.header.nesting(event.phase).into_iter().chain([0]) {
            self.totals[around] += Traffic { reads, writes, transfers };
            self.totals[around].transfers = self.totals[around].transfers.saturating_sub(dropped);
        }
    }

    pub fn of_phase(&self, phase: usize) -> (u64, u64, u64) {
        let Traffic { reads, writes, transfers } = self.totals[phase];
        (reads, writes, transfers)
    }
}
