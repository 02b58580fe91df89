//! Which round of which loops a thread of control is in.
//!
//! A round is one pass through a loop's body, and the step that moves a `for` on. The test before it
//! belongs to no round of that loop, so the last test, which fails, is not taken for one.

use std::collections::HashMap;

use super::describe::place;
use crate::lang::Program;
use crate::lang::flow::Loop;
use crate::lang::ir::{Instr, Op};
use crate::trace::format::{Place, Round};

/// Tells rounds from the instructions that control reaches.
pub struct Rounds<'a> {
    program: &'a Program,
    /// Each loop of the source once, however often it is expanded.
    pub heads: Vec<Place>,
    /// By a loop's function and last instruction: its index into `heads`, and the first instruction after its test.
    loops: HashMap<(usize, usize), (usize, usize)>,
}

/// The loops that one call of a function is inside, outermost first.
#[derive(Default)]
pub struct OpenLoops(Vec<OpenLoop>);

struct OpenLoop {
    start: usize,
    body: usize,
    end: usize,
    round: Round,
}

/// The test ends with the last branch out of the loop. One just before the jump back only sees whether all have left.
fn body_of(code: &[Instr], &Loop { start, end, .. }: &Loop) -> usize {
    let leaves = |pc: &usize| matches!(code[*pc].op, Op::Branch { otherwise, .. } if otherwise > end);
    (start..end.saturating_sub(1)).rfind(leaves).map_or(end, |pc| pc + 1)
}

impl<'a> Rounds<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (mut heads, mut loops) = (Vec::new(), HashMap::new());
        for (number, function) in program.functions.iter().enumerate() {
            for own in function.loops.all.iter().rev() {
                let head = heads.iter().position(|known| *known == place(own.span)).unwrap_or(heads.len());
                if head == heads.len() {
                    heads.push(place(own.span));
                }
                loops.insert((number, own.end), (head, body_of(&function.code, own)));
            }
        }
        Rounds { program, heads, loops }
    }

    /// Follows control to an instruction, and gives the rounds that it lies in.
    pub fn reach(&self, OpenLoops(open): &mut OpenLoops, function: usize, pc: usize) -> Vec<Round> {
        open.retain(|own| (own.start..=own.end).contains(&pc));
        // Control enters a loop only at its test, so it enters one at a time.
        if let Some(&Loop { start, end, .. }) = self.program.functions[function].loops.around(pc).next()
            && open.last().is_none_or(|innermost| innermost.end != end)
        {
            let (head, body) = self.loops[&(function, end)];
            open.push(OpenLoop { start, body, end, round: Round { head, number: 1 } });
        }
        let rounds = open.iter().filter(|own| pc >= own.body).map(|own| own.round).collect();
        if let Some(innermost) = open.last_mut().filter(|innermost| pc == innermost.end) {
            innermost.round.number += 1;
        }
        rounds
    }
}
