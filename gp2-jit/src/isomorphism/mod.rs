//! Graphs up to isomorphism.
//!
//! A host becomes a [`coloured`] graph, with the help of a [`palette`], and that is renumbered into
//! its [`canonical`] form. Two graphs are isomorphic exactly if their forms are equal.

mod arcs;
pub(crate) mod canonical;
pub(crate) mod coloured;
mod compare;
mod components;
mod difference;
mod hashing;
pub(crate) mod palette;
mod partition;
pub(crate) mod search;
pub(crate) mod sets;
pub(crate) mod skeleton;
pub(crate) mod symmetry;

pub use self::difference::Difference;
