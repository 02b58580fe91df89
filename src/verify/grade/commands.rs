//! The commands that show a student a failure again.

use super::{Assignment, Effort};
use crate::lang::Unit;
use crate::verify::Claim;

/// Each command is the arguments after `lockstep`, and holds the program to the assignment as grading did.
pub struct Commands<'a> {
    assignment: &'a Assignment,
    effort: Effort,
    file: String,
    /// The submission's own parameters, since `--set` takes no others.
    params: Vec<String>,
}

impl<'a> Commands<'a> {
    pub fn new(assignment: &'a Assignment, submission: &Unit, effort: Effort) -> Self {
        let file = &submission.files[0].name;
        let file = if file.starts_with('-') { format!("./{file}") } else { file.clone() };
        Commands { assignment, effort, file, params: submission.params().into_iter().map(str::to_owned).collect() }
    }

    pub fn check(&self) -> Vec<String> {
        self.command("check", &[], &|_| false)
    }

    /// `None` without `arguments`, when no one run shows the failure.
    pub fn run(&self, arguments: &[String]) -> Option<Vec<String>> {
        let is_varied = |name: &str| arguments.iter().any(|word| word.split_once('=').is_some_and(|set| set.0 == name));
        (!arguments.is_empty()).then(|| self.command("run", arguments, &is_varied))
    }

    pub fn verify(&self, claim: &Claim) -> Vec<String> {
        let seed = self.effort.seed.to_string();
        let mut arguments = ["--claim", &claim.text, "--seed", &seed].map(str::to_owned).to_vec();
        arguments.extend(self.effort.thorough.then(|| "--thorough".to_owned()));
        self.command("verify", &arguments, &|name| claim.variables().contains(name))
    }

    fn command(&self, verb: &str, arguments: &[String], is_varied: &dyn Fn(&str) -> bool) -> Vec<String> {
        let assignment = self.assignment;
        let mut words = [&[verb.to_owned(), self.file.clone()], arguments].concat();
        for (flag, value) in [("--machine", assignment.machine.name()), ("--solves", assignment.problem_name())] {
            if arguments.iter().all(|word| word != flag) {
                words.extend([flag.to_owned(), value.to_owned()]);
            }
        }
        for (name, value) in &assignment.params {
            if self.params.contains(name) && !is_varied(name) {
                words.extend(["--set".to_owned(), format!("{name}={value}")]);
            }
        }
        words
    }
}
