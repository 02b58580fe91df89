//! What a piece will book, and how it finds out for how many processors.

use super::Draft;
use crate::engine::tiles::plan::graph::{EVERYONE, Value};
use crate::engine::tiles::plan::piece::{Active, Charge, Kernel, Movement};
use crate::engine::tiles::plan::symbols::Symbol;
use crate::lang::ir::{Binary, Instr, Op, Reg};
use crate::machine::{Traffic, Wiring};

/// How far back a booking looks for a like one to join.
const RECENT: usize = 16;

impl Draft<'_, '_> {
    pub(super) fn charge(&mut self, instr: &Instr, phase: usize) {
        let active = if instr.uniform { Active::Control } else { self.active(instr, false) };
        self.steps += 1;
        let charges = &mut self.piece.charges;
        match charges.iter_mut().rev().take(RECENT).find(|charge| charge.phase == phase && charge.active == active) {
            Some(charge) => charge.steps += 1,
            None => charges.push(Charge { phase, active, steps: 1 }),
        }
        let each = instr.traffic();
        if each == Traffic::NONE {
            return;
        }
        let has_edge = |link: usize| matches!(self.context.program.model().links[link].wiring, Wiring::Shift(_));
        let movers = match instr.op {
            Op::Link { link, cut, .. } if has_edge(link) => self.receivers(instr, link, cut),
            _ => active,
        };
        let movements = &mut self.piece.movements;
        match movements.iter_mut().rev().take(RECENT).find(|known| known.phase == phase && known.movers == movers) {
            Some(known) => known.each += each,
            None => movements.push(Movement { phase, movers, each }),
        }
    }

    fn receivers(&mut self, instr: &Instr, link: usize, cut: Option<Reg>) -> Active {
        let mut mask = self.mask(instr);
        if let Some(cut) = cut {
            let cut = self.flags_of(cut.into());
            mask = self.compute(Kernel::Logic(Binary::AndNot), EVERYONE, &[mask, cut]);
        }
        if mask == EVERYONE { Active::Linked(link) } else { self.tally(mask, Some(link)) }
    }

    fn tally(&mut self, mask: Value, link: Option<usize>) -> Active {
        let next = self.tallies.len();
        let tally = *self.tallies.entry((mask, link)).or_insert(next);
        if tally == next {
            self.task(link.map_or(Kernel::Tally(tally), |link| Kernel::TallyLinked { tally, link }), mask, &[], &[]);
        }
        Active::Tally(tally)
    }

    /// A number that is `seldom_wanted` is not tallied if it can be looked up.
    pub(super) fn active(&mut self, instr: &Instr, seldom_wanted: bool) -> Active {
        if let Some(Symbol::Ids(ids)) = instr.mask.map(|mask| self.symbol(mask.into())) {
            return Active::Ids(self.ids(ids));
        }
        let mask = self.mask(instr);
        match (self.tallies.get(&(mask, None)), self.graph.about[mask as usize].entry) {
            _ if mask == EVERYONE => Active::All,
            (None, Some(home)) if seldom_wanted => Active::Home(home),
            _ => self.tally(mask, None),
        }
    }
}
