//! The command on tests and fault lists as other tools write them, on pipes, and under signals.

mod outputs;
mod patterns;
mod run;
mod stil;
mod streams;
mod waves;
