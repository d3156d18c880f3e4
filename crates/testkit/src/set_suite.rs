//! The suite that every fault set must pass.
