//! The sizes at which a program begins to behave otherwise, as at `if n > 256` or in `min(n, 4096)`.
//!
//! One pass over the code, for given sizes, works out every value that follows from the sizes alone. It takes both arms
//! of each branch. Each comparison of two such values comes out as less, equal or greater. A threshold is the least n at which a comparison comes out in a new way.
//!
//! There are two passes: the last processor in the first round of each loop, and the first processor in the last round
//! of each loop that has a fixed number of them.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use crate::base::Span;
use crate::lang::ir::{Binary, Class, Fact, Instr, Op, Operand, Reg};
use crate::lang::{Extent, Layout, Program, scalar};

const LAST_LOG: u32 = 62;
/// Past this many instructions, in all passes together, a threshold is rounded up to a power of 2.
const BISECTION_EFFORT: usize = 2_000_000;
/// Further rounds that a pass may follow, in all loops together.
const MOST_ROUNDS: usize = 256;

/// From this n on, the comparison at `span` may come out as it did at no smaller power of 2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Threshold {
    pub n: u64,
    /// `None` is the number of processors.
    pub span: Option<Span>,
}

/// A function and an instruction in it, or a comparison's number among those of the declarations.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Place {
    Code(usize, usize),
    Declaration(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Round {
    First,
    Last,
}

type Outcomes = BTreeMap<(Round, Place), (Ordering, Option<Span>)>;
/// The registers whose values are known.
type Known = HashMap<Reg, i64>;

fn compares(op: Binary) -> bool {
    matches!(op, Binary::Eq | Binary::Ne | Binary::Lt | Binary::Le | Binary::Min | Binary::Max)
}

/// Ascending, with all lengths equal to n.
pub fn thresholds(program: &Program) -> Vec<Threshold> {
    let mut found: Vec<Threshold> = Vec::new();
    let (mut seen, mut before) = (HashSet::new(), (0, Outcomes::new()));
    let mut known: HashMap<u64, Outcomes> = HashMap::new();
    for n in (0..=LAST_LOG).map(|log| 1 << log) {
        let now = outcomes(program, n);
        for (place, &(outcome, span)) in &now {
            let is_new = seen.insert((*place, outcome));
            let Some(&(earlier, _)) = before.1.get(place).filter(|_| is_new) else { continue };
            if known.len() * program.instructions() > BISECTION_EFFORT {
                found.push(Threshold { n, span });
                continue;
            }
            // Both where it leaves its old side and where it reaches the new one, which differ if it passes equality.
            let mut outcome_at = |n| known.entry(n).or_insert_with(|| outcomes(program, n)).get(place).map(|own| own.0);
            let left = least(before.0, n, |n| outcome_at(n) != Some(earlier));
            let reached = least(left - 1, n, |n| outcome_at(n) == Some(outcome));
            found.extend([left, reached].map(|n| Threshold { n, span }));
        }
        before = (n, now);
    }
    found.sort_by_key(|threshold| threshold.n);
    found.dedup_by_key(|threshold| threshold.n);
    found
}

/// By bisection, given that `test` fails at `low` and holds at `high`.
fn least(mut low: u64, mut high: u64, mut test: impl FnMut(u64) -> bool) -> u64 {
    while high - low > 1 {
        let middle = low.midpoint(high);
        (low, high) = if test(middle) { (low, middle) } else { (middle, high) };
    }
    high
}

/// The numbers that the code compares anything with, such as the length at which a recursion stops.
pub fn compared_constants(program: &Program) -> BTreeSet<i64> {
    let mut constants = BTreeSet::new();
    for instr in program.functions.iter().flat_map(|function| &function.code) {
        if matches!(instr.op, Op::Binary { op, .. } if compares(op)) {
            instr.op.reads(|operand| {
                if let Operand::Const(value) = operand {
                    constants.insert(value);
                }
            });
        }
    }
    constants
}

/// None at all, if the program has no layout at this size.
fn outcomes(program: &Program, n: u64) -> Outcomes {
    [Round::First, Round::Last]
        .into_iter()
        .filter_map(|round| Pass::over(program, &[n], round))
        .flat_map(|pass| pass.outcomes)
        .collect()
}

struct Pass<'a> {
    program: &'a Program,
    layout: Layout,
    round: Round,
    rounds_left: usize,
    outcomes: Outcomes,
    /// The calls that have been followed, each of them once, and the functions that are being followed now.
    entered: HashSet<Place>,
    open: Vec<usize>,
}

impl<'a> Pass<'a> {
    fn over(program: &'a Program, sizes: &[u64], round: Round) -> Option<Self> {
        let (layout, outcomes) = (program.layout(sizes).ok()?, Outcomes::new());
        let mut pass = Pass {
            program,
            layout,
            round,
            rounds_left: MOST_ROUNDS,
            outcomes,

            entered: HashSet::new(),
            open: Vec::new(),
        };
        pass.extent(&program.processors, None);
        for array in &program.arrays {
            pass.extent(&array.length, Some(array.span));
        }
        pass.function(0, Known::new());
        Some(pass)
    }

    fn extent(&mut self, extent: &Extent, span: Option<Span>) -> Option<i64> {
        match extent {
            Extent::Const(value) => Some(*value),
            Extent::Fact(fact) => Some(self.layout.fact(*fact, 0)),
            Extent::Unary(op, a) => op.apply(self.extent(a, span)?).ok(),
            Extent::Binary(op, a, b) => {
                let (a, b) = (self.extent(a, span)?, self.extent(b, span)?);
                if compares(*op) {
                    self.outcomes.insert((self.round, Place::Declaration(self.outcomes.len())), (a.cmp(&b), span));
                }
                op.apply(a, b).ok()
            }
        }
    }

    fn function(&mut self, function: usize, arguments: Known) {
        let code = &self.program.functions[function].code;
        // What is known where a jump leads to. Behind a jump, nothing comes from the instruction before.
        let (mut ahead, mut flowing) = (HashMap::<usize, Known>::new(), Some(arguments));
        let mut pc = 0;
        while let Some(instr) = code.get(pc) {
            let mut known = common(flowing.take(), ahead.remove(&pc)).unwrap_or_default();
            self.step(Place::Code(function, pc), instr, &mut known);
            match instr.op {
                Op::Repeat(start)
                    if self.round == Round::Last && self.rounds_left > 0 && goes_on(&code[start], &known) =>
                {
                    self.rounds_left -= 1;
                    (flowing, pc) = (Some(known), start);
                    continue;
                }
                Op::Jump(target) | Op::Branch { otherwise: target, .. } => {
                    let there = common(ahead.remove(&target), Some(known.clone()));
                    ahead.extend(there.map(|there| (target, there)));
                }
                // Later rounds may leave the loop too, so what it assigns is unknown after it.
                Op::Repeat(start) => {
                    let assigned: HashSet<_> = code[start..pc].iter().flat_map(|inner| inner.op.writes()).collect();
                    ahead.values_mut().for_each(|there| there.retain(|reg, _| !assigned.contains(reg)));
                }
                _ => {}
            }
            flowing = Some(known).filter(|_| !matches!(instr.op, Op::Jump(_) | Op::Repeat(_)));
            pc += 1;
        }
    }

    fn step(&mut self, place: Place, instr: &Instr, known: &mut Known) {
        let id = if self.round == Round::First { self.layout.processors as i64 - 1 } else { 0 };
        let read = |operand| match operand {
            Operand::Const(value) => Some(value),
            Operand::Reg(reg) => known.get(&reg).copied(),
            Operand::Id => Some(id),
        };
        let mut is_known = true;
        instr.op.reads(|operand| is_known &= read(operand).is_some());
        let result = match instr.op {
            Op::Fact { fact, .. } if fact != Fact::Seed => Some(self.layout.fact(fact, 0)),
            Op::Call(ref call) if !self.open.contains(&call.function) && self.entered.insert(place) => {
                let argument =
                    |(index, operand): (u32, &Operand)| Some((Reg { class: Class::Uniform, index }, read(*operand)?));
                self.open.push(call.function);
                self.function(call.function, (0..).zip(&call.args).filter_map(argument).collect());
                self.open.pop();
                None
            }
            Op::Move { .. } | Op::Unary { .. } | Op::Binary { .. } | Op::Select { .. } if is_known => {
                if let Op::Binary { op, a, b, .. } = instr.op
                    && compares(op)
                {
                    let outcome = (read(a).cmp(&read(b)), Some(instr.span));
                    let known = self.outcomes.entry((self.round, place)).or_insert(outcome);
                    *known = if self.round == Round::Last { outcome } else { *known };
                }
                scalar::compute(&instr.op, |operand| read(operand).unwrap_or(0)).ok().map(|results| results[0])
            }
            _ => None,
        };
        for dst in instr.op.writes() {
            let old = known.remove(dst);
            known.extend(result.filter(|new| !instr.merges || old == Some(*new)).map(|new| (*dst, new)));
        }
    }
}

/// Whether a loop's `test` compares a known value with a number, and lets it go on.
fn goes_on(test: &Instr, known: &Known) -> bool {
    match test.op {
        Op::Binary { op: op @ (Binary::Lt | Binary::Le), a: Operand::Reg(counter), b: Operand::Const(end), .. } => {
            known.get(&counter).is_some_and(|value| op.apply(*value, end) == Ok(1))
        }
        _ => false,
    }
}

/// What is known on both of two ways, or on the only one.
fn common(first: Option<Known>, second: Option<Known>) -> Option<Known> {
    match (first, second) {
        (Some(mut first), Some(second)) => {
            first.retain(|reg, value| second.get(reg) == Some(value));
            Some(first)
        }
        (first, second) => first.or(second),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Source;
    use crate::lang::catalog::Embedded;
    use crate::lang::{Settings, Unit};

    fn last(machine: &str, rest: &str) -> u64 {
        let text = format!("machine {machine}; input a: [int; n]; output x: int; {rest}");
        let unit = Unit::parse(Source { name: "test.lks".to_owned(), text }, &Embedded);
        thresholds(&unit.compile(&Settings::default()).unwrap()).last().map_or(0, |threshold| threshold.n)
    }

    #[test]
    fn a_threshold_is_found_however_it_is_written() {
        for (body, threshold) in [
            ("if n <= 1000 { x = 1; }", 1001),
            ("if 3 * n == 3000 { x = 1; }", 1001),
            ("for i in 0..n >> 30 { x += 1; }", 1 << 30),
            ("x = min(n * n, 1000000);", 1001),
            ("for i in 0..n { if a[i] > 0 { if log2(n) > 40 { x += 1; } } }", (1 << 40) + 1),
            ("var left = n; while left > 5000 { left -= 1; }", 5001),
        ] {
            assert_eq!(last("ram", &format!("fn main() {{ {body} }}")), threshold, "{body}");
        }
        assert_eq!(last("erew(min(n, 4096))", "fn main() { }"), 4097);
        assert_eq!(last("erew(n)", "fn main() { if id >= 999 { a[id] = 0; } }"), 1001);
        let doubling = "fn main() { var d = 1; for r in 0..20 { if id + d < n { a[id] += a[id + d]; } d *= 2; } }";
        assert_eq!(last("erew(n)", doubling), (1 << 19) + 1);
        let recursive = "fn f(lo: int, hi: int) { if hi - lo > 777 { f(lo, hi / 2); } } fn main() { f(0, n); }";
        assert_eq!(last("ram", recursive), 778);
    }

    #[test]
    fn data_and_tests_that_keep_changing_make_none() {
        for body in ["if a[0] > 1000 { x = 1; }", "if n % 3 == 1 { x = 1; }", "for i in 0..1000 { x += i; }"] {
            assert!(last("ram", &format!("fn main() {{ {body} }}")) <= 2, "{body}");
        }
    }
}
