//! The PRAMs and the networks: one control, and a mask of active processors.

use rustc_hash::FxHashMap;

use super::{Snapshot, Watch};
use crate::engine::cause::Cause;
use crate::engine::ledger::Ledger;
use crate::engine::memory::{Memory, zeroed};
use crate::engine::observer::{Actors, Cell, Effect, Event};
use crate::engine::{Run, Simulation, Stop};
use crate::lang::ir::{Address, Class, Instr, Op, Operand, Printed, Reg};
use crate::lang::scalar;
use crate::lang::undefined::Undefined;
use crate::machine::{Model, Readers, Writers};

/// A fault, with the processor that it happens to.
type Outcome<T = ()> = Result<T, (u32, Cause)>;

struct State<'a> {
    simulation: &'a Simulation<'a>,
    memory: Memory,
    ledger: Ledger<'a>,
    model: &'static Model,
    /// For each class and register, the value of each processor, or the one uniform value.
    registers: [Vec<Vec<i64>>; 3],
    undefined: Undefined,
    effects: Vec<Effect>,
    watched: bool,
}

pub fn run<'a>(simulation: &'a Simulation<'a>, start: Snapshot<'a, '_>, mut watch: Watch<'_>) -> Result<Run, Stop> {
    let (function, processors) = (&simulation.program.functions[0], simulation.layout.processors);
    let Snapshot { mut pc, mut phase, memory, ledger, undefined, register } = start;
    let file = |class: Class, width: u64| {
        let one = |index: usize| {
            let mut values: Vec<i64> = zeroed(width as usize)?;
            let given = (0..values.len()).map(|id| (id, register(Reg { class, index: index as u32 }, id)));
            // Pages of zeros stay untouched.
            given.filter(|(_, value)| *value != 0).for_each(|(id, value)| values[id] = value);
            Ok(values)
        };
        (0..function.registers[class as usize]).map(one).collect::<Result<Vec<_>, Stop>>()
    };
    let mut state = State {
        simulation,
        memory,
        ledger,
        model: simulation.program.model(),
        registers: [file(Class::Uniform, 1)?, file(Class::Word, processors)?, file(Class::Flag, processors)?],
        undefined,
        effects: Vec::new(),
        watched: watch.is_on(),
    };
    let mut active = Vec::new();
    while let Some(instr) = function.code.get(pc) {
        active.clear();
        active.extend(
            (0..processors as u32).filter(|id| instr.mask.is_none_or(|mask| state.read(mask.into(), *id) != 0)),
        );
        state.effects.clear();
        let time = state.ledger.steps;
        if let Op::Phase(next) = instr.op {
            phase = next;
            state.ledger.pass(pc..pc + 1);
        }
        let account = simulation.profile().map_or(phase, |profile| profile.site_at[0][pc]);
        let (actors, work) = state.pay(instr, account, &active);
        let outcome = state.execute(instr, &active).and_then(|()| state.next(instr, pc));
        let (cost, effects) = (state.ledger.steps - time, &state.effects);
        watch.tell(&Event { time, cost, work, function: 0, pc, instr, phase, depth: 0, actors, effects })?;
        pc = outcome
            .map_err(|(processor, cause)| simulation.fault(instr, state.ledger.steps, processor.into(), cause))?;
    }
    Ok(state.ledger.close(state.memory))
}

impl State<'_> {
    fn read(&self, operand: Operand, id: u32) -> i64 {
        match operand {
            Operand::Const(value) => value,
            Operand::Id => id.into(),
            Operand::Reg(Reg { class: Class::Uniform, index }) => self.registers[0][index as usize][0],
            Operand::Reg(Reg { class, index }) => self.registers[class as usize][index as usize][id as usize],
        }
    }

    fn set(&mut self, register: Reg, id: u32, value: i64) {
        let processor = (register.class != Class::Uniform).then_some(id);
        self.registers[register.class as usize][register.index as usize][processor.unwrap_or(0) as usize] = value;
        self.note(Effect::Set { processor, register, value });
    }

    fn note(&mut self, effect: Effect) {
        if self.watched {
            self.effects.push(effect);
        }
    }

    /// Books the instruction's price. Gives who takes it, and its work.
    fn pay<'p>(&mut self, instr: &Instr, account: usize, active: &'p [u32]) -> (Actors<'p>, u64) {
        if let Op::Global { what, extent } = instr.op {
            let extent = self.read(extent, 0) as u64;
            return (Actors::Machine(extent), self.ledger.charge_global(account, what, extent));
        }
        let (actors, count) = match instr.uniform {
            true => (Actors::Control, 1),
            false => (Actors::Processors(active), active.len() as u64),
        };
        self.ledger.charge(account, instr.priced.into(), count);
        self.ledger.add_traffic(account, instr.traffic() * self.movers(&instr.op, active));
        (actors, if instr.priced { count } else { 0 })
    }

    /// How many of the active processors move a word, if the instruction moves any.
    fn movers(&self, op: &Op, active: &[u32]) -> u64 {
        let Op::Link { link, bit, cut, .. } = *op else { return active.len() as u64 };
        let has_neighbour = |id: u32| self.neighbour(link, bit, id).is_some();
        let is_cut = |id: u32| cut.is_some_and(|cut| self.read(cut.into(), id) != 0);
        active.iter().filter(|&&id| has_neighbour(id) && !is_cut(id)).count() as u64
    }

    fn next(&mut self, instr: &Instr, pc: usize) -> Outcome<usize> {
        match instr.op {
            Op::Repeat(_) | Op::Return(_) if self.ledger.steps > self.simulation.max_steps => {
                Err((0, Cause::StepLimit))
            }
            Op::Jump(target) => Ok(target),
            Op::Repeat(target) => {
                self.ledger.show_progress(self.ledger.steps);
                Ok(target)
            }
            Op::Branch { cond, otherwise } => {
                Ok(if self.undefined.overrules(instr, cond) || self.read(cond, 0) == 0 { otherwise } else { pc + 1 })
            }
            _ => Ok(pc + 1),
        }
    }

    fn execute(&mut self, instr: &Instr, active: &[u32]) -> Outcome {
        if matches!(instr.op, Op::Fact { .. } | Op::First { .. } | Op::Any { .. }) {
            self.undefined.assign(&instr.op, false, |_| false);
        }
        match instr.op {
            Op::Random { dst, bound } => return self.draw(dst, bound, active),
            Op::Print(ref parts) => self.print(parts, active),
            Op::Load { dst, at } => return self.load(dst, at, active),
            Op::Store { at, src } => return self.store(at, src, active),
            Op::Link { dst, link, src, edge, bit, .. } => self.link(dst, link, src, edge, bit, active),
            Op::Take { .. } | Op::Emit { .. } => return active.iter().try_for_each(|id| self.port(&instr.op, *id)),
            Op::Count { counter, amount } => {
                self.ledger.counters[counter] +=
                    active.iter().map(|id| i128::from(self.read(amount, *id))).sum::<i128>();
            }
            Op::Fact { dst, fact } => self.set(dst, 0, self.simulation.layout.fact(fact, self.simulation.options.seed)),
            Op::First { dst, src } => self.set(dst, 0, self.read(src, 0)),
            Op::Any { dst, flag } => {
                let any = (0..self.simulation.layout.processors as u32).any(|id| self.read(flag.into(), id) != 0);
                self.set(dst, 0, any.into());
            }
            ref op if scalar::is_arithmetic(op) => return self.compute(op, active),
            _ => {}
        }
        Ok(())
    }

    fn compute(&mut self, op: &Op, active: &[u32]) -> Outcome {
        let is_uniform = op.writes().first().is_some_and(|dst| dst.class == Class::Uniform);
        for &id in if is_uniform { &[0] } else { active } {
            let outcome = scalar::compute(op, |operand| self.read(operand, id));
            if is_uniform {
                let mut undefined = std::mem::take(&mut self.undefined);
                undefined.assign(op, outcome.is_err(), |cond| self.read(cond, 0) != 0);
                self.undefined = undefined;
            }
            let results = match (outcome, active.first()) {
                (Ok(results), _) => results,
                (Err(failed), Some(lowest)) => return Err((if is_uniform { *lowest } else { id }, failed.into())),
                // The control works this out on behalf of nobody.
                (Err(_), None) => Default::default(),
            };
            op.writes().iter().zip(results).for_each(|(dst, value)| self.set(*dst, id, value));
        }
        Ok(())
    }

    fn draw(&mut self, dst: Reg, bound: Operand, active: &[u32]) -> Outcome {
        let coins = self.simulation.coins();
        for &id in active {
            let bound = self.read(bound, id);
            self.set(
                dst,
                id,
                coins.draw(self.ledger.steps, id.into(), bound).ok_or((id, Cause::NothingToDraw(bound)))?,
            );
        }
        Ok(())
    }

    fn print(&mut self, parts: &[Printed], active: &[u32]) {
        for &processor in active {
            let read = |operand| self.read(operand, processor);
            let Some(text) = self.simulation.print(parts, &self.memory, self.ledger.steps, processor, read) else {
                break;
            };
            self.note(Effect::Print { processor, text });
        }
    }

    fn cell(&self, at: Address, id: u32) -> Outcome<Cell> {
        let (array, index) = (at.array, self.read(at.index, id));
        if self.simulation.program.allows_only_id(array) && index != i64::from(id) {
            return Err((id, Cause::Foreign { array, index }));
        }
        self.memory.cell(array, index, self.read(at.word, id)).map_err(|cause| (id, cause))
    }

    /// The word of each processor that names a good one, and the first fault among the others.
    fn cells(&self, at: Address, active: &[u32]) -> (Vec<(u32, Cell)>, Outcome) {
        let good = active.iter().filter_map(|&id| Some((id, self.cell(at, id).ok()?))).collect();
        (good, active.iter().try_for_each(|id| self.cell(at, *id).map(drop)))
    }

    fn load(&mut self, dst: Reg, at: Address, active: &[u32]) -> Outcome {
        let (cells, mut outcome) = self.cells(at, active);
        let mut readers = FxHashMap::default();
        for (processor, cell) in cells {
            let value = *self.memory.word(cell);
            self.note(Effect::Read { processor, cell, value });
            self.set(dst, processor, value);
            let first = *readers.entry(cell).or_insert(processor);
            if first != processor && self.model.readers() == Readers::Exclusive {
                outcome = outcome.and(Err((processor, Cause::Conflict { cell, other: first.into() })));
            }
        }
        outcome
    }

    fn store(&mut self, at: Address, src: Operand, active: &[u32]) -> Outcome {
        let (cells, mut outcome) = self.cells(at, active);
        let Simulation { input, options, .. } = self.simulation;
        let lot = |id: u32| input.winners.lot(options.seed, self.ledger.steps, id.into());
        let mut winners = FxHashMap::default();
        for &(id, cell) in &cells {
            let winner = winners.entry(cell).or_insert(id);
            let clashes = match self.model.writers() {
                Writers::Exclusive => *winner != id,
                Writers::MustAgree => self.read(src, *winner) != self.read(src, id),
                Writers::Arbitrary => {
                    *winner = std::cmp::min_by_key(*winner, id, |id| lot(*id));
                    false
                }
                Writers::LowestWins => false,
            };
            if clashes {
                outcome = outcome.and(Err((id, Cause::Conflict { cell, other: (*winner).into() })));
            }
        }
        for (processor, cell) in cells {
            let (value, wins) = (self.read(src, processor), winners[&cell] == processor);
            if wins {
                *self.memory.word(cell) = value;
            }
            self.note(Effect::Write { processor, cell, value, wins });
        }
        outcome
    }

    fn neighbour(&self, link: usize, bit: Operand, id: u32) -> Option<u32> {
        let from = self.model.links[link].neighbour(self.simulation.layout.grid, id.into(), self.read(bit, 0));
        from.map(|from| from as u32)
    }

    fn link(&mut self, dst: Reg, link: usize, src: Reg, edge: Operand, bit: Operand, active: &[u32]) {
        for &to in active {
            let from = self.neighbour(link, bit, to);
            let value = from.map_or_else(|| self.read(edge, to), |from| self.read(src.into(), from));
            if let Some(from) = from {
                self.note(Effect::Link { from, to, value });
            }
            self.set(dst, to, value);
        }
    }

    fn port(&mut self, op: &Op, processor: u32) -> Outcome {
        let (step, id) = (self.ledger.steps, processor as usize);
        match *op {
            Op::Take { dst, array, word } => {
                let cell = self.memory.at_port(array, word, true, step, id).map_err(|cause| (processor, cause))?;
                let value = *self.memory.word(cell);
                self.note(Effect::Read { processor, cell, value });
                self.set(dst, processor, value);
            }
            Op::Emit { array, word, src } => {
                let cell = self.memory.at_port(array, word, false, step, id).map_err(|cause| (processor, cause))?;
                let value = self.read(src, processor);
                *self.memory.word(cell) = value;
                self.note(Effect::Write { processor, cell, value, wins: true });
            }
            _ => unreachable!("only these two use the port"),
        }
        Ok(())
    }
}
