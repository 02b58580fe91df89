//! What `run --trace`, `export` and `replay` share: their files, and the choice of a part.

use std::io::{BufRead, BufReader};
use std::path::Path;

use serde_json::json;

use super::load;
use super::save::{save, unwritable};
use crate::base::Error;
use crate::report::formats::Format;
use crate::report::json::Object;
use crate::trace::format::Lanes;
use crate::trace::{self, Header, Reader, Selection, Sink, Written};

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

/// A file to write, in the format that its ending names.
pub struct Target<'a> {
    path: &'a Path,
    pub format: Format,
}

impl<'a> Target<'a> {
    pub fn new(path: &'a Path) -> Result<Self, Error> {
        let format = Format::with_ending(&path.extension().unwrap_or_default().to_string_lossy()).ok_or_else(|| {
            let endings = ".ron (the trace), .html (the viewer), .json (Perfetto), .vcd, .dot or .csv";
            Error::usage(format!("cannot tell the format of {} from its name; end it in {endings}", path.display()))
        })?;
        Ok(Target { path, format })
    }

    /// Writes the file whole or not at all. `feed` sends the events into the format's writer.
    pub fn write<T>(
        &self,
        header: &Header,
        source: &Path,
        feed: impl FnOnce(Box<dyn Sink + '_>) -> Result<T, trace::Error>,
    ) -> Result<T, Error> {
        save(self.path, |out| {
            (self.format.open)(header, out).and_then(feed).map_err(|error| self.explain(error, source))
        })
    }

    /// `source` is where the events come from.
    pub fn explain(&self, error: trace::Error, source: &Path) -> Error {
        let cause = match error {
            trace::Error::Output(error) => return unwritable(self.path, error),
            trace::Error::Bad(_) => return unreadable(source, error),
            trace::Error::TooLarge { step: 0 } => "the machine has more wires than a .vcd file takes".to_owned(),
            trace::Error::TooLarge { step } => {
                format!(
                    "in step {step} it passes the {} million values that a .{} file takes",
                    self.format.limit / 1_000_000,
                    self.format.ending
                )
            }
        };
        Error::refused(format!(
            "the trace is too large, so {} was not written: {cause}\n\
             help: use a smaller input, or keep a part: --trace-steps FIRST-LAST, --trace-processors LIST, \
             --trace-phase NAME or --trace-phases-only",
            self.path.display()
        ))
    }

    /// What to tell the user about the file, as text and as JSON keys.
    pub fn report(&self, selection: &Selection, written: Written) -> (String, Object) {
        let part = if selection.is_whole() { String::new() } else { format!(" ({selection})") };
        let mut text = format!("Wrote {}{part}.", self.path.display());
        let mut keys = Object::of(json!({ "trace": self.path.to_string_lossy() }));
        if let Some(steps) = written.critical_path {
            text += &format!(" Its critical path has {steps} steps.");
            keys.insert("critical_path", json!(steps));
        }
        (text, keys)
    }
}

/// Opens a stored trace. `-` is standard input.
pub fn open(path: &Path) -> Result<(Header, Reader<Box<dyn BufRead>>), Error> {
    let input: Box<dyn BufRead> = Box::new(BufReader::new(load::open(path)?));
    Reader::open(input).map_err(|error| unreadable(path, error))
}

pub fn unreadable(path: &Path, error: trace::Error) -> Error {
    let why = match error {
        trace::Error::Bad(why) => why,
        trace::Error::Output(error) => Error::io(error.to_string()),
        trace::Error::TooLarge { step } => {
            Error::trace(format!("in step {step} it holds more values than any trace may"))
        }
    };
    why.in_file(path.display().to_string())
}
