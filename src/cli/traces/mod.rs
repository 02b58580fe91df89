//! What `run --trace`, `export` and `replay` share: the formats, their limits, and the choice of a part.

#[cfg(test)]
mod fuzz;

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

use serde_json::{Map, Value, json};

use super::failure::Failure;
use super::save::{save, unwritable};
use crate::report::viewer::Viewer;
use crate::trace::export::{Csv, Dot, Perfetto, Ron, Vcd};
use crate::trace::format::Lanes;
use crate::trace::{Error, Header, Reader, Selection, Sink, Written};

/// The flags that choose a part of a run.
#[derive(clap::Args)]
#[command(next_help_heading = "Tracing")]
pub struct Part {
    /// Keep only these steps, such as 100-250 or 100-
    #[arg(long, value_name = "FIRST-LAST", value_parser = steps)]
    trace_steps: Option<(u64, u64)>,
    /// Keep only these processors, such as 0-3,8
    #[arg(long, value_name = "LIST", value_parser = processors)]
    trace_processors: Option<Lanes>,
    /// Keep only the phases of this name, and those inside them
    #[arg(long, value_name = "NAME")]
    trace_phase: Option<String>,
    /// Keep only when each phase starts and ends
    #[arg(long, conflicts_with = "trace_phase")]
    trace_phases_only: bool,
}

impl Part {
    pub fn selection(&self) -> Selection {
        Selection {
            steps: self.trace_steps,
            processors: self.trace_processors.clone(),
            phase: self.trace_phase.clone(),
            phases_only: self.trace_phases_only,
        }
    }
}

/// `3` or `3-7`, with both ends included. `open` is the end of `3-`, if that is allowed.
fn range<T: std::str::FromStr + Ord + Copy>(text: &str, open: Option<T>) -> Option<(T, T)> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let last = if last.trim().is_empty() { open? } else { last.trim().parse().ok()? };
    Some((first.trim().parse().ok()?, last)).filter(|(first, last)| first <= last)
}

fn steps(text: &str) -> Result<(u64, u64), &'static str> {
    let range = range(text, Some(u64::MAX)).filter(|(first, _)| *first >= 1);
    range.ok_or("give the first step and the last, such as 100-250; steps count from 1")
}

fn processors(text: &str) -> Result<Lanes, &'static str> {
    let ranges: Option<Vec<_>> = text.split(',').map(|part| range(part, None)).collect();
    ranges.map(Lanes::union).ok_or("give numbers and ranges, such as 0-3,8")
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Ron,
    Perfetto,
    Vcd,
    Dot,
    Csv,
    Viewer,
}

/// The most values in a stored trace. `docs/traces.md` says how they are counted.
pub const RON_LIMIT: u64 = 50_000_000;

/// Each format's file ending, and the most values that the programs which open it cope with.
const FORMATS: [(&str, Format, u64); 6] = [
    ("ron", Format::Ron, RON_LIMIT),
    ("html", Format::Viewer, 10_000_000),
    ("json", Format::Perfetto, 10_000_000),
    ("vcd", Format::Vcd, 50_000_000),
    ("dot", Format::Dot, 5_000_000),
    ("csv", Format::Csv, 10_000_000),
];

/// A file to write, in the format that its ending names.
pub struct Target<'a> {
    path: &'a Path,
    ending: &'static str,
    format: Format,
    pub limit: u64,
}

impl<'a> Target<'a> {
    pub fn new(path: &'a Path) -> Result<Self, Failure> {
        let known = |(ending, ..): &(&str, _, _)| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
        let (ending, format, limit) = FORMATS.into_iter().find(known).ok_or_else(|| {
            let endings = ".ron (the trace), .html (the viewer), .json (Perfetto), .vcd, .dot or .csv";
            format!("cannot tell the format of {} from its name; end it in {endings}", path.display())
        })?;
        Ok(Target { path, ending, format, limit })
    }

    /// Writes the file whole or not at all. `feed` sends the events into the format's writer.
    pub fn write<T>(
        &self,
        header: &Header,
        source: &Path,
        feed: impl FnOnce(Box<dyn Sink + '_>) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        save(self.path, |out| self.sink(header, out).and_then(feed).map_err(|error| self.explain(error, source)))
    }

    fn sink<'b>(&self, header: &'b Header, out: &'b mut dyn Write) -> Result<Box<dyn Sink + 'b>, Error> {
        Ok(match self.format {
            Format::Ron => Box::new(Ron::new(header, out)?),
            Format::Perfetto => Box::new(Perfetto::new(header, out)?),
            Format::Vcd => Box::new(Vcd::new(header, out)?),
            Format::Dot => Box::new(Dot::new(header, out)),
            Format::Csv => Box::new(Csv::new(header, out)?),
            Format::Viewer => Box::new(Viewer::new(header, out)?),
        })
    }

    /// `source` is where the events come from.
    pub fn explain(&self, error: Error, source: &Path) -> Failure {
        let cause = match error {
            Error::Output(error) => return unwritable(self.path, error),
            Error::Bad(_) => return unreadable(source, error),
            Error::TooLarge { step: 0 } => "the machine has more wires than a .vcd file takes".to_owned(),
            Error::TooLarge { step } => {
                format!(
                    "in step {step} it passes the {} million values that a .{} file takes",
                    self.limit / 1_000_000,
                    self.ending
                )
            }
        };
        format!(
            "the trace is too large, so {} was not written: {cause}\n\
             help: use a smaller input, or keep a part: --trace-steps FIRST-LAST, --trace-processors LIST, \
             --trace-phase NAME or --trace-phases-only",
            self.path.display()
        )
        .into()
    }

    /// What to tell the user about the file, as text and as JSON keys.
    pub fn report(&self, selection: &Selection, written: Written) -> (String, Map<String, Value>) {
        let part = if selection.is_whole() { String::new() } else { format!(" ({selection})") };
        let mut text = format!("Wrote {}{part}.", self.path.display());
        let mut keys = Map::from_iter([("trace".to_owned(), json!(self.path.to_string_lossy()))]);
        if let Some(steps) = written.critical_path {
            text += &format!(" Its critical path has {steps} steps.");
            keys.insert("critical_path".to_owned(), json!(steps));
        }
        (text, keys)
    }
}

/// Opens a stored trace. `-` is standard input.
pub fn open(path: &Path) -> Result<(Header, Reader<Box<dyn BufRead>>), Failure> {
    let input: Box<dyn BufRead> = if path.as_os_str() == "-" {
        Box::new(std::io::stdin().lock())
    } else {
        Box::new(BufReader::new(File::open(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?))
    };
    Reader::open(input).map_err(|error| unreadable(path, error))
}

pub fn unreadable(path: &Path, error: Error) -> Failure {
    let why = match error {
        Error::Bad(why) => why,
        Error::Output(error) => error.to_string(),
        Error::TooLarge { step } => format!("in step {step} it holds more values than any trace may"),
    };
    format!("{}: {why}", path.display()).into()
}
