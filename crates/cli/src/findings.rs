//! What `sim` and `atpg` make of the statuses: the reasons, the totals, the status file and the page.

use std::borrow::Cow;
use std::io::{self, Write};

use stuckat_core::{GoodValues, Job, Outcome};
use stuckat_formats::write_status_table;
use stuckat_netlist::{Fault, Logic, NetId, Status};
use stuckat_reasons::{Reason, Reasons, Totals, class_sizes};
use stuckat_report::{ClockFaults, Page, SearchEnd, Tally, Thousands, write_html};

use super::error::tell;
use super::sim_inputs::SimInputs;

pub(super) struct Findings<'a> {
    inputs: &'a SimInputs,
    job: &'a Job<'a>,
    /// The faults that were simulated, in the circuit as it was read.
    faults: Cow<'a, [Fault]>,
    statuses: &'a [Status],
    reasons: Vec<Option<Reason>>,
    /// `None` if no fault escaped and no flip-flop starts at X, since nothing then asks for them.
    values: Option<Cow<'a, GoodValues>>,
    pub(super) tally: Tally<'a>,
}

impl<'a> Findings<'a> {
    /// `outcome` is that of the job's faults, or of those at a shard's `rows`.
    pub(super) fn new(inputs: &'a SimInputs, job: &'a Job<'a>, rows: Option<&[usize]>, outcome: &'a Outcome) -> Self {
        let (circuit, statuses) = (inputs.circuit(), &outcome.statuses[..]);
        let is_needed = statuses.contains(&Status::Undetected) || job.start().contains(&Logic::X);
        let simulate = || Cow::Owned(stuckat_kernel::good_values(job));
        let values = is_needed.then(|| outcome.good_values.as_ref().map_or_else(simulate, Cow::Borrowed));
        let reasons = match &values {
            Some(values) => {
                let seen = |net| [false, true].map(|value| values.has_held(net, value));
                Reasons::new(job.circuit(), job.start(), seen).of_each(&at_rows(job.faults(), rows), statuses)
            }
            None => vec![None; statuses.len()],
        };
        let faults = at_rows(&inputs.faults, rows);
        let other = match inputs.fault_kind {
            "collapsed" => Some(("uncollapsed", Totals::weighted(statuses, &reasons, class_sizes(circuit, &faults)))),
            "uncollapsed" => {
                // The collapsed list is a part of the other, in the same order.
                let mut collapsed = circuit.collapsed_faults().into_iter().peekable();
                let names_class = |fault| u32::from(collapsed.next_if_eq(fault).is_some());
                let weights: Vec<u32> = inputs.faults.iter().map(names_class).collect();
                Some(("collapsed", Totals::weighted(statuses, &reasons, at_rows(&weights, rows).iter().copied())))
            }
            _ => None,
        };
        let tally = Tally { kind: inputs.fault_kind, totals: Totals::of(statuses, &reasons), other };
        Self { inputs, job, faults, statuses, reasons, values, tally }
    }

    pub(super) fn write_status(&self, out: &mut dyn Write) -> io::Result<()> {
        let reasons = self.reasons.iter().map(|reason| reason.map_or("", Reason::name));
        write_status_table(self.inputs.circuit(), &self.faults, self.statuses, reasons, out)
    }

    /// `note` says what else the reader must know of the run.
    pub(super) fn write_html(
        &self,
        note: Option<String>,
        search_end: Option<SearchEnd>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let start = match self.job.start() {
            [] if self.inputs.circuit().flip_flops().is_empty() => None,
            [] => Some("full scan".to_owned()),
            [first, rest @ ..] if rest.iter().all(|other| other == first) => {
                Some(format!("flip-flops start at {first}"))
            }
            _ => Some("flip-flops start at values of their own".to_owned()),
        };
        let clock = self.inputs.loaded.clock.as_ref();
        let page = Page {
            circuit: self.inputs.circuit(),
            vectors: self.job.test().len(),
            faults: &self.faults,
            statuses: self.statuses,
            reasons: &self.reasons,
            tally: self.tally,
            unknown_flip_flops: &self.unknown_flip_flops().collect::<Vec<_>>(),
            clock_faults: clock.map(|clock| ClockFaults { clock: &clock.name, count: clock.faults }),
            search_end,
            conditions: &start.into_iter().chain(note).collect::<Vec<_>>(),
        };
        write_html(&page, out)
    }

    pub(super) fn unknown_flip_flops(&self) -> impl Iterator<Item = NetId> {
        let flip_flops = self.job.circuit().flip_flops().iter().zip(self.job.start());
        let stayed_unknown = |net| self.values.as_ref().is_some_and(|values| values.stayed_unknown(net));
        flip_flops.filter(move |&(&net, &start)| start == Logic::X && stayed_unknown(net)).map(|(&net, _)| net)
    }

    pub(super) fn warn_of_unknown_outputs(&self) {
        let circuit = self.job.circuit();
        let outputs = self.values.as_ref().map_or(0, |values| values.unknown_outputs_at_end());
        let flip_flops = self.unknown_flip_flops().count();
        if outputs > 0 && flip_flops > 0 {
            let [outputs, all_outputs, flip_flops, all_flip_flops] =
                [outputs, circuit.outputs().len(), flip_flops, circuit.flip_flops().len()].map(Thousands);
            tell(
                "warning",
                format!(
                    "{outputs} of {all_outputs} outputs are still X at the last vector, and {flip_flops} of \
                     {all_flip_flops} flip-flops never left X. If the circuit starts in a known state, give --init 0 or --init 1."
                ),
            );
        }
    }
}

/// The items at a shard's rows, or all of them.
pub(super) fn at_rows<'a, T: Copy>(items: &'a [T], rows: Option<&[usize]>) -> Cow<'a, [T]> {
    rows.map_or(Cow::Borrowed(items), |rows| rows.iter().map(|&row| items[row]).collect())
}
