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

pub(crate) fn build_release(package: &str, binary: &str) -> Result<PathBuf> {
    let status = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
        .args([
            "build",
            "--release",
            "--package",
            package,
            "--bin",
            binary,
            "--target-dir",
        ])
        .arg(target_folder())
        .current_dir(root())
        .status()
        .context("cannot run cargo")?;
    ensure!(status.success(), "cannot build {binary}");
    Ok(target_folder().join("release").join(binary))
}
