//! Numbers and names as the summaries write them, for a program that prints lines of its own.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::text::{Printable, Thousands, percent};
//!
//! assert_eq!(format!("{} is {}", Thousands(1500), percent(1500, 2000)), "1,500 is 75.00%");
//! assert_eq!(Printable("a\nb").to_string(), "a\\nb");
//! ```

use stuckat_formats::LoadedCircuit;
pub use stuckat_formats::Printable;
pub use stuckat_report::{Thousands, percent};

/// A summary's line about the clock, or nothing if the netlist has none.
pub(crate) fn clock_line(loaded: &LoadedCircuit) -> String {
    let Some(clock) = &loaded.clock else { return String::new() };
    let (name, edge) = (Printable(&clock.name), edge_name(clock.rising));
    format!("Clock       {name}, {edge} edge, with {} faults counted apart\n", Thousands(clock.faults))
}

pub(crate) fn edge_name(rising: bool) -> &'static str {
    if rising { "rising" } else { "falling" }
}
