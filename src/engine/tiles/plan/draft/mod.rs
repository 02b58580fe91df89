//! From instructions to tasks. Copies vanish, and what is uniform or follows `id` stays a symbol.

mod booking;
mod forms;
mod lookups;
mod memory;
mod operations;
mod values;

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::{EVERYONE, Graph, Source, Value};
use super::lives::{BEYOND, has_effect};
use super::piece::{Active, Bound, Control, Home, Kernel, Piece, Scalar, Slot};
use super::region::Region;
use super::symbols::Symbol;
use super::{Context, is_single, placement, tasks};
use crate::lang::ir::{Binary, Class, Instr, Op, Operand, Reg};
pub(super) use lookups::suits_tiles;
use memory::Accesses;

/// A symbol that is needed further ahead is stored, rather than that all readers are looked at.
const LOOK_AHEAD: usize = 200;

/// The instruction cannot share a piece with the one at `with`.
pub struct Hazard {
    pub with: usize,
}

struct Written {
    symbol: Symbol,
    pc: usize,
    last_use: usize,
    /// The processors whose home it must reach. `None` is all of them.
    by: Option<Region>,
}

pub(super) struct Draft<'c, 'a> {
    pub context: &'c mut Context<'a>,
    piece: Piece,
    graph: Graph,
    written: BTreeMap<Home, Written>,
    captured: FxHashMap<u32, Slot>,
    scalars: FxHashMap<Slot, Scalar>,
    sources: FxHashMap<Source, Value>,
    known: FxHashMap<(Kernel, Value, [Value; 3]), Value>,
    /// The slots of the sums and products that the control has worked out.
    results: FxHashMap<(Binary, Slot, Slot), Slot>,
    /// By mask, and by link if only those count that have a neighbour.
    tallies: FxHashMap<(Value, Option<usize>), usize>,
    /// The elements that an index has written, each with the end of that lookup.
    indexed: FxHashMap<Home, usize>,
    accesses: Accesses,
    steps: u64,
}

impl<'c, 'a> Draft<'c, 'a> {
    pub fn new(context: &'c mut Context<'a>, start: usize) -> Self {
        let carried = |(&home, &symbol): (&Home, &Symbol)| {
            (home, Written { symbol, pc: start, last_use: context.unstored_until[&home], by: None })
        };
        Draft {
            written: context.unstored.iter().map(carried).collect(),
            context,
            piece: Piece::default(),
            graph: Graph::default(),
            captured: FxHashMap::default(),
            scalars: FxHashMap::default(),
            sources: FxHashMap::default(),
            known: FxHashMap::default(),
            results: FxHashMap::default(),
            tallies: FxHashMap::default(),
            indexed: FxHashMap::default(),
            accesses: Accesses::default(),
            steps: 0,
        }
    }

    /// Adds the instruction at `pc`, or the lookup that starts there. Gives the next.
    pub fn add(&mut self, pc: usize) -> Result<usize, Hazard> {
        if let Some(lookup) = self.context.lookups.get(&pc) {
            return self.lookup(lookup).map(|()| lookup.code.end);
        }
        let instr = &self.context.code[pc];
        if instr.priced {
            self.charge(instr, self.context.phases[pc]);
        }
        let is_for_control = match instr.op {
            Op::Check { holds, .. } => {
                matches!(holds, Operand::Const(_) | Operand::Reg(Reg { class: Class::Uniform, .. }))
            }
            _ => instr.op.writes().first().is_some_and(|dst| dst.class == Class::Uniform),
        };
        if is_for_control {
            let active = if has_effect(&instr.op) { self.active(instr, true) } else { Active::All };
            self.piece.controls.push(Control::Instr { pc, active });
            instr.op.writes().iter().for_each(|dst| _ = self.captured.remove(&dst.index));
        } else if self.context.lives.matters[pc] {
            for (nth, symbol) in self.translate(instr, pc)?.into_iter().enumerate() {
                self.assign(instr, instr.op.writes()[nth], symbol, pc, self.context.lives.last_use(pc, nth));
            }
        }
        Ok(pc + 1)
    }

    pub fn finish(mut self, code: Range<usize>) -> Piece {
        self.context.knowledge.pass(&self.context.code[code.clone()], &self.context.homes);
        self.context.unstored.clear();
        let mut results = Vec::new();
        for (home, written) in std::mem::take(&mut self.written).into_iter().filter(|(_, it)| it.last_use >= code.end) {
            if written.symbol.follows_id() && !self.must_be_stored(home, code.end, written.last_use) {
                self.context.unstored.insert(home, written.symbol);
                self.context.unstored_until.insert(home, written.last_use);
                continue;
            }
            if written.symbol.follows_id() {
                self.context.knowledge.learn(home, written.symbol);
            }
            results.push((home, self.result(home, written)));
        }
        self.piece.tallies = self.tallies.len();
        self.keep_loads_apart_from_stores();
        let Draft { mut piece, mut graph, context, .. } = self;
        let places = placement::place(&mut piece, &mut graph, &results, &mut context.homes);
        tasks::fill_in(&mut piece, &graph, &places);
        piece.tables_before = context.tables;
        context.tables += piece.tables.len();
        if !piece.swaps.is_empty() {
            piece.region = Region::everyone();
        }
        piece
    }

    /// Whether anything but a piece's tasks reads the register, from `start` to its `last_use`.
    fn must_be_stored(&self, home: Home, start: usize, last_use: usize) -> bool {
        let reads_home = |instr: &Instr| {
            let mut reads = false;
            let mut visit = |operand: Operand| {
                reads |= matches!(operand, Operand::Reg(reg) if reg.class != Class::Uniform && self.context.homes.of(reg) == home);
            };
            instr.mask.into_iter().for_each(|mask| visit(mask.into()));
            instr.op.reads(visit);
            reads
        };
        let needs_homes =
            |instr: &&Instr| is_single(&instr.op) || matches!(instr.op, Op::Link { .. }) || instr.is_candidate;
        last_use == BEYOND
            || last_use > start + LOOK_AHEAD
            || self.context.code[start..=last_use].iter().filter(needs_homes).any(reads_home)
    }

    /// The value that `home` must hold afterwards.
    fn result(&mut self, home: Home, written: Written) -> Value {
        if !self.context.homes.is_flag[home] {
            self.include(&written.by.unwrap_or_else(Region::everyone));
            return self.words(written.symbol);
        }
        let value = self.flags(written.symbol);
        // Flags change only where they are on now, or will be.
        let region = written.by.unwrap_or_else(|| self.bound(Bound::Home(home)).union(self.region(value)));
        self.include(&region);
        self.piece.flags_written.push(home);
        value
    }

    fn assign(&mut self, instr: &Instr, dst: Reg, mut symbol: Symbol, pc: usize, last_use: usize) {
        let (home, mask) = (self.context.homes.of(dst), self.mask(instr));
        let mut by = instr.mask.map(|_| self.region(mask).clone());
        if instr.merges {
            let old = self.symbol(dst.into());
            symbol = self.select(dst.class, EVERYONE, mask, symbol, old);
            if let Symbol::Words(value) = symbol {
                self.graph.about[value as usize].wish = Some(home);
            }
            if let Some(earlier) = self.written.get(&home) {
                by = by.zip(earlier.by.as_ref()).map(|(now, earlier)| now.union(earlier));
            }
        }
        self.written.insert(home, Written { symbol, pc, last_use, by });
    }

    fn region(&self, flags: Value) -> &Region {
        &self.graph.about[flags as usize].region
    }

    fn bound(&mut self, bound: Bound) -> Region {
        let bounds = &mut self.piece.bounds;
        // A region has room for no more.
        if bounds.len() < u64::BITS as usize && !bounds.contains(&bound) {
            bounds.push(bound);
        }
        bounds.iter().position(|known| *known == bound).map_or_else(Region::everyone, Region::of_bound)
    }

    /// The piece has something to do for these processors.
    fn include(&mut self, region: &Region) {
        self.piece.region = self.piece.region.union(region);
    }
}
