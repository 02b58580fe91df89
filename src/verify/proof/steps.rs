//! A proof's derivation, tied to the program's text.

use crate::base::{Source, Span};
use crate::cost::prover::{Line, Magnitude, Proof};
use crate::lang::Program;

/// A loop of the derivation, with where it stands in the source.
#[derive(Clone, Debug)]
pub struct Step {
    pub line: Line,
    /// Its line, such as `7`, or `lib/sort.lks:7` outside the program's own file.
    pub place: String,
    /// The loop's head, such as `for i in 0..n`.
    pub source: String,
    /// The phase that it lies in, after those around that. Empty outside all phases.
    pub phase: String,
}

/// A loop's span has only its range or condition, and may end inside brackets.
fn head(span: Span, files: &[Source]) -> String {
    let before = files[span.file as usize].text[..span.start as usize].trim_end_matches([' ', '(']);
    let keyword = ["for", "par", "while"].into_iter().find(|keyword| before.ends_with(keyword));
    let text = span.text(files);
    let [opened, closed] = ['(', ')'].map(|bracket| text.matches(bracket).count());
    let whole = "(".repeat(closed.saturating_sub(opened)) + text + &")".repeat(opened.saturating_sub(closed));
    keyword.into_iter().chain(whole.split_whitespace()).collect::<Vec<_>>().join(" ")
}

impl Step {
    pub(super) fn all(proof: &Proof, program: &Program) -> Vec<Step> {
        let phases = program.phase_paths();
        let step = |line: &Line| Step {
            place: match line.span.file {
                0 => line.span.line.to_string(),
                file => format!("{}:{}", program.files[file as usize].name, line.span.line),
            },
            source: head(line.span, &program.files),
            phase: if line.phase == 0 { String::new() } else { phases[line.phase].clone() },
            line: line.clone(),
        };
        proof.derivation.iter().map(step).collect()
    }

    /// Its rounds, the cost of one, and their sum.
    pub fn magnitudes(&self) -> [&Magnitude; 3] {
        [&self.line.rounds, &self.line.one_round, &self.line.sum]
    }
}
