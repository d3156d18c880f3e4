//! Designs that run by themselves, with memories, black boxes and RTL around the netlist.

mod black_boxes;
mod rtl;
mod stimulus;

/// One field of each row in the output of `--responses -`: 1 for the inputs, and 2 for the outputs.
fn column(responses: &str, field: usize) -> String {
    responses.lines().map(|line| line.split(' ').nth(field).unwrap()).collect::<Vec<_>>().join(" ")
}
