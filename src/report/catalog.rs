//! The built-in programs by topic, for `lockstep list` and the playground's menu.

use serde_json::{Value, json};

use crate::base::{Error, Source};
use crate::lang::catalog::Loader;
use crate::lang::{ProblemName, Unit, summary};

/// The topics in the order of a course, each with its folders of `programs/`. Any other folder is a topic after these.
const TOPICS: [(&str, &[&str]); 10] = [
    ("Sums, prefixes and maxima", &["basics"]),
    ("Lists and trees", &["lists"]),
    ("Merging and sorting", &["sort"]),
    ("Graphs", &["graphs"]),
    ("Meshes and systolic arrays", &["arrays"]),
    ("Rings, tori and hypercubes", &["networks"]),
    ("Geometry: hulls and envelopes", &["hull", "hull3", "envelope"]),
    ("Geometry: dominance", &["maxima", "ecdf", "kth_maxima", "layers"]),
    ("Geometry: depth and its uses", &["depth", "depth3", "cluster", "hausdorff"]),
    ("Geometry: empty rectangles and boxes", &["rectangle", "cube", "box"]),
];

/// A program's topic, after its place among the topics.
fn topic(source: &Source) -> (usize, &str) {
    let folder = source.name.split_once('/').map_or("", |(folder, _)| folder);
    match TOPICS.iter().position(|(_, folders)| folders.contains(&folder)) {
        Some(place) => (place, TOPICS[place].0),
        None => (TOPICS.len(), folder),
    }
}

/// Each built-in program's name, machine, problem, summary, claims and topic.
pub fn programs_json(loader: &dyn Loader) -> Result<Vec<Value>, Error> {
    let describe = |(name, source): (&str, &Source)| {
        let unit = Unit::parse(source.clone(), loader).well_formed()?;
        let problem = unit.problem.as_ref().map(|(ProblemName::BuiltIn(name) | ProblemName::File(name), _)| name);
        Ok(json!({
            "name": name,
            "machine": unit.machine().map(|machine| machine.name()),
            "problem": problem,
            "summary": summary(source),
            "claims": unit.claim_texts(),
            "topic": topic(source).1,
        }))
    };
    let mut programs = loader.programs();
    programs.sort_by_key(|&(name, source)| (topic(source), name));
    programs.into_iter().map(describe).collect()
}
