//! Grades as a table, as JSON, as CSV, as a page and for Gradescope.

mod csv;
mod json;
mod page;
mod text;

pub use csv::grades_csv;
pub use json::{grades_json, gradescope_json};
pub use page::grades_page;
pub use text::{grades_text, remarks};

use crate::base::wording::{counted, listed};
use crate::verify::grade::{Assignment, Check, Effort, Grade, Libraries, Outcome};

/// The most lines of a check's detail that are shown, and the most characters of any line.
const DETAIL_LINES: usize = 60;
const LINE_CHARACTERS: usize = 1000;

/// The submissions of one assignment, graded.
pub struct Class<'a> {
    pub model: &'a str,
    pub assignment: &'a Assignment,
    pub libraries: &'a Libraries,
    pub effort: Effort,
    pub grades: &'a [Grade],
}

impl Class<'_> {
    /// What the submissions were held to, in a sentence or a few.
    fn terms(&self) -> String {
        let Assignment { machine, params, .. } = self.assignment;
        let params: String = params.iter().map(|(name, value)| format!(", {name} = {value}")).collect();
        let libraries = match self.libraries.names.as_slice() {
            [] => "no library".to_owned(),
            names => format!("the libraries in {}", listed(names.iter().map(String::as_str))),
        };
        let (problem, seed) = (self.assignment.problem_name(), self.effort.seed);
        format!("The problem is `{problem}` on `{machine}`{params}, with {libraries} and the seed {seed}.")
    }

    /// A sentence for each claim of the model that is not asked.
    fn not_asked(&self) -> impl Iterator<Item = String> {
        self.assignment.not_asked.iter().map(|(claim, why)| format!("`{claim}` is not asked: {why}."))
    }

    fn summary(&self) -> String {
        let passed = self.grades.iter().filter(|grade| grade.is_passed()).count();
        format!("{passed} of {} passed every check.", counted(self.grades.len(), "submission"))
    }

    /// Each file's name without the folders that all have in common.
    fn short_names(&self) -> Vec<&str> {
        let first = self.grades.first().map_or("", |grade| &grade.file);
        let ends = first.trim_end_matches(['/', '\\']).rmatch_indices(['/', '\\']).map(|(at, _)| at + 1);
        let is_common = |end: &usize| {
            self.grades.iter().all(|grade| grade.file.len() > *end && grade.file.starts_with(&first[..*end]))
        };
        let common = ends.into_iter().find(is_common).unwrap_or(0);
        self.grades.iter().map(|grade| &grade.file[common..]).collect()
    }
}

/// The word in a table.
fn mark(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Passed => "passed",
        Outcome::Failed => "failed",
        Outcome::Inconclusive => "inconclusive",
        Outcome::NotChecked => "not checked",
    }
}

fn score(grade: &Grade) -> String {
    format!("{}/{}", grade.score(), grade.checks.len())
}

/// The checks that are not passed, each under a heading. Of those that were not made it has one, if nothing failed.
fn shortcomings<'a>(assignment: &Assignment, grade: &'a Grade) -> Vec<(String, &'a Check)> {
    let has_failure = grade.checks.iter().any(|check| check.outcome == Outcome::Failed);
    let mut found = Vec::new();
    for (name, check) in assignment.check_names().into_iter().zip(&grade.checks) {
        match check.outcome {
            Outcome::Failed | Outcome::Inconclusive => found.push((format!("{} ({name})", mark(check.outcome)), check)),
            Outcome::NotChecked if !has_failure && found.is_empty() => found.push(("not checked".to_owned(), check)),
            Outcome::NotChecked | Outcome::Passed => {}
        }
    }
    found
}

/// A user's text as one line of bounded length, without anything that would steer a terminal.
fn plain(text: &str) -> String {
    let steers = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut letters = text.chars().map(|c| if steers(c) { ' ' } else { c });
    let line: String = letters.by_ref().take(LINE_CHARACTERS).collect();
    if letters.next().is_some() { line + "..." } else { line }
}

fn detail_lines(check: &Check) -> Vec<String> {
    let mut all = check.detail.lines();
    let mut lines: Vec<String> = all.by_ref().take(DETAIL_LINES).map(plain).collect();
    lines.extend(all.next().map(|_| "...".to_owned()));
    lines
}

/// The words of each command that repeats a failure, quoted for a shell.
fn commands(check: &Check) -> Vec<Vec<String>> {
    let quoted = |word: &String| {
        let is_bare = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./=:,+@".contains(c));
        if is_bare { word.clone() } else { format!("'{}'", plain(word).replace('\'', r"'\''")) }
    };
    let words =
        |arguments: &Vec<String>| ["lockstep".to_owned()].into_iter().chain(arguments.iter().map(quoted)).collect();
    check.repeat.iter().map(words).collect()
}

/// All that a check has to say, for a reader who sees it alone.
fn feedback(check: &Check) -> String {
    let reason = match check.outcome {
        Outcome::Passed | Outcome::Failed => plain(&check.reason),
        open => format!("{}: {}", mark(open), plain(&check.reason)),
    };
    let lines: String = commands(check).iter().map(|words| format!("\n  {}", words.join(" "))).collect();
    let again = (!lines.is_empty()).then(|| format!("To see it again:{lines}"));
    let parts = [reason, detail_lines(check).join("\n"), again.unwrap_or_default()];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}
