//! The control: it goes from stage to stage, works out what is uniform, and books the steps.

mod pieces;
mod singles;
mod uniform;

use super::batch::Batch;
use super::lanes::Available;
use super::plan::{Action, Plan};
use super::registers::Registers;
use super::worker::Worker;
use crate::engine::ledger::Ledger;
use crate::engine::memory::Memory;
use crate::engine::reference::Snapshot;
use crate::engine::{Run, Simulation, Stop};
use crate::lang::ir::{Class, Instr, Reg};
use crate::lang::undefined::Undefined;

/// Why the control goes no further.
pub enum Halt {
    Stop(Stop),
    /// The stage after this many may have a fault.
    Doubt {
        stages_run: u64,
    },
    /// One of the plan's has failed.
    Assumption,
}

pub struct Controller<'a> {
    simulation: &'a Simulation<'a>,
    plan: &'a Plan,
    code: &'a [Instr],
    vectors: Available,
    memory: Memory,
    ledger: Ledger<'a>,
    registers: Registers<'a>,
    slots: Vec<i64>,
    /// Those of the current piece.
    scalars: Vec<i64>,
    batch: Batch<'a>,
    workers: Vec<Worker>,
    undefined: Undefined,
    stage: usize,
    stages_run: u64,
}

impl<'a> Controller<'a> {
    pub fn new(simulation: &'a Simulation<'a>, plan: &'a Plan, threads: usize) -> Result<Self, Stop> {
        let (program, grid) = (simulation.program, simulation.layout.grid);
        let (function, vectors) = (&program.functions[0], Available::up_to(simulation.options.vectors));
        tracing::debug!(stages = plan.stages.len(), threads, ?vectors, "running on tiles");
        Ok(Controller {
            simulation,
            plan,
            code: &function.code,
            vectors,
            memory: Memory::new(simulation)?,
            ledger: Ledger::new(simulation),
            registers: Registers::new(plan, function.registers[0], grid, program.model().links)?,
            slots: plan.slots.start(),
            scalars: Vec::new(),
            batch: Batch::default(),
            workers: (0..threads).map(|_| Worker::new(plan, program.counters.len())).collect::<Result<_, _>>()?,
            undefined: Undefined::default(),
            stage: 0,
            stages_run: 0,
        })
    }

    /// Runs to the end, or until `most` stages have run.
    pub fn run(&mut self, most: u64) -> Result<(), Halt> {
        while let Some(stage) = self.plan.stages.get(self.stage).filter(|_| self.stages_run < most) {
            self.stage += 1;
            match &stage.action {
                Action::Piece(piece) => {
                    self.piece(piece)?;
                    self.ledger.pass(stage.pc..self.plan.stages[self.stage].pc);
                }
                Action::Shifts(words) => self.shifts(&self.code[stage.pc..][..*words], stage.phase)?,
                Action::Single => self.single(&self.code[stage.pc], stage.phase)?,
            }
            self.stages_run += 1;
        }
        self.catch_up()
    }

    /// The current stage may have a fault, unless an earlier one that was put off has.
    fn doubt(&mut self) -> Halt {
        self.catch_up().err().unwrap_or(Halt::Doubt { stages_run: self.stages_run })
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
        let register = &|reg: Reg, id: usize| {
            let unstored = stage.unstored.get(&self.plan.homes.of(reg)).filter(|_| reg.class != Class::Uniform);
            let value = unstored.and_then(|symbol| symbol.at(id as i64, &self.slots));
            value.unwrap_or_else(|| self.registers.read(reg.into(), id))
        };
        let (memory, ledger, undefined) = (self.memory, self.ledger, self.undefined);
        resume(Snapshot { pc: stage.pc, phase: stage.phase, memory, ledger, undefined, register })
    }
}
