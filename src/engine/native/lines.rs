//! The profile of native code, from how often each core ran each stretch.
//!
//! After each turn the counts are taken out of the environment. They all add to the work, and those of the slowest core
//! since the last barrier add to the steps. On `cores` the code lists the stretches that it meets, so a short turn in a
//! long program stays cheap.

use super::compile::Native;
use super::environment::Fixed;
use crate::engine::profile::Profile;
use crate::lang::Program;
use crate::lang::ir::Op;

pub struct Tally {
    /// For each stretch, how often it was run: by any core, and by the slowest.
    by_all: Vec<u64>,
    by_slowest: Vec<u64>,
    /// Stretches and their counts: of the latest turn, and of the longest since the last barrier.
    latest: Vec<(usize, u64)>,
    longest: Vec<(usize, u64)>,
    /// The clock at the end of the longest turn, and the barrier there, counted from 1.
    longest_end: Option<(u64, usize)>,
    /// For each barrier, how often the slowest core waited there.
    barriers: Vec<u64>,
    is_listed: bool,
}

impl Tally {
    pub fn new(program: &Program, native: &Native) -> Self {
        let barriers = program.functions[0].code.iter().filter(|instr| instr.op == Op::Barrier).count();
        Tally {
            by_all: vec![0; native.stretches.len()],
            by_slowest: vec![0; native.stretches.len()],
            latest: Vec::new(),
            longest: Vec::new(),
            longest_end: None,
            barriers: vec![0; 1 + barriers],
            is_listed: program.model().has_barriers(),
        }
    }

    /// Takes the counts of a turn that has ended at this time.
    pub fn take_turn(&mut self, native: &Native, environment: &mut [i64], end: u64) {
        let offsets = native.offsets;
        let listed = std::mem::take(&mut environment[Fixed::Met as usize]) as usize;
        self.latest.clear();
        for nth in 0..if self.is_listed { listed } else { self.by_all.len() } {
            let stretch = if self.is_listed { environment[offsets.met + nth] as usize } else { nth };
            let times = std::mem::take(&mut environment[offsets.stretches + stretch]) as u64;
            self.by_all[stretch] += times;
            self.latest.push((stretch, times));
        }
        if self.longest_end.is_none_or(|(longest, _)| end > longest) {
            self.longest_end = Some((end, environment[Fixed::Barrier as usize] as usize));
            std::mem::swap(&mut self.latest, &mut self.longest);
        }
    }

    /// All cores have had their turns.
    pub fn settle(&mut self) {
        self.longest.drain(..).for_each(|(stretch, times)| self.by_slowest[stretch] += times);
        if let Some((_, barrier)) = self.longest_end.take() {
            self.barriers[barrier] += 1;
        }
    }

    /// `fault` is the function and the instruction at which the one processor of a `ram` has stopped.
    pub fn book(
        &self,
        program: &Program,
        native: &Native,
        cores: u64,
        fault: Option<(usize, usize)>,
        to: &mut Profile,
    ) {
        for (nth, stretch) in native.stretches.iter().enumerate() {
            let function = stretch.function;
            let stop = fault.filter(|(at, pc)| *at == function && stretch.code.contains(pc));
            for pc in stretch.code.clone().filter(|pc| program.functions[function].code[*pc].priced) {
                let missed = u64::from(stop.is_some_and(|(_, last)| pc > last));
                to.add(to.site_at[function][pc], self.by_slowest[nth] - missed, self.by_all[nth] - missed);
            }
        }
        let (code, price) = (&program.functions[0].code, program.model().barrier_price(cores));
        for (pc, times) in (0..code.len()).filter(|pc| code[*pc].op == Op::Barrier).zip(&self.barriers[1..]) {
            to.add(to.site_at[0][pc], times * price, times * price * cores);
        }
    }
}
