//! Another wording of a workload's program, which must give a legal result of the original.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use anyhow::{Context, Result};
use gp2_reword::{Way, reword, ways_of};

use crate::program::Program;

/// With this seed a way is used in both of the first two places where it fits.
const SEED_OF_ONE_WAY: u64 = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Rewording {
    /// In the few ways that the seed picks.
    Seeded(u64),
    Only(Way),
}

impl Rewording {
    pub(crate) fn ways(self) -> Vec<Way> {
        match self {
            Self::Seeded(seed) => ways_of(seed),
            Self::Only(way) => vec![way],
        }
    }

    pub(crate) fn text(self, program: Program) -> Result<String> {
        let seed = match self {
            Self::Seeded(seed) => seed,
            Self::Only(_) => SEED_OF_ONE_WAY,
        };
        let original = fs::read_to_string(program.path())?;
        Ok(reword(&original, seed, &self.ways())?)
    }

    /// Whether it finds anything to reword.
    pub(crate) fn fits(self, program: Program) -> Result<bool> {
        let original = fs::read_to_string(program.path())?;
        Ok(self.text(program)? != reword(&original, SEED_OF_ONE_WAY, &[])?)
    }

    /// Writes the new wording to a file in `folder`, where it stays to be looked into.
    pub(crate) fn save(self, program: Program, folder: &Path) -> Result<PathBuf> {
        let path = folder.join(format!("{}-{self}.gp2", program.name));
        let text = self
            .text(program)
            .with_context(|| format!("cannot reword {}", program.name))?;
        fs::create_dir_all(folder)?;
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }
}

impl fmt::Display for Rewording {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Seeded(seed) => seed.fmt(f),
            Self::Only(way) => way.fmt(f),
        }
    }
}
