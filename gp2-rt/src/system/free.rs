//! How much memory each system has left for this process, where it can say.

pub(crate) use self::this::*;

#[cfg(target_os = "linux")]
mod this {
    use std::fs::read_to_string;
    use std::path::Path;

    /// What both the machine and the container have left.
    pub(crate) fn free_memory() -> Option<usize> {
        let on_machine = figure("/proc/meminfo", "MemAvailable:").map(|kib| kib << 10);
        on_machine.into_iter().chain(free_in_container()).min()
    }

    /// What `ulimit` leaves.
    pub(crate) fn free_address_space() -> Option<usize> {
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

    /// The number after `key` at the start of a line.
    fn figure(path: impl AsRef<Path>, key: &str) -> Option<usize> {
        let text = read_to_string(path).ok()?;
        let line = text.lines().find_map(|line| line.strip_prefix(key))?;
        line.split_whitespace().next()?.parse().ok()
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
}

#[cfg(not(target_os = "linux"))]
mod this {
    /// The figure that `memory_pressure` shows, which counts pages that can be dropped as free.
    #[cfg(target_vendor = "apple")]
    pub(crate) fn free_memory() -> Option<usize> {
        let read = |name: &std::ffi::CStr| {
            // A figure of 32 bits fills the low half.
            let (mut value, mut size) = (0_usize, size_of::<usize>());
            let (place, nothing) = ((&raw mut value).cast(), std::ptr::null_mut());
            // SAFETY: the name ends in a zero byte, and `place` has room for `size` bytes.
            let status = unsafe { libc::sysctlbyname(name.as_ptr(), place, &mut size, nothing, 0) };
            (status == 0).then_some(value)
        };
        let percent = read(c"kern.memorystatus_level").filter(|it| (1..=100).contains(it));
        Some(read(c"hw.memsize")? / 100 * percent.unwrap_or(100))
    }

    /// Windows refuses memory that its page file could not hold, touched or not.
    #[cfg(windows)]
    pub(crate) fn free_memory() -> Option<usize> {
        use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

        let mut status = MEMORYSTATUSEX {
            dwLength: size_of::<MEMORYSTATUSEX>() as u32,
            ..MEMORYSTATUSEX::default()
        };
        // SAFETY: `status` is a valid place for the answer, and says how large it is.
        let is_known = unsafe { GlobalMemoryStatusEx(&mut status) } != 0;
        let free = status.ullAvailPhys.min(status.ullAvailPageFile);
        usize::try_from(free).ok().filter(|_| is_known)
    }

    #[cfg(not(any(target_vendor = "apple", windows)))]
    pub(crate) fn free_memory() -> Option<usize> {
        None
    }

    pub(crate) fn free_address_space() -> Option<usize> {
        None
    }
}
