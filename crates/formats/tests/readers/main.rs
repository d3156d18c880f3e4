//! The readers and writers, on small texts whose meaning is plain.

mod bench;
mod blif;
mod cells;
mod damaged;
mod faults;
mod foreign;
mod long;
mod obstacles;
mod output;
mod pattern_layouts;
mod patterns;
mod support;
mod targets;
mod vcd;
mod verilog;
