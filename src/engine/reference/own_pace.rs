//! `ram` and `cores`: each core has its own control. The one whose clock is furthest behind goes next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Watch;
use crate::engine::cause::Cause;
use crate::engine::ledger::{Ledger, Superstep};
use crate::engine::limits::{OPEN_CALLS, OPEN_REGISTERS, STACK_WORDS};
use crate::engine::memory::Memory;
use crate::engine::observer::{Actors, Cell, Effect, Event};
use crate::engine::{Run, Simulation, Stop};
use crate::lang::ir::{Address, Class, Instr, Op, Operand, Reg};
use crate::lang::scalar;
use crate::machine::Touches;

#[derive(Clone, Copy, Default)]
struct Frame {
    function: usize,
    pc: usize,
    /// Where its registers start.
    base: usize,
}

#[derive(Default)]
struct Core {
    id: u32,
    frame: Frame,
    callers: Vec<Frame>,
    registers: Vec<i64>,
    clock: u64,
    phase: usize,
    steps_by_phase: Vec<u64>,
    /// Since the last barrier, if there is a profile.
    steps_by_site: FxHashMap<usize, u64>,
    stack_words: u64,
    deepest: u64,
    finished: bool,
}

/// What the cores share.
struct World<'a, 'w> {
    simulation: &'a Simulation<'a>,
    memory: Memory,
    ledger: Ledger<'a>,
    touches: FxHashMap<Cell, Touches>,
    effects: Vec<Effect>,
    watch: Watch<'w>,
    /// The calls that are open on all cores together, and their registers.
    open_calls: u64,
    open_registers: u64,
}

/// Where a core stands at the start, or just after a barrier in the entry function.
#[derive(Clone, Default)]
pub struct CoreState {
    pub pc: usize,
    pub phase: usize,
    pub registers: Vec<i64>,
    pub deepest_stack: u64,
}

pub fn run<'a>(
    simulation: &'a Simulation<'a>,
    memory: Memory,
    ledger: Ledger<'a>,
    states: Vec<CoreState>,
    watch: Watch<'_>,
) -> Result<Run, Stop> {
    let core = |(id, state): (u32, CoreState)| Core {
        id,
        frame: Frame { pc: state.pc, ..Frame::default() },
        registers: state.registers,
        clock: ledger.steps,
        phase: state.phase,
        steps_by_phase: vec![0; simulation.program.phases.len()],
        deepest: state.deepest_stack,
        ..Core::default()
    };
    let mut cores: Vec<Core> = (0..).zip(states).map(core).collect();
    let (touches, effects) = (FxHashMap::default(), Vec::new());
    let mut world = World { simulation, memory, ledger, touches, effects, watch, open_calls: 0, open_registers: 0 };
    loop {
        let at_barrier = world.run_to_barrier(&mut cores);
        world.book_slowest(&mut cores);
        if !at_barrier? {
            break;
        }
        world.touches.clear();
        cores.iter_mut().for_each(|core| (core.clock, core.frame.pc) = (world.ledger.steps, core.frame.pc + 1));
    }
    world.ledger.stack_words = cores.iter().map(|core| core.deepest).sum();
    Ok(world.ledger.close(world.memory))
}

impl Core {
    fn wait(&self) -> Effect {
        Effect::Wait { processor: self.id, function: self.frame.function, pc: self.frame.pc, depth: self.callers.len() }
    }

    fn read(&self, operand: Operand) -> i64 {
        match operand {
            Operand::Const(value) => value,
            Operand::Reg(reg) => self.registers[self.frame.base + reg.index as usize],
            Operand::Id => self.id.into(),
        }
    }
}

impl<'a> World<'a, '_> {
    fn instr(&self, core: &Core) -> &'a Instr {
        &self.simulation.program.functions[core.frame.function].code[core.frame.pc]
    }

    /// When the core's next instruction is due, unless it has stopped. One that is free goes first.
    fn turn(&self, core: &Core) -> Option<Reverse<(u64, bool, u32)>> {
        let next = (!core.finished).then(|| self.instr(core)).filter(|instr| !matches!(instr.op, Op::Barrier))?;
        Some(Reverse((core.clock, next.priced, core.id)))
    }

    /// Runs until all cores have stopped. Tells whether that is at a barrier.
    fn run_to_barrier(&mut self, cores: &mut [Core]) -> Result<bool, Stop> {
        let mut due: BinaryHeap<_> = cores.iter().filter_map(|core| self.turn(core)).collect();
        while let Some(Reverse((.., id))) = due.pop() {
            self.step(&mut cores[id as usize])?;
            due.extend(self.turn(&cores[id as usize]));
        }
        let time = cores.iter().map(|core| core.clock).max().unwrap_or(0);
        let waiting = cores.iter().find(|core| !core.finished);
        if let Some(first) = waiting {
            let finished = cores.iter().find(|core| core.finished);
            let core = cores.iter().find(|core| core.clock == time && finished.is_none()).unwrap_or(first);
            let count = cores.len() as u64;
            let cost = if finished.is_some() { 0 } else { self.simulation.program.model().barrier_price(count) };
            let (instr, Frame { function, pc, .. }) = (self.instr(core), core.frame);
            let (phase, depth, actors) = (core.phase, core.callers.len(), Actors::Machine(count));
            let work = cost * count;
            if let Some(profile) = &mut self.ledger.books.profile {
                profile.add(profile.site_at[function][pc], cost, work);
            }
            let effects = &cores.iter().filter(|core| !core.finished).map(Core::wait).collect::<Vec<_>>();
            self.watch.tell(&Event { time, cost, work, function, pc, instr, phase, depth, actors, effects })?;
            if let Some(finished) = finished {
                return Err(self.simulation.fault(
                    instr,
                    time,
                    core.id.into(),
                    Cause::Deadlock { finished: finished.id.into() },
                ));
            }
        }
        let at_barrier = waiting.is_some();
        let supersteps =
            cores.iter_mut().map(|core| Superstep { steps_by_phase: &mut core.steps_by_phase, phase: core.phase });
        self.ledger.settle(supersteps, at_barrier);
        Ok(at_barrier)
    }

    /// Gives the profile the steps of the slowest core, and of equally slow ones the lowest.
    fn book_slowest(&mut self, cores: &mut [Core]) {
        let Some(profile) = &mut self.ledger.books.profile else { return };
        let slowest = cores.iter().min_by_key(|core| Reverse(core.clock));
        slowest.iter().flat_map(|core| &core.steps_by_site).for_each(|(site, steps)| profile.add(*site, *steps, 0));
        cores.iter_mut().for_each(|core| core.steps_by_site.clear());
    }

    fn step(&mut self, core: &mut Core) -> Result<(), Stop> {
        let (instr, time, Frame { function, pc, .. }) = (self.instr(core), core.clock, core.frame);
        let cost = u64::from(instr.priced);
        core.clock += cost;
        core.steps_by_phase[core.phase] += cost;
        self.ledger.add_traffic_of_phase(core.phase, instr.traffic());
        if let Some(profile) = self.ledger.books.profile.as_mut().filter(|_| instr.priced) {
            let site = profile.site_at[function][pc];
            profile.add(site, 0, 1);
            *core.steps_by_site.entry(site).or_default() += 1;
        }
        core.frame.pc += 1;
        self.effects.clear();
        let outcome = self.execute(core, &instr.op);
        if self.watch.is_on() {
            let (phase, depth, effects) = (core.phase, core.callers.len(), &self.effects);
            let actors = Actors::Processors(&[core.id]);
            self.watch.tell(&Event { time, cost, work: cost, function, pc, instr, phase, depth, actors, effects })?;
        }
        outcome.map_err(|cause| self.simulation.fault(instr, core.clock, core.id.into(), cause))
    }

    fn set(&mut self, core: &mut Core, register: Reg, value: i64) {
        core.registers[core.frame.base + register.index as usize] = value;
        self.effects.push(Effect::Set { processor: Some(core.id), register, value });
    }

    fn execute(&mut self, core: &mut Core, op: &Op) -> Result<(), Cause> {
        let is_last = matches!(op, Op::Return(_)) && core.callers.is_empty();
        if (is_last || matches!(op, Op::Repeat(_) | Op::Call(_))) && core.clock > self.ledger.step_limit() {
            return Err(Cause::StepLimit);
        }
        match *op {
            Op::Load { dst, at } => {
                let cell = self.cell(core, at)?;
                self.load(core, dst, cell)?;
            }
            Op::Store { at, src } => self.store(core, self.cell(core, at)?, src)?,
            Op::Take { dst, array, word } => {
                let cell = self.memory.at_port(array, word, true, core.clock, 0)?;
                self.load(core, dst, cell)?;
            }
            Op::Emit { array, word, src } => {
                let cell = self.memory.at_port(array, word, false, core.clock, 0)?;
                self.store(core, cell, src)?;
            }
            Op::Count { counter, amount } => self.ledger.counters[counter] += i128::from(core.read(amount)),
            Op::Fact { dst, fact } => {
                self.set(core, dst, self.simulation.layout.fact(fact, self.simulation.options.seed))
            }
            Op::Random { dst, bound } => {
                let bound = core.read(bound);
                let drawn = self.simulation.coins().draw(core.clock, core.id.into(), bound);
                self.set(core, dst, drawn.ok_or(Cause::NothingToDraw(bound))?);
            }
            Op::Print(ref parts) => {
                let text =
                    self.simulation.print(parts, &self.memory, core.clock, core.id, |operand| core.read(operand));
                self.effects.extend(text.map(|text| Effect::Print { processor: core.id, text }));
            }
            Op::Phase(phase) => {
                if let Some(log) = self.ledger.books.phase_log.as_mut().filter(|_| core.phase != phase) {
                    log.add_of_core(core.id, (core.frame.function, core.frame.pc - 1), core.callers.len(), core.clock);
                }
                core.phase = phase;
            }
            Op::Jump(target) => core.frame.pc = target,
            Op::Repeat(target) => {
                self.ledger.show_progress(core.clock);
                core.frame.pc = target;
            }
            Op::Branch { cond, otherwise } if core.read(cond) == 0 => core.frame.pc = otherwise,
            Op::Call(ref call) => self.call(core, call.function, &call.args)?,
            Op::Return(ref values) => self.give_back(core, values),
            _ => {
                let results = scalar::compute(op, |operand| core.read(operand))?;
                op.writes().iter().zip(results).for_each(|(dst, value)| self.set(core, *dst, value));
            }
        }
        Ok(())
    }

    fn cell(&self, core: &Core, at: Address) -> Result<Cell, Cause> {
        self.memory.cell(at.array, core.read(at.index), core.read(at.word))
    }

    fn touch(&mut self, core: &Core, cell: Cell, writes: bool) -> Result<(), Cause> {
        let race =
            (self.simulation.layout.processors > 1).then(|| self.touches.entry(cell).or_default().add(core.id, writes));
        race.flatten()
            .map_or(Ok(()), |(other, other_wrote)| Err(Cause::Race { cell, other: other.into(), other_wrote }))
    }

    fn load(&mut self, core: &mut Core, dst: Reg, cell: Cell) -> Result<(), Cause> {
        let value = *self.memory.word(cell);
        self.effects.push(Effect::Read { processor: core.id, cell, value });
        self.set(core, dst, value);
        self.touch(core, cell, false)
    }

    fn store(&mut self, core: &Core, cell: Cell, src: Operand) -> Result<(), Cause> {
        let value = core.read(src);
        *self.memory.word(cell) = value;
        self.effects.push(Effect::Write { processor: core.id, cell, value, wins: true });
        self.touch(core, cell, true)
    }

    fn call(&mut self, core: &mut Core, function: usize, arguments: &[Operand]) -> Result<(), Cause> {
        let callee = &self.simulation.program.functions[function];
        core.stack_words += callee.frame_words;
        core.deepest = core.deepest.max(core.stack_words);
        // Temporary values are no part of a frame, but the host must hold them too.
        if core.stack_words > STACK_WORDS || core.registers.len() as u64 > 16 * STACK_WORDS {
            return Err(Cause::StackLimit);
        }
        self.open_calls += 1;
        self.open_registers += callee.registers[0] as u64;
        if self.open_calls > OPEN_CALLS || self.open_registers > OPEN_REGISTERS {
            return Err(Cause::AllStacks);
        }
        let values: Vec<i64> = arguments.iter().map(|argument| core.read(*argument)).collect();
        let base = core.registers.len();
        core.callers.push(std::mem::replace(&mut core.frame, Frame { function, pc: 0, base }));
        core.registers.resize(base + callee.registers[0], 0);
        (0..).zip(values).for_each(|(index, value)| self.set(core, Reg { class: Class::Uniform, index }, value));
        Ok(())
    }

    fn give_back(&mut self, core: &mut Core, results: &[Operand]) {
        let Some(caller) = core.callers.pop() else {
            core.finished = true;
            return;
        };
        let values: Vec<i64> = results.iter().map(|result| core.read(*result)).collect();
        let functions = &self.simulation.program.functions;
        core.stack_words -= functions[core.frame.function].frame_words;
        self.open_calls -= 1;
        self.open_registers -= (core.registers.len() - core.frame.base) as u64;
        core.registers.truncate(core.frame.base);
        core.frame = caller;
        let call = &functions[caller.function].code[caller.pc - 1];
        call.op.writes().iter().zip(values).for_each(|(dst, value)| self.set(core, *dst, value));
    }
}
