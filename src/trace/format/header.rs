//! What is known before the first step: the program's text and declarations, and its input.

use serde::{Deserialize, Serialize};

use super::{Access, Lanes, Op, Place, Side, WIDE_WORDS, is_default};
use crate::input::Units;
use crate::machine::{Grid, Kind};

/// The start of a trace.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    #[serde(with = "by_name")]
    pub machine: Kind,
    pub processors: u32,
    /// The processors in a row, on a machine whose program chooses them. Since version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    pub columns: Option<u32>,
    /// `n`, then the other sizes.
    pub sizes: Vec<(String, u64)>,
    pub params: Vec<(String, i64)>,
    /// The choices that the events went through. Empty for a whole run.
    #[serde(default, skip_serializing_if = "is_default")]
    pub selections: Vec<Selection>,
    /// The top file, then the files that it uses.
    pub files: Vec<File>,
    pub arrays: Vec<Array>,
    /// How the processors asked for, and then each array's length and any `columns`, follow from the sizes. Since version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    pub formulas: Vec<Vec<Term>>,
    /// Parents come before their children. Phase 0 is the whole run.
    pub phases: Vec<Phase>,
    pub variables: Vec<Variable>,
    pub counters: Vec<String>,
    /// The head of each loop: its range or its condition. Since version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    pub loops: Vec<Place>,
    pub units: Units,
    pub problem: Problem,
}

/// A part of a formula, whose operators follow their operands: `n / 2` is `[Size(0), Const(2), Apply(Div, 2)]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Term {
    Const(i64),
    Size(usize),
    Processors,
    /// The processors in a row of the machine.
    Side,
    /// An operator, and the number of its operands.
    Apply(Op, usize),
}

/// A source file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    pub name: String,
    pub text: String,
}

/// A declared piece of memory.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Array {
    pub name: String,
    pub role: Role,
    pub element: Shape,
    pub length: u64,
    /// Of a matrix, the elements in a row. Its rows follow each other, and `length` counts all. Since version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    pub columns: Option<u64>,
    /// Declared as one value.
    #[serde(default, skip_serializing_if = "is_default")]
    pub single: bool,
    /// An output that holds only what was emitted.
    #[serde(default, skip_serializing_if = "is_default")]
    pub emitted: bool,
    /// Where it enters or leaves a systolic grid. Since version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    pub side: Option<Side>,
    /// Its first words at the start. The others are zero.
    #[serde(default, skip_serializing_if = "is_default")]
    pub start: Vec<i64>,
}

/// What a piece of memory is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Input,
    Output,
    Shared,
}

/// The type of an element.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Int,
    Bool,
    Wide,
    Record(String, Vec<(String, Shape)>),
    Array(Box<Shape>, usize),
}

/// A `phase` block, in the place where it is expanded.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Phase {
    pub name: String,
    pub parent: Option<usize>,
    /// The most words of variables in scope in it.
    pub registers: u64,
    /// The arrays that count as its space.
    pub arrays: Vec<usize>,
}

/// One word of a variable, in one expansion of its function.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Variable {
    /// Such as `best.area#0`.
    pub name: String,
    /// The function that declares it.
    pub owner: String,
    /// The control holds it, once for all processors.
    #[serde(default, skip_serializing_if = "is_default")]
    pub uniform: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub boolean: bool,
}

/// The problem that the program solves, and the rows that its inputs were filled from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Problem {
    pub name: String,
    /// Each table's width, and its cells row after row.
    pub tables: Vec<(usize, Vec<i64>)>,
    pub bounds: Option<Vec<i64>>,
    pub lengths: Vec<i64>,
}

/// The part of a run to keep.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Selection {
    /// The first step and the last, from 1.
    pub steps: Option<(u64, u64)>,
    pub processors: Option<Lanes>,
    /// The phases of this name, and those inside them.
    pub phase: Option<String>,
    pub phases_only: bool,
}

impl Shape {
    /// Saturates, since a damaged file may hold any length.
    pub fn words(&self) -> usize {
        match self {
            Shape::Int | Shape::Bool => 1,
            Shape::Wide => WIDE_WORDS,
            Shape::Record(_, fields) => fields.iter().map(|(_, shape)| shape.words()).fold(0, usize::saturating_add),
            Shape::Array(element, length) => element.words().saturating_mul(*length),
        }
    }

    /// How a program reaches a word, such as `.corner[1]`. The words of a `wide` end in `#0` to `#4`.
    pub fn path(&self, mut word: usize) -> String {
        match self {
            Shape::Int | Shape::Bool => String::new(),
            Shape::Wide => format!("#{word}"),
            Shape::Array(element, _) => format!("[{}]{}", word / element.words(), element.path(word % element.words())),
            Shape::Record(_, fields) => {
                for (name, shape) in fields {
                    match word.checked_sub(shape.words()) {
                        Some(rest) => word = rest,
                        None => return format!(".{name}{}", shape.path(word)),
                    }
                }
                String::new()
            }
        }
    }
}

impl Array {
    /// The words that it takes as space.
    pub fn words(&self) -> u64 {
        self.length.saturating_mul(self.element.words() as u64)
    }
}

impl Header {
    pub fn n(&self) -> u64 {
        self.sizes[0].1
    }

    /// The machine's rows and columns, unless it cannot have these processors.
    pub fn checked_grid(&self) -> Option<Grid> {
        let (processors, columns) = (self.processors, self.columns.unwrap_or(self.processors));
        let asked = Grid { rows: processors.checked_div(columns)?.into(), columns: columns.into() };
        self.machine.model().grid(asked).filter(|grid| grid.processors() == u64::from(processors))
    }

    /// The machine's rows and columns, of a header that has been validated.
    pub fn grid(&self) -> Grid {
        self.checked_grid().unwrap_or(Grid::row(self.processors.into()))
    }

    /// The processors whose events were kept.
    pub fn recorded(&self) -> Lanes {
        let all = Lanes::union(vec![(0, self.processors - 1)]);
        self.selections.iter().fold(all, |kept, selection| match &selection.processors {
            _ if selection.phases_only => Lanes::default(),
            Some(chosen) => kept.intersect(chosen),
            None => kept,
        })
    }

    /// The times between which events were kept, in a run of this many steps.
    pub fn window(&self, steps: u64) -> (u64, u64) {
        let ranges = self.selections.iter().filter_map(|selection| selection.steps);
        let (from, to) = ranges.fold((0, steps), |(from, to), (first, last)| (from.max(first - 1), to.min(last)));
        (from.min(to), to)
    }

    /// A word as the program would name it, such as `points[3].x`.
    pub fn location(&self, access: &Access) -> String {
        let Array { name, element, single, columns, .. } = &self.arrays[access.array];
        let (index, path) = (access.index, element.path(access.word));
        match columns {
            _ if *single => format!("{name}{path}"),
            Some(columns @ 1..) => format!("{name}[{}][{}]{path}", index / columns, index % columns),
            _ => format!("{name}[{index}]{path}"),
        }
    }

    /// The phases around `phase` and itself, outermost first, without the whole run.
    pub fn nesting(&self, phase: usize) -> Vec<usize> {
        let inwards = std::iter::successors(Some(phase), |&inner| self.phases[inner].parent);
        let mut nesting: Vec<usize> = inwards.filter(|&phase| phase != 0).collect();
        nesting.reverse();
        nesting
    }

    /// Such as `sort/merge`. Empty for the whole run.
    pub fn phase_path(&self, phase: usize) -> String {
        self.nesting(phase).iter().map(|&phase| self.phases[phase].name.as_str()).collect::<Vec<_>>().join("/")
    }

    /// The source line on which `place` starts, without its indentation.
    pub fn line_text(&self, place: Place) -> &str {
        let text = &self.files[place.file as usize].text;
        let start = text[..place.start as usize].rfind('\n').map_or(0, |at| at + 1);
        text[start..].lines().next().unwrap_or_default().trim()
    }

    /// `line 12`, or `lib/sort.lks:12` outside the top file.
    pub fn line_name(&self, place: Place) -> String {
        match place.file {
            0 => format!("line {}", place.line),
            file => format!("{}:{}", self.files[file as usize].name, place.line),
        }
    }

    /// What the machine calls a processor.
    pub fn processor_word(&self) -> &'static str {
        self.machine.model().processor
    }
}

/// A machine is stored under the name that programs use.
mod by_name {
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::machine::Kind;

    pub fn serialize<S: Serializer>(kind: &Kind, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(kind.name())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Kind, D::Error> {
        String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
    }
}
