//! The server as a client sees it.

mod capabilities;
mod client;
mod conversation;
mod features;
mod large;
