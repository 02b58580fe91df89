//! A program cut into pieces, within which no processor can affect another.

mod draft;
mod graph;
mod knowledge;
mod lives;
pub mod piece;
mod placement;
pub mod region;
pub mod symbols;
mod tasks;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::engine::lookup::Lookup;
use crate::lang::ir::{Class, Instr, Op, Operand, Reg};
use crate::lang::{Program, flow};
use crate::machine::Wiring;
use draft::{Draft, Hazard};
use knowledge::Knowledge;
use lives::Lives;
use piece::{Home, Kernel, Piece};
use symbols::{Slots, Symbols};

pub struct Plan {
    pub stages: Vec<Stage>,
    /// The stage that starts at each instruction that a jump leads to.
    pub stage_at: Vec<u32>,
    pub homes: Homes,
    pub uses: Vec<Uses>,
    pub slots: Slots,
    phases: Vec<usize>,
    daring: Daring,
    cautious: OnceLock<Box<Plan>>,
}

/// Which kinds of `Assumption` a plan makes.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Daring {
    Nothing,
    /// That values which follow `id` stay in their ranges.
    Forms,
    /// Also that two offsets of one stride never meet.
    Strides,
}

/// What the plan does with one home.
#[derive(Clone, Copy, Default)]
pub struct Uses {
    /// It ever holds a value. Most registers live only inside pieces.
    pub is_stored: bool,
    /// A link may read it, or the storage that it changes places with.
    pub is_linked: bool,
    /// It is an element that an index may write.
    pub is_indexed: bool,
}

pub struct Stage {
    pub pc: usize,
    pub phase: usize,
    pub action: Action,
    /// The registers that are needed from here on, but were left out of their homes because they follow `id`.
    pub unstored: Symbols,
}

pub enum Action {
    Piece(Box<Piece>),
    /// This many links, and as many assignments, of the form `x = west(x, edge)`.
    Shifts(usize),
    /// One instruction for the control: a jump, the port, a `print`, or something global.
    Single,
}

/// Numbers the storage that outlasts a piece: word registers, flag registers, then spares of both.
pub struct Homes {
    words: usize,
    pub is_flag: Vec<bool>,
    spares: [Vec<Home>; 2],
}

impl Homes {
    pub fn of(&self, reg: Reg) -> Home {
        reg.index as usize + if reg.class == Class::Flag { self.words } else { 0 }
    }

    /// The `nth` spare of a piece. Pieces share them.
    fn spare(&mut self, is_flag: bool, nth: usize) -> Home {
        let spares = &mut self.spares[usize::from(is_flag)];
        if nth == spares.len() {
            spares.push(self.is_flag.len());
            self.is_flag.push(is_flag);
        }
        spares[nth]
    }
}

fn is_single(op: &Op) -> bool {
    let is_global = matches!(op, Op::First { .. } | Op::Any { .. } | Op::Global { .. } | Op::Return(_));
    is_global || matches!(op, Op::Take { .. } | Op::Emit { .. } | Op::Print(_)) || flow::target(op).is_some()
}

/// What cutting and drafting need to know.
struct Context<'a> {
    program: &'a Program,
    code: &'a [Instr],
    daring: Daring,
    phases: Vec<usize>,
    is_target: Vec<bool>,
    /// By their first instructions.
    lookups: &'a FxHashMap<usize, Lookup>,
    lives: Lives,
    homes: Homes,
    slots: Slots,
    knowledge: Knowledge,
    tables: usize,
    unstored: Symbols,
    /// The last use of each of them.
    unstored_until: FxHashMap<Home, usize>,
}

impl Plan {
    /// `phases` says where the ledger books each instruction. Nothing else may depend on it.
    pub fn new(program: &Program, phases: Vec<usize>) -> Plan {
        Plan::make(program, phases, Daring::Strides)
    }

    /// The plan for a run in which an `Assumption` of this one has failed.
    pub fn cautious(&self, program: &Program) -> &Plan {
        let daring = if self.daring == Daring::Strides { Daring::Forms } else { Daring::Nothing };
        self.cautious.get_or_init(|| Box::new(Plan::make(program, self.phases.clone(), daring)))
    }

    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.stages
            .iter()
            .filter_map(|stage| if let Action::Piece(piece) = &stage.action { Some(&**piece) } else { None })
    }

    fn make(program: &Program, phases: Vec<usize>, daring: Daring) -> Plan {
        let function = &program.functions[0];
        let (code, [_, words, flags]) = (&function.code, function.registers);
        let is_flag = (0..words + flags).map(|home| home >= words).collect();
        let homes = Homes { words, is_flag, spares: Default::default() };
        let lookups = Lookup::all(code).filter(draft::suits_tiles).map(|lookup| (lookup.code.start, lookup));
        let mut context = Context {
            program,
            code,
            daring,
            phases,
            is_target: flow::jump_targets(code),
            lookups: &lookups.collect(),
            lives: Lives::new(code, &homes),
            homes,
            slots: Slots::default(),
            knowledge: Knowledge::new(function),
            tables: 0,
            unstored: Symbols::new(),
            unstored_until: FxHashMap::default(),
        };
        let (mut stages, mut stage_at, mut pc) = (Vec::new(), vec![0; code.len()], 0);
        while pc < code.len() {
            stage_at[pc] = stages.len() as u32;
            let unstored = context.unstored.clone();
            let (action, end) = context.stage(pc);
            stages.push(Stage { pc, phase: context.phases[pc], action, unstored });
            pc = end;
        }
        let mut uses = vec![Uses::default(); context.homes.is_flag.len()];
        stages.iter().for_each(|stage| context.note_uses(stage, &mut uses));
        let Context { homes, slots, phases, .. } = context;
        Plan { stages, stage_at, homes, uses, slots, phases, daring, cautious: OnceLock::new() }
    }
}

fn note_uses_of_piece(piece: &Piece, uses: &mut [Uses]) {
    let elements = piece.tables.iter().flatten().filter_map(|element| element.home());
    let swapped = piece.swaps.iter().flat_map(|(home, spare)| [*home, *spare]);
    piece
        .homes
        .iter()
        .map(|(_, home)| *home)
        .chain(elements)
        .chain(swapped)
        .for_each(|home| uses[home].is_stored = true);
    piece.swaps.iter().for_each(|(_, spare)| uses[*spare].is_linked = true);
    piece.linked.iter().for_each(|home| uses[*home].is_linked = true);
    for task in &piece.tasks {
        if let Kernel::Put(table) = task.kernel {
            piece.tables[table]
                .iter()
                .filter_map(|element| element.home())
                .for_each(|home| uses[home].is_indexed = true);
        }
    }
}

impl Context<'_> {
    /// The stage that starts at `pc`, and its end.
    fn stage(&mut self, pc: usize) -> (Action, usize) {
        self.knowledge.arrive(self.code, pc, &self.homes);
        let (action, end) = match self.shifts(pc) {
            Some(count) => (Action::Shifts(count), pc + 2 * count),
            None if is_single(&self.code[pc].op) => (Action::Single, pc + 1),
            None => return self.piece(pc),
        };
        self.knowledge.pass(&self.code[pc..end], &self.homes);
        (action, end)
    }

    /// The number of words in an assignment `x = west(x, edge)` by all processors that starts at `pc`.
    fn shifts(&self, pc: usize) -> Option<usize> {
        let is_exchange = |link: usize| self.program.model().links[link].wiring == Wiring::Exchange;
        let link = |instr: &Instr| match instr.op {
            Op::Link { dst, link, src, edge, .. } if instr.mask.is_none() && !is_exchange(link) => {
                Some((dst, src, edge))
            }
            _ => None,
        };
        let links: Vec<_> = self.code[pc..].iter().map_while(link).collect();
        let is_shift = |(word, &(carried, variable, edge)): (usize, &(Reg, Reg, Operand))| {
            let (at, assigned) = (pc + word, pc + links.len() + word);
            let edge_is_changed = |&(dst, src, _): &(Reg, Reg, Operand)| edge == dst.into() || edge == src.into();
            let instr = &self.code[assigned.min(self.code.len() - 1)];
            instr.op == Op::Move { dst: variable, src: carried.into() }
                && instr.priced
                && instr.mask.is_none()
                && !self.is_target[assigned]
                && (word == 0 || !self.is_target[at])
                && self.lives.last_use(at, 0) == assigned
                && !links[..word].iter().any(edge_is_changed)
        };
        (!links.is_empty() && links.iter().enumerate().all(is_shift)).then_some(links.len())
    }

    /// The longest piece that starts at `start`, and its end.
    fn piece(&mut self, start: usize) -> (Action, usize) {
        let mut limit = self.code.len();
        'again: loop {
            let mut draft = Draft::new(self, start);
            let mut pc = start;
            while pc == start || (pc < limit && !draft.context.must_end_before(pc)) {
                match draft.add(pc) {
                    Ok(next) => pc = next,
                    Err(Hazard { with }) => {
                        limit = self.best_cut(start, with + 1, pc);
                        continue 'again;
                    }
                }
            }
            return (Action::Piece(Box::new(draft.finish(start..pc))), pc);
        }
    }

    fn note_uses(&self, stage: &Stage, uses: &mut [Uses]) {
        let (instrs, is_linked) = match &stage.action {
            Action::Piece(piece) => return note_uses_of_piece(piece, uses),
            Action::Shifts(count) => (&self.code[stage.pc + count..][..*count], true),
            Action::Single => (&self.code[stage.pc..=stage.pc], false),
        };
        for reg in instrs.iter().flat_map(|instr| instr.op.writes()).filter(|reg| reg.class != Class::Uniform) {
            let uses = &mut uses[self.homes.of(*reg)];
            (uses.is_stored, uses.is_linked) = (true, uses.is_linked || is_linked);
        }
    }

    fn must_end_before(&self, pc: usize) -> bool {
        self.is_target[pc] || is_single(&self.code[pc].op) || self.shifts(pc).is_some()
    }

    /// The last cut from `first` to `last` that the fewest temporary words cross. They would have to be stored.
    fn best_cut(&self, start: usize, first: usize, last: usize) -> usize {
        let mut change = vec![0isize; last - start + 2];
        for pc in start..last {
            for (nth, _) in self.code[pc].op.writes().iter().enumerate().filter(|(_, reg)| reg.class == Class::Word) {
                let until = self.lives.last_use(pc, nth);
                if until != lives::BEYOND && until > pc {
                    change[pc + 1 - start] += 1;
                    change[until.min(last) + 1 - start] -= 1;
                }
            }
        }
        let crossing = change.iter().scan(0, |sum, change| {
            *sum += change;
            Some(*sum)
        });
        let splits_lookup = |cut: usize| self.code[cut].is_candidate && self.code[cut - 1].is_candidate;
        let cuts = crossing.zip(start..=last).skip(first - start).filter(|(_, cut)| !splits_lookup(*cut));
        cuts.min_by_key(|(crossing, cut)| (*crossing, last - cut)).map_or(last, |(_, cut)| cut)
    }
}
