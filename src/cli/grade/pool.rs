//! Running a worker process for each submission, several at once, so that whatever goes wrong fails only that one.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::num::NonZero;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::submissions::Submission;
use super::worker::{Files, Job, Message, Terms};
use crate::verify::grade::{Assignment, Check, Grade, Outcome};

/// No more is read of a worker's messages.
const MESSAGE_BYTES: u64 = 16 << 20;
/// No more is kept of its standard error, which says why it crashed.
const COMPLAINT_BYTES: u64 = 400;

pub struct Pool<'a> {
    pub model: &'a str,
    pub assignment: &'a Assignment,
    pub terms: Terms,
    /// The cap on each worker's time.
    pub time: Duration,
    pub jobs: Option<NonZero<usize>>,
}

impl Pool<'_> {
    pub fn grade_model(&self) -> Grade {
        let _bar = progress("checking the model, {elapsed}", 1);
        Grade { file: self.model.to_owned(), checks: self.run(None, cores()) }
    }

    /// In the order of `submissions`.
    pub fn grade_all(&self, submissions: &[Submission]) -> Vec<Grade> {
        let jobs = self.jobs.map_or(cores(), NonZero::get).clamp(1, submissions.len().max(1));
        let places: Vec<PathBuf> = submissions.iter().filter_map(real_place).collect();
        let bar = progress("{bar:20} {pos}/{len} submissions, {elapsed}", submissions.len());
        let waiting = Mutex::new(submissions.iter().enumerate());
        let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
        let (sender, graded) = mpsc::channel();
        thread::scope(|scope| {
            for _ in 0..jobs {
                scope.spawn(|| {
                    while let Some((at, submission)) = next() {
                        let _ = sender.send((at, self.grade(submission, &places, cores().div_ceil(jobs))));
                        bar.inc(1);
                    }
                });
            }
        });
        let mut graded: Vec<_> = graded.try_iter().collect();
        graded.sort_by_key(|(at, _)| *at);
        graded.into_iter().map(|(_, grade)| grade).collect()
    }

    fn grade(&self, submission: &Submission, places: &[PathBuf], threads: usize) -> Grade {
        let Submission { place, program } = submission;
        let checks = match program {
            Err(why) => self.assignment.not_compiled(Check::new(Outcome::Failed, why.to_string())),
            Ok(program) => {
                let real = program.canonicalize().unwrap_or_default();
                let others = places.iter().filter(|place| !real.starts_with(place)).map(Into::into).collect();
                let folder = (place != program).then(|| place.into());
                self.run(Some(Files { program: program.into(), folder, others }), threads)
            }
        };
        Grade { file: program.as_ref().unwrap_or(place).display().to_string(), checks }
    }

    fn run(&self, files: Option<Files>, threads: usize) -> Vec<Check> {
        let start = |program| {
            let mut command = Command::new(program);
            command.args(["grade", "--worker", "--", self.model]).env("RAYON_NUM_THREADS", threads.to_string());
            piped(command.env_remove("RUST_LOG"))
        };
        match std::env::current_exe().and_then(start) {
            Ok(child) => self.supervise(child, &Job { terms: self.terms.clone(), files }),
            Err(why) => self.assignment.cut_short(Vec::new(), &format!("no process could be started for it: {why}")),
        }
    }

    /// The worker has ended when this returns.
    fn supervise(&self, mut child: Child, job: &Job) -> Vec<Check> {
        let (Some(mut input), Some(output), Some(errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three are pipes");
        };
        let (sender, messages) = mpsc::channel::<Message>();
        let (mut made, deadline) = (Vec::new(), Instant::now() + self.time);
        thread::scope(|scope| {
            let complaint = scope.spawn(|| first_words(errors));
            scope.spawn(move || {
                let lines = BufReader::new(output.take(MESSAGE_BYTES)).lines().map_while(Result::ok);
                lines.filter_map(|line| serde_json::from_str(&line).ok()).try_for_each(|message| sender.send(message))
            });
            // A worker that has died already cannot read this, and is reported below.
            let _ = writeln!(input, "{}", serde_json::to_string(job).expect("a job has only text and numbers"));
            let last = loop {
                match messages.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                    Ok(Message::Compiled(check)) => made = vec![check],
                    last => break last,
                }
            };
            let _ = child.kill();
            let ending = child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
            let why = match last {
                Ok(Message::Graded(checks)) if checks.len() == self.assignment.check_names().len() => return checks,
                Ok(Message::OutOfMemory) => {
                    format!("grading was stopped at {} MiB of memory, the cap (--max-memory)", self.terms.mebibytes)
                }
                Ok(_) => "the model was changed during the grading".to_owned(),
                Err(RecvTimeoutError::Timeout) => {
                    format!("grading was stopped after {} s, the cap (--max-seconds)", self.time.as_secs())
                }
                Err(RecvTimeoutError::Disconnected) => {
                    let complaint = complaint.join().unwrap_or_default();
                    format!("the process that graded it ended early ({ending}) {complaint}").trim_end().to_owned()
                }
            };
            self.assignment.cut_short(made, &why)
        })
    }
}

fn piped(command: &mut Command) -> io::Result<Child> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}

/// A link is not followed, since it would put what it leads to out of its owner's reach.
fn real_place(submission: &Submission) -> Option<PathBuf> {
    if submission.place.is_symlink() { None } else { submission.place.canonicalize().ok() }
}

/// The start of the first line or two. The rest is read too, so that the writer never waits.
fn first_words(mut errors: impl Read) -> String {
    let mut start = Vec::new();
    let _ = errors.by_ref().take(COMPLAINT_BYTES).read_to_end(&mut start);
    let _ = io::copy(&mut errors, &mut io::sink());
    // Later lines may show the source of the model.
    String::from_utf8_lossy(&start).trim().lines().take(2).collect::<Vec<_>>().join(" ")
}

fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// It shows only on a terminal, and goes when it is dropped.
fn progress(template: &str, length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is constant");
    let bar = ProgressBar::new(length as u64).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(500));
    bar
}

#[cfg(test)]
mod tests {
    /// What becomes of a submission whose worker says that it compiles, and then runs `script`.
    #[cfg(unix)]
    fn supervised(script: &str, milliseconds: u64) -> Vec<super::Check> {
        use super::*;
        use crate::cli::disk::Disk;
        use crate::verify::grade::Effort;

        let disk = Disk::new().unwrap();
        let assignment = &Assignment::of(&disk.compile("sum-pram", &Default::default()).unwrap(), &disk).unwrap();
        let terms = Terms { effort: Effort { seed: 0, thorough: false }, allowed: Vec::new(), mebibytes: 1 };
        let job = Job { terms: terms.clone(), files: None };
        let compiled = serde_json::to_string(&Message::Compiled(Check::new(Outcome::Passed, ""))).unwrap();
        let worker = piped(Command::new("sh").args(["-c", &format!("echo '{compiled}'; {script}")])).unwrap();
        Pool { model: "", assignment, terms, time: Duration::from_millis(milliseconds), jobs: None }
            .supervise(worker, &job)
    }

    #[cfg(unix)]
    #[test]
    fn a_worker_that_dies_floods_or_hangs_passes_no_more_checks() {
        for (script, told) in [
            ("kill -9 $$", "signal: 9"),
            ("echo panicked >&2; head -c 9000000 /dev/zero >&2; exit 101", "101) panicked"),
            ("exec cat /dev/zero", "ended early"),
        ] {
            let checks = supervised(script, 600_000);
            assert!(checks[0].is_passed() && checks.len() > 3, "{script}");
            assert!(checks[1..].iter().all(|check| !check.is_passed() && check.reason.contains(told)), "{checks:?}");
        }
        assert!(supervised("exec sleep 600", 1)[1].reason.contains("--max-seconds"));
    }
}
