//! gp2-jit beside the other implementations, as several sections report it.

pub(crate) mod earlier;
mod runs;
pub(crate) mod tables;

pub(crate) use runs::Comparison;
