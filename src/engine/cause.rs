//! What an engine found wrong, put into words. All engines word a fault here.

use super::limits::STACK_WORDS;
use super::observer::Cell;
use super::{Fault, FaultKind, Simulation, Stop};
use crate::base::wording::{counted, listed};
use crate::lang::arithmetic::Trap;
use crate::lang::ir::{Binary, Instr, Op, Requirement, Unary};
use crate::lang::scalar::Failed;
use crate::lang::{Array, Streams};
use crate::machine::{Control, MemoryRule, Ports, Writers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// An operator on these words has no result. Those that it does not have are 0.
    Arithmetic(Trap, i64, i64),
    /// `random` is given this bound, which is less than 1.
    NothingToDraw(i64),
    Index {
        array: usize,
        index: i64,
    },
    /// A network's processor names another's element.
    Foreign {
        array: usize,
        index: i64,
    },
    /// The instruction checks these indices into a matrix, and they fail.
    Element {
        row: i64,
        column: i64,
    },
    /// An exchange across a bit that the machine does not have.
    Bit(i64),
    AwayFromPort {
        array: usize,
    },
    PortEnd {
        array: usize,
        taken: bool,
    },
    /// The instruction is a check, and it failed.
    Unmet,
    /// `other` is the lower processor.
    Conflict {
        cell: Cell,
        other: u64,
    },
    Race {
        cell: Cell,
        other: u64,
        other_wrote: bool,
    },
    Deadlock {
        finished: u64,
    },
    StepLimit,
    StackLimit,
    /// No one stack is full, but the interpreter cannot hold them all.
    AllStacks,
}

impl From<Failed> for Cause {
    fn from(failed: Failed) -> Self {
        match failed {
            Failed::Operator(trap, a, b) => Cause::Arithmetic(trap, a, b),
            Failed::Check => Cause::Unmet,
            Failed::Element(row, column) => Cause::Element { row, column },
            Failed::Bit(bit) => Cause::Bit(bit),
        }
    }
}

struct Wording {
    kind: FaultKind,
    /// What happened, after the words "in step N".
    event: String,
    help: String,
    location: Option<String>,
}

fn wording(kind: FaultKind, event: String, help: impl Into<String>) -> Wording {
    Wording { kind, event, help: help.into(), location: None }
}

impl Simulation<'_> {
    pub fn fault(&self, instr: &Instr, step: u64, processor: u64, cause: Cause) -> Stop {
        let mut processors = vec![processor];
        if let Cause::Conflict { other, .. } | Cause::Race { other, .. } | Cause::Deadlock { finished: other } = cause {
            processors.push(other);
            processors.sort_unstable();
        }
        let Wording { kind, event, help, location } = self.word(instr, step, processor, cause);
        let message = format!("in step {step}, {event}");
        Stop::Fault(Box::new(Fault { kind, step, span: instr.span, processors, location, message, help }))
    }

    fn name(&self, processor: u64) -> String {
        let model = self.program.model();
        match model.control {
            Control::Sequential => format!("the {}", model.processor),
            _ => format!("{} {processor}", model.processor),
        }
    }

    fn word(&self, instr: &Instr, step: u64, processor: u64, cause: Cause) -> Wording {
        let who = self.name(processor);
        let verb = |writes| if writes { "writes" } else { "reads" };
        let writes = matches!(instr.op, Op::Store { .. });
        let array_name = |array: usize| &self.program.arrays[array].name;
        let element = |array: usize, index| self.program.arrays[array].element_name(index, self.layout.columns[array]);
        let word = |cell: Cell| {
            self.program.arrays[cell.array].location(cell.index as i64, self.layout.columns[cell.array], cell.word)
        };
        match cause {
            Cause::Arithmetic(trap, a, b) => arithmetic(&instr.op, &who, trap, a, b),
            Cause::NothingToDraw(bound) => {
                let event = format!("{who} draws random({bound}), but 0..{bound} holds no number");
                wording(FaultKind::OutOfBounds, event, "`random(k)` gives one of 0 to k - 1, so k must be at least 1")
            }
            Cause::Index { array, index } => {
                let (at, length) = (element(array, index), self.layout.lengths[array]);
                let event = format!("{who} {} {at}, but `{}` has {length} elements", verb(writes), array_name(array));
                let help = "guard the access with an `if`, or declare a longer array";
                Wording { location: Some(at), ..wording(FaultKind::OutOfBounds, event, help) }
            }
            Cause::Foreign { array, index } => {
                let at = element(array, index);
                self.foreign(format!("{who} {} {at}, which is not its own", verb(writes)), at, "id")
            }
            Cause::Element { row, column } => self.bad_element(&instr.op, processor, row, column),
            Cause::Bit(bit) => {
                let bits = self.layout.processors.ilog2() as usize;
                let event =
                    format!("{who} listens across bit {bit}, but the machine has {}", counted(bits, "dimension"));
                wording(FaultKind::OutOfBounds, event, "the bits of a hypercube are `0..log2(processors)`")
            }
            Cause::AwayFromPort { array } => self.away_from_port(array, &who),
            Cause::PortEnd { array, taken } => {
                let (name, length) = (array_name(array), Streams::new(self.program, &self.layout, array).length);
                let (does, help) = match taken {
                    true => ("takes from", "take each element once"),
                    false => ("emits to", "declare a longer output"),
                };
                if self.program.arrays[array].has_several_streams() {
                    let event = format!("{who} {does} `{name}`, but all {length} elements of its stream have passed");
                    return wording(FaultKind::OutOfBounds, event, help);
                }
                let event = format!("{who} {does} `{name}`, but all its {length} elements have passed the port");
                Wording {
                    location: Some(element(array, length as i64)),
                    ..wording(FaultKind::OutOfBounds, event, help)
                }
            }
            Cause::Unmet => unmet(&instr.op, &who),
            Cause::Conflict { cell, other } => {
                Wording { location: Some(word(cell)), ..self.conflict(writes, [other, processor], &word(cell)) }
            }
            Cause::Race { cell, other, other_wrote } => {
                let (at, did) = (word(cell), if other_wrote { "written" } else { "read" });
                let event =
                    format!("{who} {} {at}, which core {other} has {did} with no barrier in between", verb(writes));
                let help = "put a `barrier();` between the two, or give each core words of its own";
                Wording { location: Some(at), ..wording(FaultKind::Race, event, help) }
            }
            Cause::Deadlock { finished } => {
                let event = format!("{who} waits at a barrier, but core {finished} has finished");
                wording(FaultKind::Deadlock, event, "every core must call `barrier()` equally often")
            }
            Cause::StepLimit => {
                let event = match step > self.max_steps {
                    true => format!("the run has passed its step limit of {}", self.max_steps),
                    false => format!("the run has passed its limit of {} barriers", self.max_barriers),
                };
                wording(FaultKind::StepLimit, event, "if the program does end, allow it more with `--max-steps`")
            }
            Cause::StackLimit | Cause::AllStacks => {
                let event = match cause {
                    Cause::StackLimit => format!("the stack of {who} passes its limit of {STACK_WORDS} words"),
                    _ => format!("a call of {who} is more than the stacks of all cores can hold together"),
                };
                wording(FaultKind::StackLimit, event, "check that the recursion ends, or turn it into a loop")
            }
        }
    }

    fn away_from_port(&self, array: usize, who: &str) -> Wording {
        if self.program.model().ports != Ports::Sides {
            let help = "only cell 0 has the port: put this under `if id == 0`, and pass values with `left` and `right`";
            return wording(FaultKind::NotLocal, format!("{who} uses the port"), help);
        }
        let Array { name, side, shape, .. } = &self.program.arrays[array];
        let help = match side {
            None => format!(
                "`{name}` names no side, so only cell 0 has it: declare it `from west` or `to east`, for example"
            ),
            Some(side) if shape.is_none() => {
                format!("`{name}` is one stream, at the first cell of the {} side", side.name())
            }
            Some(side) => {
                let part = if side.is_row() { "column" } else { "row" };
                format!("each {part} of `{name}` is the stream of the cell on the {} side of that {part}", side.name())
            }
        };
        wording(FaultKind::NotLocal, format!("{who} has no stream of `{name}`"), help)
    }

    fn foreign(&self, event: String, at: String, own: &str) -> Wording {
        let model = self.program.model();
        let links = listed(model.links.iter().map(|link| link.name));
        let help =
            format!("a {} {} has only element `{own}`; move other values with {links}", model.name, model.processor);
        Wording { location: Some(at), ..wording(FaultKind::NotLocal, event, help) }
    }

    fn bad_element(&self, op: &Op, processor: u64, row: i64, column: i64) -> Wording {
        let Op::Check { requirement, .. } = op else { unreachable!("only a check has this cause") };
        let Requirement::Element { array, .. } = **requirement else { unreachable!("it checks an element") };
        let Array { name, shape, .. } = &self.program.arrays[array];
        let (who, at, side) = (self.name(processor), format!("{name}[{row}][{column}]"), self.layout.grid.columns);
        let is_own = [row, column] == [processor / side, processor % side].map(|own| own as i64);
        let model = self.program.model();
        if model.memory == MemoryRule::OwnElement && model.arrangement.has_rows() && !is_own {
            return self.foreign(format!("{who} names {at}, which is not its own"), at, "[row][col]");
        }
        let sides = shape.iter().flatten().map(|side| self.layout.evaluate(side).unwrap_or(0));
        let sides: Vec<String> = sides.zip(["row", "element"]).map(|(count, of)| counted(count, of)).collect();
        let event = format!("{who} names {at}, but `{name}` has {}", sides.join(" of "));
        let help = "guard the access with an `if`, or declare a larger array";
        Wording { location: Some(at), ..wording(FaultKind::OutOfBounds, event, help) }
    }

    fn conflict(&self, writes: bool, [a, b]: [u64; 2], at: &str) -> Wording {
        let (kind, both, help) = match (writes, self.program.model().writers()) {
            (false, _) => (
                FaultKind::ConcurrentRead,
                "both read",
                "EREW allows one reader: guard it with `if id == 0`, `broadcast` it, or use `machine crew`",
            ),
            (true, Writers::MustAgree) => (
                FaultKind::ConcurrentWrite,
                "write different values to",
                "on `crcw_common` the writers must agree; `crcw_arbitrary` and `crcw_priority` let one win",
            ),
            (true, _) => (
                FaultKind::ConcurrentWrite,
                "both write",
                "only CRCW allows several writers: let one write, combine in a tree, or use `machine crcw_common`",
            ),
        };
        wording(kind, format!("processors {a} and {b} {both} {at}"), help)
    }
}

fn arithmetic(op: &Op, who: &str, trap: Trap, a: i64, b: i64) -> Wording {
    let (sum, help) = match op {
        Op::Binary { op, .. } => {
            let help = match op {
                Binary::Shl | Binary::Shr => "a shift is by 0 to 63 places, and `<<` may lose no bit",
                _ => "an `int` has 64 bits; `wide(a) * b` is exact",
            };
            (format!("{a} {} {b}", op.fallible_symbol().unwrap_or_default()), help)
        }
        Op::Unary { op: Unary::Log2, .. } => (format!("log2({a})"), "`log2` needs a number that is not negative"),
        Op::Unary { op: Unary::Isqrt, .. } => (format!("isqrt({a})"), "`isqrt` needs a number that is not negative"),
        Op::Unary { op, .. } => (format!("{}({a})", op.name()), "an `int` has 64 bits; `wide(a)` has more"),
        _ => ("a `wide`".to_owned(), "a `wide` has 320 bits, enough for a product of five `int`s"),
    };
    match trap {
        Trap::Overflow => wording(FaultKind::Overflow, format!("{who} computes {sum}, which overflows"), help),
        Trap::DivisionByZero => {
            wording(FaultKind::DivisionByZero, format!("{who} divides by zero: {sum}"), "test the divisor first")
        }
    }
}

fn unmet(op: &Op, who: &str) -> Wording {
    let Op::Check { requirement, .. } = op else { unreachable!("only a check can be unmet") };
    match &**requirement {
        Requirement::Assertion(why) => {
            let why = why.as_ref().map(|why| format!(": {why}")).unwrap_or_default();
            let help = "the program expects this to hold; look at the input and at the code before it";
            wording(FaultKind::Assertion, format!("an assertion fails on {who}{why}"), help)
        }
        Requirement::LoopBound => {
            let event = format!("{who} needs more rounds than `at_most` allows");
            wording(
                FaultKind::LoopBound,
                event,
                "raise the bound, or remove it and pay for learning that all have left",
            )
        }
        Requirement::Index(length) => {
            let event = format!("{who} indexes outside an array of {length} elements");
            wording(FaultKind::OutOfBounds, event, format!("the indices are 0 to {}", length - 1))
        }
        Requirement::Element { .. } | Requirement::Bit(_) => unreachable!("these have causes of their own"),
        Requirement::Extent => {
            let event = "`within` is given a number of cells that the line does not have".to_owned();
            wording(FaultKind::OutOfBounds, event, "it takes 0 to `processors` cells")
        }
    }
}
