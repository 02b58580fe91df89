//! A piece: what the control works out first, and the tasks that then run on each tile.

use std::ops::Range;

use super::region::Region;
use crate::engine::lookup::Word;
use crate::lang::ir::{Binary, Operand, Unary, WideOp};
use crate::machine::Traffic;

/// Storage for a register of all processors.
pub type Home = usize;
/// Storage for a uniform value that the control works out for the tiles. Only one place in the plan writes it.
pub type Slot = usize;
/// A place in [`Piece::scalars`].
pub type Scalar = u32;
/// A tile's words or flags, as a place in the table through which its tasks find them.
///
/// Three kinds take turns there: the scratch for words, the scratch for flags, and what must be looked up for each tile.
/// So the scratch has the same numbers in all pieces.
#[derive(Clone, Copy, PartialEq)]
pub struct Location(pub u32);

impl Location {
    /// The flags of the processors that exist.
    pub const EVERYONE: Location = Location::flags(0);

    pub const fn words(nth: usize) -> Location {
        Location(3 * nth as u32)
    }

    pub const fn flags(nth: usize) -> Location {
        Location(3 * nth as u32 + 1)
    }

    pub const fn looked_up(nth: usize) -> Location {
        Location(3 * nth as u32 + 2)
    }
}

#[derive(Default)]
pub struct Piece {
    pub controls: Vec<Control>,
    /// The slots that the tasks and the booking read. They are copied, so that the control can go ahead.
    pub scalars: Vec<Slot>,
    /// What is looked up for each tile, by its kind.
    pub homes: Vec<(Location, Home)>,
    /// With its place in `Slots::constants`.
    pub constants: Vec<(Location, usize)>,
    pub repeated: Vec<(Location, Scalar)>,
    pub tasks: Vec<Task>,
    /// The tasks change nothing outside it.
    pub region: Region,
    /// What `region` is made of.
    pub bounds: Vec<Bound>,
    /// The flag registers that it leaves changed.
    pub flags_written: Vec<Home>,
    pub accesses: Vec<Access>,
    pub wides: Vec<Wide>,
    /// The small arrays that `Pick` and `Put` name: for each offset, the element.
    pub tables: Vec<Vec<Element>>,
    /// How many the pieces before it have.
    pub tables_before: usize,
    pub charges: Vec<Charge>,
    pub movements: Vec<Movement>,
    /// A register that links read while it is written is written to a spare, and they change places.
    pub swaps: Vec<(Home, Home)>,
    /// The homes that links read.
    pub linked: Vec<Home>,
    /// The length of the table of locations.
    pub locations: usize,
    pub scratch_words: usize,
    /// With those of [`Location::EVERYONE`].
    pub scratch_flags: usize,
    pub tallies: usize,
    pub sets: usize,
    pub order: Order,
}

/// The order in which its stores need the tiles.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Order {
    #[default]
    Any,
    /// Any, but one at a time.
    OneThread,
    /// From the last to the first, so that the lowest processor writes last.
    Descending,
}

/// `stride * id + offset`. The control has checked that this overflows on no processor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Affine<T = Slot> {
    pub stride: T,
    pub offset: T,
}

impl Affine<Scalar> {
    #[inline(always)]
    pub fn in_scalars(self, scalars: &[i64]) -> Affine<i64> {
        Affine { stride: scalars[self.stride as usize], offset: scalars[self.offset as usize] }
    }
}

/// The processors from `start` up to but not including `end`, which all exist.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ids<T = Slot> {
    pub start: T,
    pub end: T,
}

pub enum Control {
    /// A uniform instruction. If it fails, that is a fault only if someone is active.
    Instr {
        pc: usize,
        active: Active,
    },
    Capture {
        slot: Slot,
        register: usize,
    },
    Length {
        slot: Slot,
        array: usize,
    },
    /// The processors that pass the test `form op limit`, or `limit op form` if it is `flipped`.
    Solve {
        ids: Ids,
        form: Affine,
        op: Binary,
        limit: Slot,
        flipped: bool,
    },
    /// The uniform words of an index into a small array, and the instructions that spell it out.
    Lookup {
        offset: Operand,
        words: Vec<Word>,
        spelled: Range<usize>,
    },
    Assume(Assumption),
}

/// What a plan takes for granted. If it fails, the program may still be right: an idle processor's value may overflow.
pub enum Assumption {
    /// `a op b` has a value, which goes to `slot`.
    Result {
        slot: Slot,
        op: Binary,
        a: Slot,
        b: Slot,
    },
    Fits(Affine),
    /// With this stride, no index at the one offset is an index at the other.
    Apart {
        stride: Slot,
        offsets: [Slot; 2],
    },
    NotZero(Slot),
    Positive(Slot),
}

/// Where to find out how many processors are active.
#[derive(Clone, Copy, PartialEq)]
pub enum Active {
    /// One, for a uniform step.
    Control,
    All,
    Ids(Ids<Scalar>),
    /// A mask that was there before the piece.
    Home(Home),
    Tally(usize),
    /// All that have a neighbour over this link.
    Linked(usize),
}

/// A set of processors that is known before the piece runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Bound {
    Home(Home),
    Ids(Ids),
}

/// Words that each of some processors moves.
pub struct Movement {
    pub phase: usize,
    pub movers: Active,
    pub each: Traffic,
}

pub struct Charge {
    pub phase: usize,
    pub active: Active,
    pub steps: u64,
}

/// One element of a small array.
#[derive(Clone, Copy)]
pub enum Element {
    /// The lookup does not name this offset.
    None,
    Constant(i64),
    Id,
    Scalar(Scalar),
    Home(Home),
}

impl Element {
    pub fn home(self) -> Option<Home> {
        if let Element::Home(home) = self { Some(home) } else { None }
    }
}

/// The locations that a kernel does not use are [`Location::EVERYONE`].
pub struct Task {
    pub kernel: Kernel,
    /// Idle processors' words are undefined, and their flags are off.
    pub mask: Location,
    pub out: Location,
    /// A kernel that [may leave its result](Kernel::may_leave_result) says in the last of these where it lies.
    pub inputs: [Location; 3],
}

pub struct Wide {
    pub op: WideOp,
    pub out: Vec<Location>,
    pub a: Vec<Location>,
    pub b: Vec<Location>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kernel {
    Affine(Affine<Scalar>),
    Unary(Unary),
    Binary(Binary),
    /// As `Binary`, but idle processors keep the word that lies in the result's place.
    Update(Binary),
    /// As `Binary`, and then `&` with a third input, which is uniform.
    Cut(Binary),
    Compare(Binary),
    Ids(Ids<Scalar>),
    /// Whether `(id + offset) op by == wanted`, where `op` is `%` or `&`.
    Periodic {
        op: Binary,
        offset: Scalar,
        by: Scalar,
        wanted: Scalar,
    },
    Select,
    Copy,
    /// One of `Piece::wides`.
    Wide(usize),
    /// With its step, counted from the start of the piece.
    Random(u64),
    Logic(Binary),
    SelectFlags,
    /// A uniform `bool` as flags.
    Spread,
    /// The input is the `edge` value.
    Link {
        home: Home,
        link: usize,
    },
    LinkFlags {
        home: Home,
        link: usize,
    },
    Exchange {
        home: Home,
        bit: Scalar,
    },
    ExchangeFlags {
        home: Home,
        bit: Scalar,
    },
    /// One of `Piece::accesses`. The input is the address, if it is given.
    Load(usize),
    /// The inputs are that address and the value.
    Store(usize),
    /// Reads from one of `Piece::tables`. The inputs are the offset, and the result where the table has no element.
    Pick(usize),
    /// Writes to one. The inputs are the offset and the value.
    Put(usize),
    Check,
    Count(usize),
    Tally(usize),
    /// Counts only those that have a neighbour.
    TallyLinked {
        tally: usize,
        link: usize,
    },
}

impl Kernel {
    /// Whether it may find its result ready in a register or in memory, and leave it there rather than fill scratch.
    pub fn may_leave_result(self) -> bool {
        matches!(self, Kernel::Load(_) | Kernel::Link { .. } | Kernel::Exchange { .. })
    }
}

pub struct Access {
    pub array: usize,
    pub writes: bool,
    /// The word of each element that all name. Otherwise an address counts from the start of the array.
    pub field: Option<Scalar>,
    pub pattern: Pattern,
    pub rule: Rule,
    /// The piece stores to the array, so other tiles may be writing the words that idle processors would name.
    pub is_stored: bool,
    /// It does so later, so the result of a read cannot be left in memory.
    pub is_stored_later: bool,
}

/// Which address each processor names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pattern {
    Affine(Affine<Scalar>),
    IdXor(Scalar),
    Given,
}

/// What must be checked or decided between processors. A number names a set of addresses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rule {
    Free,
    Exclusive(usize),
    MustAgree(usize),
    LowestWins,
    /// With the store's step, counted from the start of the piece.
    ByLot(usize, u64),
}
