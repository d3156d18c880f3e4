//! Tests of `stuckat sim` and of the library behind it.

mod command_line;
mod conformance;
mod golden;
mod readme;
mod scale;
