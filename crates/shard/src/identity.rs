//! What tells one job from another.

use std::fmt;

use sha2::Digest;
use stuckat_formats::ReadError;
use stuckat_netlist::{Circuit, Fault, MemoryArray, NetId, NetRole, Steps, Test, Trigger};
use stuckat_run::Job;

use crate::digest::{Hash, digest};
use crate::sealed::Lines;
use crate::walk::{Walk, fault_order};

/// Each part's key in a file, and its name in a message.
const PARTS: [(&str, &str); 4] =
    [("circuit", "circuit"), ("test", "test"), ("start", "start state"), ("faults", "fault list")];

/// Digests of all that a job's answer depends on.
///
/// File names, comments, speed options, the nets' numbers and the order of the fault list are not among it.
#[derive(Clone, Debug)]
pub struct Identity {
    digests: [String; 4],
    /// The places of the faults in the job's list, in the order in which they were digested. A file does not hold it.
    pub(crate) fault_order: Vec<usize>,
}

impl Identity {
    /// The identity of a job's test and start state, on a circuit and faults as they were read: before full scan.
    pub fn new(circuit: &Circuit, faults: &[Fault], job: &Job<'_>) -> Self {
        let (of_circuit, of_test) =
            (circuit_digest(circuit), test_digest(job.test(), job.test().steps().map(|steps| &**steps)));
        let of_start = digest(|hash| hash.text(&job.start().iter().map(|value| value.to_char()).collect::<String>()));
        let fault_order = fault_order(job);
        let of_faults =
            digest(|hash| fault_order.iter().for_each(|&row| hash.text(&circuit.fault_name(faults[row]).to_string())));
        Self { digests: [of_circuit, of_test, of_start, of_faults], fault_order }
    }

    /// The identity of a job that asks more than that, given a line for each further fact that its answer depends on.
    #[must_use]
    pub fn with_facts(mut self, facts: impl Iterator<Item = String>) -> Self {
        let of_faults = std::mem::take(&mut self.digests[3]);
        self.digests[3] = digest(|hash| std::iter::once(of_faults).chain(facts).for_each(|fact| hash.text(&fact)));
        self
    }

    /// Whether it is the job's circuit and test as version 0.1.0 took them, and not as they are taken now. That version
    /// missed the pulses of an asynchronous reset, so what it worked out for such a job is of no use.
    pub(crate) fn is_outdated_for(&self, job: &Job<'_>) -> bool {
        let has_pulses = job.circuit().needs_waves() || job.test().steps().is_some();
        let is_plain_form = |plain| self.digests[0] == circuit_digest(plain);
        has_pulses
            && job.circuit().plain_form().is_some_and(is_plain_form)
            && self.digests[1] == test_digest(job.test(), None)
    }

    /// In what the two differ, such as "test and start state".
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        let differing = (0..PARTS.len()).filter(|&part| self.digests[part] != other.digests[part]);
        // With another circuit, the rest differs as a matter of course.
        let most = if self.digests[0] == other.digests[0] { PARTS.len() } else { 1 };
        differing.take(most).map(|part| PARTS[part].1.to_owned()).reduce(|list, part| list + " and " + &part)
    }

    pub(crate) fn parse(lines: &mut Lines<'_>) -> Result<Self, ReadError> {
        let mut digests: [String; 4] = Default::default();
        for (digest, (key, _)) in digests.iter_mut().zip(PARTS) {
            *digest = lines.field(key)?;
        }
        Ok(Self { digests, fault_order: Vec::new() })
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        PARTS.iter().zip(&self.digests).try_for_each(|((key, _), digest)| writeln!(f, "# {key} {digest}"))
    }
}

fn hash_nets(hash: &mut Hash, nets: &[NetId], walk: &Walk) {
    hash.number(nets.len());
    nets.iter().for_each(|&net| hash.number(walk.place(net) as usize));
}

fn circuit_digest(circuit: &Circuit) -> String {
    digest(|hash| {
        let walk = Walk::new(circuit);
        hash.number(walk.nets.len());
        for &net in &walk.nets {
            // The reader makes up the names inside a cell.
            hash.text(if circuit.role(net) == NetRole::Inner { "" } else { circuit.net_name(net) });
            hash.text(circuit.driver(net).name());
            hash_nets(hash, circuit.pins(net), &walk);
        }
        [circuit.inputs(), circuit.outputs(), circuit.flip_flops()]
            .iter()
            .for_each(|nets| hash_nets(hash, nets, &walk));
        for control in circuit.clocking().iter().flat_map(|clocking| &clocking.controls) {
            hash.number(usize::from(control.trigger == Trigger::Level));
            for net in [Some(control.clock), control.clear, control.preset] {
                hash_nets(hash, net.as_slice(), &walk);
            }
        }
        circuit.memories().iter().for_each(|memory| hash_memory(hash, memory));
    })
}

/// The gates of its read ports are among the circuit's already.
fn hash_memory(hash: &mut Hash, memory: &MemoryArray) {
    [memory.width, memory.words, memory.first_address as u32 as usize].into_iter().for_each(|it| hash.number(it));
    for port in &memory.writes {
        let priorities = port.wins_over.iter().map(|&wins| usize::from(wins));
        port.pins().concat().into_iter().chain(priorities).for_each(|number| hash.number(number));
    }
    memory.declared.to_numbers().iter().for_each(|number| hash.0.update(number.to_le_bytes()));
}

fn test_digest(test: &Test, steps: Option<&Steps>) -> String {
    digest(|hash| {
        let vectors = test.vectors();
        [vectors.width(), vectors.len()].iter().chain(test.restarts()).for_each(|&number| hash.number(number));
        for piece in vectors.packed_pieces().chain(steps.into_iter().flat_map(|steps| steps.rows().packed_pieces())) {
            piece.words().iter().for_each(|word| hash.0.update(word.to_le_bytes()));
        }
        steps.into_iter().flat_map(Steps::ends).for_each(|&end| hash.number(end as usize));
    })
}
