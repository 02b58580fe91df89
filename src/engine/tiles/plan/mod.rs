//! A program cut into pieces, within which no processor can affect another.

mod draft;
mod lives;
pub mod piece;
mod placement;

use std::collections::HashMap;

use crate::lang::ir::{Class, Instr, Op, Operand, Reg};
use crate::lang::{Program, flow};
use crate::machine::Wiring;
use draft::{Draft, Hazard};
use lives::Lives;
use piece::{Home, Piece, Slot};

pub struct Plan {
    pub stages: Vec<Stage>,
    /// The stage that starts at each instruction that a jump leads to.
    pub stage_at: Vec<u32>,
    pub homes: Homes,
    /// Whether each home ever holds a value. Most registers live only inside pieces.
    pub is_used: Vec<bool>,
    pub slots: Slots,
}

pub struct Stage {
    pub pc: usize,
    pub phase: usize,
    pub action: Action,
}

pub enum Action {
    Piece(Box<Piece>),
    /// This many links, and as many assignments, of the form `x = west(x, edge)`.
    Shifts(usize),
    /// One instruction for the control: a jump, the port, a `print`, a link that is no shift, or something global.
    Single,
}

/// Numbers the storage that outlasts a piece: word registers, flag registers, then spares of both.
pub struct Homes {
    words: usize,
    pub is_flag: Vec<bool>,
    spares: [Vec<Home>; 2],
}

/// Numbers the uniform values that tiles read: constants are odd, and each piece's own are even.
#[derive(Default)]
pub struct Slots {
    pub constants: HashMap<i64, Slot>,
    in_piece: usize,
    most_in_piece: usize,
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

impl Slots {
    pub fn count(&self) -> usize {
        2 * self.most_in_piece.max(self.constants.len())
    }

    fn fresh(&mut self) -> Slot {
        self.in_piece += 1;
        self.most_in_piece = self.most_in_piece.max(self.in_piece);
        2 * (self.in_piece - 1)
    }

    fn constant(&mut self, value: i64) -> Slot {
        let next = 2 * self.constants.len() + 1;
        *self.constants.entry(value).or_insert(next)
    }
}

fn is_single(op: &Op, program: &Program) -> bool {
    if let Op::Link { link, .. } = *op {
        return !matches!(program.model().links[link].wiring, Wiring::Shift(_));
    }
    let is_global = matches!(op, Op::First { .. } | Op::Any { .. } | Op::Global { .. } | Op::Return(_));
    is_global || matches!(op, Op::Take { .. } | Op::Emit { .. } | Op::Print(_)) || flow::target(op).is_some()
}

/// What cutting and drafting need to know.
struct Context<'a> {
    program: &'a Program,
    code: &'a [Instr],
    phases: Vec<usize>,
    is_target: Vec<bool>,
    lives: Lives,
    homes: Homes,
    slots: Slots,
}

impl Plan {
    /// `phases` says where the ledger books each instruction. Nothing else may depend on it.
    pub fn new(program: &Program, phases: Vec<usize>) -> Plan {
        let (code, [_, words, flags]) = (&program.functions[0].code, program.functions[0].registers);
        let is_flag = (0..words + flags).map(|home| home >= words).collect();
        let homes = Homes { words, is_flag, spares: Default::default() };
        let (is_target, lives) = (flow::jump_targets(code), Lives::new(code, &homes));
        let mut context = Context { program, code, phases, is_target, lives, homes, slots: Slots::default() };
        let (mut stages, mut stage_at, mut pc) = (Vec::new(), vec![0; code.len()], 0);
        while pc < code.len() {
            let (action, end) = match context.shifts(pc) {
                Some(count) => (Action::Shifts(count), pc + 2 * count),
                None if is_single(&code[pc].op, program) => (Action::Single, pc + 1),
                None => context.piece(pc),
            };
            stage_at[pc] = stages.len() as u32;
            stages.push(Stage { pc, phase: context.phases[pc], action });
            pc = end;
        }
        let mut is_used = vec![false; context.homes.is_flag.len()];
        stages.iter().for_each(|stage| context.homes_of(stage, |home| is_used[home] = true));
        Plan { stages, stage_at, homes: context.homes, is_used, slots: context.slots }
    }
}

impl Context<'_> {
    /// The number of words in an assignment `x = west(x, edge)` by all processors that starts at `pc`.
    fn shifts(&self, pc: usize) -> Option<usize> {
        let link = |instr: &Instr| match instr.op {
            Op::Link { dst, src, edge, .. } if instr.mask.is_none() && !is_single(&instr.op, self.program) => {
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
            self.slots.in_piece = 0;
            let mut draft = Draft::new(self);
            let mut pc = start;
            while pc == start || (pc < limit && !draft.context.must_end_before(pc)) {
                if let Err(Hazard { with }) = draft.add(pc) {
                    limit = self.best_cut(start, with + 1, pc);
                    continue 'again;
                }
                pc += 1;
            }
            return (Action::Piece(Box::new(draft.finish(pc))), pc);
        }
    }

    fn homes_of(&self, stage: &Stage, mut visit: impl FnMut(Home)) {
        let instrs = match &stage.action {
            Action::Piece(piece) => return piece.homes().for_each(visit),
            Action::Shifts(count) => &self.code[stage.pc + count..][..*count],
            Action::Single => &self.code[stage.pc..=stage.pc],
        };
        let written = instrs.iter().flat_map(|instr| instr.op.writes());
        written.filter(|reg| reg.class != Class::Uniform).for_each(|reg| visit(self.homes.of(*reg)));
    }

    fn must_end_before(&self, pc: usize) -> bool {
        self.is_target[pc] || is_single(&self.code[pc].op, self.program) || self.shifts(pc).is_some()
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
        let cuts = crossing.zip(start..=last).skip(first - start);
        cuts.min_by_key(|(crossing, cut)| (*crossing, last - cut)).map_or(last, |(_, cut)| cut)
    }
}
