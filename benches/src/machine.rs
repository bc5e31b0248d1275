//! What the system tells of the machine and of this process.

use std::num::NonZero;
use std::{env, fs, thread};

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

pub(crate) fn describe() -> String {
    let processor = field("/proc/cpuinfo", "model name");
    let processor = processor.as_deref().unwrap_or(env::consts::ARCH);
    let memory = bytes("/proc/meminfo", "MemTotal")
        .map(|bytes| format!(", {:.0} GB", bytes / 1e9))
        .unwrap_or_default();
    format!(
        "{} cores of {processor}{memory}, {}",
        cores(),
        env::consts::OS
    )
}

fn bytes(path: &str, name: &str) -> Option<f64> {
    let kibibytes: f64 = field(path, name)?.strip_suffix(" kB")?.parse().ok()?;
    Some(kibibytes * 1024.0)
}

fn field(path: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    Some(
        fields
            .find(|(key, _)| key.trim() == name)?
            .1
            .trim()
            .to_owned(),
    )
}
