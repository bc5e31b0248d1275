//! The server as a client sees it.

mod client;
mod conversation;
mod features;
