//! Multiplying a loop out. When its values have grown evenly for a while, one more period is run
//! with slopes. If that bears the guess out, it is a proof for all the rounds up to the horizon.
//!
//! In `for i in 0..1000`, the rounds begin with i = 0, 1, 2, so the guess is i = 2 + t. One round is probed with that.
//! Its test `2 + t < 1000` stays true for a horizon of 998 rounds, and it leaves i = 3 + t, which bears the guess out.
//! So 997 rounds are booked at the probe's cost, and the last one is really run.

use super::tally::Tally;
use super::walk::{Exit, Frame, Halt, Part, Summary, Value, Walk, constants};
use crate::base::Span;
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

/// The growth over the last `period` rounds, if it was the same over those before. `history` ends with this round.
fn steady_growth(history: &[Vec<Value>], period: usize) -> Option<Vec<i128>> {
    let back = |rounds: usize| &history[history.len() - 1 - rounds];
    let last = growth(back(0), back(period))?;
    (growth(back(period), back(2 * period))? == last).then_some(last)
}

impl Frame {
    fn inputs(&self, the_loop: &LoopOutline) -> Vec<Value> {
        the_loop.inputs.iter().map(|reg| self.registers[*reg].clone()).collect()
    }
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
        let inputs = if the_loop.worth_remembering { constants(inputs) } else { None };
        let Some(inputs) = inputs else { return self.rounds(frame, the_loop, tally) };
        let key = (Part::Loop { function: frame.function, end: the_loop.end }, inputs);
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
        for (reg, value) in the_loop.outputs.iter().zip(&summary.values) {
            frame.registers[*reg].clone_from(value);
        }
        Ok(summary.after)
    }

    fn span(&self, frame: &Frame, the_loop: &LoopOutline) -> Span {
        self.program.functions[frame.function].code[the_loop.end].span
    }

    fn rounds(&mut self, frame: &mut Frame, the_loop: &LoopOutline, tally: &mut Tally) -> Result<usize, Halt> {
        let may_skip = !the_loop.has_barrier && !self.calls_may_wait;
        // The loop's inputs at the start of its latest rounds.
        let mut history: Vec<Vec<Value>> = Vec::new();
        // A period whose probe has failed waits until the loop has run twice as long.
        let mut not_before = [0; LONGEST_PERIOD + 1];
        for round in 0u64.. {
            history.push(frame.inputs(the_loop));
            if history.len() > 2 * LONGEST_PERIOD + 1 {
                history.remove(0);
            }
            if matches!(&history[..], [.., before, now] if before == now) {
                return Err(Halt::Endless(self.span(frame, the_loop)));
            }
            let longest = if may_skip { (history.len() - 1) / 2 } else { 0 };
            let mut periods = (1..=longest).filter(|period| round >= not_before[*period]);
            if let Some((period, slopes)) = periods.find_map(|period| Some((period, steady_growth(&history, period)?)))
            {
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
        let guess = probe.inputs(the_loop);
        let mut one_period = Tally::default();
        self.horizons.0.push(u128::MAX);
        let stayed = self.stays_for(&mut probe, the_loop, period, &mut one_period);
        let horizon = self.horizons.0.pop().unwrap_or(0);
        match stayed {
            Ok(true) if horizon > 2 && growth(&probe.inputs(the_loop), &guess).as_deref() == Some(slopes) => {}
            Ok(_) => return Ok(false),
            Err(Halt::Hopeless(probed)) if probed >= level => return Ok(false),
            Err(halt) => return Err(halt),
        }
        let span = self.span(frame, the_loop);
        if horizon == u128::MAX {
            return Err(Halt::Endless(span));
        }
        // The last period is really run, so that an overflow on the way shows.
        let (periods, repeat) = (horizon - 1, &self.program.functions[frame.function].code[the_loop.end]);
        for (reg, slope) in the_loop.inputs.iter().zip(slopes) {
            if let Some(value) = &mut frame.registers[*reg] {
                let end = slope.checked_mul(periods as i128).and_then(|grown| grown.checked_add(value.base));
                value.base = end.filter(|end| i64::try_from(*end).is_ok()).ok_or_else(|| Halt::failure_of(repeat))?;
            }
        }
        tally.add_times(&one_period, periods);
        Ok(true)
    }

    /// Runs this many rounds. Tells whether control is still in the loop after them.
    fn stays_for(
        &mut self,
        frame: &mut Frame,
        the_loop: &LoopOutline,
        rounds: usize,
        tally: &mut Tally,
    ) -> Result<bool, Halt> {
        for _ in 0..rounds {
            if self.run_until(frame, the_loop.start, the_loop.end, tally)? != Exit::Again {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
