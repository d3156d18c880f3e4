//! A story in words, and as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};
use stuckat_formats::Printable;
use stuckat_netlist::{Circuit, NetId, NetRole, Status};
use stuckat_reasons::{Class, Reason};
use stuckat_report::{JSON_FORMAT, Thousands, counted};

use super::{Span, Story};

const MOST_SHOWN: usize = 10;

impl Span {
    fn in_words(self) -> String {
        let [first, last] = [self.first, self.last].map(|vector| Thousands(vector + 1));
        if self.count == 1 {
            format!("at vector {first}")
        } else {
            format!("at {} from {first} to {last}", counted(self.count, "vector"))
        }
    }

    fn json(self) -> Value {
        json!({"first": self.first + 1, "last": self.last + 1, "vectors": self.count})
    }
}

impl Story<'_> {
    pub(super) fn circuit(&self) -> &Circuit {
        self.campaign.dut().circuit()
    }

    fn name(&self) -> String {
        self.circuit().any_fault_name(self.findings.faults.get(0)).to_string()
    }

    /// Those of the nets that ever differ, the earliest first.
    fn reached(&self, nets: &[NetId]) -> Vec<(&str, Span)> {
        let differs = |&net: &NetId| Some((self.circuit().net_name(net), self.differences[net.index()]?));
        let mut reached: Vec<_> = nets.iter().filter_map(differs).collect();
        reached.sort_by_key(|&(name, span)| (span.first, name));
        reached.dedup();
        reached
    }

    /// The name of the gate that drives a net: for a cell's pin, that of the cell.
    fn gate_name(&self, net: NetId) -> &str {
        let name = self.circuit().net_name(net);
        name.rsplit_once('/').filter(|_| self.circuit().role(net) == NetRole::Pin).map_or(name, |(cell, _)| cell)
    }

    /// What `stuckat explain` prints.
    pub fn summary(&self) -> String {
        let status = match (self.findings.statuses[0], self.findings.reasons[0]) {
            (Status::Detected { vector }, _) => format!("detected at vector {}", Thousands(vector as usize + 1)),
            (status, Some(reason)) => format!("{} ({})", status.name(), reason.name()),
            (status, None) => status.name().to_owned(),
        };
        let mut rows = vec![("Fault", self.name()), ("Status", status)];
        rows.extend(self.findings.class(0).map(|class| match self.findings.sightings(0).alarm {
            Some(vector) => {
                ("Class", format!("{}, with an alarm at vector {}", class.name(), Thousands(vector as usize + 1)))
            }
            None => ("Class", class.name().to_owned()),
        }));
        rows.push((
            "Followed",
            format!("through {} of {}", Thousands(self.vectors), counted(self.campaign.choices.test.len(), "vector")),
        ));
        rows.push(("Excited", self.excited.map_or_else(|| "never".to_owned(), Span::in_words)));
        for (label, nets) in [("Flip-flops", self.circuit().design_storage()), ("Outputs", self.circuit().outputs())] {
            let reached = self.reached(nets);
            rows.push((label, format!("{} reached", Thousands(reached.len()))));
            rows.extend(
                reached.iter().take(MOST_SHOWN).map(|(name, span)| ("", format!("{name} differs {}", span.in_words()))),
            );
            rows.extend(
                (reached.len() > MOST_SHOWN)
                    .then(|| ("", format!("and {} more, in --json", Thousands(reached.len() - MOST_SHOWN)))),
            );
        }
        rows.extend(self.blocking.map(|blocking| {
            let cause = match blocking.input {
                Some((net, value)) => format!("whose input {} is {value}", self.circuit().net_name(net)),
                None => "where two differences cancel".to_owned(),
            };
            (
                "Blocked",
                format!(
                    "last at vector {}, by gate {}, {cause}",
                    Thousands(blocking.vector + 1),
                    self.gate_name(blocking.gate)
                ),
            )
        }));
        rows.iter().map(|(label, text)| format!("{label:<12}{}\n", Printable(text))).collect()
    }

    /// Writes the same as JSON, with every flip-flop and output that the fault reaches.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let reached = |nets| -> Vec<Value> {
            let row = |(name, span): (&str, Span)| {
                let mut row = span.json();
                row["name"] = name.into();
                row
            };
            self.reached(nets).into_iter().map(row).collect()
        };
        let status = self.findings.statuses[0];
        let blocked = self.blocking.map(|blocking| {
            let (input, value) = blocking.input.map(|(net, value)| (self.circuit().net_name(net), value.to_string())).unzip();
            json!({"vector": blocking.vector + 1, "gate": self.gate_name(blocking.gate), "input": input, "value": value})
        });
        let json = json!({
            "format": JSON_FORMAT,
            "circuit": self.circuit().name(),
            "fault": self.name(),
            "status": status.name(),
            "vector": if let Status::Detected { vector } = status { Some(vector + 1) } else { None },
            "reason": self.findings.reasons[0].map(Reason::name),
            "alarm": self.findings.sightings(0).alarm.map(|vector| vector + 1),
            "class": self.findings.class(0).map(Class::name),
            "vectors": self.vectors,
            "excited": self.excited.map(Span::json),
            "flip_flops": reached(self.circuit().design_storage()),
            "outputs": reached(self.circuit().outputs()),
            "blocked": blocked,
        });
        writeln!(out, "{json:#}")
    }
}
