//! Judges results without trusting any implementation.
//!
//! A textbook algorithm works out from the host what each program must give. A result is compared
//! with that by fingerprint, because the AOT compiler renumbers nodes. Where a program has several
//! legal results, its choices are first checked on their own and then left out.

#[cfg(test)]
mod case;

use anyhow::{Error, Result, bail, ensure};

use crate::graph::{Fingerprint, Graph};
use crate::program::{Program, Reference};
#[cfg(test)]
pub(crate) use case::Case;

#[derive(Clone, Copy)]
pub(crate) struct Expected {
    program: Program,
    /// `None` if the program must fail.
    result: Option<Fingerprint>,
    /// Nodes and edges in the host or the result, whichever has more.
    pub(crate) items: usize,
}

impl Expected {
    pub(crate) fn of(program: Program, host: Graph) -> Result<Self> {
        let host_items = host.items();
        let result = match program.reference {
            Reference::Computes(compute) => Some(compute(host)?),
            Reference::Recognises(recognise) => recognise(host),
        };
        Ok(Self {
            program,
            result: result.as_ref().map(Graph::fingerprint),
            items: host_items.max(result.as_ref().map_or(0, Graph::items)),
        })
    }

    /// Says what is wrong with `output`, if anything.
    pub(crate) fn judge(&self, output: &[u8]) -> Result<()> {
        let has_failed = output.starts_with(b"No output graph");
        let expected = match (self.result, has_failed) {
            (None, true) => return Ok(()),
            (None, false) => bail!("the program should have failed"),
            (Some(_), true) => bail!("the program should have given a graph"),
            (Some(expected), false) => expected,
        };
        let mut graph = str::from_utf8(output)?.parse().map_err(Error::msg)?;
        (self.program.remove_choices)(&mut graph)?;
        let found = graph.fingerprint();
        ensure!(found == expected, "expected {expected}, found {found}");
        Ok(())
    }
}

#[cfg(test)]
mod tests;
