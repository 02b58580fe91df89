//! The JSON trace events that Perfetto opens. A step is one microsecond.
//!
//! Perfetto drops slices that partly overlap and merges thread 0 with its process, so every track
//! holds slices that nest or follow each other, and threads are numbered from 2.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use serde_json::{Value, json};

use crate::trace::format::{Actors, End, Event, Header, Op, Place};
use crate::trace::{Error, Sink, Written};

const PROCESS: u32 = 1;

/// A row of the timeline.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Track {
    /// The machine's phases, or one core's.
    Phases(Option<u32>),
    Control,
    Processor(u32),
}

impl Track {
    /// Perfetto sorts tracks by this, so a core's phases come just above it.
    fn thread(self) -> u64 {
        match self {
            Track::Phases(None) => 2,
            Track::Control => 3,
            Track::Phases(Some(core)) => 4 + 2 * u64::from(core),
            Track::Processor(processor) => 5 + 2 * u64::from(processor),
        }
    }
}

/// Steps in a row on one source line, which make one slice.
struct Stretch {
    at: Place,
    from: u64,
    to: u64,
}

/// The phases that a track is in. A slice of no length would upset the nesting, so each begins only once time has passed.
#[derive(Default)]
struct Nesting {
    innermost: usize,
    /// How many of them, from the outermost on, have their slices begun.
    begun: usize,
    /// When the others were entered.
    since: u64,
}

pub struct Perfetto<'a> {
    header: &'a Header,
    out: &'a mut dyn Write,
    stretches: BTreeMap<Track, Stretch>,
    phases: BTreeMap<Track, Nesting>,
    /// Each line's name, as a JSON string.
    names: HashMap<(u32, u32), String>,
    /// Coming changes in the number of active processors, by time.
    changes: BTreeMap<u64, i64>,
    active: i64,
    latest: u64,
}

impl<'a> Perfetto<'a> {
    pub fn new(header: &'a Header, out: &'a mut dyn Write) -> Result<Self, Error> {
        let name = format!("{} on {}, n = {}", header.files[0].name, header.machine, header.n());
        let process = json!({"ph": "M", "pid": PROCESS, "name": "process_name", "args": {"name": name}});
        write!(out, "{{\"traceEvents\":[\n{process}")?;
        let mut perfetto = Perfetto {
            header,
            out,
            stretches: BTreeMap::new(),
            phases: BTreeMap::from([(Track::Phases(None), Nesting::default())]),
            names: HashMap::new(),
            changes: BTreeMap::new(),
            active: 0,
            latest: header.window(u64::MAX).0,
        };
        perfetto.name(Track::Phases(None))?;
        perfetto.write(Track::Phases(None), json!({"ph": "B", "ts": 0, "cat": "run", "name": "run"}))?;
        Ok(perfetto)
    }

    fn write(&mut self, track: Track, mut item: Value) -> io::Result<()> {
        item["pid"] = PROCESS.into();
        item["tid"] = track.thread().into();
        write!(self.out, ",\n{item}")
    }

    fn name(&mut self, track: Track) -> io::Result<()> {
        let name = match track {
            Track::Phases(None) => "phases".to_owned(),
            Track::Phases(Some(core)) => format!("phases of core {core}"),
            Track::Control => "control".to_owned(),
            Track::Processor(processor) => format!("{} {processor}", self.header.processor_word()),
        };
        self.write(track, json!({"ph": "M", "name": "thread_name", "args": {"name": name}}))
    }

    /// Closes and opens slices until `phase` is the track's innermost.
    fn enter(&mut self, track: Track, phase: usize, time: u64) -> io::Result<()> {
        if phase == self.phases.get(&track).map_or(0, |nesting| nesting.innermost) {
            return Ok(());
        }
        if !self.phases.contains_key(&track) {
            self.name(track)?;
        }
        let Nesting { innermost, mut begun, since } = self.phases.remove(&track).unwrap_or_default();
        let (open, wanted) = (self.header.nesting(innermost), self.header.nesting(phase));
        let thread = track.thread();
        if time > since {
            for &phase in &open[begun..] {
                let name = json!(self.header.phases[phase].name);
                writeln!(self.out, ",")?;
                write!(
                    self.out,
                    r#"{{"ph":"B","ts":{since},"cat":"phase","name":{name},"pid":{PROCESS},"tid":{thread}}}"#
                )?;
            }
            begun = open.len();
        }
        let shared = open.iter().zip(&wanted).take_while(|(a, b)| a == b).count();
        for _ in shared..begun {
            writeln!(self.out, ",")?;
            write!(self.out, r#"{{"ph":"E","ts":{time},"pid":{PROCESS},"tid":{thread}}}"#)?;
        }
        self.phases.insert(track, Nesting { innermost: phase, begun: begun.min(shared), since: time });
        Ok(())
    }

    fn extend(&mut self, track: Track, event: &Event) -> io::Result<()> {
        let next = Stretch { at: event.at, from: event.time, to: event.finish() };
        match self.stretches.get_mut(&track) {
            Some(open) if open.to == next.from && (open.at.file, open.at.line) == (next.at.file, next.at.line) => {
                open.to = next.to;
                Ok(())
            }
            _ => match self.stretches.insert(track, next) {
                Some(ended) => self.slice(track, &ended),
                None => self.name(track),
            },
        }
    }

    fn slice(&mut self, track: Track, &Stretch { at, from, to }: &Stretch) -> io::Result<()> {
        let header = self.header;
        let name = self.names.entry((at.file, at.line));
        let name =
            name.or_insert_with(|| json!(format!("{}: {}", header.line_name(at), header.line_text(at))).to_string());
        let (thread, steps) = (track.thread(), to - from);
        writeln!(self.out, ",")?;
        write!(
            self.out,
            r#"{{"ph":"X","ts":{from},"dur":{steps},"cat":"line","name":{name},"pid":{PROCESS},"tid":{thread}}}"#
        )
    }

    /// Writes the counter's changes before `time`, which no later event can add to.
    fn count_until(&mut self, time: u64) -> io::Result<()> {
        while let Some(entry) = self.changes.first_entry().filter(|entry| *entry.key() < time) {
            let (time, change) = entry.remove_entry();
            if change != 0 {
                self.active += change;
                let item = json!({"ph": "C", "ts": time, "name": "active", "args": {"processors": self.active}});
                self.write(Track::Phases(None), item)?;
            }
        }
        Ok(())
    }
}

impl Sink for Perfetto<'_> {
    fn event(&mut self, event: &Event) -> Result<(), Error> {
        self.latest = self.latest.max(event.finish());
        if event.op != Op::Barrier {
            let core = event.core(!self.header.machine.model().has_barriers());
            self.enter(Track::Phases(core), event.phase, event.time)?;
        }
        if event.cost == 0 {
            return Ok(());
        }
        match &event.by {
            Actors::Processors(lanes) if lanes.count() > 0 => {
                lanes.iter().try_for_each(|processor| self.extend(Track::Processor(processor), event))?;
            }
            _ => self.extend(Track::Control, event)?,
        }
        self.count_until(event.time)?;
        let (first, later) = event.active();
        let (first, later) = (first as i64, later as i64);
        for (time, change) in [(event.time, first), (event.time + 1, later - first), (event.finish(), -later)] {
            *self.changes.entry(time).or_default() += change;
        }
        Ok(())
    }

    fn end(&mut self, end: &End) -> Result<Written, Error> {
        let last = self.header.window(end.steps()).1.max(self.latest);
        for (track, stretch) in std::mem::take(&mut self.stretches) {
            self.slice(track, &stretch)?;
        }
        for track in self.phases.keys().copied().collect::<Vec<_>>() {
            self.enter(track, 0, last)?;
        }
        self.count_until(u64::MAX)?;
        if let End::Faulted(fault) = end {
            let name = format!("fault: {}", fault.message);
            self.write(
                Track::Phases(None),
                json!({"ph": "i", "s": "p", "ts": fault.step, "cat": "fault", "name": name}),
            )?;
        }
        self.write(Track::Phases(None), json!({"ph": "E", "ts": last.max(end.steps())}))?;
        writeln!(self.out, "\n]}}")?;
        Ok(Written::default())
    }
}
