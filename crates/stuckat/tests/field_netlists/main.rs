//! Small netlists, each of a kind that users have, run through the command. `cases/` has a folder for each.

mod commands;
mod proofs;
mod values;
#[allow(dead_code, reason = "the other target that has it uses the rest")]
#[path = "../netlists/workshop.rs"]
mod workshop;

use workshop::Workshop;

fn case(name: &str) -> Workshop {
    Workshop::with(&format!("crates/stuckat/tests/field_netlists/cases/{name}"))
}

/// The outputs at each vector of a run of `sim`, and its standard error.
fn responses(workshop: &Workshop, arguments: &str) -> (String, String) {
    let (out, err) = workshop.expect(0, &format!("stuckat sim {arguments} --responses -"));
    (out.lines().filter_map(|line| line.rsplit(' ').next()).collect::<Vec<_>>().join(" "), err)
}

fn json(workshop: &Workshop, command: &str) -> serde_json::Value {
    serde_json::from_str(&workshop.run(&format!("stuckat {command} --json -"))).unwrap()
}
