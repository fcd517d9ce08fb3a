//! The memory that a model may take.

use std::fs;

use crate::Limits;

/// What a machine is taken to have where it does not tell.
const ASSUMED_BYTES: u64 = 16 << 30;

impl Limits {
    /// The bytes against which a model's estimated size is held before it is built: the memory
    /// limit, or the machine's or container's memory if that is less.
    pub fn available_memory(&self) -> u64 {
        let read = |path| fs::read_to_string(path).ok();
        let machine = read("/proc/meminfo").and_then(|text| total_memory(&text));
        let container = read("/sys/fs/cgroup/memory.max").and_then(|text| text.trim().parse().ok());
        let known = [self.memory, machine, container].into_iter().flatten();
        known.min().unwrap_or(ASSUMED_BYTES)
    }
}

fn total_memory(meminfo: &str) -> Option<u64> {
    let line = meminfo
        .lines()
        .find_map(|line| line.strip_prefix("MemTotal:"))?;
    let kibibytes: u64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024)
}
