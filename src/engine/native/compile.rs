//! Turning a program into machine code, with Cranelift.

use std::sync::Mutex;

use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::calls::signature;
use super::environment::Offsets;
use super::lookups::Lookups;
use super::phases::called_from_other_phases;
use super::races::Writable;
use super::stretches::{Stretch, stretches};
use super::translate::{FaultPoint, translate};
use crate::lang::Program;
use crate::lang::ir::Instr;

/// Takes the environment and the clock. Gives the clock, or a negative number after a fault.
pub type Entry = unsafe extern "C" fn(*mut i64, i64) -> i64;

/// Cranelift's time grows faster than the code; beyond this the reference interpreter is the quicker way.
const MOST_INSTRUCTIONS: usize = 150_000;

/// The instructions that Cranelift will see, which are those outside lookups.
pub fn translated(program: &Program) -> impl Iterator<Item = &Instr> {
    program.functions.iter().flat_map(|function| {
        let lookups = Lookups::new(function);
        function.code.iter().enumerate().filter(move |(pc, _)| !lookups.holds(*pc)).map(|(_, instr)| instr)
    })
}

/// Address space for all of a program's functions. A call has only so many bits for its distance, and Cranelift panics if
/// the allocator has put two functions further apart. If the code outgrows this, it is an error like any other.
fn arena_bytes(program: &Program) -> usize {
    // The reach of a call on AArch64. On x86-64 it is 2 GiB.
    const MOST: usize = 128 << 20;
    const LEAST: usize = 4 << 20;
    const FOR_EACH_INSTRUCTION: usize = 2 << 10;
    (LEAST + FOR_EACH_INSTRUCTION * program.instructions()).min(MOST)
}

/// Arrays of up to this length lie in the host's nearer caches.
pub const CACHED_SIZE: i64 = 1 << 17;

/// Code is made for runs whose sizes are at most one of these. Up to the second, the product of two cannot overflow, and
/// most checks of arithmetic on indices can be left out.
pub const SIZE_CLASSES: [i64; 3] = [CACHED_SIZE, 1 << 31, i64::MAX];

/// What the code is made for.
#[derive(Clone, Copy)]
pub struct Variant {
    pub has_profile: bool,
    pub logs_phases: bool,
    /// No size, length or number of processors is greater.
    pub largest: i64,
}

/// What the translations of all of a program's functions share.
pub struct Outline<'a> {
    pub program: &'a Program,
    pub variant: Variant,
    pub offsets: Offsets,
    pub stretches: Vec<Stretch>,
    pub called_from_other_phases: Vec<bool>,
    pub writable: Writable,
    /// Of each function.
    pub lookups: Vec<Lookups>,
}

pub struct Native {
    pub entry: Entry,
    pub offsets: Offsets,
    pub fault_points: Vec<FaultPoint>,
    pub stretches: Vec<Stretch>,
    pub writable: Writable,
    /// Owns the tables that the code points to.
    _lookups: Vec<Lookups>,
    module: Mutex<Option<JITModule>>,
}

impl Native {
    /// Fails if the host or the program does not suit.
    pub fn new(program: &Program, variant: Variant) -> Result<Native, Box<dyn std::error::Error>> {
        if program.has_barrier_in_recursion() {
            return Err("a recursive function has a barrier".into());
        }
        if size_of::<usize>() != size_of::<i64>() || translated(program).count() > MOST_INSTRUCTIONS {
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

        let host = module.target_config().default_call_conv;
        let signatures: Vec<_> =
            (0..program.functions.len()).map(|function| signature(program, function, host)).collect();
        let ids = signatures.iter().map(|signature| module.declare_anonymous_function(signature).map_err(Box::new));
        let ids = ids.collect::<Result<Vec<_>, _>>()?;
        let stretches = if variant.has_profile { stretches(program) } else { Vec::new() };
        let (offsets, mut fault_points) = (Offsets::new(program, stretches.len()), Vec::new());
        let outline = Outline {
            program,
            variant,
            offsets,
            stretches,
            called_from_other_phases: called_from_other_phases(program),
            writable: Writable::new(program),
            lookups: program.functions.iter().map(Lookups::new).collect(),
        };
        let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
        for (function, id) in ids.iter().enumerate() {
            context.func.signature = signatures[function].clone();
            let callees: Vec<_> = ids.iter().map(|id| module.declare_func_in_func(*id, &mut context.func)).collect();
            let builder = FunctionBuilder::new(&mut context.func, &mut scratch);
            translate(&outline, function, host, builder, &callees, &mut fault_points).finalize(module.target_config());
            module.define_function(*id, &mut context)?;
            module.clear_context(&mut context);
        }
        module.finalize_definitions()?;
        // SAFETY: the function was compiled with this signature and the host's calling convention.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(ids[0])) };
        let Outline { stretches, writable, lookups, .. } = outline;
        Ok(Native {
            entry,
            offsets,
            fault_points,
            stretches,
            writable,
            _lookups: lookups,
            module: Mutex::new(Some(module)),
        })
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
