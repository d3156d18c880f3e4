//! A generated test as STIL, for a tester.

use std::io::{self, Write};

use stuckat_atpg::trace_scan_chains;
use stuckat_core::RunError;
use stuckat_formats::{StilSignals, StilWriter};
use stuckat_netlist::{Circuit, Logic, ScanChains};

use super::{NewTest, Warning};
use crate::sim::Campaign;

/// How a campaign's new test is written as STIL. It can be made before the search, so that a refusal costs no time.
pub struct Stil {
    /// The circuit whose ports the file drives.
    circuit: Circuit,
    signals: StilSignals,
    scan: Option<ScanChains>,
    lacks_chains: bool,
}

impl Stil {
    /// Under full scan, it traces the netlist's scan chains. It fails if STIL cannot hold the campaign's own test.
    pub fn new(campaign: &Campaign<'_>) -> Result<Self, RunError> {
        let (dut, choices) = (campaign.dut(), &campaign.choices);
        let refusal = |cause: &str| RunError::InvalidJob(format!("--stil: {cause}"));
        let has_state = !dut.tested_circuit().flip_flops().is_empty();
        if has_state && !(choices.test.restarts().is_empty() && choices.state.is_empty()) {
            return Err(refusal("a tester cannot set the flip-flops, as RESTART and `* state:` in --patterns do"));
        }
        let is_scanned = dut.full_scan().is_some() && !dut.circuit().flip_flops().is_empty();
        let scan = is_scanned.then(|| trace_scan_chains(dut.circuit())).flatten();
        let circuit = if scan.is_some() { dut.circuit() } else { dut.tested_circuit() }.clone();
        let signals = StilSignals::new(&circuit).map_err(|cause| refusal(&cause))?;
        Ok(Self { circuit, signals, lacks_chains: is_scanned && scan.is_none(), scan })
    }

    /// What whoever uses the file should know.
    pub fn warnings(&self) -> Vec<Warning> {
        self.lacks_chains.then_some(Warning::NoScanChains).into_iter().collect()
    }

    /// Writes the test, which must be of the same campaign, with the good circuit's responses.
    pub fn write(&self, test: &NewTest<'_>, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = StilWriter::new(&self.circuit, (&self.signals, self.scan.as_ref()), &test.title(), out)?;
        let (inputs, outputs) = (self.circuit.inputs().len(), self.circuit.outputs().len());
        let mut captured = vec![Logic::X; self.circuit.flip_flops().len()];
        let responses = test.campaign.with_test(test.test()).map_err(io::Error::other)?.responses();
        for place in 0..responses.len() {
            let [vector, response] = [test.test().vectors(), &responses].map(|rows| Vec::from_iter(rows.row(place)));
            if let Some(scan) = &self.scan {
                writer.load_unload(scan, &vector[inputs..], &captured)?;
                captured.copy_from_slice(&response[outputs..]);
                if test.campaign.choices.launch().is_some() {
                    writer.cycle(&vector, Some(&vec![Logic::X; outputs]))?;
                }
            }
            writer.cycle(&vector, Some(&response))?;
        }
        self.scan
            .iter()
            .try_for_each(|scan| writer.load_unload(scan, &vec![Logic::Zero; captured.len()], &captured))?;
        writer.finish()
    }
}
