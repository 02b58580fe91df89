//! Multiplying a loop out. When its values have grown evenly for a while, one more period is run
//! with slopes. If that bears the guess out, it is a proof for all the rounds up to the horizon.

use super::tally::Tally;
use super::walk::{Exit, Frame, Halt, Summary, Value, Walk, key};
use crate::cost::outline::LoopOutline;

/// The most rounds after which a loop's pattern may repeat.
const LONGEST_PERIOD: usize = 8;

/// How much each value grew, if that is the same in all rounds of the loops around.
fn growth(now: &[Value], earlier: &[Value]) -> Option<Vec<i128>> {
    let one = |pair: (&Value, &Value)| match pair {
        (Some(now), Some(earlier)) => now.growth_since(earlier),
        (None, None) => Some(0),
        _ => None,
    };
    now.iter().zip(earlier).map(one).collect()
}

impl Walk<'_> {
    /// Runs a loop to its end, and gives the instruction that follows.
    pub(super) fn whole_loop(
        &mut self,
        frame: &mut Frame,
        the_loop: &LoopOutline,
        tally: &mut Tally,
    ) -> Result<usize, Halt> {
        let inputs = the_loop.inputs.iter().map(|reg| &frame.registers[*reg]);
        let Some(key) = the_loop.worth_remembering.then(|| key(inputs)).flatten() else {
            return self.rounds(frame, the_loop, tally);
        };
        let key = (frame.function, the_loop.end, key);
        if !self.summaries.contains_key(&key) {
            let mut own = Tally::default();
            let after = self.rounds(frame, the_loop, &mut own)?;
            // An output that was not assigned is dead, and may still grow with an outer loop.
            let output = |reg: &usize| frame.registers[*reg].clone().filter(|value| value.constant().is_some());
            let values = the_loop.outputs.iter().map(output).collect();
            self.summaries.insert(key.clone(), Summary { tally: own, values, after });
        }
        let summary = &self.summaries[&key];
        tally.add_times(&summary.tally, 1);
        the_loop.outputs.iter().zip(&summary.values).for_each(|(reg, value)| frame.registers[*reg].clone_from(value));
        Ok(summary.after)
    }

    fn rounds(&mut self, frame: &mut Frame, the_loop: &LoopOutline, tally: &mut Tally) -> Result<usize, Halt> {
        let may_skip = !the_loop.has_barrier && !self.calls_may_wait;
        let mut history: Vec<Vec<Value>> = Vec::new();
        let mut not_before = [0; LONGEST_PERIOD + 1];
        for round in 0u64.. {
            history.push(the_loop.inputs.iter().map(|reg| frame.registers[*reg].clone()).collect());
            if history.len() > 2 * LONGEST_PERIOD + 1 {
                history.remove(0);
            }
            let back = |rounds: usize| &history[history.len() - 1 - rounds];
            if history.len() > 1 && back(0) == back(1) {
                return Err(Halt::Endless(self.program.functions[frame.function].code[the_loop.end].span));
            }
            let steady = |period: usize| {
                let last = growth(back(0), back(period))?;
                (growth(back(period), back(2 * period))? == last).then_some((period, last))
            };
            let mut periods = (1..=(history.len() - 1) / 2).filter(|period| may_skip && round >= not_before[*period]);
            if let Some((period, slopes)) = periods.find_map(steady) {
                match self.skip(frame, the_loop, period, &slopes, tally)? {
                    true => history.clear(),
                    false => not_before[period] = 2 * round,
                }
            }
            if let Exit::To(after) = self.run_until(frame, the_loop.start, the_loop.end, tally)? {
                return Ok(after);
            }
        }
        unreachable!("the fuel runs out first")
    }

    /// Skips as many periods as can be shown to be alike. Tells whether there were any.
    fn skip(
        &mut self,
        frame: &mut Frame,
        the_loop: &LoopOutline,
        period: usize,
        slopes: &[i128],
        tally: &mut Tally,
    ) -> Result<bool, Halt> {
        let level = self.horizons.0.len();
        let mut probe = Frame { function: frame.function, registers: frame.registers.clone() };
        for (reg, slope) in the_loop.inputs.iter().zip(slopes) {
            probe.registers[*reg] = probe.registers[*reg].as_ref().map(|value| value.growing(level, *slope));
        }
        let inputs =
            |frame: &Frame| the_loop.inputs.iter().map(|reg| frame.registers[*reg].clone()).collect::<Vec<_>>();
        let (guess, mut one_period) = (inputs(&probe), Tally::default());
        self.horizons.0.push(u128::MAX);
        let exit = (0..period).map(|_| self.run_until(&mut probe, the_loop.start, the_loop.end, &mut one_period));
        let exit = exit.into_iter().find(|exit| !matches!(exit, Ok(Exit::Again)));
        let horizon = self.horizons.0.pop().unwrap_or(0);
        match exit {
            None if horizon > 2 && growth(&inputs(&probe), &guess).as_deref() == Some(slopes) => {}
            Some(Err(Halt::Hopeless(outer))) if outer < level => return Err(Halt::Hopeless(outer)),
            None | Some(Ok(_) | Err(Halt::Hopeless(_))) => return Ok(false),
            Some(Err(halt)) => return Err(halt),
        }
        let span = self.program.functions[frame.function].code[the_loop.end].span;
        if horizon == u128::MAX {
            return Err(Halt::Endless(span));
        }
        // The last period is really run, so that an overflow on the way shows.
        let periods = horizon - 1;
        for (reg, slope) in the_loop.inputs.iter().zip(slopes) {
            if let Some(value) = &mut frame.registers[*reg] {
                let end = slope.checked_mul(periods as i128).and_then(|grown| grown.checked_add(value.base));
                value.base = end.filter(|end| i64::try_from(*end).is_ok()).ok_or(Halt::Fails(span))?;
            }
        }
        tally.add_times(&one_period, periods);
        Ok(true)
    }
}
