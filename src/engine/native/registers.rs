//! Where native code keeps a function's registers.
//!
//! Cranelift's time and memory grow as its variables times its blocks. So in a large function only the busiest registers
//! are its variables, and the others lie on the stack.

use std::cmp::Reverse;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, StackSlot, StackSlotData, StackSlotKind, Value};
use cranelift_frontend::{FunctionBuilder, Variable};

use super::lookups::Lookups;
use crate::lang::ir::{Function, Operand};

/// The most variables times instructions in a function, unless that leaves it fewer variables than a host has registers.
const BUDGET: usize = 1 << 20;
const FEWEST_VARIABLES: usize = 16;

#[derive(Clone, Copy)]
pub enum Home {
    Variable(Variable),
    /// With the place in the slot, in bytes.
    Stack(StackSlot, i32),
}

impl Home {
    pub fn get(self, builder: &mut FunctionBuilder<'_>) -> Value {
        match self {
            Home::Variable(variable) => builder.use_var(variable),
            Home::Stack(slot, place) => builder.ins().stack_load(I64, I64, slot, place),
        }
    }

    pub fn set(self, builder: &mut FunctionBuilder<'_>, value: Value) {
        match self {
            Home::Variable(variable) => builder.def_var(variable, value),
            Home::Stack(slot, place) => _ = builder.ins().stack_store(I64, value, slot, place),
        }
    }
}

/// One for each of the function's registers. Those that a lookup may name share one slot.
pub fn homes(function: &Function, lookups: &Lookups, builder: &mut FunctionBuilder<'_>) -> Vec<Home> {
    let slot = |builder: &mut FunctionBuilder<'_>, words: usize| {
        builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 8 * words as u32, 3))
    };
    let elements = slot(builder, lookups.places.len());
    let home = |(reg, is_variable): (usize, bool)| match lookups.places.get(&reg) {
        Some(place) => Home::Stack(elements, *place),
        None if is_variable => Home::Variable(builder.declare_var(I64)),
        None => Home::Stack(slot(builder, 1), 0),
    };
    let most = (BUDGET / (function.code.len() - lookups.instructions())).max(FEWEST_VARIABLES);
    busiest(function, lookups, most).into_iter().enumerate().map(home).collect()
}

/// Whether each register is among the `most` that are used most. A use counts eight times as much for each loop around it.
fn busiest(function: &Function, lookups: &Lookups, most: usize) -> Vec<bool> {
    let mut uses = vec![0u64; function.registers[0]];
    for (pc, instr) in function.code.iter().enumerate() {
        let weight = 8u64.pow(function.loops.around(pc).take(10).count() as u32);
        instr.op.writes().iter().for_each(|reg| uses[reg.index as usize] += weight);
        instr.op.reads(|operand| {
            if let Operand::Reg(reg) = operand {
                uses[reg.index as usize] += weight;
            }
        });
    }
    let mut ranked: Vec<usize> = (0..uses.len()).collect();
    ranked.retain(|reg| !lookups.places.contains_key(reg));
    ranked.sort_by_key(|reg| Reverse(uses[*reg]));
    let mut chosen = vec![false; uses.len()];
    ranked.into_iter().take(most).for_each(|reg| chosen[reg] = true);
    chosen
}
