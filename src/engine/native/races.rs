//! The check for races on `cores`.
//!
//! Cores take their turns in ascending order, and each word has a stamp that tells who has touched it since the last barrier.
//! The stamps of a superstep lie around a middle, and those of earlier ones below them all. For three cores:
//!
//! ```text
//! ... | read by 2 | read by 1 | read by 0 | written by 0 | written by 1 | written by 2 |
//! ```
//!
//! So what the cores before this one have touched is one range, and what they have written is another. A read keeps the
//! greater of the old stamp and its own. It needs neither check nor stamp if no core can write the array before the next barrier.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, Value};
use fixedbitset::FixedBitSet;

use super::compile::Native;
use super::environment::{Fixed, OfArray};
use super::translate::{TRUSTED, Translator};
use crate::engine::memory::{Memory, zeroed};
use crate::engine::{Simulation, Stop};
use crate::lang::ir::{Instr, Op, Operand};
use crate::lang::{Program, flow};
use crate::machine::MemoryRule;

pub type Stamp = u32;

/// Where the stamps start again. Tests get there early.
const LAST_STAMP: u64 = if cfg!(test) { 1 << 8 } else { Stamp::MAX as u64 };

/// How far a read looks for a write to the same word.
const LOOK_AHEAD: usize = 16;

/// The arrays that need stamps. There is none unless the machine forbids races.
pub struct Writable {
    pub ever: FixedBitSet,
    /// Those that a core may write in a turn that begins at the start, or after each barrier.
    after: Vec<FixedBitSet>,
}

impl Writable {
    pub fn new(program: &Program) -> Self {
        let none = FixedBitSet::with_capacity(program.arrays.len());
        if program.model().memory != MemoryRule::RaceFree {
            return Writable { ever: none, after: Vec::new() };
        }
        let stored = |instr: &Instr| if let Op::Store { at, .. } = instr.op { Some(at.array) } else { None };
        let (code, mut by_calls) = (&program.functions[0].code, none.clone());
        by_calls.extend(program.functions[1..].iter().flat_map(|function| &function.code).filter_map(stored));
        let barriers: Vec<usize> = (0..code.len()).filter(|pc| code[*pc].op == Op::Barrier).collect();
        let mut after = vec![none; 1 + barriers.len()];
        flow::backward(code, program.arrays.len(), |pc, ahead| {
            match code[pc].op {
                Op::Call(_) => ahead.union_with(&by_calls),
                Op::Barrier => {
                    after[1 + barriers.partition_point(|barrier| *barrier < pc)].clone_from(ahead);
                    ahead.clear();
                }
                _ => ahead.extend(stored(&code[pc])),
            }
            if pc == 0 {
                after[0].clone_from(ahead);
            }
        });
        by_calls.extend(code.iter().filter_map(stored));
        Writable { ever: by_calls, after }
    }
}

/// The host's part.
pub struct Stamps {
    /// Each array that has stamps, with them.
    arrays: Vec<(usize, Vec<Stamp>)>,
    cores: u64,
    /// The stamp of core 0's writes in this superstep.
    middle: u64,
}

impl Stamps {
    pub fn new(simulation: &Simulation<'_>, native: &Native, memory: &Memory) -> Result<Self, Stop> {
        let stamps = |array: usize| Ok((array, zeroed(memory.banks[array].words.len())?));
        let arrays = native.writable.ever.ones().map(stamps).collect::<Result<_, Stop>>()?;
        Ok(Stamps { arrays, cores: simulation.layout.processors, middle: 0 })
    }

    /// `starts` has the barrier that each core goes on from.
    pub fn begin_superstep(&mut self, native: &Native, environment: &mut [i64], starts: impl Iterator<Item = usize>) {
        if self.arrays.is_empty() {
            return;
        }
        self.middle += 2 * self.cores;
        if self.middle + self.cores > LAST_STAMP && self.middle > 2 * self.cores {
            self.arrays.iter_mut().for_each(|(_, stamps)| stamps.fill(0));
            self.middle = 2 * self.cores;
        }
        environment[Fixed::FirstWrite as usize] = self.middle as i64;
        for (array, stamps) in &mut self.arrays {
            environment[native.offsets.array(*array, OfArray::Stamps)] = stamps.as_mut_ptr() as i64;
            environment[native.offsets.array(*array, OfArray::MayBeWritten)] = 0;
        }
        let mut previous = None;
        for start in starts.filter(|start| self.cores > 1 && previous.replace(*start) != Some(*start)) {
            for array in native.writable.after[start].ones() {
                environment[native.offsets.array(array, OfArray::MayBeWritten)] = 1;
            }
        }
    }

    pub fn begin_turn(&self, environment: &mut [i64], core: usize) {
        let (middle, core) = (self.middle as i64, core as i64);
        environment[Fixed::OwnRead as usize] = middle - 1 - core;
        environment[Fixed::OwnWrite as usize] = middle + core;
        environment[Fixed::OthersFirst as usize] = middle - core;
        environment[Fixed::OthersCount as usize] = 2 * core;
    }
}

impl Translator<'_> {
    fn get_stamp(&mut self, place: Fixed) -> Value {
        let low_half = if cfg!(target_endian = "big") { 4 } else { 0 };
        self.builder.ins().load(I32, TRUSTED, self.environment, 8 * place as i32 + low_half)
    }

    /// Gives the stamp at `address`, unless it is one of `count` from `first` on.
    fn check_stamp(&mut self, address: Value, first: Fixed, count: Fixed) -> Value {
        let (stamp, first) = (self.builder.ins().load(I32, TRUSTED, address, 0), self.get_stamp(first));
        let (place, count) = (self.builder.ins().isub(stamp, first), self.get_stamp(count));
        let races = self.builder.ins().icmp(IntCC::UnsignedLessThan, place, count);
        self.fault_if(races, None, &[]);
        stamp
    }

    pub fn check_write(&mut self, array: usize, index: Value, word: Value) {
        if self.outline.writable.ever.contains(array) {
            let address = self.address(array, OfArray::Stamps, index, word);
            self.check_stamp(address, Fixed::OthersFirst, Fixed::OthersCount);
            let own = self.get_stamp(Fixed::OwnWrite);
            self.builder.ins().store(TRUSTED, own, address, 0);
        }
    }

    pub fn check_read(&mut self, array: usize, index: Value, word: Value) {
        if !self.outline.writable.ever.contains(array) || self.is_written_next() {
            return;
        }
        let may_be_written = self.get(self.offsets.array(array, OfArray::MayBeWritten));
        self.only_if(may_be_written, |this| {
            let address = this.address(array, OfArray::Stamps, index, word);
            let (old, own) =
                (this.check_stamp(address, Fixed::FirstWrite, Fixed::Core), this.get_stamp(Fixed::OwnRead));
            let new = this.builder.ins().umax(old, own);
            this.builder.ins().store(TRUSTED, new, address, 0);
        });
    }

    /// Whether straight code leads from this read to a write of the same word, whose check then finds any race.
    fn is_written_next(&self) -> bool {
        let Op::Load { at: read, .. } = self.code[self.pc].op else { return false };
        let changes_address =
            |op: &Op| op.writes().iter().any(|reg| [read.index, read.word].contains(&Operand::Reg(*reg)));
        let may_leave = |op: &Op| flow::target(op).is_some() || matches!(op, Op::Barrier | Op::Call(_) | Op::Return(_));
        let ahead = self.code[self.pc..].iter().take(LOOK_AHEAD).map(|instr| &instr.op);
        ahead
            .take_while(|op| !changes_address(op) && !may_leave(op))
            .any(|op| matches!(op, Op::Store { at, .. } if *at == read))
    }
}
