//! Steps and work by source line.
//!
//! A site is the code of one line in one phase. An engine in lock step books by site where it would book by phase, so it
//! runs just as it does otherwise. On `cores`, a line's steps are those of the slowest core, from barrier to barrier.

use std::collections::{BTreeMap, HashMap};

use crate::lang::{Program, flow};

/// What one line cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineCount {
    pub file: u32,
    pub line: u32,
    pub steps: u64,
    pub work: u64,
}

/// A program's sites, with what each has cost so far.
#[derive(Clone)]
pub struct Profile {
    /// For each function, the site of each instruction.
    pub site_at: Vec<Vec<usize>>,
    /// Each site's phase.
    pub phases: Vec<usize>,
    counts: Vec<LineCount>,
}

impl Profile {
    pub fn new(program: &Program) -> Self {
        let mut profile = Profile { site_at: Vec::new(), phases: Vec::new(), counts: Vec::new() };
        let mut known = HashMap::new();
        for code in program.functions.iter().map(|function| &function.code) {
            let mut sites = Vec::new();
            for (instr, phase) in code.iter().zip(flow::phases(code)) {
                let (file, line) = (instr.span.file, instr.span.line);
                sites.push(*known.entry((file, line, phase)).or_insert_with(|| {
                    profile.phases.push(phase);
                    profile.counts.push(LineCount { file, line, steps: 0, work: 0 });
                    profile.counts.len() - 1
                }));
            }
            profile.site_at.push(sites);
        }
        profile
    }

    #[inline]
    pub fn add(&mut self, site: usize, steps: u64, work: u64) {
        let count = &mut self.counts[site];
        count.steps += steps;
        count.work += work;
    }

    /// The lines that cost anything, in the order of the source.
    pub fn lines(&self) -> Vec<LineCount> {
        let mut lines = BTreeMap::new();
        for site in self.counts.iter().filter(|site| site.steps + site.work > 0) {
            let sum = lines.entry((site.file, site.line)).or_insert(LineCount { steps: 0, work: 0, ..*site });
            sum.steps += site.steps;
            sum.work += site.work;
        }
        lines.into_values().collect()
    }
}
