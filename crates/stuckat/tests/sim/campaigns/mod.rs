//! Fault models, observers, samples, several tests, and the commands that go with them.

mod commands;
mod golden;
mod library;
