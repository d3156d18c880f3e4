//! Finds each port's partner in the other circuit.

use hashbrown::HashMap;
use stuckat_netlist::{Circuit, NetId};

use crate::pair::{Matching, PairError};
use crate::start::{HeldInput, Reset};

/// For each of the first names, the place of the same one among the second.
pub(crate) fn namesakes(first: &[&str], second: &[&str]) -> Vec<Option<usize>> {
    let places: HashMap<&str, usize> = second.iter().copied().zip(0..).collect();
    first.iter().map(|name| places.get(name).copied()).collect()
}

pub(crate) fn names<'a>(circuit: &'a Circuit, nets: &[NetId]) -> Vec<&'a str> {
    nets.iter().map(|&net| circuit.net_name(net)).collect()
}

/// The places of the partners in two lists of ports.
fn match_ports(names: [Vec<&str>; 2], kind: &'static str, matching: Matching) -> Result<Vec<[usize; 2]>, PairError> {
    let partners_of = |side: usize| {
        let (own, other) = (&names[side], &names[1 - side]);
        let partners = match matching {
            Matching::Name => namesakes(own, other),
            Matching::Position => (0..own.len()).map(|at| (at < other.len()).then_some(at)).collect(),
        };
        let lonely = |place: usize| PairError::NoPartner { side, kind, name: own[place].to_owned() };
        let paired = |(place, partner): (usize, Option<usize>)| Ok([place, partner.ok_or_else(|| lonely(place))?]);
        partners.into_iter().enumerate().map(paired).collect::<Result<Vec<_>, _>>()
    };
    partners_of(0).and_then(|pairs| partners_of(1).map(|_| pairs))
}

pub(crate) fn match_outputs(circuits: [&Circuit; 2], matching: Matching) -> Result<Vec<[usize; 2]>, PairError> {
    let outputs = match_ports(circuits.map(|circuit| names(circuit, circuit.outputs())), "output", matching)?;
    if outputs.is_empty() { Err(PairError::NoOutputs) } else { Ok(outputs) }
}

/// The input that lets go of the `inout` port which `input` drives.
fn release_of(circuit: &Circuit, input: usize) -> Option<usize> {
    circuit.inouts().iter().find(|inout| inout.input == input).map(|inout| inout.release)
}

/// For each circuit's inputs, the input of the first circuit that has the same values.
pub(crate) fn match_inputs(circuits: [&Circuit; 2], matching: Matching) -> Result<[Vec<usize>; 2], PairError> {
    let ports = circuits.map(Circuit::inputs_with_columns);
    let names = [0, 1].map(|side| ports[side].iter().map(|&input| circuits[side].input_name(input)).collect());
    let mut columns = circuits.map(|circuit| (0..circuit.inputs().len()).collect::<Vec<_>>());
    for places in match_ports(names, "input", matching)? {
        let inputs = [0, 1].map(|side| ports[side][places[side]]);
        columns[1][inputs[1]] = inputs[0];
        match [0, 1].map(|side| release_of(circuits[side], inputs[side])) {
            [Some(first), Some(second)] => columns[1][second] = first,
            [None, None] => {}
            [first, _] => {
                let side = usize::from(first.is_none());
                return Err(PairError::LoneInout { side, name: circuits[side].input_name(inputs[side]).to_owned() });
            }
        }
    }
    Ok(columns)
}

/// The inputs that the resets hold. An `inout` port is driven meanwhile.
pub(crate) fn held_inputs(circuit: &Circuit, resets: &[Reset]) -> Result<Vec<HeldInput>, PairError> {
    let mut held = Vec::new();
    for &Reset { input: ref name, value, vectors } in resets {
        let input = circuit.inputs_with_columns().into_iter().find(|&input| circuit.input_name(input) == name);
        let input = input.ok_or_else(|| PairError::NoResetInput(name.clone()))?;
        held.push(HeldInput { input, value, vectors });
        held.extend(release_of(circuit, input).map(|input| HeldInput { input, value: false, vectors }));
    }
    Ok(held)
}
