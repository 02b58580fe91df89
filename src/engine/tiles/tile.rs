//! One job on one tile: each task finds its operands, and calls its kernel.

use smallvec::SmallVec;

use super::batch::Job;
use super::kernels::access::Visit;
use super::kernels::links::Heard;
use super::kernels::tables::Table;
use super::kernels::{arithmetic, dense, flags};
use super::lanes::{Lanes, inlined};
use super::plan::piece::{Home, Kernel, Location, Rule, Scalar, Task};
use super::stream::{Stream, TILE};
use super::touched::Touched;
use super::worker::Context;
use crate::lang::ir::{Binary, WIDE_WORDS};

pub struct Tile<'a, 'w> {
    pub context: &'a Context<'a>,
    pub job: &'a Job<'a>,
    /// The number of its first processor.
    pub first: i64,
    pub scalars: &'a [i64],
    /// For each [`Location`].
    pub streams: &'w mut [Stream<'a>],
    pub tallies: &'w mut [u64],
    pub counters: &'w mut [i128],
    pub sets: &'w mut [Touched],
}

impl<'a> Tile<'a, '_> {
    /// `None` if there may be a fault.
    #[inline(always)]
    pub fn run<L: Lanes>(&mut self) -> Option<()> {
        for task in &self.job.piece.tasks {
            self.perform::<L>(task)?;
        }
        Some(())
    }

    #[inline(always)]
    fn at(&self, location: Location) -> Stream<'a> {
        self.streams[location.0 as usize]
    }

    #[inline(always)]
    fn scalar(&self, scalar: Scalar) -> i64 {
        self.scalars[scalar as usize]
    }

    /// The common and the short kernels are here, and the rest apart, so that this loop keeps its values in registers.
    #[inline(always)]
    fn perform<L: Lanes>(&mut self, task: &Task) -> Option<()> {
        let (mask, out, a, [_, b, c]) = (self.at(task.mask), self.at(task.out), self.at(task.inputs[0]), task.inputs);
        match task.kernel {
            Kernel::Binary(op) | Kernel::Update(op) | Kernel::Cut(op) => {
                let (streams, is_cut) = ([out, a, self.at(b)], matches!(task.kernel, Kernel::Cut(_)));
                if mask.all_flags::<L>().equal(L::splat(-1)) == u8::MAX
                    && let Some(is_sound) =
                        dense::binary::<L>(op, streams, if is_cut { self.at(c).first() } else { -1 })
                {
                    return is_sound.then_some(());
                }
                let (updates, kept) = (matches!(task.kernel, Kernel::Update(_)), is_cut.then(|| self.at(c)));
                inlined!(L::apart, move || {
                    let (mut op, mut streams, mut kept) = (op, streams, kept);
                    // A second call for the `&` would be a second copy of all the operators' code.
                    loop {
                        arithmetic::binary::<L>(op, mask, streams, updates)?;
                        let Some(bits) = kept.take() else { return Some(()) };
                        (op, streams) = (Binary::And, [out, out, bits]);
                    }
                })?;
            }
            Kernel::Select => arithmetic::select::<L>(mask, a, [out, self.at(b), self.at(c)]),
            Kernel::Copy => arithmetic::copy::<L>(mask.all_flags(), out, a),
            Kernel::Compare(op) => flags::compare::<L>(op, mask, [out, a, self.at(b)]),
            Kernel::Logic(op) => out.set_all_flags(flags::logic::<L>(op, a.all_flags(), self.at(b).all_flags())),
            Kernel::SelectFlags => {
                out.set_all_flags(flags::select::<L>(a.all_flags(), self.at(b).all_flags(), self.at(c).all_flags()));
            }
            Kernel::Spread => out.set_all_flags(L::splat(-i64::from(a.first() != 0)).and(mask.all_flags())),
            Kernel::Ids(ids) => {
                let before = flags::first_lanes::<L>(self.scalar(ids.start) - self.first);
                out.set_all_flags(before.xor(flags::first_lanes(self.scalar(ids.end) - self.first)));
            }
            Kernel::Tally(tally) => self.tallies[tally] += flags::count(mask),
            Kernel::Check => {
                flags::logic::<L>(Binary::AndNot, mask.all_flags(), a.all_flags()).is_zero().then_some(())?
            }
            Kernel::Periodic { .. } | Kernel::LinkFlags { .. } | Kernel::ExchangeFlags { .. } => {
                inlined!(L::apart, || out.set_all_flags(self.other_flags::<L>(task).and(mask.all_flags())));
            }
            _ if mask.all_flags::<L>().is_zero() => {
                if task.kernel.may_leave_result() {
                    self.leave(task, None);
                }
            }
            Kernel::Load(access) => inlined!(L::apart, || self.load::<L>(task, access))?,
            Kernel::Store(access) => inlined!(L::apart, || self.store::<L>(task, access))?,
            Kernel::Link { home, link } => inlined!(L::apart, || self.link::<L>(task, home, link)),
            _ => inlined!(L::apart, || self.other::<L>(task))?,
        }
        Some(())
    }

    #[inline(always)]
    fn other_flags<L: Lanes>(&self, task: &Task) -> L {
        match task.kernel {
            Kernel::Periodic { op, offset, by, wanted } => {
                flags::periodic(op, self.first + self.scalar(offset), self.scalar(by), self.scalar(wanted))
            }
            Kernel::LinkFlags { home, link } => {
                self.heard(home).flags(&self.context.registers.wires[link], self.at(task.inputs[0]).all_flags())
            }
            Kernel::ExchangeFlags { home, bit } => self.heard(home).exchange_flags(self.across(bit)),
            _ => unreachable!("the others are performed elsewhere"),
        }
    }

    #[inline(always)]
    fn other<L: Lanes>(&mut self, task: &Task) -> Option<()> {
        let (mask, out, a, b) =
            (self.at(task.mask), self.at(task.out), self.at(task.inputs[0]), self.at(task.inputs[1]));
        match task.kernel {
            Kernel::Affine(form) => arithmetic::affine::<L>(mask, out, form.in_scalars(self.scalars), self.first),
            Kernel::Unary(op) => arithmetic::unary::<L>(op, mask, out, a)?,
            Kernel::Random(steps) => {
                arithmetic::random::<L>(self.context.coins, self.job.steps + steps, mask, self.first, [out, a])?
            }
            Kernel::Wide(nth) => {
                let wide = &self.job.piece.wides[nth];
                let streams =
                    |words: &[Location]| words.iter().map(|word| self.at(*word)).collect::<SmallVec<[_; WIDE_WORDS]>>();
                arithmetic::wide::<L>(wide.op, mask, &streams(&wide.out), &streams(&wide.a), &streams(&wide.b))?;
            }
            Kernel::Exchange { home, bit } => {
                let (heard, bits) = (self.heard(home), self.across(bit));
                if !self.leave(task, (bits % TILE == 0).then(|| heard.partners(bits))) {
                    heard.exchange::<L>(bits, mask, out);
                }
            }
            Kernel::Pick(table) => self.table(table).pick::<L>(mask, [out, a, b])?,
            Kernel::Put(table) => self.table(table).put::<L>(mask, a, b)?,
            Kernel::Count(counter) => self.counters[counter] += arithmetic::sum::<L>(mask, a),
            Kernel::TallyLinked { tally, link } => {
                self.tallies[tally] += flags::count_without(mask, self.context.registers.wires[link].edge(self.first));
            }
            _ => unreachable!("the others are performed elsewhere"),
        }
        Some(())
    }

    /// Leaves a task's result where it lies `ready`, if it does and the task allows that. Tells whether it did.
    #[inline(always)]
    fn leave(&mut self, task: &Task, ready: Option<Stream<'a>>) -> bool {
        let may_leave = task.inputs[2] != Location::EVERYONE;
        if may_leave {
            self.streams[task.inputs[2].0 as usize] = ready.unwrap_or(self.at(task.out));
        }
        may_leave && ready.is_some()
    }

    #[inline(always)]
    fn link<L: Lanes>(&mut self, task: &Task, home: Home, link: usize) {
        let (heard, wires) = (self.heard(home), &self.context.registers.wires[link]);
        if !self.leave(task, heard.in_place::<L>(wires)) {
            heard.words::<L>(wires, self.at(task.mask), self.at(task.out), self.at(task.inputs[0]));
        }
    }

    #[inline(always)]
    fn load<L: Lanes>(&mut self, task: &Task, access: usize) -> Option<()> {
        let visit = self.visit(task, access)?;
        if self.leave(task, visit.in_place::<L>()) { Some(()) } else { visit.load::<L>(self.at(task.out), self.sets) }
    }

    #[inline(always)]
    fn store<L: Lanes>(&mut self, task: &Task, access: usize) -> Option<()> {
        let Context { winners, seed, processors, is_alone, .. } = *self.context;
        let (visit, values) = (self.visit(task, access)?, self.at(task.inputs[1]));
        match visit.access.rule {
            Rule::Free | Rule::Exclusive(_) => visit.store::<L>(values, self.sets, is_alone),
            Rule::LowestWins => visit.store_descending(values),
            Rule::MustAgree(set) => inlined!(L::apart, || visit.store_agreeing::<L>(values, &mut self.sets[set])),
            Rule::ByLot(set, step) => {
                let (step, first) = (self.job.steps + step, self.first as u64);
                let lot = move |lane: usize| winners.lot(seed, step, first + lane as u64);
                inlined!(L::apart, || visit.store_by_lot::<L>(values, &mut self.sets[set].lots, processors, lot))
            }
        }
    }

    #[inline(always)]
    fn visit(&self, task: &Task, access: usize) -> Option<Visit<'a>> {
        let (access, streams) = (&self.job.piece.accesses[access], [self.at(task.mask), self.at(task.inputs[0])]);
        Visit::new(access, self.context.arrays[access.array], self.scalars, streams, self.first)
    }

    #[inline(always)]
    fn heard(&self, home: Home) -> Heard<'a> {
        Heard { register: &self.context.registers.homes[home], first: self.first }
    }

    /// The bits in which partners' numbers differ. If the machine has no such link, nobody is active, and any will do.
    #[inline(always)]
    fn across(&self, bit: Scalar) -> usize {
        let bits = u32::try_from(self.scalar(bit)).ok().and_then(|bit| 1usize.checked_shl(bit));
        bits.filter(|bits| *bits < self.context.processors).unwrap_or(0)
    }

    #[inline(always)]
    fn table(&self, nth: usize) -> Table<'a> {
        let (piece, registers) = (self.job.piece, self.context.registers);
        let spacing = registers.spacings[piece.tables_before + nth];
        Table { elements: &piece.tables[nth], spacing, registers, scalars: self.scalars, first: self.first }
    }
}
