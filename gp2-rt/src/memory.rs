//! How much memory the system will let this process use.

use std::fs::read_to_string;
use std::path::Path;

/// A use of memory that is not worth asking the system about.
pub const NEGLIGIBLE: usize = 4 << 20;

/// How many more bytes a graph may use: three quarters of what the machine and the container have
/// left, since a hash table that doubles is counted only afterwards.
pub fn available() -> usize {
    let limits = [free_on_machine(), free_in_container(), free_address_space()];
    limits.into_iter().flatten().min().unwrap_or(usize::MAX) / 4 * 3
}

/// How many of so many threads to use. Each takes address space for its stack and for a heap of its
/// own, and under `ulimit -v` most of that must be left to the work.
pub fn affordable_threads(wanted: usize) -> usize {
    const FOR_EACH: usize = 256 << 20;
    free_address_space().map_or(wanted, |room| wanted.min(1 + room / FOR_EACH))
}

/// How many threads keep all cores busy, as far as they can be afforded.
pub fn threads_for_cores() -> usize {
    affordable_threads(std::thread::available_parallelism().map_or(1, usize::from))
}

/// The number after `key` at the start of a line.
fn figure(path: impl AsRef<Path>, key: &str) -> Option<usize> {
    let text = read_to_string(path).ok()?;
    let line = text.lines().find_map(|line| line.strip_prefix(key))?;
    line.split_whitespace().next()?.parse().ok()
}

fn free_on_machine() -> Option<usize> {
    let physical = || {
        // SAFETY: `sysconf` only reads settings.
        let [pages, size] =
            [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
        usize::try_from(pages)
            .ok()?
            .checked_mul(usize::try_from(size).ok()?)
    };
    figure("/proc/meminfo", "MemAvailable:")
        .map(|kib| kib << 10)
        .or_else(physical)
}

fn free_in_container() -> Option<usize> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    free_in_groups(&groups, Path::new("/sys/fs/cgroup"))
}

/// The least room in any control group that holds us. Cached files can be dropped, so only
/// anonymous and shared memory count as used. Beyond `memory.high` a group is all but stopped.
fn free_in_groups(groups: &str, mount: &Path) -> Option<usize> {
    let room = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limits, uses) = match controllers {
            "" => (
                mount.to_owned(),
                &["memory.max", "memory.high"][..],
                ["anon ", "shmem "],
            ),
            "memory" => (
                mount.join("memory"),
                &["memory.limit_in_bytes"][..],
                ["total_rss ", "total_shmem "],
            ),
            _ => return None,
        };
        let room_in = |group: &Path| {
            let folder = root.join(group);
            let limit = limits
                .iter()
                .filter_map(|it| figure(folder.join(it), ""))
                .min()?;
            let used = uses
                .iter()
                .filter_map(|it| figure(folder.join("memory.stat"), it));
            Some(limit.saturating_sub(used.sum()))
        };
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .filter_map(room_in)
            .min()
    };
    groups.lines().filter_map(room).min()
}

fn free_address_space() -> Option<usize> {
    let room = |resource, used: &str| {
        let mut limit = libc::rlimit {
            rlim_cur: libc::RLIM_INFINITY,
            rlim_max: 0,
        };
        // SAFETY: `limit` is a valid place for the answer. On failure it is left alone.
        unsafe { libc::getrlimit(resource, &raw mut limit) };
        (limit.rlim_cur != libc::RLIM_INFINITY).then(|| {
            let used = figure("/proc/self/status", used).unwrap_or(0) << 10;
            usize::try_from(limit.rlim_cur)
                .unwrap_or(usize::MAX)
                .saturating_sub(used)
        })
    };
    let limits = [
        room(libc::RLIMIT_AS, "VmSize:"),
        room(libc::RLIMIT_DATA, "VmData:"),
    ];
    limits.into_iter().flatten().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_enclosing_group_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("a/memory.max", "1000\n"),
            ("a/memory.stat", "anon 300\nfile 500\n"),
            ("a/b/memory.max", "max\n"),
            ("c/memory.max", "1000\n"),
            ("c/memory.high", "800\n"),
            ("c/memory.stat", "anon 300\nfile 500\nshmem 200\n"),
            ("memory/memory.limit_in_bytes", "500\n"),
            ("memory/memory.stat", "rss 1\ntotal_rss 100\n"),
        ] {
            let path = mount.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(free_in_groups("0::/a/b\n", mount.path()), Some(700));
        assert_eq!(
            free_in_groups("4:memory:/hidden\n3:cpu:/a\n", mount.path()),
            Some(400)
        );
        assert_eq!(free_in_groups("0::/c\n", mount.path()), Some(300));
        assert_eq!(free_in_groups("0::/\n", mount.path()), None);
    }
}
