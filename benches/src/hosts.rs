//! Generated hosts, kept on disk from one benchmark to the next.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use crate::workload::Host;

/// Hosts of a greater size take hundreds of megabytes, so only the latest is kept, and not for good.
const LARGEST_KEPT: u64 = 2_000_000;

pub(crate) struct Hosts {
    generator: PathBuf,
    folder: PathBuf,
    latest_huge: Option<(Host, NamedTempFile)>,
}

impl Hosts {
    pub(crate) fn new(generator: &Path, folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        Ok(Self {
            generator: generator.to_owned(),
            folder,
            latest_huge: None,
        })
    }

    /// The host's file, which is valid until another host is asked for.
    pub(crate) fn file(&mut self, host: Host) -> Result<PathBuf> {
        if host.size > LARGEST_KEPT && !host.is_number() {
            let latest = self
                .latest_huge
                .take()
                .filter(|(latest, _)| *latest == host);
            let file = latest.map_or_else(|| self.generate(host), |(_, file)| Ok(file))?;
            return Ok(self.latest_huge.insert((host, file)).1.path().to_owned());
        }
        let path = self
            .folder
            .join(format!("{}-{}.host", host.shape, host.size));
        if !path.exists() {
            self.generate(host)?.persist(&path)?;
        }
        Ok(path)
    }

    fn generate(&self, Host { shape, size }: Host) -> Result<NamedTempFile> {
        let file = NamedTempFile::new_in(&self.folder)?;
        let status = Command::new(&self.generator)
            .args(["generate", shape, &size.to_string()])
            .stdout(file.reopen()?)
            .status()
            .with_context(|| format!("cannot run {}", self.generator.display()))?;
        ensure!(
            status.success(),
            "`gp2-jit generate {shape} {size}` ended with {status}"
        );
        // Otherwise the kernel writes it back during a measurement.
        file.as_file().sync_all()?;
        Ok(file)
    }
}
