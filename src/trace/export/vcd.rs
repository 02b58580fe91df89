//! A value change dump, for waveform viewers. A step is one nanosecond: step s lasts from s − 1 to s,
//! and a register takes its new value at s.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{self, Write};

use vcd::{IdCode, SimulationCommand, TimescaleUnit, VarType};

use crate::machine::Ports;
use crate::trace::format::{End, Event, Header, Op};
use crate::trace::{Error, Sink, Written};

/// A dump declares its signals before the first step, so their number has a limit of its own.
const MOST_SIGNALS: u64 = 2_000_000;

/// The first wires of every scope. On the control, they tell of the whole machine.
const BUSY: usize = 0;
const LINE: usize = 1;
const PHASE: usize = 2;
/// The control's port, or a processor's links in the model's order and then its own ports.
const TRANSFERS: usize = 3;

/// The wires of the control, or of each processor.
#[derive(Default)]
struct Scope {
    /// Each wire's name and width.
    wires: Vec<(String, u32)>,
    taken: HashSet<String>,
    /// Expansions of one function share their variables' wires.
    by_variable: HashMap<(String, String), usize>,
}

impl Scope {
    fn new(transfers: &[&str]) -> Self {
        let mut scope = Scope::default();
        for (name, width) in [("busy", 1), ("line", 32), ("phase", 32)] {
            scope.add(name, width);
        }
        for name in transfers {
            scope.add(name, 64);
        }
        scope
    }

    /// Readers split names at spaces, dots and brackets, so only letters, digits and `_` are left.
    fn add(&mut self, name: &str, width: u32) -> usize {
        let plain = name.replace(']', "").replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        let mut name = if plain.is_empty() { "_".to_owned() } else { plain };
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        self.wires.push((name, width));
        self.wires.len() - 1
    }

    fn variable(&mut self, owner: &str, name: &str, width: u32) -> usize {
        let key = (owner.to_owned(), name.to_owned());
        if let Some(&wire) = self.by_variable.get(&key).filter(|&&wire| self.wires[wire].1 == width) {
            return wire;
        }
        let wire = self.add(&if owner == "main" { name.to_owned() } else { format!("{owner}__{name}") }, width);
        self.by_variable.insert(key, wire);
        wire
    }
}

/// What a wire carries.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    /// A variable that was never set: `x`.
    Unknown,
    /// A link at rest: `z`.
    Resting,
    Word(i64),
}

pub struct Vcd<'a> {
    header: &'a Header,
    out: vcd::Writer<&'a mut dyn Write>,
    /// Each variable's wire in its scope.
    variables: Vec<usize>,
    /// The first signal of the control (`None`) and of each processor.
    scopes: HashMap<Option<u32>, usize>,
    /// Each signal's code, width and level.
    signals: Vec<(IdCode, u32, Level)>,
    /// Levels to come, by time and signal. A later event may still replace one.
    coming: BTreeMap<u64, BTreeMap<usize, Level>>,
    /// The latest time that was written.
    written: u64,
}

impl<'a> Vcd<'a> {
    pub fn new(header: &'a Header, out: &'a mut dyn Write) -> Result<Self, Error> {
        let model = header.machine.model();
        let port: &[&str] = if model.ports == Ports::First { &["port_in", "port_out"] } else { &[] };
        let mut links: Vec<String> = model.links.iter().map(|link| format!("from_{}", link.name)).collect();
        if model.ports == Ports::Sides {
            links.extend(["port_in", "port_out"].map(str::to_owned));
        }
        let links: Vec<&str> = links.iter().map(String::as_str).collect();
        let (mut control, mut processor) = (Scope::new(port), Scope::new(&links));
        let mut variables = Vec::new();
        for variable in &header.variables {
            let scope = if variable.uniform { &mut control } else { &mut processor };
            variables.push(scope.variable(&variable.owner, &variable.name, if variable.boolean { 1 } else { 64 }));
        }
        let recorded = header.recorded();
        if recorded.count() * processor.wires.len() as u64 > MOST_SIGNALS {
            return Err(Error::TooLarge { step: 0 });
        }

        let out = vcd::Writer::new(out);
        let mut vcd = Vcd {
            header,
            out,
            variables,
            scopes: HashMap::new(),
            signals: Vec::new(),
            coming: BTreeMap::new(),
            written: 0,
        };
        for phase in 1..header.phases.len() {
            // `$end` in a name would close the comment.
            let name = header.phase_path(phase).escape_default().to_string().replace('$', r"\u{24}");
            vcd.out.comment(&format!("phase {phase}: {name}"))?;
        }
        vcd.out.timescale(1, TimescaleUnit::NS)?;
        vcd.declare(None, &control, port.len())?;
        recorded.iter().try_for_each(|id| vcd.declare(Some(id), &processor, links.len()))?;
        vcd.out.enddefinitions()?;
        Ok(vcd)
    }

    fn declare(&mut self, owner: Option<u32>, scope: &Scope, transfers: usize) -> io::Result<()> {
        self.scopes.insert(owner, self.signals.len());
        self.out.add_module(&owner.map_or("control".to_owned(), |id| format!("pe{id}")))?;
        for (wire, (name, width)) in scope.wires.iter().enumerate() {
            let (kind, level) = match wire {
                ..TRANSFERS => (VarType::Wire, Level::Word(0)),
                _ if wire < TRANSFERS + transfers => (VarType::Wire, Level::Resting),
                _ => (VarType::Reg, Level::Unknown),
            };
            self.coming.entry(0).or_default().insert(self.signals.len(), level);
            self.signals.push((self.out.add_var(kind, *width, name, None)?, *width, level));
        }
        self.out.upscope()
    }

    fn drive(&mut self, time: u64, owner: Option<u32>, wire: usize, level: Level) {
        if let Some(first) = self.scopes.get(&owner) {
            self.coming.entry(time).or_default().insert(first + wire, level);
        }
    }

    /// Holds a level for as long as the event lasts.
    fn pulse(&mut self, event: &Event, owner: Option<u32>, wire: usize, value: i64) {
        self.drive(event.time, owner, wire, Level::Word(value));
        self.drive(event.finish(), owner, wire, if wire == BUSY { Level::Word(0) } else { Level::Resting });
    }

    fn write_until(&mut self, until: u64) -> io::Result<()> {
        while let Some(entry) = self.coming.first_entry().filter(|entry| *entry.key() < until) {
            let (time, mut levels) = entry.remove_entry();
            levels
                .retain(|&signal, level| std::mem::replace(&mut self.signals[signal].2, *level) != *level || time == 0);
            if levels.is_empty() {
                continue;
            }
            self.written = time;
            self.out.timestamp(time)?;
            if time == 0 {
                self.out.begin(SimulationCommand::Dumpvars)?;
            }
            levels.into_keys().try_for_each(|signal| self.write_level(signal))?;
            if time == 0 {
                self.out.end()?;
            }
        }
        Ok(())
    }

    fn write_level(&mut self, signal: usize) -> io::Result<()> {
        let (code, width, level) = self.signals[signal];
        let out = self.out.writer();
        match (level, width) {
            (Level::Word(value), 1) => writeln!(out, "{}{code}", value & 1),
            (_, 1) => writeln!(out, "x{code}"),
            // A negative number prints in two's complement.
            (Level::Word(value), _) => writeln!(out, "b{value:b} {code}"),
            (Level::Unknown, _) => writeln!(out, "bx {code}"),
            (Level::Resting, _) => writeln!(out, "bz {code}"),
        }
    }
}

impl Sink for Vcd<'_> {
    fn event(&mut self, event: &Event) -> Result<(), Error> {
        self.write_until(event.time)?;
        let model = self.header.machine.model();
        // Where there is one thread of control, the control's wires follow it.
        for owner in event.actors().chain((!model.has_barriers()).then_some(None)) {
            self.drive(event.time, owner, PHASE, Level::Word(event.phase as i64));
            if event.cost > 0 {
                self.drive(event.time, owner, LINE, Level::Word(event.at.line.into()));
            }
        }
        if event.cost > 0 {
            event.actors().for_each(|owner| self.pulse(event, owner, BUSY, 1));
        }
        match event.op {
            op if let Some(wire) = model.links.iter().position(|link| Op::of_link(*link) == op) => {
                event.links.iter().for_each(|link| self.pulse(event, Some(link.to), TRANSFERS + wire, link.value));
            }
            Op::Take(_) | Op::Emit(_) if model.ports == Ports::First => {
                event.reads.iter().for_each(|taken| self.pulse(event, None, TRANSFERS, taken.value));
                event.writes.iter().for_each(|emitted| self.pulse(event, None, TRANSFERS + 1, emitted.value));
            }
            Op::Take(_) | Op::Emit(_) if model.ports == Ports::Sides => {
                let wire = TRANSFERS + model.links.len();
                event.reads.iter().for_each(|word| self.pulse(event, Some(word.processor), wire, word.value));
                event.writes.iter().for_each(|word| self.pulse(event, Some(word.processor), wire + 1, word.value));
            }
            _ => {}
        }
        for (set, variable) in event.sets.iter().filter_map(|set| Some((set, set.variable? as usize))) {
            let uniform = self.header.variables[variable].uniform;
            for (owner, value) in event.changes(set).filter(|(owner, _)| owner.is_none() == uniform) {
                self.drive(event.finish(), owner, self.variables[variable], Level::Word(value));
            }
        }
        Ok(())
    }

    fn end(&mut self, end: &End) -> Result<Written, Error> {
        self.write_until(u64::MAX)?;
        // A viewer stops at the last time in the file, so what changes then would have no width.
        self.out.timestamp(self.header.window(end.steps()).1.max(self.written + 1))?;
        Ok(Written::default())
    }
}
