//! The library does all that the commands do. These tests import from `stuckat` alone.

mod commands;
mod runs;

use std::path::{Path, PathBuf};

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/circuits").join(name)
}
