//! `stuckat._native`, on which the classes in `python/stuckat` are written. `_native.pyi` there declares its items.
//!
//! Keyword arguments arrive as the words of a command line, and the command's own parsers read them. So an option has
//! one name, one meaning and one check in both.
#![cfg(feature = "python")]

mod comparison;
mod design;
mod failure;
mod generation;
mod graded;
mod keywords;
mod question;
mod stepping;
mod test;
mod texts;
mod waiting;

use pyo3::prelude::*;

/// Runs the `stuckat` command in this process, which must do nothing else. Gives its exit status.
#[pyfunction]
fn main(py: Python<'_>, words: keywords::Words) -> u8 {
    stuckat_cli::exit_when_out_of_memory!();
    stuckat_cli::huge_pages::reserve_heap();
    py.detach(|| stuckat_cli::main(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        comparison::compare, design::Design, generation::Generated, generation::generate, graded::Graded,
        keywords::flags, main, question::Question, stepping::Run, test::Test, texts::rank, texts::write_text,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
