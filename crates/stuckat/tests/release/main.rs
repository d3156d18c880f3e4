//! What release 0.1 offered: its library, its flags and its files. All of it must keep working.
//!
//! These tests stand for programs and scripts that users have written, so mend the product and never the test. The
//! release wrote the files in `samples/`, and they are never made again.

mod circuits;
mod flags;
mod folder;
mod json_keys;
mod own_executor;
mod own_scheme;
mod own_set;
mod simulation;
mod stored;
mod traits;
mod values;
