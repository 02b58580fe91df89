//! A trace's events as the page takes them: `Operation` in `page/types.d.ts`.

use serde::{Serialize, Serializer};

use crate::trace::Event;
use crate::trace::format::{Access, Actors, Lanes, Op, Operand, Place, Round, Set, Side, Wait};

/// A word. JavaScript's numbers are exact up to 2^53, so a larger one goes as a string.
#[derive(Clone, Copy)]
pub struct Word(i64);

impl Serialize for Word {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if self.0.unsigned_abs() < 1 << 53 { to.serialize_i64(self.0) } else { to.collect_str(&self.0) }
    }
}

pub fn words(values: &[i64]) -> Vec<Word> {
    values.iter().copied().map(Word).collect()
}

/// Of the free events, the page needs those that move a value or control.
pub fn is_shown(event: &Event) -> bool {
    event.cost > 0
        || matches!(event.op, Op::Phase | Op::Resume | Op::Barrier | Op::Call(_) | Op::Return | Op::Print)
        || !event.drops.is_empty()
        || !event.sets.is_empty()
        || event.rounds.is_some()
}

/// A processor's own registers count up from 0, and the control's down from -1.
fn register(operand: Operand) -> Option<i64> {
    match operand {
        Operand::Own(index) => Some(index.into()),
        Operand::Shared(index) => Some(-1 - i64::from(index)),
        Operand::Const(_) | Operand::Id => None,
    }
}

/// A processor, an array, an element, a word of it, and its value.
type Touch = (u32, usize, u64, usize, Word);

/// A register, its values (one if all are equal), the variable in it, and whose it is if not the event's processors'.
type Change<'a> = (Option<i64>, Vec<Word>, Option<u32>, Option<&'a Lanes>);

#[derive(Serialize)]
pub struct Shown<'a> {
    time: u64,
    cost: u64,
    site: usize,
    op: &'static str,
    phase: usize,
    depth: usize,
    /// The processors that count as work in its first step.
    active: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    by: Option<&'a Lanes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    extent: Option<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    uses: Vec<Option<i64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    reads: Vec<Touch>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    writes: Vec<Touch>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lost: Vec<Touch>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    links: Vec<(u32, u32, Word)>,
    /// Where those come from. In a ring of two, the processors do not say it.
    #[serde(skip_serializing_if = "Option::is_none")]
    side: Option<Side>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sets: Vec<Change<'a>>,
    #[serde(skip_serializing_if = "<[u32]>::is_empty")]
    drops: &'a [u32],
    #[serde(skip_serializing_if = "Option::is_none")]
    rounds: Option<&'a [Round]>,
    /// A core, its site and its rounds.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    waits: Vec<(u32, usize, &'a [Round])>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    prints: &'a [(u32, String)],
}

impl<'a> Shown<'a> {
    /// `site` numbers a place in the source.
    pub fn new(event: &'a Event, mut site: impl FnMut(Place) -> usize) -> Self {
        let touch =
            |&Access { processor, array, index, word, value }: &Access| (processor, array, index, word, Word(value));
        let change = |set: &'a Set| {
            let equal = set.values.windows(2).all(|pair| pair[0] == pair[1]);
            let values = if equal { &set.values[..set.values.len().min(1)] } else { &set.values };
            (register(set.to), words(values), set.variable, set.on.as_ref())
        };
        Shown {
            time: event.time,
            cost: event.cost,
            site: site(event.at),
            op: event.op.name(),
            phase: event.phase,
            depth: event.depth,
            active: event.active().0,
            by: event.lanes(),
            extent: if let Actors::Machine(extent) = event.by { Some(extent) } else { None },
            uses: event.args.iter().copied().map(register).collect(),
            reads: event.reads.iter().map(touch).collect(),
            writes: event.writes.iter().map(touch).collect(),
            lost: event.lost.iter().map(touch).collect(),
            links: event.links.iter().map(|link| (link.from, link.to, Word(link.value))).collect(),
            side: if let Op::Link(side) = event.op { Some(side) } else { None },
            sets: event.sets.iter().map(change).collect(),
            drops: &event.drops,
            prints: &event.prints,
            rounds: event.rounds.as_deref(),
            waits: event.waits.iter().map(|Wait { core, at, rounds }| (*core, site(*at), &rounds[..])).collect(),
        }
    }
}
