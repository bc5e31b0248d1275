//! Generated hosts, kept on disk from one benchmark to the next.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Error, Result, ensure};
use tempfile::NamedTempFile;

use crate::graph::{Graph, List, Mark};
use crate::workload::Host;

/// Hosts of a greater size take hundreds of megabytes, so only the latest is kept, and not for good.
const LARGEST_KEPT: usize = 2_000_000;

/// What programs often use for infinity.
const SPARE_LABEL: i64 = 10i64.pow(18);

pub(crate) fn read(path: &Path) -> Result<Graph> {
    fs::read_to_string(path)?.parse().map_err(Error::msg)
}

pub(crate) struct Hosts {
    generator: PathBuf,
    folder: PathBuf,
    latest_huge: Option<(PathBuf, NamedTempFile)>,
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
        let name = format!("{}-{}.host", host.family(), host.size);
        let path = self.folder.join(name);
        if host.size > LARGEST_KEPT && !host.is_number() && host.build.is_none() {
            let latest = self
                .latest_huge
                .take()
                .filter(|(latest, _)| *latest == path);
            let file = latest.map_or_else(|| self.generate(host), |(_, file)| Ok(file))?;
            return Ok(self.latest_huge.insert((path, file)).1.path().to_owned());
        }
        if !path.exists() {
            self.generate(host)?.persist(&path)?;
        }
        Ok(path)
    }

    fn generate(&self, host: Host) -> Result<NamedTempFile> {
        let mut file = NamedTempFile::new_in(&self.folder)?;
        match host.build {
            Some(build) => file.write_all(format!("{:#}", build(host.size)).as_bytes())?,
            None => self.ask_generator(host, &file)?,
        }
        if host.has_spare_node {
            let mut graph = read(file.path())?;
            graph.add_node(List::number(SPARE_LABEL).marked(Mark::Green));
            fs::write(&file, format!("{graph:#}"))?;
        }
        // Otherwise the kernel writes it back during a measurement.
        file.as_file().sync_all()?;
        Ok(file)
    }

    fn ask_generator(&self, Host { shape, size, .. }: Host, file: &NamedTempFile) -> Result<()> {
        let status = Command::new(&self.generator)
            .args(["generate", shape, &size.to_string()])
            .stdout(file.reopen()?)
            .status()
            .with_context(|| format!("cannot run {}", self.generator.display()))?;
        ensure!(
            status.success(),
            "`gp2-jit generate {shape} {size}` ended with {status}"
        );
        Ok(())
    }
}
