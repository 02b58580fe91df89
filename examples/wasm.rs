//! The library in WebAssembly, behind a plain C interface. `docs/architecture.md` says how to build it.
//!
//! The host asks for a [`buffer`], writes a program's text into it, and calls [`run`], [`count`] or [`verify`]. The
//! buffer then holds the answer, or `error: ` and the cause.

use std::cell::RefCell;

use lockstep::{Compiler, Error, Job, Program};

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
}

/// Gives the buffer this length, and tells where it lies.
#[unsafe(no_mangle)]
pub extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Runs on a random input of size `n`. Like the next two, it gives the length of its answer.
#[unsafe(no_mangle)]
pub extern "C" fn run(n: u64) -> usize {
    answer(|program| {
        let run = program.run(&Job::new().generate("uniform", n))?;
        Ok(format!("{} steps, {} work, {:?}", run.counts().steps, run.counts().work, run.reference()))
    })
}

/// Counts the steps at size `n` without data.
#[unsafe(no_mangle)]
pub extern "C" fn count(n: u64) -> usize {
    answer(|program| Ok(format!("{} steps", program.count(n)?)))
}

/// Judges the program's claims.
#[unsafe(no_mangle)]
pub extern "C" fn verify() -> usize {
    answer(|program| {
        let judged = program.verify(&[], 0)?;
        Ok(judged.iter().map(|judged| format!("{}: {:?}\n", judged.claim(), judged.verdict())).collect())
    })
}

fn answer(work: impl FnOnce(&Program) -> Result<String, Error>) -> usize {
    let compiled = Compiler::new().compile("program.lks", &String::from_utf8_lossy(&BUFFER.take()));
    let text = compiled.and_then(|program| work(&program)).unwrap_or_else(|error| format!("error: {error}"));
    let length = text.len();
    BUFFER.set(text.into_bytes());
    length
}
