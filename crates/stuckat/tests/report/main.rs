//! The reasons, the page and the exit status, as a user meets them.

mod benchmarks;
#[cfg(unix)]
mod browser;
mod endings;
mod folder;
mod proofs;
mod reasons;
mod stil;
