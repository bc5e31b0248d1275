//! Graphs up to isomorphism.
//!
//! A host becomes a [`coloured`] graph, with the help of a [`palette`], and that is renumbered into
//! its [`canonical`] form. Two graphs are isomorphic exactly if their forms are equal.

mod arcs;
pub mod canonical;
pub mod classes;
pub mod coloured;
mod compare;
mod components;
mod difference;
mod hashing;
pub mod palette;
mod partition;
pub mod search;
pub mod sets;
pub mod skeleton;
pub mod symmetry;

pub use self::compare::difference;
pub use self::difference::Difference;
