//! Registers, memory and the port, rebuilt event by event. Every value that an event lists is worked
//! out again from its arguments.

use std::collections::{BTreeMap, HashMap};

use super::networks::{self, NoElement};
use super::{Objection, arithmetic, rules};
use crate::engine::FaultKind;
use crate::machine::Kind;
use crate::trace::format::{Access, Event, Header, Link, Op, Operand, Role};
use crate::trace::registers::Registers;

/// What an event must list, given its operation and the state before it.
#[derive(Default)]
struct Due {
    reads: Vec<Access>,
    writes: Vec<Access>,
    links: Vec<Link>,
    /// The results of each actor.
    results: Vec<(Option<u32>, Vec<i64>)>,
}

pub struct State<'a> {
    header: &'a Header,
    registers: Registers<i64>,
    /// The words that were written. The others are as at the start.
    written: HashMap<(usize, u64, usize), i64>,
    /// For each array, the step of each element that has begun to come in, or has gone out.
    port: BTreeMap<usize, Vec<u64>>,
    /// For each array and cell, the elements of its stream that have wholly passed.
    passed: BTreeMap<(usize, u32), u64>,
    pub counters: Vec<i128>,
}

impl<'a> State<'a> {
    pub fn new(header: &'a Header) -> Self {
        State {
            header,
            registers: Registers::default(),
            written: HashMap::new(),
            port: (0..header.arrays.len()).filter(|&at| header.arrays[at].emitted).map(|at| (at, Vec::new())).collect(),
            passed: BTreeMap::new(),
            counters: vec![0; header.counters.len()],
        }
    }

    pub fn value(&self, operand: Operand, processor: Option<u32>) -> i64 {
        match operand {
            Operand::Const(value) => value,
            Operand::Id => processor.unwrap_or(0).into(),
            register => self.registers.get(register, processor).copied().unwrap_or(0),
        }
    }

    fn word(&self, array: usize, index: u64, word: usize) -> i64 {
        let declared = &self.header.arrays[array];
        let at_start = || declared.start.get(index as usize * declared.element.words() + word);
        self.written.get(&(array, index, word)).or_else(at_start).copied().unwrap_or(0)
    }

    fn who(&self, processor: Option<u32>) -> String {
        processor.map_or("the control".to_owned(), |id| format!("{} {id}", self.header.processor_word()))
    }

    fn breach(&self, kind: FaultKind, processor: Option<u32>) -> Objection {
        let what = format!("{} commits the fault `{}`", self.who(processor), kind.name());
        Objection::Breach { kind, processors: vec![processor.unwrap_or(0)], location: None, what }
    }

    /// The next word of `processor`'s stream.
    fn at_port(&self, processor: u32, array: usize, word: i64) -> Result<Access, Objection> {
        let nth = self.passed.get(&(array, processor)).copied().unwrap_or(0);
        match networks::in_stream(self.header, processor, &self.header.arrays[array], nth) {
            Ok(index) => self.access(processor, array, index as i64, word),
            Err(NoElement::NoStream) => Err(self.breach(FaultKind::NotLocal, Some(processor))),
            Err(NoElement::PastTheEnd) => Err(self.breach(FaultKind::OutOfBounds, Some(processor))),
        }
    }

    /// The word that `processor` names by its index.
    fn reach(&self, processor: u32, array: usize, index: i64, word: i64) -> Result<Access, Objection> {
        if !networks::may_index(self.header, processor, &self.header.arrays[array], index) {
            return Err(self.breach(FaultKind::NotLocal, Some(processor)));
        }
        self.access(processor, array, index, word)
    }

    /// A word with the value that it holds.
    fn access(&self, processor: u32, array: usize, index: i64, word: i64) -> Result<Access, Objection> {
        let declared = &self.header.arrays[array];
        let inside = |at: i64, length: u64| u64::try_from(at).is_ok_and(|at| at < length);
        if !inside(index, declared.length) || !inside(word, declared.element.words() as u64) {
            Err(self.breach(FaultKind::OutOfBounds, Some(processor)))
        } else {
            let (index, word) = (index as u64, word as usize);
            Ok(Access { processor, array, index, word, value: self.word(array, index, word) })
        }
    }

    /// One actor's part in `event`. Gives its results.
    fn perform(&mut self, event: &Event, actor: Option<u32>, due: &mut Due) -> Result<Vec<i64>, Objection> {
        let args: Vec<i64> = event.args.iter().map(|&operand| self.value(operand, actor)).collect();
        let (op, processor) = (event.op, actor.unwrap_or(0));
        let mut read = |access: Access| {
            due.reads.push(access);
            vec![access.value]
        };
        Ok(match (op, args.as_slice()) {
            (Op::Read(array), &[index, word]) => read(self.reach(processor, array, index, word)?),
            (Op::Take(array), &[word]) => read(self.at_port(processor, array, word)?),
            (Op::Write(array), &[index, word, value]) => {
                due.writes.push(Access { value, ..self.reach(processor, array, index, word)? });
                Vec::new()
            }
            (Op::Emit(array), &[word, value]) => {
                due.writes.push(Access { value, ..self.at_port(processor, array, word)? });
                Vec::new()
            }
            (Op::Link(side), &[_, edge]) if networks::has_link(self.header.machine, side) => {
                let sent = |from| Link { from, to: processor, value: self.value(event.args[0], Some(from)) };
                let link = networks::neighbour(self.header, processor, side).map(sent);
                due.links.extend(link);
                vec![link.map_or(edge, |link| link.value)]
            }
            (Op::Across, &[_, bit]) if self.header.machine == Kind::Hypercube => {
                let from = networks::across(self.header, processor, bit);
                let from = from.ok_or_else(|| self.breach(FaultKind::OutOfBounds, actor))?;
                let value = self.value(event.args[0], Some(from));
                due.links.push(Link { from, to: processor, value });
                vec![value]
            }
            (Op::Random, &[..=0]) => return Err(self.breach(FaultKind::OutOfBounds, actor)),
            // Any draw below the bound is right. The values stand in the order of the actors.
            (Op::Random, &[bound]) => {
                let listed = event.sets.first().and_then(|set| set.values.get(due.results.len()));
                vec![listed.map_or(0, |drawn| (*drawn).clamp(0, bound - 1))]
            }
            (Op::Assert, [0]) => return Err(self.breach(FaultKind::Assertion, actor)),
            (Op::CheckRounds, [0]) => return Err(self.breach(FaultKind::LoopBound, actor)),
            (Op::CheckIndex, [0]) => return Err(self.breach(FaultKind::OutOfBounds, actor)),
            (Op::CheckElement(array), &[_, row, column]) => {
                let declared = &self.header.arrays[array];
                let columns = declared.columns.unwrap_or(0) as i64;
                if networks::is_foreign_place(self.header, processor, row, column) {
                    return Err(self.breach(FaultKind::NotLocal, actor));
                }
                if !(0..columns).contains(&column) || !(0..declared.length as i64 / columns).contains(&row) {
                    return Err(self.breach(FaultKind::OutOfBounds, actor));
                }
                Vec::new()
            }
            (Op::Count(counter), &[amount]) => {
                self.counters[counter] += i128::from(amount);
                Vec::new()
            }
            (Op::Size(size), []) => vec![self.header.sizes[size].1 as i64],
            (Op::First, [_]) => vec![self.value(event.args[0], Some(0))],
            (Op::Any, [_]) => vec![self.registers.of_all(event.args[0]).any(|&flag| flag != 0).into()],
            (Op::Call(_) | Op::Return, _) => args,
            (Op::Assert | Op::CheckRounds | Op::CheckIndex | Op::Agree | Op::Broadcast | Op::Enter, [_])
            | (Op::Test | Op::Phase | Op::Barrier | Op::Print, _) => Vec::new(),
            _ => match arithmetic::apply(op, &args, event.sets.len()) {
                Some(results) => results.map_err(|kind| self.breach(kind, actor))?,
                None => return Err(format!("this machine has no operation {op:?} of {} arguments", args.len()).into()),
            },
        })
    }

    fn is_for_nobody(&self, event: &Event) -> bool {
        let unset = |guard| self.registers.of_all(guard).all(|&flag| flag == 0);
        event.guard.is_some_and(unset) || event.lanes().is_some_and(|lanes| lanes.count() == 0)
    }

    /// Checks `event` against the state, and then applies it. `referee` is asked once no index is bad.
    pub fn apply(&mut self, event: &Event, referee: &mut rules::Referee) -> Result<(), Objection> {
        let mut due = Due::default();
        let is_shared = event.sets.iter().any(|set| matches!(set.to, Operand::Shared(_)));
        for actor in if is_shared { vec![None] } else { event.actors().collect() } {
            let results = match self.perform(event, actor, &mut due) {
                Err(Objection::Breach { .. }) if self.is_for_nobody(event) => vec![0; event.sets.len()],
                results => results?,
            };
            due.results.push((actor, results));
        }
        referee.check(self.header, event)?;
        let mut writes = [&event.writes[..], &event.lost].concat();
        writes.sort_by_key(|write| write.processor);
        self.compare(&event.reads, &due.reads, "reads", "from")?;
        self.compare(&writes, &due.writes, "writes", "to")?;
        rules::check_winners(self.header, event)?;
        let carries = |link: &Link| format!("{} sends {} to {}", self.who(Some(link.from)), link.value, link.to);
        first_difference(&event.links, &due.links, carries)?;
        self.set_registers(event, &due.results)?;

        self.written.extend(event.writes.iter().map(|write| (write.word_key(), write.value)));
        if let Op::Take(array) | Op::Emit(array) = event.op {
            for access in due.reads.iter().chain(&due.writes) {
                let last = access.word + 1 == self.header.arrays[array].element.words();
                if if due.reads.is_empty() { last } else { access.word == 0 } {
                    self.port.entry(array).or_default().push(event.step());
                }
                *self.passed.entry((array, access.processor)).or_default() += u64::from(last);
            }
        }
        Ok(())
    }

    fn compare(&self, listed: &[Access], due: &[Access], verb: &str, preposition: &str) -> Result<(), Objection> {
        first_difference(listed, due, |access| {
            let (who, location) = (self.who(Some(access.processor)), self.header.location(access));
            format!("{who} {verb} {} {preposition} {location}", access.value)
        })
    }

    fn set_registers(&mut self, event: &Event, results: &[(Option<u32>, Vec<i64>)]) -> Result<(), Objection> {
        if results.iter().any(|(_, results)| results.len() != event.sets.len()) {
            return Err("it does not list one register for each result".to_owned().into());
        }
        for (at, set) in event.sets.iter().enumerate() {
            let name = set.variable.map_or("a register", |variable| &self.header.variables[variable as usize].name);
            let due: Vec<_> = results.iter().map(|(actor, results)| (*actor, results[at])).collect();
            let listed: Vec<_> = event.changes(set).collect();
            first_difference(&listed, &due, |&(owner, value)| format!("{} sets {name} to {value}", self.who(owner)))?;
            listed.into_iter().for_each(|(owner, value)| self.registers.set(set.to, owner, value));
        }
        Ok(())
    }

    pub fn outputs(&self) -> BTreeMap<String, Vec<i64>> {
        let outputs = self.header.arrays.iter().enumerate().filter(|(_, array)| array.role == Role::Output);
        let words = |at, length, width| {
            (0..length * width as u64).map(move |k| self.word(at, k / width as u64, k as usize % width))
        };
        let passed = |at: usize| self.passed.range((at, 0)..=(at, u32::MAX)).map(|(_, elements)| elements).sum();
        let length =
            |at: usize| if self.header.arrays[at].emitted { passed(at) } else { self.header.arrays[at].length };
        outputs
            .map(|(at, array)| (array.name.clone(), words(at, length(at), array.element.words()).collect()))
            .collect()
    }

    pub fn port(&self) -> BTreeMap<String, Vec<u64>> {
        self.port.iter().map(|(&array, steps)| (self.header.arrays[array].name.clone(), steps.clone())).collect()
    }
}

fn first_difference<T: PartialEq>(listed: &[T], due: &[T], say: impl Fn(&T) -> String) -> Result<(), Objection> {
    let at = listed.iter().zip(due).take_while(|(listed, due)| listed == due).count();
    Err(Objection::Mismatch(match (listed.get(at).map(&say), due.get(at).map(&say)) {
        (None, None) => return Ok(()),
        (Some(listed), Some(due)) => format!("the trace says that {listed}, but by the events before it {due}"),
        (Some(listed), None) => format!("the trace says that {listed}, which is no part of this operation"),
        (None, Some(due)) => format!("the trace leaves out that {due}"),
    }))
}
