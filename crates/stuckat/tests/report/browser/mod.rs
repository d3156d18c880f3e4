//! The page, in headless Chromium.

mod chromium;
mod filters;
mod keyboard;
mod layout;
mod notes;
mod tables;
mod visitor;

use std::fmt::Write as _;

use serde_json::Value;

use crate::common::Folder;
use crate::with_example;

/// The first cell of each row.
fn names(table: &Value) -> Vec<&str> {
    table.as_array().unwrap().iter().map(|row| row[0].as_str().unwrap()).collect()
}

/// A page on flip-flops side by side, of which every tenth goes nowhere. `name` names each by its number.
fn flip_flops_page(count: usize, name: impl Fn(usize) -> String) -> Folder {
    let mut circuit = "INPUT(a)\n".to_owned();
    for number in 0..count {
        writeln!(circuit, "{} = DFF(a)", name(number)).unwrap();
        circuit.extend((number % 10 != 0).then(|| format!("OUTPUT({})\n", name(number))));
    }
    let folder = with_example();
    folder.write("c.bench", &circuit);
    folder.write("t.test", "0\n1\n0\n0\n0\n");
    folder.expect(0, "sim c.bench --patterns t.test --html page.html");
    folder
}

/// 1,602 faults, with 20 in each of the modules `top/u0` to `top/u39`.
fn forty_modules() -> Folder {
    flip_flops_page(400, |number| format!("top/u{}/q{number}", number / 10))
}
