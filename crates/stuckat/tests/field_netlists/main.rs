//! Small netlists, each of a kind that users have, run through the command. `cases/` has a folder for each.

mod commands;
#[path = "../common/mod.rs"]
mod common;
mod proofs;
mod values;

use common::Folder;

fn case(name: &str) -> Folder {
    Folder::copy_of(&format!("crates/stuckat/tests/field_netlists/cases/{name}"))
}

/// The outputs at each vector of a run of `sim`, and its standard error.
fn responses(folder: &Folder, arguments: &str) -> (String, String) {
    let (out, err) = folder.expect_script(0, &format!("stuckat sim {arguments} --responses -"));
    (out.lines().filter_map(|line| line.rsplit(' ').next()).collect::<Vec<_>>().join(" "), err)
}

fn json(folder: &Folder, command: &str) -> serde_json::Value {
    serde_json::from_str(&folder.script(&format!("stuckat {command} --json -"))).unwrap()
}
