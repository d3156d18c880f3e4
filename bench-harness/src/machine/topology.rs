//! Physical cores, caches and NUMA nodes, as Linux lists them under `/sys`.

use std::collections::BTreeSet;
use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::pinning::allowed_cpus;

pub(super) const CPU_FOLDER: &str = "/sys/devices/system/cpu";

/// Of the hardware threads that the harness may use.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Topology {
    physical_cores: usize,
    /// More than 1 with simultaneous multithreading (SMT).
    threads_per_core: usize,
    numa_nodes: usize,
    caches: Vec<Cache>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Cache {
    level: u32,
    bytes: u64,
    /// How many hardware threads use one such cache.
    shared_by: usize,
}

/// Where one hardware thread lies. The order of the fields is the order in which threads are given out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct HardwareThread {
    /// Its place among the allowed threads of its core.
    sibling: usize,
    node: usize,
    /// The lowest number of any thread of its core.
    core: usize,
    pub(super) cpu: usize,
}

fn read(path: PathBuf) -> Option<String> {
    Some(fs::read_to_string(path).ok()?.trim().to_owned())
}

/// The numbers of a list such as `0-3,8`.
fn cpu_list(text: &str) -> Vec<usize> {
    let range = |item: &str| {
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        Some(first.parse::<usize>().ok()?..=last.parse().ok()?)
    };
    text.split(',').filter_map(range).flatten().collect()
}

/// Each physical core's first thread, node by node, and only then their siblings.
pub(super) fn hardware_threads(cpu_folder: &Path, allowed: &[usize]) -> Option<Vec<HardwareThread>> {
    let locate = |&cpu: &usize| {
        let folder = cpu_folder.join(format!("cpu{cpu}"));
        let siblings = cpu_list(&read(folder.join("topology/thread_siblings_list"))?);
        let node_number = |entry: fs::DirEntry| entry.file_name().to_str()?.strip_prefix("node")?.parse().ok();
        let node = fs::read_dir(&folder).ok()?.flatten().find_map(node_number).unwrap_or(0);
        let sibling = siblings.iter().filter(|&&other| other < cpu && allowed.contains(&other)).count();
        Some(HardwareThread { sibling, node, core: *siblings.first()?, cpu })
    };
    let mut threads = allowed.iter().map(locate).collect::<Option<Vec<_>>>()?;
    threads.sort_unstable();
    Some(threads)
}

/// The cache that a folder describes, unless it holds only instructions.
fn data_cache(folder: PathBuf) -> Option<Cache> {
    read(folder.join("type")).filter(|kind| kind != "Instruction")?;
    Some(Cache {
        level: read(folder.join("level"))?.parse().ok()?,
        bytes: read(folder.join("size"))?.strip_suffix('K')?.parse::<u64>().ok()? << 10,
        shared_by: cpu_list(&read(folder.join("shared_cpu_list"))?).len(),
    })
}

impl Topology {
    pub(super) fn detect() -> Option<Self> {
        Self::read(Path::new(CPU_FOLDER), &allowed_cpus())
    }

    fn read(cpu_folder: &Path, allowed: &[usize]) -> Option<Self> {
        let threads = hardware_threads(cpu_folder, allowed)?;
        let cache_folders = fs::read_dir(cpu_folder.join(format!("cpu{}/cache", allowed.first()?)));
        let mut caches: Vec<Cache> =
            cache_folders.into_iter().flatten().flatten().filter_map(|entry| data_cache(entry.path())).collect();
        caches.sort_by_key(|cache| cache.level);
        Some(Self {
            physical_cores: threads.iter().filter(|thread| thread.sibling == 0).count(),
            threads_per_core: threads.last()?.sibling + 1,
            numa_nodes: threads.iter().map(|thread| thread.node).collect::<BTreeSet<_>>().len(),
            caches,
        })
    }
}

impl fmt::Display for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} physical, ", self.physical_cores)?;
        match self.threads_per_core {
            1 => write!(f, "no SMT")?,
            threads => write!(f, "{threads}-way SMT")?,
        }
        write!(f, ", {} NUMA node{}", self.numa_nodes, if self.numa_nodes == 1 { "" } else { "s" })?;
        for Cache { level, bytes, shared_by } in &self.caches {
            let (size, unit) = if bytes % (1 << 20) == 0 { (bytes >> 20, "MiB") } else { (bytes >> 10, "KiB") };
            write!(f, ", L{level} {size} {unit}")?;
            if *shared_by > 1 {
                write!(f, " for {shared_by}")?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn physical_cores_come_first_node_by_node() {
        let folder = tempfile::tempdir().unwrap();
        let write = |path: String, text: &str| {
            let path = folder.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        };
        // Four cores of two threads, on two nodes in turn.
        for cpu in 0..8 {
            write(format!("cpu{cpu}/topology/thread_siblings_list"), &format!("{}-{}", cpu & !1, cpu | 1));
            write(format!("cpu{cpu}/node{}", cpu / 2 % 2), "");
        }
        for (index, kind, level, size) in
            [(0, "Data", "1", "48K"), (1, "Instruction", "1", "32K"), (2, "Unified", "2", "2048K")]
        {
            for (file, text) in [("type", kind), ("level", level), ("size", size), ("shared_cpu_list", "0,1")] {
                write(format!("cpu1/cache/index{index}/{file}"), text);
            }
        }
        let allowed = [1, 2, 3, 4, 5, 6, 7];
        let order: Vec<_> = hardware_threads(folder.path(), &allowed).unwrap().iter().map(|it| it.cpu).collect();
        assert_eq!(order, [1, 4, 2, 6, 5, 3, 7]);
        let text = Topology::read(folder.path(), &allowed).unwrap().to_string();
        assert_eq!(text, "4 physical, 2-way SMT, 2 NUMA nodes, L1 48 KiB for 2, L2 2 MiB for 2");
    }
}
