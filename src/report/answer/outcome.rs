//! What there is to say when a run has ended: its answer and the reference's word on it, or its fault.

use std::fmt::{self, Display};

use serde_json::json;

use super::json::{WithOutputs, fault_json, run_json};
use super::origin::origin_json;
use super::text::{run_text, schedules_text};
use crate::base::{Error, ErrorKind};
use crate::driver::{Assessment, Compiled, Data};
use crate::engine::{Options, Run, Stop};
use crate::problem::{Judgement, Solution, as_declared};
use crate::report::json::Object;

/// A run, as paragraphs for people and as JSON keys for scripts.
pub struct RunReport<'a> {
    data: &'a Data,
    /// `None` after a fault.
    solution: Option<Solution>,
    /// The outputs make no sense to the problem, so they are shown as they are declared.
    senseless: bool,
    keys: Object,
    paragraphs: Vec<String>,
    /// A fault, a row that the program refused, or a wrong answer. The last one is the gravest.
    pub errors: Vec<Error>,
}

impl<'a> RunReport<'a> {
    /// Fails if there was no run.
    pub fn new(
        compiled: &Compiled,
        data: &'a Data,
        options: &Options,
        outcome: Result<Assessment, Stop>,
    ) -> Result<Self, Error> {
        let (keys, paragraphs, errors) = Default::default();
        let mut report = RunReport { data, solution: None, senseless: false, keys, paragraphs, errors };
        match outcome {
            Ok(assessment) => report.add_run(compiled, options, assessment),
            Err(Stop::Fault(fault)) => {
                report.keys = fault_json(compiled.program(), &fault);
                report.errors.push(fault.error(&compiled.program().files));
            }
            Err(Stop::Refused(why)) => return Err(why),
            Err(Stop::Cancelled) => return Err(Error::refused("the run was stopped before its end")),
        }
        report.keys.append(origin_json(&data.origin));
        Ok(report)
    }

    /// Adds something else that was found out about the run, in both forms.
    pub fn add(&mut self, paragraph: String, keys: Object) {
        self.paragraphs.push(paragraph);
        self.keys.append(keys);
    }

    /// The answer as the problem reads it.
    pub fn answer(&self) -> Option<&Solution> {
        self.solution.as_ref().filter(|_| !self.senseless)
    }

    /// `agrees`, `wrong` or `unchecked`; `None` after a fault.
    #[cfg(feature = "internals")]
    pub fn reference(&self) -> Option<&str> {
        match self.keys.get("reference")? {
            crate::report::json::Json::Value(reference) => reference["verdict"].as_str(),
            _ => None,
        }
    }

    pub fn paragraphs(&self) -> impl Iterator<Item = &str> {
        self.paragraphs.iter().map(|paragraph| paragraph.trim_matches('\n')).filter(|paragraph| !paragraph.is_empty())
    }

    pub fn json(&self) -> impl Display {
        fmt::from_fn(|f| match &self.solution {
            Some(solution) => WithOutputs { keys: &self.keys, solution, units: &self.data.units }.fmt(f),
            None => self.keys.fmt(f),
        })
    }

    fn add_run(&mut self, compiled: &Compiled, options: &Options, assessment: Assessment) {
        let (program, data) = (compiled.program(), self.data);
        let Assessment { ref run, solution, judgement } = assessment;
        self.senseless = solution.is_none();
        let solution = solution.unwrap_or_else(|| as_declared(program, &run.outputs));
        self.add(run_text(program, data.n(), run, &solution, &data.units), run_json(program, data.n(), run));
        self.add_schedules(options, run);
        self.add_sizes(compiled);
        if let Some((row, why)) = &solution.refused_row {
            let error = data.error_in_row(*row, why);
            self.keys.insert("error", json!({ "message": error.to_string(), "line": error.line() }));
            self.errors.push(error);
        }
        self.add_judgement(judgement);
        self.solution = Some(solution);
    }

    fn add_schedules(&mut self, options: &Options, run: &Run) {
        let schedules: Vec<_> = options.schedules.iter().copied().zip(run.scheduled.iter().copied()).collect();
        if !schedules.is_empty() {
            let entry = |(processors, steps): &(u64, u64)| json!({ "processors": processors, "steps": steps });
            self.keys.insert("scheduled", schedules.iter().map(entry).collect::<serde_json::Value>());
            self.paragraphs.push(schedules_text(run.counts.work, &schedules));
        }
    }

    /// The sizes besides n: those of other inputs, and those that the reference finds.
    fn add_sizes(&mut self, compiled: &Compiled) {
        let names = compiled.program().sizes.iter().map(String::as_str);
        let of_inputs = names.zip(self.data.input.sizes.iter().copied()).skip(1);
        let sizes: Vec<_> = of_inputs.chain(compiled.problem.sizes(&self.data.instance)).collect();
        if !sizes.is_empty() {
            let listed: Vec<_> = sizes.iter().map(|(name, size)| format!("{name} = {size}")).collect();
            self.paragraphs.push(format!("Sizes besides n: {}.", listed.join(", ")));
        }
        self.keys.insert("sizes", sizes.into_iter().collect::<serde_json::Value>());
    }

    fn add_judgement(&mut self, judgement: Judgement) {
        let (verdict, sentence, reason) = match judgement {
            Judgement::Agrees => ("agrees", "The answer agrees with the reference.".to_owned(), None),
            Judgement::Unchecked(why) => ("unchecked", format!("The answer was not checked: {why}."), Some(why)),
            Judgement::Wrong(why) => {
                self.errors.push(Error::new(ErrorKind::Run, format!("the answer is wrong: {why}")));
                ("wrong", "The answer does not agree with the reference.".to_owned(), Some(why))
            }
        };
        self.paragraphs.push(sentence);
        self.keys.insert("reference", json!({ "verdict": verdict, "reason": reason }));
    }
}
