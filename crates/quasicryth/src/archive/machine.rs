//! How much memory the machine or its container has. The standard library tells only the number of cores.

use std::fs;
use std::path::Path;

/// For each version of control groups, its mount point and the files that limit memory. Beyond `memory.high`
/// a process is not killed, but is throttled severely.
const VERSION_1: (&str, &[&str]) = ("sys/fs/cgroup/memory", &["memory.limit_in_bytes"]);
const VERSION_2: (&str, &[&str]) = ("sys/fs/cgroup", &["memory.max", "memory.high"]);

/// The bytes of memory of the machine, or of this process's container if that has less. `None` except on
/// Linux.
#[doc(hidden)]
pub fn available_memory() -> Option<u64> {
    memory(Path::new("/"))
}

/// The memory that all threads together may take when the caller has not set their number: half of the memory
/// of the machine or the container.
pub(crate) fn memory_budget() -> u64 {
    available_memory().map_or(u64::MAX, |bytes| bytes / 2)
}

fn memory(root: &Path) -> Option<u64> {
    let read = |path: &Path| fs::read_to_string(root.join(path)).unwrap_or_default();
    let installed =
        field(&read("proc/meminfo".as_ref()), "MemTotal:").and_then(|kib| kib.checked_mul(1 << 10));
    let memberships = read("proc/self/cgroup".as_ref());
    let mut limits: Vec<u64> = installed.into_iter().collect();
    for ((mount, files), controller) in [(VERSION_1, "memory"), (VERSION_2, "")] {
        // A container often has its own group at the top of the mount, whatever its path is said to be.
        for folder in group(&memberships, controller).ancestors().map(|group| Path::new(mount).join(group)) {
            limits
                .extend(files.iter().filter_map(|file| read(&folder.join(file)).trim().parse::<u64>().ok()));
            // In version 1 this includes the enclosing groups that a container cannot see.
            limits.extend(field(&read(&folder.join("memory.stat")), "hierarchical_memory_limit "));
        }
    }
    limits.into_iter().min()
}

/// The number after `name` at the start of a line.
fn field(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok())
}

/// This process's group for a `controller`, whose name is empty in version 2. It is the root group if none is
/// listed, or if the listed group lies outside the namespace.
fn group<'text>(memberships: &'text str, controller: &str) -> &'text Path {
    let listed = memberships.lines().find_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        controllers.split(',').any(|name| name == controller).then_some(group)
    });
    Path::new(listed.filter(|group| !group.starts_with("/..")).unwrap_or_default().trim_start_matches('/'))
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
        assert_eq!(write("proc/self/cgroup", "4:cpu,memory:/old\n0::/pod/job\n"), None);
        assert_eq!(write("proc/meminfo", "MemTotal:     8000 kB\n"), Some(8_192_000));
        assert_eq!(write("sys/fs/cgroup/pod/job/memory.max", "max\n"), Some(8_192_000));
        assert_eq!(write("sys/fs/cgroup/pod/memory.max", "5000\n"), Some(5000));
        assert_eq!(write("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000\n"), Some(3000));
        assert_eq!(write("sys/fs/cgroup/pod/job/memory.high", "2500\n"), Some(2500));
        assert_eq!(
            write("sys/fs/cgroup/memory/old/memory.stat", "rss 1\nhierarchical_memory_limit 2000\n"),
            Some(2000)
        );
        assert_eq!(write("sys/fs/cgroup/old/memory.max", "1\n"), Some(2000));
        fs::remove_dir_all(root.path().join("proc")).unwrap();
        assert_eq!(memory(root.path()), Some(3000));
    }
}
