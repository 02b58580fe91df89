//! The instructions that a program is lowered to, and that every engine runs.
//!
//! Code is flat, and every value is a word. Jumps depend on uniform registers alone: a varying
//! test becomes a flag register that masks the instructions under it. `if id >= d { x += 1; }` is
//!
//! ```text
//! f0 = Id >= u0                  price 1
//! Idle                           price 1     the test
//! w1 = w0 + 1      mask f0       price 1
//! w0 = w1          mask f0       price 1     merges: idle processors keep their x
//! ```
//!
//! On `ram` and `cores` every register is uniform, each core has its own, and there are no masks.
//! Prices are fixed here, by the lowering, so no engine's optimisation can change a count.

use super::flow::Loops;
use super::types::Type;
use crate::base::Span;
use crate::machine::{Global, Traffic};

/// Words in a `wide`: two's complement, least significant first.
pub const WIDE_WORDS: usize = 5;

/// Which register file a register lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    /// One word for the whole machine. A `bool` is 0 or 1.
    Uniform,
    /// One word per processor.
    Word,
    /// One bit per processor: a varying `bool`, or a mask.
    Flag,
}

/// A register. Registers are reused once their value is dead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reg {
    pub class: Class,
    pub index: u32,
}

/// What an instruction reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Const(i64),
    Reg(Reg),
    /// The processor's number.
    Id,
}

impl From<Reg> for Operand {
    fn from(reg: Reg) -> Self {
        Operand::Reg(reg)
    }
}

/// An operator on one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Abs,
    Log2,
    Isqrt,
}

/// An operator on two words. Comparisons give 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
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
    /// `a & !b`, which takes processors out of a mask.
    AndNot,
    // The rest are the parts of wide arithmetic, and never fault.
    WrappingAdd,
    WrappingSub,
    WrappingMul,
    /// The upper word of the signed product.
    MulHigh,
    /// Unsigned `<`.
    Below,
    // These two let a range end at an end of `int`. If integers had no ends, they would be `+` and 1.
    /// A `for` counter's step, which wraps.
    Advance,
    /// `<=`, where that fails only at an end of `int`.
    Fits,
}

/// Wide arithmetic too long to spell out word by word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WideOp {
    Add,
    Sub,
    Mul,
}

/// The operands are sign-extended. A result that does not fit `dst` is an overflow.
#[derive(Clone, Debug, PartialEq)]
pub struct Wide {
    pub op: WideOp,
    pub dst: Vec<Reg>,
    pub a: Vec<Operand>,
    pub b: Vec<Operand>,
}

/// Word `word` of element `index` of `Program::arrays[array]`. Only `index` can be out of range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub array: usize,
    pub index: Operand,
    pub word: Operand,
}

/// A number that is fixed for a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    /// `Program::sizes[i]`; 0 is `n`.
    Size(usize),
    Processors,
    /// The processors in a row of the machine.
    Side,
    /// The length of `Program::arrays[i]`.
    Length(usize),
    /// The run's seed, for the generator of a problem written in the language.
    Seed,
}

/// Why an [`Op::Check`] faults.
#[derive(Clone, Debug, PartialEq)]
pub enum Requirement {
    Assertion(Option<String>),
    LoopBound,
    /// An index into a small array of this length.
    Index(usize),
    /// Both indices lie inside this matrix, and on a mesh they are the processor's own row and column.
    Element {
        array: usize,
        row: Operand,
        column: Operand,
    },
    /// `within` takes from 0 to all cells.
    Extent,
    /// The machine has a link across this bit.
    Bit(Operand),
}

/// A call of a recursive function. The arguments become its first uniform registers.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub function: usize,
    pub args: Vec<Operand>,
    pub results: Vec<Reg>,
}

/// One argument of `print`.
#[derive(Clone, Debug, PartialEq)]
pub enum Printed {
    Text(String),
    Value(Argument),
}

/// A value to print. Its code stands apart from the program's, where it can change no count and no result.
///
/// For `a[x + 1]`, `inputs` is the register of `x`, `code` is `u1 = u0 + 1; u2 = a[u1]`, and `words` is `u2`.
#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    /// The program's registers whose values are the first of its own.
    pub inputs: Vec<Reg>,
    /// For one processor, so it has jumps and no masks. It only computes and reads memory.
    pub code: Vec<Instr>,
    pub registers: usize,
    pub ty: Type,
    pub words: Vec<Operand>,
}

/// What an instruction does.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// Nothing but its price: a varying test, or an operator on constants.
    Idle,
    /// Also converts between a flag and a word that is 0 or 1.
    Move {
        dst: Reg,
        src: Operand,
    },
    Unary {
        op: Unary,
        dst: Reg,
        a: Operand,
    },
    Binary {
        op: Binary,
        dst: Reg,
        a: Operand,
        b: Operand,
    },
    Select {
        dst: Reg,
        cond: Operand,
        yes: Operand,
        no: Operand,
    },
    Wide(Box<Wide>),
    /// Each processor draws a number below its `bound`. It is always a step, since the step decides the draw.
    Random {
        dst: Reg,
        bound: Operand,
    },
    Load {
        dst: Reg,
        at: Address,
    },
    Store {
        at: Address,
        src: Operand,
    },
    /// Each processor gets the `src` of its neighbour over `Model::links[link]`, or its own `edge` if it has none.
    Link {
        dst: Reg,
        link: usize,
        src: Reg,
        edge: Operand,
        /// Of an exchange. It is uniform, and checked before; but if no processor is active, it may be any number.
        bit: Operand,
        /// The flag of the cell whose neighbour sleeps under `within`. It drops the word, so that is no transfer.
        cut: Option<Reg>,
    },
    /// One word of the next element of the processor's stream. The element's last word moves the stream on.
    Take {
        dst: Reg,
        array: usize,
        word: usize,
    },
    Emit {
        array: usize,
        word: usize,
        src: Operand,
    },
    /// Faults unless `holds`.
    Check {
        holds: Operand,
        requirement: Box<Requirement>,
    },
    Count {
        counter: usize,
        amount: Operand,
    },
    /// A line for each active processor.
    Print(Vec<Printed>),
    Fact {
        dst: Reg,
        fact: Fact,
    },
    /// Processor 0's value, into a uniform register. An [`Op::Global`] pays for it.
    First {
        dst: Reg,
        src: Operand,
    },
    /// Whether any processor's flag is set. An [`Op::Global`] pays for it.
    Any {
        dst: Reg,
        flag: Reg,
    },
    /// Pays the machine's price, for a machine of `extent` processors.
    Global {
        what: Global,
        extent: Operand,
    },
    Barrier,
    /// Steps from here on belong to `Program::phases[i]`.
    Phase(usize),
    Call(Box<Call>),
    Return(Vec<Operand>),
    /// A forward jump.
    Jump(usize),
    /// Jumps forward to `otherwise` unless `cond`.
    Branch {
        cond: Operand,
        otherwise: usize,
    },
    /// The one backward jump of a loop, at its end. The step limit is checked here and at calls.
    Repeat(usize),
}

/// One instruction.
#[derive(Clone, Debug, PartialEq)]
pub struct Instr {
    pub op: Op,
    /// The active processors; `None` is all. Only they can fault, touch memory or count as work.
    pub mask: Option<Reg>,
    /// Idle processors keep the destination's old value. Otherwise theirs is undefined, and unused.
    pub merges: bool,
    /// Whether this is a step. [`Op::Global`] and [`Op::Barrier`] cost the machine's price instead.
    pub priced: bool,
    /// The step is the same on all processors, and counts once as work.
    pub uniform: bool,
    /// The variable's word that this assigns, as an index into `Program::variables`.
    pub variable: Option<u32>,
    /// It belongs to one of the elements that an index into a small array may choose: it is the comparison with that
    /// element's place, or follows it and changes nothing unless that holds.
    pub is_candidate: bool,
    /// Of an [`Op::Branch`]: the innermost varying branch, loop or call that holds it, as a rank that is greater the later
    /// that ends. See [`super::undefined`].
    pub branch_end: u32,
    pub span: Span,
}

/// `main` with every call expanded, or one recursive function.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub name: String,
    pub code: Vec<Instr>,
    pub loops: Loops,
    /// How many registers of each [`Class`] the code uses.
    pub registers: [usize; 3],
    pub arguments: usize,
    pub results: usize,
    /// Words that a call adds to the stack.
    pub frame_words: u64,
}

impl Instr {
    /// An instruction that costs nothing, for all processors alike.
    pub fn free(op: Op, span: Span) -> Instr {
        let (mask, variable, branch_end) = (None, None, u32::MAX);
        Instr { op, mask, merges: false, priced: false, uniform: true, variable, is_candidate: false, branch_end, span }
    }

    /// What each active processor moves. Over a link, only those do that have a neighbour.
    pub fn traffic(&self) -> Traffic {
        match self.op {
            _ if !self.priced => Traffic::NONE,
            Op::Load { .. } | Op::Take { .. } => Traffic::READ,
            Op::Store { .. } | Op::Emit { .. } => Traffic::WRITE,
            Op::Link { .. } => Traffic::TRANSFER,
            _ => Traffic::NONE,
        }
    }
}

impl Op {
    /// Visits every operand that the instruction reads, but not its mask.
    pub fn reads(&self, mut visit: impl FnMut(Operand)) {
        match self {
            Op::Idle | Op::Take { .. } | Op::Fact { .. } | Op::Barrier | Op::Phase(_) | Op::Jump(_) | Op::Repeat(_) => {
            }
            Op::Move { src: a, .. }
            | Op::Unary { a, .. }
            | Op::Random { bound: a, .. }
            | Op::Emit { src: a, .. }
            | Op::Count { amount: a, .. }
            | Op::First { src: a, .. }
            | Op::Global { extent: a, .. }
            | Op::Branch { cond: a, .. } => visit(*a),
            Op::Binary { a, b, .. } => [*a, *b].into_iter().for_each(visit),
            Op::Select { cond, yes, no, .. } => [*cond, *yes, *no].into_iter().for_each(visit),
            Op::Wide(wide) => wide.a.iter().chain(&wide.b).copied().for_each(visit),
            Op::Load { at, .. } => [at.index, at.word].into_iter().for_each(visit),
            Op::Store { at, src } => [at.index, at.word, *src].into_iter().for_each(visit),
            Op::Link { src, edge, bit, cut, .. } => {
                [(*src).into(), *edge, *bit].into_iter().chain(cut.map(Operand::Reg)).for_each(visit)
            }
            Op::Check { holds, requirement } => match **requirement {
                Requirement::Element { row, column, .. } => [*holds, row, column].into_iter().for_each(visit),
                Requirement::Bit(bit) => [*holds, bit].into_iter().for_each(visit),
                _ => visit(*holds),
            },
            Op::Print(parts) => {
                for part in parts {
                    if let Printed::Value(argument) = part {
                        argument.inputs.iter().for_each(|input| visit((*input).into()));
                    }
                }
            }
            Op::Any { flag, .. } => visit((*flag).into()),
            Op::Call(call) => call.args.iter().copied().for_each(visit),
            Op::Return(values) => values.iter().copied().for_each(visit),
        }
    }

    /// The registers that the instruction writes.
    pub fn writes(&self) -> &[Reg] {
        match self {
            Op::Move { dst, .. }
            | Op::Unary { dst, .. }
            | Op::Binary { dst, .. }
            | Op::Select { dst, .. }
            | Op::Random { dst, .. }
            | Op::Load { dst, .. }
            | Op::Link { dst, .. }
            | Op::Take { dst, .. }
            | Op::Fact { dst, .. }
            | Op::First { dst, .. }
            | Op::Any { dst, .. } => std::slice::from_ref(dst),
            Op::Wide(wide) => &wide.dst,
            Op::Call(call) => &call.results,
            _ => &[],
        }
    }
}
