//! The proofs about clocked circuits, against their waves.

use stuckat_netlist::{Circuit, CircuitBuilder, Driver, Logic, SplitMix64, Status, Vectors};
use stuckat_reasons::Reasons;
use stuckat_testkit::{Case, random_waveform, reference};

/// The circuit with some of its gates tied off, those of the clocks and resets among them.
fn with_ties(circuit: &Circuit, random: &mut SplitMix64) -> Circuit {
    let mut builder = CircuitBuilder::copy_of(circuit);
    for net in circuit.nets().filter(|&net| circuit.driver(net).is_gate()) {
        if random.chance(0.08) {
            builder.undrive(net);
            builder.drive(net, Driver::Constant(random.next_bool()), &[]).unwrap();
        }
    }
    builder.finish().unwrap().with_clocking(circuit.clocking().unwrap().clone(), None).with_clock_faults()
}

#[test]
fn no_waveform_shows_a_fault_that_is_called_untestable() {
    let (mut proved, mut shown_on_clocks) = (0, 0);
    for seed in 0..250 {
        let (case, mut random) = (Case::clocked(seed), SplitMix64::new(seed));
        let circuit = with_ties(&case.circuit, &mut random);
        let test = random_waveform(&circuit, &Vectors::random(circuit.inputs().len(), 30, seed), &mut random);
        let start: Vec<Logic> = if seed % 2 == 0 { case.start } else { vec![Logic::Zero; case.start.len()] };
        let case = Case { faults: circuit.all_faults(), circuit, test, start };
        let reasons = Reasons::new(&case.circuit, &case.start, |_| [false; 2]);
        for (&fault, status) in case.faults.iter().zip(reference::statuses(&case.job())) {
            let is_untestable = reasons.of(fault).is_untestable();
            // Under a clock that is X, one more wave anywhere in the circuit may bring an X one vector sooner.
            let is_free = || reference::waves(&case.circuit, &case.test, &case.start, Some(fault)).had_unknown_clock;
            let shows = || status.is_detected() || (status == Status::Potential && !is_free());
            assert!(!is_untestable || !shows(), "seed {seed}: {}", case.circuit.fault_name(fault));
            proved += usize::from(is_untestable);
            shown_on_clocks += usize::from(status.is_detected() && case.circuit.is_clock_line(fault.line));
        }
    }
    assert!(proved > 5000 && shown_on_clocks > 200, "{proved} and {shown_on_clocks}");
}
