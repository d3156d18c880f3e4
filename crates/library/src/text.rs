//! Numbers and names as the summaries write them, for a program that prints lines of its own.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::text::{Printable, Thousands, percent};
//!
//! assert_eq!(format!("{} is {}", Thousands(1500), percent(1500, 2000)), "1,500 is 75.00%");
//! assert_eq!(Printable("a\nb").to_string(), "a\\nb");
//! ```

pub use stuckat_formats::Printable;
use stuckat_formats::{ClockDomain, ClockSource, LoadedCircuit};
use stuckat_report::counted;
pub use stuckat_report::{Thousands, percent};

/// A summary's line about the main clock, or nothing if the netlist has none.
pub(crate) fn clock_line(loaded: &LoadedCircuit, lists_clock_faults: bool) -> String {
    let Some(clock) = &loaded.clock else { return String::new() };
    let (name, faults) = (Printable(&clock.name), Thousands(clock.faults));
    let kind = match loaded.clock_domains.iter().filter(|domain| domain.source != ClockSource::Main).count() {
        0 if loaded.clock_domains.iter().all(|domain| takes_one_edge(domain, clock.rising)) => {
            format!(", {} edge", edge_name(clock.rising))
        }
        0 => format!(", idle {}", if clock.rising { "low" } else { "high" }),
        others => format!(" and {}", counted(others, "other")),
    };
    let listing = match (lists_clock_faults, clock.faults) {
        (true, _) => "faults among the rest",
        (false, 0) => "faults counted apart",
        (false, _) => "faults counted apart (--clock-faults adds them)",
    };
    format!("Clock       {name}{kind}, with {faults} {listing}\n")
}

fn takes_one_edge(domain: &ClockDomain, rising: bool) -> bool {
    domain.latches == 0 && 0 == if rising { domain.falling_flip_flops } else { domain.rising_flip_flops }
}

pub(crate) fn edge_name(rising: bool) -> &'static str {
    if rising { "rising" } else { "falling" }
}
