//! Which variable each of an instruction's results belongs to.

use crate::lang::Program;
use crate::lang::ir::{Class, Instr, Op};

/// The variables of a program, as a trace shows them.
pub struct Names {
    /// For each function and instruction, the variable of its first result. Further results follow on.
    first: Vec<Vec<Option<u32>>>,
    /// For each variable, whether the control holds it.
    pub uniform: Vec<bool>,
}

pub fn sets_each_processor(instr: &Instr) -> bool {
    instr.op.writes().iter().any(|register| register.class != Class::Uniform)
}

/// A uniform counter of a loop that processors leave one by one is copied to each just before it is
/// assigned. That copy is the value which the program sees after the loop.
fn is_own_copy(copy: &Instr, assignment: &Instr) -> bool {
    let same = matches!((&copy.op, &assignment.op), (Op::Move { src: a, .. }, Op::Move { src: b, .. }) if a == b);
    same && !copy.priced && copy.variable.is_none() && sets_each_processor(copy) && !sets_each_processor(assignment)
}

impl Names {
    pub fn new(program: &Program) -> Self {
        let mut first_of_function = vec![None; program.functions.len()];
        for (at, variable) in program.variables.iter().enumerate().rev() {
            first_of_function[variable.function] = Some(at as u32);
        }
        let name = |code: &[Instr], pc: usize| match (&code[pc].op, code.get(pc + 1)) {
            // A function's first variables are its parameters.
            (Op::Call(call), _) => first_of_function[call.function],
            (_, Some(next)) if is_own_copy(&code[pc], next) => next.variable,
            _ => code[pc].variable,
        };
        let codes = || program.functions.iter().map(|function| function.code.as_slice());
        let mut first: Vec<Vec<_>> = codes().map(|code| (0..code.len()).map(|pc| name(code, pc)).collect()).collect();

        let mut uniform = vec![program.model().in_lock_step(); program.variables.len()];
        if program.model().in_lock_step() {
            let (code, names) = (&program.functions[0].code, &mut first[0]);
            for (_, variable) in code.iter().zip(&*names).filter(|(instr, _)| sets_each_processor(instr)) {
                variable.iter().for_each(|&variable| uniform[variable as usize] = false);
            }
            for (instr, variable) in code.iter().zip(names) {
                variable.take_if(|variable| !uniform[*variable as usize] && !sets_each_processor(instr));
            }
        }
        Names { first, uniform }
    }

    pub fn of(&self, function: usize, pc: usize, result: usize) -> Option<u32> {
        self.first[function][pc].map(|first| first + result as u32)
    }
}
