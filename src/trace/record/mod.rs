//! The recorder: an observer that turns a run's instructions into the format's events.

mod candidates;
mod describe;
mod names;
mod operation;
mod phases;
mod rounds;
mod run;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::ops::ControlFlow;

pub use describe::{describe, describe_end};
pub use run::Recording;

use super::format::{Access, Actors, Event, Lanes, Link, Op, Operand, Round, Set, Wait};
use super::{Error, Pipe};
use crate::engine::observer::{self, Cell, Effect, Observer};
use crate::lang::ir::{self, Class, Reg};
use crate::lang::{Program, Variable};

/// What the recorder remembers of one thread of control: the machine's, or a core's.
#[derive(Default)]
struct Thread {
    phase: usize,
    /// One for each depth of recursion.
    frames: Vec<Frame>,
}

/// What it remembers of one call of a function.
#[derive(Default)]
struct Frame {
    /// The variables in scope that have a value.
    live: Vec<u32>,
    loops: rounds::OpenLoops,
    /// The rounds that the trace last gave.
    rounds: Vec<Round>,
}

impl Thread {
    fn frame(&mut self, depth: usize) -> &mut Frame {
        if self.frames.len() <= depth {
            self.frames.resize_with(depth + 1, Frame::default);
        }
        &mut self.frames[depth]
    }
}

/// Feeds a run into a pipe. It ends the run when the pipe fails or wants no more.
pub struct Recorder<'a, 'b> {
    program: &'a Program,
    pipe: &'a mut Pipe<'b>,
    /// The most registers of each class that a function uses.
    frame: [u32; 3],
    names: names::Names,
    rounds: rounds::Rounds<'a>,
    threads: HashMap<Option<u32>, Thread>,
    /// For the same threads.
    choosers: HashMap<Option<u32>, candidates::Choosers>,
    failure: Option<Error>,
}

impl<'a, 'b> Recorder<'a, 'b> {
    pub fn new(program: &'a Program, pipe: &'a mut Pipe<'b>) -> Self {
        let most = |class: usize| program.functions.iter().map(|function| function.registers[class] as u32).max();
        let frame = [0, 1, 2].map(|class| most(class).unwrap_or(0));
        let (names, rounds) = (names::Names::new(program), rounds::Rounds::new(program));
        Recorder {
            program,
            pipe,
            frame,
            names,
            rounds,
            threads: HashMap::new(),
            choosers: HashMap::new(),
            failure: None,
        }
    }

    pub fn finish(self) -> Result<(), Error> {
        self.failure.map_or(Ok(()), Err)
    }

    /// The format numbers a processor's registers straight through all classes and frames.
    fn register(&self, register: Reg, depth: usize) -> Operand {
        match register.class {
            Class::Uniform if self.program.model().in_lock_step() => Operand::Shared(register.index),
            Class::Uniform => Operand::Own(depth as u32 * self.frame[Class::Uniform as usize] + register.index),
            Class::Word => Operand::Own(register.index),
            Class::Flag => Operand::Own(self.frame[Class::Word as usize] + register.index),
        }
    }

    fn translate(&self, seen: &observer::Event<'_>) -> Event {
        let mut event = Event {
            time: seen.time,
            cost: seen.cost,
            at: describe::place(seen.instr.span),
            phase: if let ir::Op::Phase(phase) = seen.instr.op { phase } else { seen.phase },
            depth: seen.depth,
            by: match seen.actors {
                // The step is uniform, but its result goes to each processor that the effects name.
                observer::Actors::Control if names::sets_each_processor(seen.instr) => {
                    let owner =
                        |effect: &Effect| if let Effect::Set { processor, .. } = effect { *processor } else { None };
                    Actors::Processors(seen.effects.iter().filter_map(owner).collect())
                }
                observer::Actors::Control => Actors::Control,
                observer::Actors::Processors(active) => Actors::Processors(active.iter().copied().collect()),
                observer::Actors::Machine(extent) => Actors::Machine(extent as u32),
            },
            ..Event::default()
        };
        self.add_effects(seen, &mut event);
        event.once = seen.instr.uniform && self.program.model().in_lock_step() && event.lanes().is_some();

        let result = event.sets.first().and_then(|set| set.values.first().copied()).unwrap_or(0);
        let (op, args) = operation::translate(self.program, &seen.instr.op, result);
        // A call and a return are reported in the frame that they write.
        let depth = match op {
            Op::Call(_) => seen.depth.saturating_sub(1),
            Op::Return => seen.depth + 1,
            _ => seen.depth,
        };
        let operand = |operand| match operand {
            ir::Operand::Const(value) => Operand::Const(value),
            ir::Operand::Id => Operand::Id,
            ir::Operand::Reg(register) => self.register(register, depth),
        };
        let may_fault = event.by == Actors::Control && !matches!(op, Op::Test | Op::Copy | Op::Print);
        let guard = seen.instr.mask.filter(|_| may_fault).map(|mask| self.register(mask, depth));
        Event { op, guard, args: args.into_iter().map(operand).collect(), ..event }
    }

    fn add_effects(&self, seen: &observer::Event<'_>, event: &mut Event) {
        let access = |processor, Cell { array, index, word }, value| Access { processor, array, index, word, value };
        let mut changes: Vec<(Reg, Vec<u32>, Vec<i64>)> = Vec::new();
        for effect in seen.effects {
            match *effect {
                Effect::Read { processor, cell, value } => event.reads.push(access(processor, cell, value)),
                Effect::Write { processor, cell, value, wins: true } => {
                    event.writes.push(access(processor, cell, value))
                }
                Effect::Write { processor, cell, value, wins: false } => {
                    event.lost.push(access(processor, cell, value))
                }
                Effect::Link { from, to, value } => event.links.push(Link { from, to, value }),
                Effect::Print { processor, ref text } => event.prints.push((processor, text.clone())),
                Effect::Wait { .. } => {}
                Effect::Set { processor, register, value } => {
                    let known = changes.iter().position(|change| change.0 == register).unwrap_or(changes.len());
                    if known == changes.len() {
                        changes.push((register, Vec::new(), Vec::new()));
                    }
                    changes[known].1.extend(processor);
                    changes[known].2.push(value);
                }
            }
        }
        for (result, (register, owners, values)) in changes.into_iter().enumerate() {
            let to = self.register(register, seen.depth);
            let owners: Option<Lanes> = (!owners.is_empty()).then(|| owners.into_iter().collect());

            let on = owners.filter(|owners| Some(owners) != event.lanes());
            event.sets.push(Set { to, variable: self.names.of(seen.function, seen.pc, result), on, values });
        }
    }

    /// The cores of which a barrier's own place does not tell all.
    fn waits(&mut self, seen: &observer::Event<'_>) -> Vec<Wait> {
        let mut waits = Vec::new();
        for effect in seen.effects {
            let Effect::Wait { processor, function, pc, depth } = *effect else { continue };
            let frame = self.threads.entry(Some(processor)).or_default().frame(depth);
            let rounds = self.rounds.reach(&mut frame.loops, function, pc);
            let span = self.program.functions[function].code[pc].span;
            if span != seen.instr.span || rounds != frame.rounds {
                waits.push(Wait { core: processor, at: describe::place(span), rounds });
            }
        }
        waits
    }

    fn record(&mut self, seen: &observer::Event<'_>) -> Result<(), Error> {
        let mut event = self.translate(seen);
        if event.op == Op::Barrier {
            event.waits = self.waits(seen);
            return self.pipe.event(event);
        }
        let in_lock_step = self.program.model().in_lock_step();
        let thread = self.threads.entry(event.core(in_lock_step)).or_default();
        if std::mem::replace(&mut thread.phase, event.phase) != event.phase {
            let by = if in_lock_step { Actors::Control } else { event.by.clone() };
            let Event { time, at, phase, depth, .. } = event;
            self.pipe.event(Event { time, at, phase, depth, by, op: Op::Phase, ..Event::default() })?;
        }
        let frame = thread.frame(event.depth);
        // A call and a return are reported in one frame with a place of the other.
        let rounds = match event.op {
            Op::Call(_) => {
                frame.loops = rounds::OpenLoops::default();
                Vec::new()
            }
            Op::Return => frame.rounds.clone(),
            _ => self.rounds.reach(&mut frame.loops, seen.function, seen.pc),
        };
        // A jump leaves no mark, and nor does a call that a limit stopped or a `print` without a line.
        let stopped = matches!(event.op, Op::Call(_)) && event.sets.len() < event.args.len();
        if event.op == Op::Test && event.cost == 0 || stopped || event.op == Op::Print && event.prints.is_empty() {
            return Ok(());
        }
        if rounds != frame.rounds {
            frame.rounds.clone_from(&rounds);
            event.rounds = Some(rounds);
        }
        let live = &mut frame.live;
        let has_ended = |variable: &mut u32| {
            let Variable { function, scope, .. } = &self.program.variables[*variable as usize];
            match event.op {
                // What is left at this depth belongs to an earlier call.
                Op::Call(_) => true,
                // It is reported in the caller's frame, with the callee's place.
                Op::Return => false,
                _ => *function != seen.function || !scope.contains(&seen.pc),
            }
        };
        event.drops = live.extract_if(.., has_ended).collect();
        for variable in event.sets.iter().filter_map(|set| set.variable) {
            if !live.contains(&variable) {
                live.push(variable);
            }
        }
        self.pipe.event(event)
    }
}

impl Observer for Recorder<'_, '_> {
    fn event(&mut self, seen: &observer::Event<'_>) -> ControlFlow<()> {
        if seen.instr.is_candidate {
            let thread = match seen.actors {
                observer::Actors::Processors(&[core]) if !self.program.model().in_lock_step() => Some(core),
                _ => None,
            };
            let mut choosers = self.choosers.remove(&thread).unwrap_or_default();
            self.failure = choosers.narrow(seen).and_then(|chosen| self.record(&chosen).err());
            self.choosers.insert(thread, choosers);
        } else {
            self.failure = self.record(seen).err();
        }
        match self.failure.is_some() || self.pipe.is_done(seen.time) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}
