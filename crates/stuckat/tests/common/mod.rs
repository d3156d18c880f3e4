//! What the test targets share: a folder to run the program in, and the way to other tools and the project's files.
#![allow(dead_code, unused_imports, reason = "each target uses a part of it")]

mod folder;

use std::io::Write;
use std::path::{Path, PathBuf};

pub use folder::{Folder, Ran};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_stuckat");

/// Debian's open cell library, without the ending of its Liberty or Verilog file.
pub const OSU018: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells";

/// The path is from the workspace's root.
pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// Whether the programs and files are there. If not, says that the test is skipped.
pub fn has_tools(test: &str, tools: &[&str]) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_there = |tool: &str| std::env::split_paths(&path).any(|folder| folder.join(tool).is_file());
    let Some(missing) = tools.iter().find(|tool| !is_there(tool)) else { return true };
    assert!(std::env::var_os("STUCKAT_NO_SKIP").is_none(), "{test} needs {missing}, and may not be skipped");
    _ = writeln!(std::io::stderr(), "skipped: {test} needs {missing}");
    false
}
