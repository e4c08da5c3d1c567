//! How much memory there is, where the system tells. The standard library does the same for cores.

use std::fs;
use std::path::Path;

/// The files that hold a control group's limit, in version 2 and version 1.
const LIMIT_FILES: [(&str, &str); 2] =
    [("sys/fs/cgroup", "memory.max"), ("sys/fs/cgroup/memory", "memory.limit_in_bytes")];

/// What threads may take between them without being asked: half of the machine or the container.
pub(crate) fn memory_budget() -> u64 {
    memory(Path::new("/")).map_or(u64::MAX, |bytes| bytes / 2)
}

fn memory(root: &Path) -> Option<u64> {
    let read = |path: &Path| fs::read_to_string(root.join(path)).unwrap_or_default();
    let installed = read("proc/meminfo".as_ref()).lines().find_map(|line| {
        line.strip_prefix("MemTotal:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()?.checked_mul(1 << 10)
    });
    let memberships = read("proc/self/cgroup".as_ref());
    let groups = memberships.lines().filter_map(|line| match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "" | "memory", group] => Some(Path::new(group.trim_start_matches('/'))),
        _ => None,
    });
    let files = groups
        .flat_map(Path::ancestors)
        .flat_map(|group| LIMIT_FILES.map(|(mount, file)| Path::new(mount).join(group).join(file)));
    files.filter_map(|file| read(&file).trim().parse().ok()).chain(installed).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_of_the_machine_and_the_enclosing_groups_counts() {
        let root = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| {
            fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
            fs::write(root.path().join(path), text).unwrap();
            memory(root.path())
        };
        assert_eq!(write("proc/self/cgroup", "4:memory:/old\n0::/pod/job\n"), None);
        assert_eq!(write("proc/meminfo", "MemTotal:     8000 kB\n"), Some(8_192_000));
        assert_eq!(write("sys/fs/cgroup/pod/job/memory.max", "max\n"), Some(8_192_000));
        assert_eq!(write("sys/fs/cgroup/pod/memory.max", "5000\n"), Some(5000));
        assert_eq!(write("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000\n"), Some(3000));
    }
}
