//! Turning a program into machine code, with Cranelift.

use std::sync::Mutex;

use cranelift_codegen::ir::AbiParam;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::environment::Offsets;
use super::phases::called_from_other_phases;
use super::stretches::{Stretch, stretches};
use super::translate::{FaultPoint, translate};
use crate::lang::Program;

/// Takes the environment and the clock. Gives the clock, or a negative number after a fault.
pub type Entry = unsafe extern "C" fn(*mut i64, i64) -> i64;

/// Cranelift's time grows faster than the code; beyond this the reference interpreter is the quicker way.
const MOST_INSTRUCTIONS: usize = 150_000;

/// Address space for all of a program's functions. A call has only so many bits for its distance, and Cranelift panics if
/// the allocator has put two functions further apart. If the code outgrows this, it is an error like any other.
fn arena_bytes(program: &Program) -> usize {
    // The reach of a call on AArch64. On x86-64 it is 2 GiB.
    const MOST: usize = 128 << 20;
    const LEAST: usize = 4 << 20;
    const FOR_EACH_INSTRUCTION: usize = 2 << 10;
    (LEAST + FOR_EACH_INSTRUCTION * program.instructions()).min(MOST)
}

/// What the code must report beside a plain run's counts.
#[derive(Clone, Copy)]
pub struct Watched {
    pub lines: bool,
    pub changes: bool,
}

/// What the translations of all of a program's functions share.
pub struct Outline<'a> {
    pub program: &'a Program,
    pub watched: Watched,
    pub offsets: Offsets,
    pub stretches: Vec<Stretch>,
    pub called_from_other_phases: Vec<bool>,
}

pub struct Native {
    pub entry: Entry,
    pub offsets: Offsets,
    pub fault_points: Vec<FaultPoint>,
    pub stretches: Vec<Stretch>,
    module: Mutex<Option<JITModule>>,
}

impl Native {
    /// Fails if the host or the program does not suit.
    pub fn new(program: &Program, watched: Watched) -> Result<Native, Box<dyn std::error::Error>> {
        if program.has_barrier_in_recursion() {
            return Err("a recursive function has a barrier".into());
        }
        if size_of::<usize>() != size_of::<i64>() || program.instructions() > MOST_INSTRUCTIONS {
            return Err("the host is not a 64-bit one, or the program is too long".into());
        }
        let mut flags = settings::builder();
        let verifies = if cfg!(test) { "true" } else { "false" };
        let choices = [("opt_level", "speed"), ("enable_verifier", verifies), ("preserve_frame_pointers", "true")];
        let needed = [("is_pic", "false"), ("use_colocated_libcalls", "false"), ("enable_probestack", "true")];
        choices.into_iter().chain(needed).try_for_each(|(name, value)| flags.set(name, value))?;
        flags.set("probestack_strategy", "inline")?;
        let isa = cranelift_native::builder()?.finish(settings::Flags::new(flags))?;
        let mut builder = JITBuilder::with_isa(isa, default_libcall_names());
        builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(arena_bytes(program))?));
        let mut module = JITModule::new(builder);

        let mut signature = module.make_signature();
        signature.params.extend([AbiParam::new(I64); 2]);
        signature.returns.push(AbiParam::new(I64));
        let ids = program.functions.iter().map(|_| module.declare_anonymous_function(&signature).map_err(Box::new));
        let ids = ids.collect::<Result<Vec<_>, _>>()?;
        let stretches = stretches(program, watched);
        let (offsets, mut fault_points) = (Offsets::new(program, stretches.len()), Vec::new());
        let called_from_other_phases = called_from_other_phases(program);
        let outline = Outline { program, watched, offsets, stretches, called_from_other_phases };
        let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
        for (function, id) in ids.iter().enumerate() {
            context.func.signature = signature.clone();
            let callees: Vec<_> = ids.iter().map(|id| module.declare_func_in_func(*id, &mut context.func)).collect();
            let builder = FunctionBuilder::new(&mut context.func, &mut scratch);
            translate(&outline, function, builder, &callees, &mut fault_points).finalize(module.target_config());
            module.define_function(*id, &mut context)?;
            module.clear_context(&mut context);
        }
        module.finalize_definitions()?;
        // SAFETY: the function was compiled with this signature and the host's calling convention.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(ids[0])) };
        Ok(Native { entry, offsets, fault_points, stretches: outline.stretches, module: Mutex::new(Some(module)) })
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        if let Some(module) = self.module.get_mut().ok().and_then(Option::take) {
            // SAFETY: the code is called only through a borrow of `self`.
            unsafe { module.free_memory() }
        }
    }
}
