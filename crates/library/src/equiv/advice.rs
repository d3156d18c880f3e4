//! What the summary says of the start state, and what it suggests when that may be the cause of a difference.

use stuckat_equiv::{Pair, Reset, Start};
use stuckat_formats::Printable;
use stuckat_netlist::{Circuit, Driver, Logic, NetId};
use stuckat_report::Thousands;

use super::difference::Difference;
use super::options::Options;
use super::side::Side;

/// Each guess at a reset costs a pass over the circuit.
const MOST_GUESSES: usize = 8;

pub(super) fn describe_start(pair: &Pair<'_>, options: &Options) -> String {
    let undeclared = if options.resets.is_empty() { "0" } else { "any value" };
    let power_up = match options.start {
        Start::All(value) => format!("every flip-flop at {}", u8::from(value)),
        Start::Any => {
            let paired = pair.shared_flip_flops().len();
            let others = pair.circuits().iter().map(|circuit| circuit.flip_flops().len() - paired).sum();
            let [paired, others] = [paired, others].map(Thousands);
            format!(
                "any state of the flip-flops with a namesake ({paired}); the others ({others}) as declared, else {undeclared}"
            )
        }
        _ => format!("declared values, else {undeclared}"),
    };
    let then_held = |Reset { input, value, vectors, .. }: &Reset| {
        let plural = if *vectors == 1 { "" } else { "s" };
        format!("; `{}` held at {} for {vectors} vector{plural}", Printable(input), u8::from(*value))
    };
    power_up + &options.resets.iter().map(then_held).collect::<String>()
}

/// The option to try next, if the circuits may differ only because of how they were started.
pub(super) fn advise(difference: &Difference<'_>, options: &Options) -> Option<String> {
    let starts = difference.starts();
    if options.resets.is_empty() {
        let reset = guess_reset(difference.sides).unwrap_or_else(|| "INPUT=0|1".to_owned());
        let advice = format!(
            "if they need agree only after a reset, as when one stores a bit inverted, try --after-reset {}",
            Printable(&reset)
        );
        return starts.iter().any(|state| !state.is_empty()).then_some(advice);
    }
    let start_apart = |&[first, second]: &[usize; 2]| starts[0][first] != starts[1][second];
    let advice = "flip-flops of the same name powered up differently; try a longer reset, or --init any to pair them";
    difference.pair.shared_flip_flops().iter().any(start_apart).then(|| advice.to_owned())
}

/// `name=value` for the asynchronous input that sets the most flip-flops.
fn guess_reset(sides: &[Side<'_>; 2]) -> Option<String> {
    let mut guesses = Vec::new();
    for side in sides {
        let inputs = side.loaded.iter().flat_map(|loaded| &loaded.asynchronous_inputs).take(MOST_GUESSES);
        for (&input, value) in inputs.flat_map(|input| [(input, Logic::Zero), (input, Logic::One)]) {
            let Some(column) = side.circuit.inputs().iter().position(|&net| net == input) else { continue };
            let name = side.circuit.input_name(column);
            if sides[0].circuit.find_net(name).is_some() {
                guesses.push((flip_flops_set_by(side.circuit, input, value), format!("{name}={value}")));
            }
        }
    }
    guesses.into_iter().filter(|&(set, _)| set > 0).max().map(|(_, guess)| guess)
}

/// How many flip-flops are known after one clock from X, with every other input at X.
fn flip_flops_set_by(circuit: &Circuit, input: NetId, value: Logic) -> usize {
    let mut values = vec![Logic::X; circuit.net_count()];
    values[input.index()] = value;
    for &net in circuit.order() {
        let driver = circuit.driver(net);
        if driver.is_gate() || matches!(driver, Driver::Constant(_)) {
            values[net.index()] = driver.evaluate(circuit.pins(net).iter().map(|pin| values[pin.index()]));
        }
    }
    circuit.flip_flops().iter().filter(|&&net| values[circuit.pins(net)[0].index()] != Logic::X).count()
}
