//! Where things are in the checkout, and building the binaries under test.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub(crate) fn root() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.parent().unwrap_or(package)
}

/// Cargo's target folder, found from this program's own place in `target/PROFILE/`.
fn target_folder() -> PathBuf {
    let program = env::current_exe().unwrap_or_default();
    let folder = program.ancestors().nth(2);
    folder.map_or_else(|| root().join("target"), Path::to_owned)
}

/// Holds cached hosts, scratch folders and the default report.
pub(crate) fn bench_folder() -> PathBuf {
    target_folder().join("bench")
}

pub(crate) fn release_folder() -> PathBuf {
    target_folder().join("release")
}

/// The command that builds a package into that folder.
pub(crate) fn cargo_release(package: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo
        .args(["build", "--release", "--package", package, "--target-dir"])
        .arg(target_folder())
        .current_dir(root());
    cargo
}

pub(crate) fn build_release(package: &str, binary: &str) -> Result<PathBuf> {
    let status = cargo_release(package).args(["--bin", binary]).status();
    let status = status.context("cannot run cargo")?;
    ensure!(status.success(), "cannot build {binary}");
    Ok(release_folder().join(binary))
}
