//! What is printed when a run has ended: its answer and the reference's word on it, or its fault.

use serde_json::{Map, Value, json};

use super::origin::Origin;
use crate::cli::console::{say, tell};
use crate::cli::failure::{Failure, Status};
use crate::cli::watch::{Job, Watched};
use crate::engine::{Fault, Run, Stop};
use crate::input::Units;
use crate::lang::catalog::Embedded;
use crate::problem::{self, Judgement, Solution};
use crate::report::answer::{WithOutputs, fault_json, run_json, run_text, schedules_text};

#[derive(Default)]
pub struct Printout {
    /// `None` if all is fine.
    status: Option<Status>,
    /// `None` after a fault.
    solution: Option<Solution>,
    /// The outputs make no sense to the problem, so they are shown as they are declared.
    senseless: bool,
    pub json: Map<String, Value>,
    paragraphs: Vec<String>,
    /// For standard error, from `error:` on.
    errors: Vec<String>,
}

pub fn describe(job: &Job<'_>, origin: &Origin, watched: Watched) -> Result<Printout, Failure> {
    let mut printout = Printout::default();
    match watched.outcome {
        Ok(run) => printout.add_run(job, origin, &run)?,
        Err(Stop::Fault(fault)) => printout.add_fault(job, &fault),
        Err(Stop::Refused(reason)) => return Err(reason.into()),
        Err(Stop::Cancelled) => return Err("the run was stopped before its end".into()),
    }
    printout.paragraphs.push(watched.text);
    printout.json.extend(watched.json.into_iter().chain(origin.json()));
    Ok(printout)
}

impl Printout {
    /// The answer as the problem reads it.
    pub fn answer(&self) -> Option<&Solution> {
        self.solution.as_ref().filter(|_| !self.senseless)
    }

    pub fn print(self, json: bool, units: &Units) -> Status {
        match &self.solution {
            Some(solution) if json => say(WithOutputs { keys: &self.json, solution, units }),
            None if json => say(Value::Object(self.json)),
            _ => {
                for paragraph in self.paragraphs.iter().filter(|paragraph| !paragraph.is_empty()) {
                    say(format_args!("\n{}", paragraph.trim_matches('\n')));
                }
            }
        }
        self.errors.iter().for_each(tell);
        self.status.unwrap_or(Status::Fine)
    }

    fn add_fault(&mut self, job: &Job<'_>, fault: &Fault) {
        let program = job.simulator.program();
        if let Value::Object(json) = fault_json(program, fault) {
            self.json = json;
        }
        self.errors.push(fault.render(&program.files));
        self.status = Some(Status::Wrong);
    }

    fn add_run(&mut self, job: &Job<'_>, origin: &Origin, run: &Run) -> Result<(), Failure> {
        let Job { simulator, problem, instance, units, .. } = *job;
        let (solution, judgement) = match problem.read(simulator, instance, run) {
            Ok(solution) => (solution, problem.judge(simulator, instance, run)),
            Err(why) => {
                self.senseless = true;
                (problem::find(None, "", &Embedded)?.read(simulator, instance, run)?, Judgement::Wrong(why))
            }
        };
        let n = job.input.sizes.first().copied().unwrap_or_default();
        self.json = run_json(simulator.program(), n, run);
        self.paragraphs.push(run_text(simulator.program(), n, run, &solution, units));
        self.add_schedules(job, run);
        self.add_sizes(job);
        if let Some((row, why)) = &solution.refused_row {
            self.add_refusal(origin, *row, why);
        }
        self.add_judgement(judgement);
        self.solution = Some(solution);
        Ok(())
    }

    fn add_schedules(&mut self, job: &Job<'_>, run: &Run) {
        let schedules: Vec<_> = job.options.schedules.iter().copied().zip(run.scheduled.iter().copied()).collect();
        if !schedules.is_empty() {
            let entry = |(processors, steps): &(u64, u64)| json!({ "processors": processors, "steps": steps });
            self.json.insert("scheduled".into(), schedules.iter().map(entry).collect());
            self.paragraphs.push(schedules_text(run.counts.work, &schedules));
        }
    }

    /// The sizes besides n: those of other inputs, and those that the reference finds.
    fn add_sizes(&mut self, job: &Job<'_>) {
        let names = job.simulator.program().sizes.iter().map(String::as_str);
        let of_inputs = names.zip(job.input.sizes.iter().copied()).skip(1);
        let sizes: Vec<_> = of_inputs.chain(job.problem.sizes(job.instance)).collect();
        if !sizes.is_empty() {
            let listed: Vec<_> = sizes.iter().map(|(name, size)| format!("{name} = {size}")).collect();
            self.paragraphs.push(format!("Sizes besides n: {}.", listed.join(", ")));
        }
        self.json.insert("sizes".into(), sizes.into_iter().collect());
    }

    fn add_refusal(&mut self, origin: &Origin, row: usize, why: &str) {
        let place = origin.place(row);
        let message = match place {
            Some((file, line)) => format!("{file}: line {line}: {why}"),
            None => format!("row {row} of the generated input: {why}"),
        };
        self.errors.push(format!("error: {message}"));
        self.json.insert("error".into(), json!({ "message": message, "line": place.map(|(_, line)| line) }));
        self.status = Some(Status::Bad);
    }

    fn add_judgement(&mut self, judgement: Judgement) {
        let (verdict, sentence, reason) = match judgement {
            Judgement::Agrees => ("agrees", "The answer agrees with the reference.".to_owned(), None),
            Judgement::Unchecked(why) => ("unchecked", format!("The answer was not checked: {why}."), Some(why)),
            Judgement::Wrong(why) => {
                self.errors.push(format!("error: the answer is wrong: {why}"));
                self.status = Some(Status::Wrong);
                ("wrong", "The answer does not agree with the reference.".to_owned(), Some(why))
            }
        };
        self.paragraphs.push(sentence);
        self.json.insert("reference".into(), json!({ "verdict": verdict, "reason": reason }));
    }
}
