//! Reads that get a new value where the old one was most likely meant, because two things that look simultaneous
//! happen in turn: the arms of a varying `if`, and the rounds of a `par`.
//!
//! Whether two indices meet is arithmetic that no simple rule settles, so a [dry run](super::dry_run) looks for a
//! case. Only regions that write and read one array or variable are watched, and most programs have none.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Diagnostic;
use crate::lang::dry_run::{DryRun, Value};
use crate::lang::ir::{Instr, Op, Reg};
use crate::lang::{Layout, Program};

/// The values that one dry run may work out, which takes a few milliseconds.
const MOST_WORK: usize = 400_000;
const MOST_PROCESSORS: u64 = 4_096;

/// Instructions of the entry function, some of which write before others read.
#[derive(Clone, Debug)]
pub struct Region {
    pub kind: RegionKind,
    pub code: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RegionKind {
    /// It starts with the instruction that makes the mask of the `else` arm from the test. That arm starts here.
    Arms { otherwise: usize },
    /// One round, whose last instruction jumps back.
    Par,
}

pub fn reads_of_new_values(program: &Program, regions: &[Region]) -> Vec<Diagnostic> {
    let entry = &program.functions[0];
    let mut watches: Vec<Watch<'_>> = regions.iter().filter_map(|region| Watch::new(region, &entry.code)).collect();
    let mut warnings = Vec::new();
    for layout in if watches.is_empty() { Vec::new() } else { layouts(program) } {
        let last_chance = |watch: &Watch<'_>| {
            let outermost = entry.loops.around(watch.region.code.start).last();
            outermost.map_or(watch.region.code.end, |around| around.end + 1)
        };
        let Some(end) = watches.iter().map(last_chance).max() else { break };
        let Some(mut run) = DryRun::new(program, &layout, MOST_WORK) else { continue };
        let mut previous = 0;
        while run.pc < end && run.work < MOST_WORK {
            let (pc, instr) = (run.pc, &entry.code[run.pc]);
            run.work += watches.len();
            watches.retain_mut(|watch| {
                let case = watch.region.code.contains(&pc).then(|| watch.see(&run, instr, previous)).flatten();
                warnings.extend(case.as_ref().map(|case| case.warning(watch.region.kind, program, &run)));
                case.is_none()
            });
            run.step(instr);
            previous = pc;
        }
    }
    warnings
}

/// A small size, and one at which the input outgrows the machine, if that takes another.
fn layouts(program: &Program) -> Vec<Layout> {
    let at = |n: u64| program.layout(&[n]).ok().filter(|layout| layout.processors <= MOST_PROCESSORS);
    let growing: Vec<Layout> = (4..=13).filter_map(|bits| at(1 << bits)).collect();
    let small = growing.first().cloned().or_else(|| at(4));
    let outgrown = growing.into_iter().find(|layout| layout.sizes[0] >= 2 * layout.processors);
    let mut layouts: Vec<Layout> = small.into_iter().chain(outgrown).collect();
    layouts.dedup();
    layouts
}

/// What a word belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Array(usize),
    /// A variable that a link carries. Its index is a processor's number.
    Variable(Reg),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Word {
    owner: Owner,
    index: Value,
    field: Value,
}

#[derive(Clone, Copy)]
struct Write {
    pc: usize,
    processor: usize,
    round: usize,
}

/// One region, and what has happened in it since it was entered.
struct Watch<'a> {
    region: &'a Region,
    /// What the region both writes and reads.
    owners: FxHashSet<Owner>,
    /// The latest write of each word.
    writes: FxHashMap<Word, Write>,
    /// For each owner and field, the first write at an index that is a number, and the first at a symbol.
    first_writes: FxHashMap<(Owner, Value, bool), Write>,
    /// Each processor's test, for arms.
    tests: Vec<Value>,
    round: usize,
    /// Which instruction has read which word for which processor, for a `par`.
    reads: FxHashSet<(usize, Word, usize)>,
}

/// A read that gets, or may get, what a write has left.
struct Case {
    write: Write,
    reader: usize,
    word: Word,
    /// Otherwise the data decide whether the two indices meet.
    certain: bool,
}

fn owner_written(instr: &Instr) -> Option<Owner> {
    match instr.op {
        Op::Store { at, .. } => Some(Owner::Array(at.array)),
        Op::Move { dst, .. } if instr.variable.is_some() => Some(Owner::Variable(dst)),
        _ => None,
    }
}

fn owner_read(instr: &Instr) -> Option<Owner> {
    match instr.op {
        Op::Load { at, .. } => Some(Owner::Array(at.array)),
        Op::Link { src, .. } => Some(Owner::Variable(src)),
        _ => None,
    }
}

impl<'a> Watch<'a> {
    fn new(region: &'a Region, code: &[Instr]) -> Option<Self> {
        let Range { start, end } = region.code;
        let (writing, reading) = match region.kind {
            RegionKind::Arms { otherwise } => (start..otherwise, otherwise..end),
            RegionKind::Par => (start..end, start..end),
        };
        let read: FxHashSet<Owner> = code[reading].iter().filter_map(owner_read).collect();
        let mut owners: FxHashSet<Owner> = code[writing].iter().filter_map(owner_written).collect();
        // A variable is meant to last from one round to the next.
        owners.retain(|owner| {
            read.contains(owner) && (region.kind != RegionKind::Par || matches!(owner, Owner::Array(_)))
        });
        let (writes, first_writes, reads) = Default::default();
        (!owners.is_empty()).then_some(Watch {
            region,
            owners,
            writes,
            first_writes,
            tests: Vec::new(),
            round: 0,
            reads,
        })
    }

    /// Takes note of an instruction that is about to run. `previous` ran before it.
    fn see(&mut self, run: &DryRun<'_>, instr: &Instr, previous: usize) -> Option<Case> {
        if run.pc == self.region.code.start {
            self.begin(run, instr, previous);
        }
        let in_first_arm = matches!(self.region.kind, RegionKind::Arms { otherwise } if run.pc < otherwise);
        if let Some(owner) = owner_written(instr).filter(|owner| self.owners.contains(owner)) {
            for processor in run.active(instr) {
                self.write(run, instr, owner, processor, in_first_arm || self.region.kind == RegionKind::Par);
            }
        }
        let owner = owner_read(instr).filter(|owner| self.owners.contains(owner) && !in_first_arm)?;
        run.active(instr).find_map(|reader| self.read(run.pc, word_touched(run, instr, owner, reader)?, reader))
    }

    fn begin(&mut self, run: &DryRun<'_>, instr: &Instr, previous: usize) {
        match (self.region.kind, &instr.op) {
            (RegionKind::Par, _) if previous + 1 == self.region.code.end => return self.round += 1,
            (RegionKind::Arms { .. }, Op::Binary { b: test, .. }) => {
                self.tests = (0..run.processors).map(|id| run.read(*test, id)).collect();
            }
            _ => self.round = 0,
        }
        self.writes.clear();
        self.first_writes.clear();
        self.reads.clear();
    }

    fn write(&mut self, run: &DryRun<'_>, instr: &Instr, owner: Owner, processor: usize, comes_first: bool) {
        let Some(word) = word_touched(run, instr, owner, processor) else { return };
        if !comes_first {
            self.writes.remove(&word);
            return;
        }
        if matches!(instr.op, Op::Move { dst, src } if run.read(src, processor) == run.read(dst.into(), processor)) {
            return;
        }
        let write = Write { pc: run.pc, processor, round: self.round };
        self.writes.insert(word, write);
        self.first_writes.entry((owner, word.field, matches!(word.index, Value::Number(_)))).or_insert(write);
    }

    fn read(&mut self, pc: usize, word: Word, reader: usize) -> Option<Case> {
        // An index from the data may meet one that is a number. Two from the data are taken to differ, as they do for
        // a permutation.
        let of_other_kind = (word.owner, word.field, matches!(word.index, Value::Symbol(_)));
        let certain = self.writes.contains_key(&word);
        let is_repeated = self.region.kind == RegionKind::Par && !self.reads.insert((pc, word, reader));
        let write = *self.writes.get(&word).or_else(|| self.first_writes.get(&of_other_kind))?;
        let is_surprise = match self.region.kind {
            // Two processors with the same test take the same arm.
            RegionKind::Arms { .. } => self.tests.get(write.processor) != self.tests.get(reader),
            // A processor that comes back to a word of its own is adding up, as in `sum[id] += a[i]`.
            RegionKind::Par => write.round < self.round && !(is_repeated && write.processor == reader),
        };
        is_surprise.then_some(Case { write, reader, word, certain })
    }
}

fn word_touched(run: &DryRun<'_>, instr: &Instr, owner: Owner, processor: usize) -> Option<Word> {
    let of_processor = |holder: usize| (Value::Number(holder as i64), Value::Number(0));
    let (index, field) = match instr.op {
        Op::Load { at, .. } | Op::Store { at, .. } => (run.read(at.index, processor), run.read(at.word, processor)),
        Op::Link { link, bit, .. } => of_processor(run.neighbour(link, bit, processor)?),
        _ => of_processor(processor),
    };
    Some(Word { owner, index, field })
}

impl Case {
    fn warning(&self, kind: RegionKind, program: &Program, run: &DryRun<'_>) -> Diagnostic {
        let code = &program.functions[0].code;
        let (read, written) = (&code[run.pc], &code[self.write.pc]);
        let word = match (self.word.owner, self.word.index, self.word.field) {
            (Owner::Array(array), Value::Number(index), Value::Number(field)) if self.certain => {
                format!("`{}`", program.arrays[array].location(index, run.layout.columns[array], field as usize))
            }
            (Owner::Array(array), ..) => format!("value of an element of `{}`", program.arrays[array].name),
            (Owner::Variable(_), ..) => {
                let name = written.variable.map_or("", |variable| &program.variables[variable as usize].name);
                format!("`{name}` of its neighbour")
            }
        };
        let gets = format!(
            "at n = {}, {} {} can get the new {word}",
            run.layout.sizes[0],
            program.model().processor,
            self.reader
        );
        let (message, help) = match kind {
            RegionKind::Arms { .. } => (
                "the `else` arm can read what the arm before it has just written",
                format!(
                    "in lock step the arms run one after the other: {gets}\n\
                     for the old value, read it into a variable before the `if`; if the order is meant, write two `if`s"
                ),
            ),
            RegionKind::Par => (
                "a later round of this `par` can read what an earlier one has written",
                format!(
                    "with more indices than processors, `par` runs in rounds: {gets}\n\
                     for the old value, write into a second array; if the order is meant, write a `for`"
                ),
            ),
        };
        Diagnostic::warning(read.span, message).help(help).note(written.span, "it is written here")
    }
}
