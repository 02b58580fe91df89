//! The playground's core: Lockstep in WebAssembly, behind one JSON call. `page/types.d.ts` has the shapes of its messages.
//!
//! The host asks for a [`buffer`], writes a request into it and calls [`call`]. The buffer then holds the reply, which is
//! `{"error": ...}` if the request could not be met. A request is JSON, which a zero byte and a file's bytes may follow.
#![cfg(target_arch = "wasm32")]

mod editing;
mod host;
mod job;
mod running;
mod verifying;

use std::cell::RefCell;

use lockstep::internals::{Error, decode};
use serde::Deserialize;
use serde_json::{Value, json};

use job::Job;

#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
enum Request {
    Catalog,
    Decode { name: String },
    Check { job: Job },
    Hover { job: Job, offset: usize },
    Complete { job: Job, offset: usize },
    Run { job: Job, profile: bool },
    Count { job: Job },
    View { job: Job, fault: Option<u64> },
    Verify { job: Job, full: bool },
}

thread_local!(static BUFFER: RefCell<Vec<u8>> = RefCell::default());

/// Gives the buffer this length, and tells where it lies.
#[unsafe(no_mangle)]
pub extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer by its reply, and gives that one's length.
#[unsafe(no_mangle)]
pub extern "C" fn call() -> usize {
    std::panic::set_hook(Box::new(|panic| host::tell(json!({ "panic": panic.to_string() }))));
    let reply = reply(&BUFFER.take()).unwrap_or_else(|error| json!({ "error": error.to_string() })).to_string();
    let length = reply.len();
    BUFFER.set(reply.into_bytes());
    length
}

fn reply(message: &[u8]) -> Result<Value, Error> {
    let (request, file) = message.split_at(message.iter().position(|byte| *byte == 0).unwrap_or(message.len()));
    match serde_json::from_slice(request).map_err(|why| Error::usage(format!("cannot read the request: {why}")))? {
        Request::Catalog => editing::catalog(),
        Request::Decode { name } => {
            Ok(json!({ "text": decode(file.get(1..).unwrap_or_default()).map_err(|why| why.in_file(name))? }))
        }
        Request::Check { job } => Ok(editing::check(&job)),
        Request::Hover { job, offset } => Ok(editing::hover(&job, offset)),
        Request::Complete { job, offset } => Ok(editing::completions(&job, offset)),
        Request::Run { job, profile } => running::run(&job, profile),
        Request::Count { job } => running::count(&job),
        Request::View { job, fault } => running::view(&job, fault),
        Request::Verify { job, full } => verifying::verify(&job, full),
    }
}
