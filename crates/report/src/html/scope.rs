//! What a reader must know to judge the coverage: what it leaves out, and why the test is no longer.

use stuckat_netlist::FaultModel;

use super::Page;
use super::escape::Text;
use crate::numbers::counted;

/// A netlist's clock, whose faults are not simulated.
#[derive(Clone, Copy, Debug)]
pub struct ClockFaults<'a> {
    /// The clock's name.
    pub clock: &'a str,
    /// The uncollapsed faults on it, on its buffers and on the pins that it reaches.
    pub count: usize,
}

/// Why test generation stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchEnd {
    /// Every fault is detected.
    Complete,
    /// No new fault was detected for long.
    Stalled,
    /// The generations ran out.
    Generations,
    /// The time ran out.
    TimeLimit,
    /// The user interrupted it.
    Interrupted,
}

impl SearchEnd {
    /// The cause, to follow "stopped because".
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Complete => "every fault is detected or untestable",
            Self::Stalled => "the search stalled",
            Self::Generations => "the limit on generations was reached",
            Self::TimeLimit => "the time limit was reached",
            Self::Interrupted => "it was interrupted",
        }
    }

    fn advice(self) -> &'static str {
        match self {
            Self::Complete => "",
            Self::Stalled => " A larger <code>--stall</code> or another <code>--seed</code> may find more.",
            Self::Generations => " More <code>--generations</code> may find more.",
            Self::TimeLimit => " More <code>--seconds</code> may find more.",
            Self::Interrupted => " Give it this test with <code>--patterns</code> to go on.",
        }
    }
}

pub(super) fn clock_note(page: &Page<'_>) -> Option<String> {
    let listed = page.findings.faults.carriers().iter().filter(|fault| page.circuit.is_clock_line(fault.line)).count();
    match page.clock_faults {
        _ if page.findings.faults.model() != FaultModel::StuckAt => None,
        _ if listed > 0 => Some(format!("The figures include {}.", counted(listed, "clock fault"))),
        Some(ClockFaults { clock, count }) if count > 0 => Some(format!(
            "Clock faults are left out of every figure: {} on <code>{}</code>, its buffers and the pins that it \
             reaches.",
            counted(count, "uncollapsed fault"),
            Text(clock)
        )),
        _ if page.circuit.flip_flops().is_empty() => None,
        _ => Some("Clock faults are left out of every figure: the netlist has no clock net.".to_owned()),
    }
}

pub(super) fn search_note(page: &Page<'_>) -> Option<String> {
    let (end, totals) = (page.search_end?, &page.tally.totals);
    let advice = if totals.detected < totals.testable() { end.advice() } else { "" };
    Some(format!("<code>stuckat atpg</code> stopped because {}.{advice}", end.in_words()))
}
