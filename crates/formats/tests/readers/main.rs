//! The readers and writers, on small texts whose meaning is plain.

mod bench;
mod blif;
mod built;
mod buses;
mod cells;
mod clocks;
mod damaged;
mod exactness;
mod extended_vcd;
mod faults;
mod foreign;
mod fst;
mod inouts;
mod long;
mod obstacles;
mod output;
mod pattern_layouts;
mod patterns;
mod state_tables;
mod steps;
mod stil;
mod support;
mod targets;
mod vcd;
mod verilog;
