//! The values that each operator's operands can have, so that native code can leave out checks which cannot fail.
//!
//! Each register has an interval at each place. A test narrows it, and so does serving as an index, since the run goes on
//! only if that was inside its array. With sizes of at most 2^31, `for i in 0..n { a[2 * i + 1] = i; }` has `i` in
//! `0..2^31` in its body, and none of its three operators can overflow.

use rustc_hash::FxHashMap;

use crate::lang::flow;
use crate::lang::ir::{Binary, Fact, Function, Op, Operand, Unary};

/// The most registers times jump targets, and the most passes. Beyond either, nothing is known where control meets.
const BUDGET: usize = 1 << 18;
const MOST_PASSES: usize = 40;

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

const ANY: Interval = between(i64::MIN, i64::MAX);

const fn between(low: i64, high: i64) -> Interval {
    Interval { low, high }
}

impl Interval {
    pub fn contains(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn is_shift(self) -> bool {
        self.low >= 0 && self.high < 64
    }

    fn union(self, other: Interval) -> Interval {
        between(self.low.min(other.low), self.high.max(other.high))
    }

    /// An end that has moved goes on to the next of a few values, so that a loop needs few passes.
    fn widened(self, new: Interval, largest: i64) -> Interval {
        let low = [self.low, 0, -1, -largest].into_iter().filter(|low| *low <= self.low.min(new.low)).max();
        let high = [self.high, largest].into_iter().filter(|high| *high >= self.high.max(new.high)).min();
        between(low.unwrap_or(i64::MIN), high.unwrap_or(i64::MAX))
    }
}

/// The least and the greatest exact result of an operator that is monotone in each operand.
fn corners(a: Interval, b: Interval, op: impl Fn(i128, i128) -> i128) -> (i128, i128) {
    let all = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)].map(|(a, b)| op(a.into(), b.into()));
    all.into_iter().fold((i128::MAX, i128::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

/// The results of an operator that does not fault, and whether it may.
fn apply(op: Binary, a: Interval, b: Interval) -> (Interval, bool) {
    let (low, high) = match op {
        Binary::Add | Binary::WrappingAdd | Binary::Advance => corners(a, b, |a, b| a + b),
        Binary::Sub | Binary::WrappingSub => corners(a, b, |a, b| a - b),
        Binary::Mul | Binary::WrappingMul => corners(a, b, |a, b| a * b),
        Binary::Shl if b.is_shift() => corners(a, b, |a, b| a << b),
        Binary::Shr if b.is_shift() => corners(a, b, |a, b| a >> b),
        Binary::Div if b.low > 0 => corners(a, b, |a, b| a / b),
        Binary::Min => corners(a, b, i128::min),
        Binary::Max => corners(a, b, i128::max),
        Binary::Div | Binary::Shr if a.low >= 0 && b.low >= 0 => return (between(0, a.high), true),
        Binary::Div | Binary::Shl | Binary::Shr => return (ANY, true),
        Binary::Rem => {
            let most = b.low.unsigned_abs().max(b.high.unsigned_abs()).saturating_sub(1) as i64;
            return (between(a.low.clamp(-most, 0), a.high.clamp(0, most)), b.low <= 0);
        }
        Binary::And => {
            let high = [a, b].into_iter().filter(|side| side.low >= 0).map(|side| side.high).min();
            return (high.map_or(ANY, |high| between(0, high)), false);
        }
        Binary::Or | Binary::Xor if a.low >= 0 && b.low >= 0 => {
            (0, i128::from((a.high.max(b.high) as u64 + 1).next_power_of_two()) - 1)
        }
        _ if op.compares() => (0, 1),
        _ => return (ANY, false),
    };
    let (least, greatest) = (i64::MIN.into(), i64::MAX.into());
    match low >= least && high <= greatest {
        false if op.fallible_symbol().is_none() => (ANY, false),
        fits => (between(low.clamp(least, greatest) as i64, high.clamp(least, greatest) as i64), !fits),
    }
}

/// What is known of the operands of an [`Op::Binary`].
#[derive(Clone, Copy)]
pub struct Operands {
    pub a: Interval,
    pub b: Interval,
    pub may_fault: bool,
}

/// An interval for each register.
#[derive(Clone)]
struct State {
    registers: Vec<Interval>,
    largest: i64,
}

impl State {
    fn get(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Const(value) => between(value, value),
            Operand::Reg(reg) => self.registers[reg.index as usize],
            Operand::Id => between(0, self.largest - 1),
        }
    }

    /// Where no value is left, control never gets, and any interval will do.
    fn narrow(&mut self, operand: Operand, low: i64, high: i64) {
        let known = self.get(operand);
        let new = between(known.low.max(low), known.high.min(high));
        if let Some(Operand::Reg(reg)) = Some(operand).filter(|_| new.low <= new.high) {
            self.registers[reg.index as usize] = new;
        }
    }

    /// Learns that `a + gap <= b`.
    fn order(&mut self, a: Operand, b: Operand, gap: i64) {
        self.narrow(a, i64::MIN, self.get(b).high.saturating_sub(gap));
        self.narrow(b, self.get(a).low.saturating_add(gap), i64::MAX);
    }

    /// Learns the outcome of `test`, if that has just set `cond`.
    fn learn(&mut self, test: Option<&Op>, cond: Operand, holds: bool) {
        let Some(&Op::Binary { op, dst, a, b }) = test else { return };
        match (op, holds) {
            _ if cond != dst.into() || cond == a || cond == b => {}
            (Binary::Lt, true) => self.order(a, b, 1),
            (Binary::Lt, false) => self.order(b, a, 0),
            (Binary::Le | Binary::Fits, true) => self.order(a, b, 0),
            (Binary::Le | Binary::Fits, false) => self.order(b, a, 1),
            (Binary::Below, true) if self.get(b).low >= 0 => self.narrow(a, 0, self.get(b).high - 1),
            _ => {}
        }
    }

    fn run(&mut self, op: &Op) {
        let result = match *op {
            Op::Move { src, .. } => self.get(src),
            Op::Select { yes, no, .. } => self.get(yes).union(self.get(no)),
            Op::Binary { op, a, b, .. } => apply(op, self.get(a), self.get(b)).0,
            Op::Unary { op: Unary::Log2, .. } => between(0, 63),
            Op::Unary { op: Unary::Isqrt, .. } => between(0, i64::MAX.isqrt()),
            Op::Unary { op: Unary::Abs, .. } => between(0, i64::MAX),
            Op::Random { bound, .. } => between(0, self.get(bound).high.max(0)),
            Op::Fact { fact, .. } if fact != Fact::Seed => between(0, self.largest),
            Op::Load { at, .. } | Op::Store { at, .. } => {
                self.narrow(at.index, 0, self.largest - 1);
                ANY
            }
            _ => ANY,
        };
        op.writes().iter().for_each(|dst| self.registers[dst.index as usize] = result);
    }

    /// Adds what holds on one more way to this place. Tells whether that changes anything.
    fn join(&mut self, other: &State, widens: bool) -> bool {
        let mut has_changed = false;
        for (own, new) in self.registers.iter_mut().zip(&other.registers) {
            if own.union(*new) != *own {
                *own = if widens { own.widened(*new, self.largest) } else { own.union(*new) };
                has_changed = true;
            }
        }
        has_changed
    }
}

/// What holds at each place that a jump leads to, on all the ways that have been followed so far.
struct Meetings {
    at_target: FxHashMap<usize, State>,
    /// If not, nothing is known at any.
    are_kept: bool,
}

impl Meetings {
    /// Tells whether this way adds anything.
    fn reach(&mut self, target: usize, state: &State, is_back: bool) -> bool {
        self.are_kept && self.at_target.entry(target).or_insert_with(|| state.clone()).join(state, is_back)
    }
}

/// One for each instruction. No size, length or number of processors may exceed `largest`.
pub fn operands(function: &Function, largest: i64) -> Vec<Operands> {
    let (code, is_target) = (&function.code, flow::jump_targets(&function.code));
    let unknown = State { registers: vec![ANY; function.registers[0]], largest };
    let targets = is_target.iter().filter(|is_target| **is_target).count();
    let mut meetings =
        Meetings { at_target: FxHashMap::default(), are_kept: targets * function.registers[0] <= BUDGET };
    let mut found = vec![Operands { a: ANY, b: ANY, may_fault: true }; code.len()];
    for pass in 0.. {
        meetings.are_kept &= pass < MOST_PASSES;
        let (mut current, mut has_changed) = (Some(unknown.clone()), false);
        for (pc, instr) in code.iter().enumerate() {
            if is_target[pc] {
                current.inspect(|state| _ = meetings.reach(pc, state, false));
                current = if meetings.are_kept { meetings.at_target.get(&pc) } else { Some(&unknown) }.cloned();
            }
            let Some(state) = &mut current else { continue };
            let test = (pc > 0 && !is_target[pc]).then(|| &code[pc - 1].op);
            match instr.op {
                Op::Binary { op, a, b, .. } => {
                    let (a, b) = (state.get(a), state.get(b));
                    found[pc] = Operands { a, b, may_fault: apply(op, a, b).1 };
                }
                Op::Check { holds, .. } => state.learn(test, holds, true),
                Op::Branch { cond, otherwise } if meetings.are_kept => {
                    let mut other = state.clone();
                    other.learn(test, cond, false);
                    meetings.reach(otherwise, &other, false);
                    state.learn(test, cond, true);
                }
                Op::Jump(target) => _ = meetings.reach(target, state, false),
                Op::Repeat(top) => has_changed |= meetings.reach(top, state, true),
                _ => {}
            }
            state.run(&instr.op);
            current.take_if(|_| matches!(instr.op, Op::Jump(_) | Op::Repeat(_) | Op::Return(_)));
        }
        if !has_changed {
            break;
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::tests::compile_for;

    #[test]
    fn every_result_lies_in_its_interval_and_every_fault_is_foreseen() {
        use Binary::*;
        let ends = [i64::MIN, i64::MIN + 1, -(1 << 32), -64, -2, -1, 0, 1, 2, 5, 63, 64, 1 << 31, 1 << 32, i64::MAX];
        let intervals = || {
            ends.iter().flat_map(|low| ends.iter().filter(move |high| *high >= low).map(|high| between(*low, *high)))
        };
        let samples = |of: Interval| {
            [of.low, of.high, 0.clamp(of.low, of.high), (-1).clamp(of.low, of.high), 3.clamp(of.low, of.high)]
        };
        for op in [
            Add,
            Sub,
            Mul,
            Div,
            Rem,
            Shl,
            Shr,
            And,
            Or,
            Xor,
            Min,
            Max,
            AndNot,
            Below,
            Advance,
            WrappingSub,
            WrappingMul,
        ] {
            for (a, b) in intervals().flat_map(|a| intervals().map(move |b| (a, b))) {
                let (results, may_fault) = apply(op, a, b);
                for (x, y) in samples(a).into_iter().flat_map(|x| samples(b).map(|y| (x, y))) {
                    assert!(
                        op.apply(x, y).map_or(may_fault, |result| results.contains(result)),
                        "{x} {op:?} {y}: {a:?}, {b:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn indices_and_counters_need_no_check_but_sums_do() {
        let checks = |body: &str, largest: i64| {
            let simulator = compile_for(&format!("machine ram; shared a: [int; n]; fn main() {{ {body} }}"), None);
            let main = &simulator.program().functions[0];
            let operators = main.code.iter().zip(operands(main, largest));
            operators.filter(|(instr, known)| matches!(instr.op, Op::Binary { .. }) && known.may_fault).count()
        };
        assert_eq!(checks("for i in 0..n { a[2 * i + 1] = i * i; }", 1 << 31), 0);
        assert_eq!(checks("for i in 0..n { a[2 * i + 1] = i * i; }", i64::MAX), 3);
        assert_eq!(checks("var i = 0; while a[i] > 0 { i = 2 * i + 1; }", 1 << 31), 0);
        assert_eq!(checks("var sum = 0; for i in 0..n { sum += i; }", 1 << 31), 1);
    }
}
