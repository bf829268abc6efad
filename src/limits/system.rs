//! How much memory the process has and may have, as Linux tells it. Elsewhere nothing is known.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// A cgroup's limit takes several files to read, so it is kept for this long.
const CGROUP_LIFETIME: Duration = Duration::from_millis(100);

/// The first version of cgroups writes "no limit" as a number above this.
const NO_LIMIT: u64 = 1 << 60;

/// Bytes, in each of the measures that the system can limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Memory {
    pub address_space: usize,
    /// The private, writable part of the address space.
    pub data: usize,
    pub resident: usize,
}

/// What the process has now.
pub(super) fn usage() -> Option<Memory> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let (mut buffer, page) = ([0; 256], *PAGE_SIZE);
    let text = read_short("/proc/self/statm", &mut buffer)?;
    let field = |at| text.split(' ').nth(at)?.parse::<usize>().ok()?.checked_mul(page);
    Some(Memory { address_space: field(0)?, resident: field(1)?, data: field(5)? })
}

/// What the process may have at most, with `usize::MAX` for no limit.
pub(super) fn ceilings(usage: Memory) -> Memory {
    let mut buffer = [0; 2048];
    let text = read_short("/proc/self/limits", &mut buffer).unwrap_or_default();
    let soft_limit = |name| number_after(text, name).unwrap_or(usize::MAX);
    Memory {
        address_space: soft_limit("Max address space "),
        data: soft_limit("Max data size "),
        resident: cgroup_ceiling(usage.resident),
    }
}

/// Reads a file of `/proc` with one system call, and without allocating.
fn read_short<'a>(path: &str, buffer: &'a mut [u8]) -> Option<&'a str> {
    let len = File::open(path).ok()?.read(buffer).ok()?;
    str::from_utf8(&buffer[..len]).ok()
}

/// The number that follows `name` at the start of a line.
fn number_after(text: &str, name: &str) -> Option<usize> {
    let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// From the pairs of key and value that the kernel gave the process at its start.
static PAGE_SIZE: LazyLock<usize> = LazyLock::new(|| {
    const AT_PAGESZ: usize = 6;
    let bytes = fs::read("/proc/self/auxv").unwrap_or_default();
    let words: Vec<usize> = bytes.as_chunks().0.iter().copied().map(usize::from_ne_bytes).collect();
    words.chunks_exact(2).find(|pair| pair[0] == AT_PAGESZ).map_or(4096, |pair| pair[1])
});

/// The resident size at which this process would fill one of its cgroups.
fn cgroup_ceiling(resident: usize) -> usize {
    thread_local! {
        static LAST: Cell<Option<(Instant, usize)>> = const { Cell::new(None) };
    }
    if let Some((time, ceiling)) = LAST.get()
        && time.elapsed() < CGROUP_LIFETIME
    {
        return ceiling;
    }
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let room = cgroup_room(Path::new("/sys/fs/cgroup"), &groups);
    let ceiling = room.map_or(usize::MAX, |room| room.saturating_add(resident));
    LAST.set(Some((Instant::now(), ceiling)));
    ceiling
}

/// The least that one of the listed groups, or a group above it, has left. Cached files do not
/// count as used, since the system drops them when it has to.
fn cgroup_room(mount: &Path, groups: &str) -> Option<usize> {
    let room_in_hierarchy = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limit_file, used_key) = if controllers.is_empty() {
            (mount.to_owned(), "memory.max", "anon ")
        } else if controllers.split(',').any(|name| name == "memory") {
            (mount.join("memory"), "memory.limit_in_bytes", "total_rss ")
        } else {
            return None;
        };
        let room_in_group = |group: &Path| {
            let read = |file| fs::read_to_string(root.join(group).join(file)).ok();
            let limit = number_after(&read(limit_file)?, "").filter(|&n| (n as u64) < NO_LIMIT)?;
            Some(limit.saturating_sub(number_after(&read("memory.stat")?, used_key)?))
        };
        // A container sees its own group at the root, whatever the path says.
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room_in_group).min()
    };
    groups.lines().filter_map(room_in_hierarchy).min()
}

#[test]
fn the_tightest_cgroup_counts_in_either_version() {
    let mount = std::env::temp_dir().join(format!("lazyasp-cgroups-{}", std::process::id()));
    for (group, file, limit, stat) in [
        ("a", "memory.max", "1000\n", "anon_thp 5\nanon 700\nfile 250\n"),
        ("a/b", "memory.max", "900\n", "anon 100\n"),
        ("c", "memory.max", "max\n", "anon 100\n"),
        ("memory", "memory.limit_in_bytes", "9223372036854771712\n", "total_rss 1\n"),
        ("memory/d", "memory.limit_in_bytes", "500\n", "rss 1\ntotal_rss 100\n"),
    ] {
        fs::create_dir_all(mount.join(group)).unwrap();
        fs::write(mount.join(group).join(file), limit).unwrap();
        fs::write(mount.join(group).join("memory.stat"), stat).unwrap();
    }
    let rooms = ["0::/a/b", "0::/c", "4:memory:/d/e\n3:cpu:/a\n0::/", "4:memory:/"]
        .map(|groups| cgroup_room(&mount, groups));
    fs::remove_dir_all(&mount).unwrap();
    assert_eq!(rooms, [Some(300), None, Some(400), None]);
}
