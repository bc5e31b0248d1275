//! gp2-jit as a WebAssembly module. The page's side of it is `../src/engine.ts`.
//!
//! The host calls [`reserve`], fills that memory with a request in JSON and then perhaps a file, and
//! calls [`serve`]. The answer goes to its function `reply`.

#![cfg(target_family = "wasm")]

mod check;
mod files;
mod job;
mod view;

use std::cell::RefCell;
use std::panic;

use gp2_jit::Error;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::job::{Goal, Job};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    fn reply(text: *const u8, length: usize);
}

thread_local! {
    static INPUT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// `../src/protocol.ts` says what each is answered with.
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Request {
    CheckProgram { text: String },
    CheckHost { text: String },
    Format { text: String },
    Open { name: String },
    Save { text: String, format: String },
    Prepare { text: String, reflects: bool },
    Run { job: Job },
    Trace { job: Job },
    Why { job: Job, rule: String },
    Explore { job: Job },
    TraceOf { job: Job, goal: Goal },
}

/// Makes room for the input, and gives its address, or null if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(bytes: usize) -> *mut u8 {
    INPUT.with_borrow_mut(|input| {
        input.clear();
        if input.try_reserve_exact(bytes).is_err() {
            return std::ptr::null_mut();
        }
        input.resize(bytes, 0);
        input.as_mut_ptr()
    })
}

/// Answers the request in the first bytes of the input.
#[unsafe(no_mangle)]
pub extern "C" fn serve(request_bytes: usize) {
    // A panic ends in a trap, after which the host throws the module away.
    panic::set_hook(Box::new(|panic| {
        send(&json!({ "error": format!("gp2-jit has a fault of its own: {panic}") }));
    }));
    let input = INPUT.take();
    let (request, file) = input.split_at(request_bytes);
    let request = serde_json::from_slice(request).map_err(|it| Error::Usage(it.to_string()));
    send(&match request.and_then(|request| answer(request, file)) {
        Ok(answer) => json!({ "answer": answer }),
        Err(error) => json!({ "error": error.render(false) }),
    });
}

fn answer(request: Request, file: &[u8]) -> Result<Value, Error> {
    match request {
        Request::CheckProgram { text } => Ok(check::program(&text)),
        Request::CheckHost { text } => Ok(check::host(&text)),
        Request::Format { text } => Ok(view::program_source(&text).formatted()?.into()),
        Request::Open { name } => files::open(&name, file),
        Request::Save { text, format } => Ok(files::save(&text, &format)?.into()),
        Request::Prepare { text, reflects } => job::prepare(&text, reflects),
        Request::Run { job } => job.run(),
        Request::Trace { job } => job.trace(),
        Request::Why { job, rule } => job.why(&rule),
        Request::Explore { job } => job.explore(),
        Request::TraceOf { job, goal } => job.trace_of(goal),
    }
}

fn send(message: &Value) {
    let text = message.to_string();
    // SAFETY: the host only copies these bytes, before it returns.
    unsafe { reply(text.as_ptr(), text.len()) };
}
