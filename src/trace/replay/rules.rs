//! The machines' rules and prices once more, written from `docs/machines.md`.

use std::collections::HashMap;

use super::{Objection, networks};
use crate::engine::FaultKind;
use crate::machine::Kind;
use crate::trace::format::{Access, Event, Header, Op};

/// The price of an operation of the whole machine, if this machine has it.
pub fn price(header: &Header, op: Op, processors: u32) -> Option<u64> {
    let p = u64::from(processors);
    let tree = (0..).find(|height| 1 << height >= p);
    match (op, header.machine) {
        (Op::Barrier, Kind::Cores | Kind::Ram) => tree,
        (Op::Enter, Kind::Systolic) => Some(p),
        (Op::Agree, Kind::Erew | Kind::Crew) | (Op::Broadcast, Kind::Erew) => tree,
        (Op::Agree | Op::Broadcast, Kind::Crew | Kind::CrcwCommon | Kind::CrcwArbitrary | Kind::CrcwPriority) => {
            Some(1)
        }
        (Op::Agree | Op::Broadcast, _) => networks::diameter(header, processors).map(u64::from),
        _ => None,
    }
}

/// Who has touched a word since the last barrier.
#[derive(Default)]
struct Touched {
    writer: Option<u32>,
    /// Two different readers are enough: one of them is not the next writer.
    readers: Vec<u32>,
}

/// Finds two processors that touch one word in a way that their machine forbids.
#[derive(Default)]
pub struct Referee {
    touched: HashMap<(usize, u64, usize), Touched>,
}

fn clash(header: &Header, kind: FaultKind, other: u32, access: &Access, deed: &str) -> Objection {
    let processors = vec![other.min(access.processor), other.max(access.processor)];
    let location = header.location(access);
    let what = format!("{}s {} and {} {deed} {location}", header.processor_word(), processors[0], processors[1]);
    Objection::Breach { kind, processors, location: Some(location), what }
}

/// The first access that meets an earlier one at its word, and that one.
fn meeting<'a>(
    accesses: &[&'a Access],
    matters: impl Fn(&Access, &Access) -> bool,
) -> Option<(&'a Access, &'a Access)> {
    let mut first: HashMap<_, &Access> = HashMap::new();
    accesses.iter().find_map(|&access| {
        let earlier = *first.entry(access.word_key()).or_insert(access);
        (earlier.processor != access.processor && matters(earlier, access)).then_some((earlier, access))
    })
}

impl Referee {
    pub fn check(&mut self, header: &Header, event: &Event) -> Result<(), Objection> {
        let reads: Vec<&Access> = event.reads.iter().collect();
        let mut writes: Vec<&Access> = event.writes.iter().chain(&event.lost).collect();
        writes.sort_by_key(|write| write.processor);
        let forbid = |found: Option<(&Access, &Access)>, kind, deed| match found {
            Some((earlier, access)) => Err(clash(header, kind, earlier.processor, access, deed)),
            None => Ok(()),
        };
        let exclusive_writes = || forbid(meeting(&writes, |_, _| true), FaultKind::ConcurrentWrite, "both write");
        match header.machine {
            Kind::Erew => forbid(meeting(&reads, |_, _| true), FaultKind::ConcurrentRead, "both read")
                .and_then(|()| exclusive_writes()),
            Kind::Crew => exclusive_writes(),
            Kind::CrcwCommon => {
                let differing = meeting(&writes, |a, b| a.value != b.value);
                forbid(differing, FaultKind::ConcurrentWrite, "write different values to")
            }
            Kind::Cores if event.op == Op::Barrier => {
                self.touched.clear();
                Ok(())
            }
            Kind::Cores => {
                reads.iter().try_for_each(|read| self.touch(header, read, false))?;
                writes.iter().try_for_each(|write| self.touch(header, write, true))
            }
            _ => Ok(()),
        }
    }

    fn touch(&mut self, header: &Header, access: &Access, writes: bool) -> Result<(), Objection> {
        let touched = self.touched.entry(access.word_key()).or_default();
        let mut rivals = touched.writer.iter().chain(touched.readers.iter().filter(|_| writes));
        if let Some(&rival) = rivals.find(|&&core| core != access.processor) {
            return Err(clash(header, FaultKind::Race, rival, access, "race for"));
        }
        if writes {
            touched.writer = Some(access.processor);
        } else if touched.readers.len() < 2 && !touched.readers.contains(&access.processor) {
            touched.readers.push(access.processor);
        }
        Ok(())
    }
}

/// Checks that every word has a winning write, and the right one.
pub fn check_winners(header: &Header, event: &Event) -> Result<(), Objection> {
    let mut winners: HashMap<_, &Access> = HashMap::new();
    let mut wrong = event
        .writes
        .iter()
        .find(|write| winners.insert(write.word_key(), write).is_some_and(|other| other.value != write.value));
    wrong = wrong.or(event.lost.iter().find(|loser| {
        let winner = winners.get(&loser.word_key());
        winner.is_none_or(|winner| header.machine == Kind::CrcwPriority && winner.processor > loser.processor)
    }));
    match wrong {
        Some(write) => Err(format!("the wrong write to {} wins", header.location(write)).into()),
        None => Ok(()),
    }
}
