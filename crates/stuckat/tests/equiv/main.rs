//! Tests of `stuckat equiv` and `stuckat init-sequence`.

mod benchmarks;
mod cases;
mod clocked;
mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod init_sequence;
mod library;
#[cfg(target_os = "linux")]
mod lost_output;

use common::Folder;

/// A copy of one of the folders in `cases`.
fn case(name: &str) -> Folder {
    Folder::copy_of(&format!("crates/stuckat/tests/equiv/cases/{name}"))
}

/// The outputs at the last vector of `stuckat sim`.
fn last_response(folder: &Folder, arguments: &str) -> String {
    let ran = folder.run(&format!("sim {arguments} --responses -"));
    ran.out.split_whitespace().last().expect(&ran.err).to_owned()
}
