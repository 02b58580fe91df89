//! The control: it goes from stage to stage, works out what is uniform, and books the steps.

#[cfg(feature = "threads")]
use rayon::prelude::*;

use smallvec::SmallVec;

use super::access::Array;
use super::lanes::Available;
use super::plan::piece::{Active, Control, Piece};
use super::plan::{Action, Plan};
use super::registers::Registers;
use super::stream::{Shared, TILE};
use super::worker::{Share, Stage, Worker};
use crate::engine::cause::Cause;
use crate::engine::ledger::Ledger;
use crate::engine::memory::{Bank, Memory};
use crate::engine::reference::Snapshot;
use crate::engine::{Run, Simulation, Stop};
use crate::lang::ir::{Instr, Op, Operand, Printed, Reg};
use crate::lang::scalar;
use crate::lang::undefined::Undefined;

pub enum End {
    Finished,
    /// The stage after this many may have a fault.
    Doubt {
        stages_run: u64,
    },
}

pub struct Controller<'a> {
    simulation: &'a Simulation<'a>,
    plan: &'a Plan,
    code: &'a [Instr],
    vectors: Available,
    memory: Memory,
    ledger: Ledger<'a>,
    registers: Registers<'a>,
    workers: Vec<Worker>,
    undefined: Undefined,
    stage: usize,
    /// The tallies that must be zero, because a uniform instruction under their mask failed.
    must_be_idle: Vec<usize>,
}

impl<'a> Controller<'a> {
    pub fn new(simulation: &'a Simulation<'a>, plan: &'a Plan, threads: usize) -> Result<Self, Stop> {
        let function = &simulation.program.functions[0];
        let vectors = Available::up_to(simulation.options.vectors);
        tracing::debug!(stages = plan.stages.len(), threads, ?vectors, "running on tiles");
        Ok(Controller {
            simulation,
            plan,
            code: &function.code,
            vectors,
            memory: Memory::new(simulation)?,
            ledger: Ledger::new(simulation),
            registers: Registers::new(
                plan,
                function.registers[0],
                simulation.layout.grid,
                simulation.program.model().links,
            )?,
            workers: (0..threads)
                .map(|_| Worker::new(plan, simulation.program.counters.len()))
                .collect::<Result<_, _>>()?,
            undefined: Undefined::default(),
            stage: 0,
            must_be_idle: Vec::new(),
        })
    }

    /// Runs to the end, to a doubt, or until `most` stages have run.
    pub fn run(&mut self, most: u64) -> Result<End, Stop> {
        for stages_run in 0..most {
            let Some(stage) = self.plan.stages.get(self.stage) else { break };
            self.stage += 1;
            let instr = &self.code[stage.pc];
            let outcome = match &stage.action {
                Action::Piece(piece) => {
                    self.piece(piece).map(|()| self.ledger.pass(stage.pc..self.plan.stages[self.stage].pc))
                }
                Action::Shifts(words) => self.shifts(&self.code[stage.pc..][..*words], stage.phase),
                Action::Single => {
                    if matches!(instr.op, Op::Repeat(_) | Op::Return(_))
                        && self.ledger.steps > self.simulation.max_steps
                    {
                        return Err(self.simulation.fault(instr, self.ledger.steps, 0, Cause::StepLimit));
                    }
                    self.single(instr, stage.phase)
                }
            };
            if outcome.is_none() {
                return Ok(End::Doubt { stages_run });
            }
        }
        Ok(End::Finished)
    }

    fn collect_counters(&mut self) {
        for worker in &self.workers {
            self.ledger.counters.iter_mut().zip(&worker.counters).for_each(|(total, own)| *total += own);
        }
    }

    pub fn close(mut self) -> Run {
        self.collect_counters();
        drop(self.registers);
        self.ledger.close(self.memory)
    }

    pub fn hand_over<T>(mut self, resume: impl FnOnce(Snapshot<'a, '_>) -> T) -> T {
        self.collect_counters();
        let stage = &self.plan.stages[self.stage];
        let register = &|reg: Reg, id: usize| self.registers.read(reg.into(), id);
        let (memory, ledger, undefined) = (self.memory, self.ledger, self.undefined);
        resume(Snapshot { pc: stage.pc, phase: stage.phase, memory, ledger, undefined, register })
    }

    fn shifts(&mut self, links: &[Instr], phase: usize) -> Option<()> {
        for instr in links {
            let Op::Link { link, src, edge, .. } = instr.op else { return None };
            self.registers.shift(self.plan.homes.of(src), link, edge);
            self.ledger.add_traffic(phase, instr.traffic() * self.registers.shifts[link].receivers);
        }
        self.ledger.charge(phase, 2 * links.len() as u64, self.simulation.layout.processors);
        Some(())
    }

    fn single(&mut self, instr: &Instr, phase: usize) -> Option<()> {
        let Controller { registers, ledger, plan, undefined, .. } = self;
        match instr.op {
            Op::Jump(target) => self.stage = plan.stage_at[target] as usize,
            Op::Repeat(target) => {
                ledger.show_progress(ledger.steps);
                self.stage = plan.stage_at[target] as usize;
            }
            Op::Branch { cond, otherwise } => {
                ledger.charge(phase, instr.priced.into(), 1);
                if undefined.overrules(instr, cond) || registers.read(cond, 0) == 0 {
                    self.stage = plan.stage_at[otherwise] as usize;
                }
            }
            Op::First { dst, src } => {
                undefined.assign(&instr.op, false, |_| false);
                registers.uniform[dst.index as usize] = registers.read(src, 0);
            }
            Op::Any { dst, flag } => {
                undefined.assign(&instr.op, false, |_| false);
                registers.uniform[dst.index as usize] = (registers.homes[plan.homes.of(flag)].count() > 0).into();
            }
            Op::Global { what, extent } => {
                let extent = registers.read(extent, 0) as u64;
                ledger.charge_global(phase, what, extent);
            }
            Op::Print(ref parts) if self.simulation.wants_lines() => self.print(parts, instr.mask),
            Op::Take { .. } | Op::Emit { .. } => return self.port(instr, phase),
            Op::Link { .. } => return self.gather(instr, phase),
            _ => {}
        }
        Some(())
    }

    fn print(&self, parts: &[Printed], mask: Option<Reg>) {
        let all = self.simulation.layout.processors;
        let count = mask.map_or(all, |mask| self.registers.homes[self.plan.homes.of(mask)].count());
        let is_active = |id: &usize| mask.is_none_or(|mask| self.registers.read(mask.into(), *id) != 0);
        for id in (0..all as usize).filter(is_active).take(count as usize) {
            let read = |operand| self.registers.read(operand, id);
            if self.simulation.print(parts, &self.memory, self.ledger.steps, id as u32, read).is_none() {
                break;
            }
        }
    }

    fn port(&mut self, instr: &Instr, phase: usize) -> Option<()> {
        let Controller { registers, memory, plan, .. } = self;
        let active =
            instr.mask.map_or(self.simulation.layout.processors, |mask| registers.homes[plan.homes.of(mask)].count());
        self.ledger.charge(phase, 1, active);
        self.ledger.add_traffic(phase, instr.traffic() * active);
        let (Op::Take { array, word, .. } | Op::Emit { array, word, .. }) = instr.op else { return None };
        let (mask, mut unserved) = (instr.mask.map_or(Operand::Const(1), Operand::Reg), active);
        for id in memory.banks[array].streams.cells().filter(|id| registers.read(mask, *id) != 0) {
            let cell = memory.at_port(array, word, matches!(instr.op, Op::Take { .. }), self.ledger.steps, id).ok()?;
            match instr.op {
                Op::Take { dst, .. } => registers.homes[plan.homes.of(dst)].set(id, *memory.word(cell)),
                Op::Emit { src, .. } => *memory.word(cell) = registers.read(src, id),
                _ => {}
            }
            unserved -= 1;
        }
        (unserved == 0).then_some(())
    }

    /// A link that is no shift. The model says whose word each processor gets.
    fn gather(&mut self, instr: &Instr, phase: usize) -> Option<()> {
        let Op::Link { dst, link, src, edge, bit, .. } = instr.op else { return None };
        let (registers, grid) = (&self.registers, self.simulation.layout.grid);
        let (link, bit) = (self.simulation.program.model().links[link], registers.read(bit, 0));
        let (mask, dst) =
            (instr.mask.map_or(Operand::Const(1), Operand::Reg), &registers.homes[self.plan.homes.of(dst)]);
        let (mut active, mut receivers) = (0, 0);
        for id in 0..grid.processors() as usize {
            let is_active = registers.read(mask, id) != 0;
            let from = link.neighbour(grid, id as u64, bit).filter(|_| is_active);
            dst.set(
                id,
                from.map_or_else(|| registers.read(edge, id), |from| registers.read(src.into(), from as usize)),
            );
            active += u64::from(is_active);
            receivers += u64::from(from.is_some());
        }
        self.ledger.charge(phase, instr.priced.into(), active);
        self.ledger.add_traffic(phase, instr.traffic() * receivers);
        Some(())
    }

    fn piece(&mut self, piece: &Piece) -> Option<()> {
        piece.controls.iter().try_for_each(|control| self.control(control))?;
        let threads = if piece.tasks.is_empty() { 0 } else { self.tasks(piece)? };
        let tally = |tally: usize| self.workers[..threads].iter().map(|worker| worker.tallies[tally]).sum::<u64>();
        if self.must_be_idle.drain(..).any(|guarded| tally(guarded) > 0) {
            return None;
        }
        let count = |active: Active| match active {
            Active::Control => 1,
            Active::Tally(index) => tally(index),
            Active::Linked(link) => self.registers.shifts[link].receivers,
            Active::All | Active::Home(_) => self.simulation.layout.processors,
        };
        for charge in &piece.charges {
            self.ledger.charge(charge.phase, charge.steps, count(charge.active));
        }
        for movement in &piece.movements {
            self.ledger.add_traffic(movement.phase, movement.each * count(movement.movers));
        }
        piece.swaps.iter().for_each(|(home, spare)| self.registers.homes.swap(*home, *spare));
        Some(())
    }

    #[inline]
    fn control(&mut self, control: &Control) -> Option<()> {
        let registers = &mut self.registers;
        match *control {
            Control::Capture { slot, register } => registers.set_slot(slot, registers.uniform[register]),
            Control::Offset { slot, op, a, b } => {
                let offset = op.apply(registers.slot(a).get(0), registers.slot(b).get(0)).ok()?;
                offset.checked_add(self.simulation.layout.processors as i64 - 1)?;
                registers.set_slot(slot, offset);
            }
            Control::Instr { pc, active } => {
                let op = &self.code[pc].op;
                let outcome = match *op {
                    Op::Fact { fact, .. } => Ok([self.simulation.layout.fact(fact, self.simulation.options.seed); _]),
                    _ => scalar::compute(op, |operand| registers.read(operand, 0)),
                };
                match (&outcome, active) {
                    (Ok(_), _) => {}
                    (Err(_), Active::Tally(tally)) => self.must_be_idle.push(tally),
                    (Err(_), Active::Home(mask)) if registers.homes[mask].count() == 0 => {}
                    (Err(_), _) => return None,
                }
                self.undefined.assign(op, outcome.is_err(), |cond| registers.read(cond, 0) != 0);
                for (dst, value) in op.writes().iter().zip(outcome.unwrap_or_default()) {
                    registers.uniform[dst.index as usize] = value;
                }
            }
        }
        Some(())
    }

    /// Runs the piece's tasks on all tiles. Gives the number of workers that took part.
    fn tasks(&mut self, piece: &Piece) -> Option<usize> {
        let arrays: SmallVec<[Array<'_>; 16]> = self.memory.banks.iter_mut().map(array_for_piece).collect();
        let processors = self.simulation.layout.processors as usize;
        let (vectors, draw) =
            (self.vectors, (self.simulation.input.winners, self.simulation.options.seed, self.ledger.steps));
        let stage = &Stage {
            piece,
            registers: &self.registers,
            arrays: &arrays,
            processors,
            draw,
            coins: self.simulation.coins(),
        };
        let tiles = processors.div_ceil(TILE);
        let threading = &self.simulation.options.threading;
        let is_small = piece.in_order || tiles * piece.tasks.len() < threading.least_work;
        let threads = if is_small { 1 } else { self.workers.len() };
        let share = |(nth, worker): (usize, &mut Worker)| {
            #[cfg(test)]
            threading.seen.lock().unwrap().insert((nth, std::thread::current().id()));
            vectors.run_on(Share { worker, stage, tiles: nth * tiles / threads..(nth + 1) * tiles / threads })
        };
        match threads {
            #[cfg(feature = "threads")]
            2.. => self.workers.par_iter_mut().enumerate().with_max_len(1).try_for_each(share)?,
            _ => share((0, &mut self.workers[0]))?,
        }
        let (first, others) = self.workers[..threads].split_first_mut()?;
        for (index, set) in first.sets[..piece.sets].iter_mut().enumerate() {
            others.iter_mut().all(|other| set.absorb(&mut other.sets[index])).then_some(())?;
            set.clear();
        }
        Some(threads)
    }
}

/// An array as the tiles of one piece share it.
fn array_for_piece(bank: &mut Bank) -> Array<'_> {
    // SAFETY: if a piece stores to a field and touches it again, the plan has given both one index, which no two active
    // processors share. Whole chunks are then moved only where all their words are the tile's own: at `id + u`, at
    // `id ^ u`, or with every processor active. A lone store may have any index, and goes through `set` unless that is `id + u`.
    Array { words: unsafe { Shared::new(&mut bank.words) }, length: bank.length }
}
