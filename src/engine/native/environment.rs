//! The environment: one array of words through which native code and its host talk.
//!
//! ```text
//! | Fixed ... | n, m, ... | words, length, stamps of each array | stretches | counters | traffic and steps of each phase | arguments |
//! ```
//!
//! To read `a[i]`, the code loads the length of `a` from here, checks `i`, and adds it to the address beside it.

use crate::lang::Program;
use crate::lang::ir::Fact;

/// Places in the environment that every program has.
#[derive(Clone, Copy)]
pub enum Fixed {
    MaxSteps,
    Core,
    /// The barrier to go on from, counted from 1; and afterwards, the one that was reached, or 0.
    Barrier,
    Phase,
    DeepestStack,
    /// The lowest address that the host's own stack may reach.
    StackFloor,
    /// On `cores`: the stamps of core 0's writes, of this core's reads and writes, and of the reads of the core before it,
    /// and how many stamps the cores before it have.
    FirstWrite,
    OwnRead,
    OwnWrite,
    OthersFirst,
    OthersCount,
    /// After a fault: its point, the clock, and two operands.
    FaultPoint,
    Clock,
    Left,
    Right,
    /// Addresses: of the progress display's counter, of the `Simulation`, of its `Memory`, and of this core's registers.
    Progress,
    Simulation,
    Memory,
    Saved,
    Processors,
    Seed,
    Coins,
    /// For the log of phases: its address, the times that it wants from this core, and the depth of recursion.
    PhaseLog,
    LogFrom,
    LogUntil,
    Depth,
    /// For the profile on `cores`: how many stretches this turn has met.
    Met,
    End,
}

/// What the environment holds for each array.
#[derive(Clone, Copy, PartialEq)]
pub enum OfArray {
    Words,
    Length,
    /// On `cores`, a stamp for each word, and whether some core may write the array before the next barrier.
    Stamps,
    MayBeWritten,
}

/// Where the rest lies. Each is the index of a part's first word.
#[derive(Clone, Copy)]
pub struct Offsets {
    pub sizes: usize,
    arrays: usize,
    /// For a profile, how often each was run.
    pub stretches: usize,
    /// Those that this turn has met.
    pub met: usize,
    /// Two words each.
    pub counters: usize,
    /// The reads and the writes of each phase.
    pub traffic: usize,
    pub phases: usize,
    /// The later arguments and results of the call in progress, or the operands of a `print`.
    pub exchange: usize,
    pub length: usize,
}

impl Offsets {
    pub fn new(program: &Program, stretch_count: usize) -> Self {
        let sizes = Fixed::End as usize;
        let arrays = sizes + program.sizes.len();
        let stretches = arrays + 4 * program.arrays.len();
        let met = stretches + stretch_count;
        // The code may write one entry past the end of a full list.
        let counters = met + stretch_count + 1;
        let traffic = counters + 2 * program.counters.len();
        let phases = traffic + 2 * program.phases.len();
        let exchange = phases + program.phases.len();
        let mut widest = 0;
        for function in &program.functions {
            widest = widest.max(function.arguments).max(function.results);
            for instr in &function.code {
                let mut operands = 0;
                instr.op.reads(|_| operands += 1);
                widest = widest.max(operands);
            }
        }
        Offsets { sizes, arrays, stretches, met, counters, traffic, phases, exchange, length: exchange + widest }
    }

    pub fn array(self, array: usize, part: OfArray) -> usize {
        self.arrays + 4 * array + part as usize
    }

    pub fn fact(self, fact: Fact) -> usize {
        match fact {
            Fact::Size(size) => self.sizes + size,
            Fact::Length(array) => self.array(array, OfArray::Length),
            Fact::Seed => Fixed::Seed as usize,
            Fact::Processors | Fact::Side => Fixed::Processors as usize,
        }
    }
}
