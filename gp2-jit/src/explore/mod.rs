//! Lists every result of a program, by a breadth-first search of its states.
//!
//! A *state* is a place in the program, the calls and checkpoints that are open there, and a graph.
//! Graphs count up to isomorphism, and so do those that checkpoints have saved.
//!
//! | Module | Its job |
//! |---|---|
//! | [`control`] | Follows the commands from one choice to the next |
//! | [`expander`] | Applies a call's rules to one graph, in every way |
//! | [`space`], [`graphs`] | Hold the states, and each graph in the [`codec`]'s few bytes |
//! | [`recorder`] | Enters what each call leads to, in the order of the states |
//! | [`workers`] | Spreads the calls over the cores, and keeps that order |
//! | [`replay`] | Makes a trace of the way to a state |
//! | [`survey`] | Searches many small hosts with one store of states, for a test |

mod codec;
mod control;
mod expander;
mod exploration;
mod graphs;
mod legend;
mod lineage;
mod orbits;
mod origin;
mod picture;
mod prospects;
mod recorder;
mod replay;
mod space;
mod state;
mod survey;
mod workers;

pub use self::exploration::Exploration;
pub use self::replay::Goal;
pub(crate) use self::survey::{Overview, Reach, Survey};
