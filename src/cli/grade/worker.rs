//! The process that grades one submission.
//!
//! It reads a [`Job`] as one line of JSON, and answers with a line for each [`Message`]. It ends at once when its standard
//! input closes, so it cannot outlive its parent, however that ends.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{io, process, thread};

use serde::{Deserialize, Serialize};

use super::confined::Confined;
use super::submissions::lecturers_files;
use crate::base::Error;
use crate::cli::console::say;
use crate::cli::disk::{Disk, read_source};
use crate::cli::status::Status;
use crate::driver::{Compiled, Overrides};
use crate::lang::Unit;
use crate::verify::grade::{Assignment, Check, Effort, Libraries, Outcome};

/// How often a worker looks at the memory that it holds.
const MEMORY_INTERVAL: Duration = Duration::from_millis(10);

/// What is the same for every submission.
#[derive(Clone, Serialize, Deserialize)]
pub struct Terms {
    pub effort: Effort,
    /// The names after `--allow`.
    pub allowed: Vec<String>,
    /// The cap on memory.
    pub mebibytes: u64,
}

/// Where a submission lies. JSON takes any `OsString`, but a `PathBuf` only if it is Unicode.
#[derive(Serialize, Deserialize)]
pub struct Files {
    pub program: OsString,
    /// The student's folder, unless the program came alone.
    pub folder: Option<OsString>,
    /// The real paths of the other submissions.
    pub others: Vec<OsString>,
}

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub terms: Terms,
    /// `None` to grade the model itself.
    pub files: Option<Files>,
}

#[derive(Serialize, Deserialize)]
pub enum Message {
    /// The first check, which stands if the process is stopped later.
    Compiled(Check),
    Graded(Vec<Check>),
    OutOfMemory,
}

pub fn work(model: &str, disk: &Disk) -> Result<Status, Error> {
    let mut line = String::new();
    io::stdin().read_line(&mut line).map_err(|error| Error::io(format!("cannot read the job: {error}")))?;
    let Job { terms, files } =
        serde_json::from_str(&line).map_err(|_| Error::usage("--worker is for `lockstep grade` itself"))?;
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(Status::Bad as i32);
    });
    thread::spawn(move || watch_memory(terms.mebibytes << 20));

    let assignment = Assignment::of(&Compiled::new(disk.unit(model)?, &Overrides::default(), disk)?, disk)?;
    let grade = |unit| assignment.grade(unit, disk, terms.effort, &|check| send(&Message::Compiled(check.clone())));
    let checks = match &files {
        None => grade(disk.unit(model)?),
        Some(files) => match read_source(Path::new(&files.program)) {
            Err(why) => assignment.not_compiled(Check::new(Outcome::Failed, why.to_string())),
            Ok(source) => {
                let loader = loader(files, Libraries::allowing(&terms.allowed, disk)?, &assignment, disk);
                let mut checks = grade(Unit::parse(source, &loader));
                if loader.has_refused.into_inner() {
                    checks[0].repeat.clear();
                }
                checks
            }
        },
    };
    send(&Message::Graded(checks));
    Ok(Status::Fine)
}

fn loader<'a>(files: &'a Files, libraries: Libraries, assignment: &Assignment, disk: &'a Disk) -> Confined<'a> {
    let program = Path::new(&files.program);
    let mut forbidden = lecturers_files(assignment);
    // A lecturer may hand in the model, to see how it fares.
    if program.canonicalize().is_ok_and(|real| forbidden.contains(&real)) {
        forbidden.clear();
    }
    forbidden.extend(files.others.iter().map(PathBuf::from));
    let folder = files.folder.as_ref().map(Path::new).or(program.parent()).unwrap_or(Path::new(""));
    Confined { disk, libraries, folder, is_shared: files.folder.is_none(), forbidden, has_refused: false.into() }
}

/// A limit on allocations would make `verify` leave out the larger sizes, and so the cap would change verdicts unseen.
fn watch_memory(bytes: u64) {
    while memory_stats::memory_stats().is_none_or(|used| used.physical_mem as u64 <= bytes) {
        thread::sleep(MEMORY_INTERVAL);
    }
    send(&Message::OutOfMemory);
    process::exit(Status::Bad as i32);
}

fn send(message: &Message) {
    say(serde_json::to_string(message).expect("a message has only text and numbers"));
}
