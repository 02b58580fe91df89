//! Cutting a program into sites, so that every engine and the counter can say what each loop costs.
//!
//! A site is the code that lies in one phase and directly in one loop. Engines book by phase, so each site becomes a
//! phase of its own, inside the one that it lay in. Each loop also gets a counter for its rounds. None of this has a
//! price, and a plain run uses the code as it was.
//!
//! ```text
//! i = 0                         i = 0
//!                               Phase(site of the loop)
//! test i < n    ◀─┐             test i < n    ◀─┐
//! i += 1          │             i += 1          │
//!                 │             Count(rounds)   │
//! Repeat  ────────┘             Repeat  ────────┘
//!                               Phase(site outside)
//! ```

use std::collections::HashMap;

use super::flow::{self, Loops};
use super::ir::{Function, Instr, Op, Operand};
use super::{Phase, Program};
use crate::base::Span;

/// What repeats: a loop, a recursive function, or, for `main`, nothing. It stands for its code outside inner loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Region {
    pub function: usize,
    /// An index into that function's `Loops::all`.
    pub of_loop: Option<usize>,
}

/// The sites that [`Program::with_sites`] has added.
pub struct Sites {
    /// How many phases and counters the program had before.
    pub phases: usize,
    pub counters: usize,
    /// For each phase that was added, its place in [`Program::regions`].
    regions: Vec<usize>,
    region_count: usize,
}

impl Sites {
    /// Takes the sites off a list by phase, and gives the sum of their amounts for each region.
    pub fn split_off<T, S: Clone + Default>(&self, by_phase: &mut Vec<T>, add: impl Fn(&mut S, T)) -> Vec<S> {
        let mut sums = vec![S::default(); self.region_count];
        for (amount, region) in by_phase.split_off(self.phases).into_iter().zip(&self.regions) {
            add(&mut sums[*region], amount);
        }
        sums
    }
}

impl Program {
    /// Each function and then its loops. The first is `main` outside all loops.
    pub fn regions(&self) -> Vec<Region> {
        let of_function = |(function, own): (usize, &Function)| {
            let loops = (0..own.loops.all.len()).map(Some);
            [None].into_iter().chain(loops).map(move |of_loop| Region { function, of_loop })
        };
        self.functions.iter().enumerate().flat_map(of_function).collect()
    }

    /// A loop's condition or range, or a function's name.
    pub fn span_of(&self, region: Region) -> Span {
        let function = &self.functions[region.function];
        region.of_loop.map_or(function.code[0].span, |index| function.loops.all[index].span)
    }

    /// The same program with a phase for each site, and a counter of rounds or calls for each of [`Program::regions`].
    pub fn with_sites(&self) -> (Program, Sites) {
        let (phases, counters, region_count) = (self.phases.len(), self.counters.len(), self.regions().len());
        let (mut program, mut sites) = (self.clone(), Sites { phases, counters, regions: Vec::new(), region_count });
        program.signature.counters.resize(counters + region_count, String::new());
        let mut first_region = 0;
        for (index, function) in self.functions.iter().enumerate() {
            let region_at = |pc: usize| first_region + function.loops.innermost(pc).map_or(0, |inner| inner + 1);
            let mut known = HashMap::new();
            let mut site_at = Vec::new();
            for (pc, phase) in flow::phases(&function.code).into_iter().enumerate() {
                site_at.push(*known.entry((phase, region_at(pc))).or_insert_with(|| {
                    let site = Phase { name: String::new(), parent: Some(phase), registers: 0, arrays: Vec::new() };
                    program.signature.phases.push(site);
                    sites.regions.push(region_at(pc));
                    program.phases.len() - 1
                }));
            }
            let (code, moved) = with_marks(&function.code, &site_at, |pc| counters + region_at(pc));
            for variable in program.variables.iter_mut().filter(|variable| variable.function == index) {
                let at = |pc: usize| moved.get(pc).copied().unwrap_or(code.len());
                variable.scope = at(variable.scope.start)..at(variable.scope.end);
            }
            program.functions[index] = Function { loops: Loops::new(&code), code, ..function.clone() };
            first_region += 1 + function.loops.all.len();
        }
        (program, sites)
    }
}

/// The code with a switch wherever control may come from another site, and where each instruction has gone.
fn with_marks(code: &[Instr], site_at: &[usize], counter_at: impl Fn(usize) -> usize) -> (Vec<Instr>, Vec<usize>) {
    let mut is_entry: Vec<_> = (0..code.len())
        .map(|pc| pc == 0 || site_at[pc] != site_at[pc - 1] || matches!(code[pc - 1].op, Op::Call(_)))
        .collect();
    for (pc, instr) in code.iter().enumerate() {
        if let Some(target) = flow::target(&instr.op) {
            is_entry[target] |= site_at[target] != site_at[pc];
        }
    }
    let (mut marked, mut past_switch, mut moved) = (Vec::new(), Vec::new(), Vec::new());
    for (pc, instr) in code.iter().enumerate() {
        let free = |op| Instr::free(op, instr.span);
        if is_entry[pc] {
            marked.push(free(Op::Phase(site_at[pc])));
        }
        past_switch.push(marked.len());
        if matches!(instr.op, Op::Repeat(_) | Op::Return(_)) {
            marked.push(free(Op::Count { counter: counter_at(pc), amount: Operand::Const(1) }));
        }
        moved.push(marked.len());
        marked.push(instr.clone());
    }
    for (pc, &at) in moved.iter().enumerate() {
        match &mut marked[at].op {
            Op::Phase(phase) => *phase = site_at[pc],
            Op::Jump(target) | Op::Repeat(target) | Op::Branch { otherwise: target, .. } => {
                *target = past_switch[*target] - usize::from(site_at[*target] != site_at[pc]);
            }
            _ => {}
        }
    }
    (marked, moved)
}
