//! One operation of a run, with all that it did.

use serde::{Deserialize, Serialize};

use super::{Lanes, is_default};
use crate::machine;

/// An operation, taken by all its processors together. Those that cost nothing are recorded too,
/// since values pass through them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Event {
    /// The steps before it.
    pub time: u64,
    /// The steps that it takes.
    pub cost: u64,
    pub at: Place,
    #[serde(default, skip_serializing_if = "is_default")]
    pub phase: usize,
    /// The depth of recursion.
    #[serde(default, skip_serializing_if = "is_default")]
    pub depth: usize,
    pub by: Actors,
    /// The step is the same on all its processors, and counts once as work.
    #[serde(default, skip_serializing_if = "is_default")]
    pub once: bool,
    pub op: Op,
    #[serde(default, skip_serializing_if = "is_default")]
    pub args: Vec<Operand>,
    /// The control works for the processors on which this register is set. For none, it cannot fault.
    #[serde(default, skip_serializing_if = "is_default")]
    pub guard: Option<Operand>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub reads: Vec<Access>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub writes: Vec<Access>,
    /// The writes that lost on a CRCW PRAM.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lost: Vec<Access>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub links: Vec<Link>,
    /// One for each of the operation's results.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sets: Vec<Set>,
    /// The variables that went out of scope just before it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub drops: Vec<u32>,
    /// The rounds that its function is in from here on, outermost first, if they have changed. Since version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rounds: Option<Vec<Round>>,
    /// At a barrier, the cores that wait at another place than `at`, or have begun a round. Since version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    pub waits: Vec<Wait>,
    /// Each processor with the line that it printed. Since version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    pub prints: Vec<(u32, String)>,
}

/// Where a core waits at a barrier.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wait {
    pub core: u32,
    pub at: Place,
    #[serde(default, skip_serializing_if = "is_default")]
    pub rounds: Vec<Round>,
}

/// Defines a struct that is stored as a tuple, because a trace holds millions of them.
macro_rules! tuple_struct {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub struct $name { $(pub $field: $type),* }

        impl Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                ($(self.$field),*).serialize(to)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                Deserialize::deserialize(from).map(|($($field),*)| $name { $($field),* })
            }
        }
    };
}

tuple_struct! {
    /// A range of bytes in one of the files, and the line where it starts.
    Place { file: u32, line: u32, start: u32, end: u32 }
}

tuple_struct! {
    /// A word of memory that a processor read or wrote.
    Access { processor: u32, array: usize, index: u64, word: usize, value: i64 }
}

impl Access {
    /// The word, whoever touches it.
    pub fn word_key(&self) -> (usize, u64, usize) {
        (self.array, self.index, self.word)
    }
}

tuple_struct! {
    /// A pass through the body of `Header::loops[head]`, counted from 1.
    Round { head: usize, number: u64 }
}

tuple_struct! {
    /// A word that moved between neighbours.
    Link { from: u32, to: u32, value: i64 }
}

/// Who takes a step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Actors {
    /// The control of a machine in lock step, once for all.
    #[default]
    Control,
    Processors(Lanes),
    /// This many processors as a whole, at the machine's price.
    Machine(u32),
}

/// What an operation reads, or the register that it changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Operand {
    Const(i64),
    /// The processor's number.
    Id,
    /// A register of the control.
    Shared(u32),
    /// A register of the processor.
    Own(u32),
}

/// A change of one register, on any number of processors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Set {
    pub to: Operand,
    /// The variable that the register holds, if it is more than a part of an expression.
    #[serde(default, skip_serializing_if = "is_default")]
    pub variable: Option<u32>,
    /// Whose register it is, if not the event's processors'.
    #[serde(default, skip_serializing_if = "is_default")]
    pub on: Option<Lanes>,
    /// One for each processor, or one for the control.
    pub values: Vec<i64>,
}

/// Where a link's word comes from. A line has `West` (left) and `East` (right).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Side {
    North,
    South,
    West,
    East,
}

/// What an event does with its arguments. `docs/traces.md` lists the arguments of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Op {
    /// A step without a result: a test, or an operator on constants.
    #[default]
    Test,
    Copy,
    Abs,
    Log2,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    And,
    Or,
    Xor,
    Min,
    Max,
    Eq,
    Ne,
    Lt,
    Le,
    AndNot,
    WrappingAdd,
    WrappingSub,
    WrappingMul,
    MulHigh,
    Below,
    Select,
    /// Each holds the number of arguments that are words of the left side.
    WideAdd(usize),
    WideSub(usize),
    WideMul(usize),
    /// Each holds its array.
    Read(usize),
    Write(usize),
    Take(usize),
    Emit(usize),
    Link(Side),
    /// Each faults unless its argument is true.
    Assert,
    CheckRounds,
    CheckIndex,
    /// Holds its counter.
    Count(usize),
    First,
    Any,
    Agree,
    Broadcast,
    Enter,
    Barrier,
    /// Holds the words of the new frame.
    Call(u64),
    Return,
    /// The event's phase becomes the current one.
    Phase,
    /// What changed in the steps that a selection left out.
    Resume,
    /// Gives one of the header's sizes. Since version 2.
    Size(usize),
    /// Since version 2.
    Isqrt,
    /// Since version 2.
    Random,
    /// Faults unless the row and column of its last two arguments may be touched in this array. Since version 2.
    CheckElement(usize),
    /// Since version 2.
    Print,
    /// A link to the processor whose number differs in the bit that is its second argument. Since version 2.
    Across,
}

impl Op {
    /// A word or two for people.
    pub fn name(self) -> &'static str {
        match self {
            Op::Test => "test",
            Op::Copy | Op::Size(_) => "assign",
            Op::Abs => "abs",
            Op::Log2 => "log2",
            Op::Isqrt => "isqrt",
            Op::Random => "random",
            Op::Add | Op::WrappingAdd | Op::WideAdd(_) => "add",
            Op::Sub | Op::WrappingSub | Op::WideSub(_) => "subtract",
            Op::Mul | Op::WrappingMul | Op::MulHigh | Op::WideMul(_) => "multiply",
            Op::Div => "divide",
            Op::Rem => "remainder",
            Op::Shl | Op::Shr => "shift",
            Op::And | Op::AndNot => "and",
            Op::Or => "or",
            Op::Xor => "xor",
            Op::Min => "min",
            Op::Max => "max",
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Below => "compare",
            Op::Select => "select",
            Op::Read(_) => "read",
            Op::Write(_) => "write",
            Op::Take(_) => "take",
            Op::Emit(_) => "emit",
            Op::Link(_) | Op::Across => "link",
            Op::Assert | Op::CheckRounds | Op::CheckIndex | Op::CheckElement(_) => "check",
            Op::Print => "print",
            Op::Count(_) => "count",
            Op::First | Op::Broadcast => "broadcast",
            Op::Any | Op::Agree => "agree",
            Op::Enter => "enter",
            Op::Barrier => "barrier",
            Op::Call(_) => "call",
            Op::Return => "return",
            Op::Phase => "phase",
            Op::Resume => "resume",
        }
    }
}

/// What an event's own text weighs against a limit, in values.
pub const EVENT_SIZE: u64 = 10;

impl Event {
    /// Its first step, from 1. An event that costs nothing belongs to the step before it.
    pub fn step(&self) -> u64 {
        self.time + self.cost.min(1)
    }

    /// The time at which its results stand.
    pub fn finish(&self) -> u64 {
        self.time + self.cost
    }

    /// Its processors one by one, or `None` once if the control or the whole machine acts.
    pub fn actors(&self) -> impl Iterator<Item = Option<u32>> + '_ {
        let lanes = self.lanes();
        lanes.into_iter().flat_map(Lanes::iter).map(Some).chain(lanes.is_none().then_some(None))
    }

    pub fn lanes(&self) -> Option<&Lanes> {
        match &self.by {
            Actors::Processors(lanes) => Some(lanes),
            _ => None,
        }
    }

    /// The one processor that acts on a machine that is not in lock step.
    pub fn core(&self, in_lock_step: bool) -> Option<u32> {
        self.lanes().filter(|_| !in_lock_step).and_then(|lanes| lanes.iter().next())
    }

    /// Each value of `set` with the processor that gets it, or with `None` for the control.
    pub fn changes<'a>(&'a self, set: &'a Set) -> impl Iterator<Item = (Option<u32>, i64)> + 'a {
        let lanes = set.on.as_ref().or(self.lanes()).filter(|_| matches!(set.to, Operand::Own(_)));
        let owners = lanes.into_iter().flat_map(Lanes::iter).map(Some).chain(lanes.is_none().then_some(None));
        owners.zip(set.values.iter().copied())
    }

    /// The processors that count as work in its first step, and in each later one.
    pub fn active(&self) -> (u64, u64) {
        match &self.by {
            Actors::Machine(cores) if self.op == Op::Barrier => (u64::from(*cores), u64::from(*cores)),
            Actors::Machine(processors) => (u64::from(*processors), 1),
            Actors::Processors(lanes) if !self.once => (lanes.count(), 0),
            _ => (1, 0),
        }
    }

    pub fn work(&self) -> u64 {
        let (first, later) = self.active();
        self.cost.checked_sub(1).map_or(0, |rest| first + later * rest)
    }

    /// What it weighs against a format's limit: one for each active processor and each word that moves.
    pub fn size(&self) -> u64 {
        let sets: usize = self.sets.iter().map(|set| set.values.len()).sum();
        let moved = self.reads.len() + self.writes.len() + self.lost.len() + self.links.len() + sets;
        let actors = if self.op == Op::Barrier { self.active().0 } else { self.lanes().map_or(0, Lanes::count) };
        let printed: usize = self.prints.iter().map(|(_, text)| 1 + text.len() / 8).sum();
        EVENT_SIZE + actors + (moved + printed) as u64
    }
}

impl From<machine::Side> for Side {
    fn from(side: machine::Side) -> Side {
        match side {
            machine::Side::North => Side::North,
            machine::Side::South => Side::South,
            machine::Side::West => Side::West,
            machine::Side::East => Side::East,
        }
    }
}

impl Op {
    /// The operation that uses a link.
    pub fn of_link(link: machine::Link) -> Op {
        link.side().map_or(Op::Across, |side| Op::Link(side.into()))
    }
}
