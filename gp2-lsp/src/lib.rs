//! A server of the Language Server Protocol for GP 2 programs and host graphs.
//!
//! ```no_run
//! gp2_lsp::serve(std::io::stdin(), std::io::stdout())?;
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! A GP 2 program is one file, so each document is analysed by itself, and anew after each change.
//! What is known of the language lives in `gp2-syntax`. This crate puts it in the protocol's terms.

#![forbid(unsafe_code)]

mod call;
mod client;
mod document;
mod features;
mod markup;
mod server;
mod text;

pub use server::serve;
