//! The command on tests and fault lists as other tools write them.

mod patterns;
mod run;
mod waves;
