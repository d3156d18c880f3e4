//! The deductive engine, dictionaries and diagnosis, through the library and the command line.

#[path = "../common/mod.rs"]
mod common;
mod diagnosis;
mod dictionary;
mod engine;

use common::{Folder, project_file};

/// With one of the example circuits as `c.bench`.
fn with_circuit(name: &str) -> Folder {
    let folder = Folder::empty();
    std::fs::copy(project_file("data/circuits").join(name), folder.path("c.bench")).unwrap();
    folder
}
