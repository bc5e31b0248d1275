//! A GP 2 program, and what the benchmark knows of its results.

use std::path::PathBuf;

use anyhow::Result;

use crate::graph::Graph;
use crate::workspace;

/// Works out a program's result from its host.
#[derive(Clone, Copy)]
pub(crate) enum Reference {
    Computes(fn(Graph) -> Result<Graph>),
    /// `None` is the program's failure.
    Recognises(fn(Graph) -> Option<Graph>),
}

/// How the job grows with the size that names its host.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    Linear,
    Quadratic,
    PowerOfThree,
}

#[derive(Clone, Copy)]
pub(crate) struct Program {
    pub(crate) name: &'static str,
    folder: &'static str,
    pub(crate) reference: Reference,
    /// Checks what the program is free to choose, and brings it to the form that `reference` gives.
    pub(crate) remove_choices: fn(&mut Graph) -> Result<()>,
    pub(crate) order: Order,
    pub(crate) is_probabilistic: bool,
    /// The job of `gp2-by-hand` that gives the same result.
    pub(crate) baseline: Option<&'static str>,
}

impl Program {
    pub(crate) const fn example(name: &'static str, reference: Reference) -> Self {
        Self {
            name,
            folder: "examples",
            reference,
            remove_choices: |_| Ok(()),
            order: Order::Linear,
            is_probabilistic: false,
            baseline: None,
        }
    }

    /// One of the benchmark's own programs.
    pub(crate) const fn own(name: &'static str, compute: fn(Graph) -> Result<Graph>) -> Self {
        Self::example(name, Reference::Computes(compute)).in_folder("benches/programs")
    }

    /// `folder` is a path from the root of the workspace.
    pub(crate) const fn in_folder(mut self, folder: &'static str) -> Self {
        self.folder = folder;
        self
    }

    pub(crate) const fn with_choices(mut self, remove: fn(&mut Graph) -> Result<()>) -> Self {
        self.remove_choices = remove;
        self
    }

    pub(crate) const fn probabilistic(mut self) -> Self {
        self.is_probabilistic = true;
        self
    }

    pub(crate) const fn with_order(mut self, order: Order) -> Self {
        self.order = order;
        self
    }

    pub(crate) const fn with_baseline(self) -> Self {
        self.with_baseline_named(self.name)
    }

    pub(crate) const fn with_baseline_named(mut self, job: &'static str) -> Self {
        self.baseline = Some(job);
        self
    }

    pub(crate) fn path(self) -> PathBuf {
        let folder = workspace::root().join(self.folder);
        folder.join(self.name).with_extension("gp2")
    }
}
