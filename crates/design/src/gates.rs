//! How a function becomes the plain gates of a circuit.

use hashbrown::HashMap;
use stuckat_netlist::{BuildError, CircuitBuilder, Driver, Logic, NetId, NetRole};

use crate::function::Function;

/// Drives `target` with the function, through inner nets, which have no faults.
pub(crate) fn drive_with(
    builder: &mut CircuitBuilder,
    function: &Function,
    inputs: &[NetId],
    target: NetId,
) -> Result<(), BuildError> {
    match function {
        Function::Input(index) => builder.drive(target, Driver::Buf, &[inputs[*index]]),
        Function::Constant(Logic::X) => {
            let unknown = builder.inner_net();
            builder.drive(target, Driver::Buf, &[unknown])
        }
        Function::Constant(value) => builder.drive(target, Driver::Constant(*value == Logic::One), &[]),
        Function::Gate(driver, pins) => {
            let pins: Result<Vec<NetId>, _> = pins.iter().map(|pin| net_with(builder, pin, inputs)).collect();
            builder.drive(target, *driver, &pins?)
        }
    }
}

/// A net that has the function's value.
pub(crate) fn net_with(
    builder: &mut CircuitBuilder,
    function: &Function,
    inputs: &[NetId],
) -> Result<NetId, BuildError> {
    if let Function::Input(index) = function {
        return Ok(inputs[*index]);
    }
    let net = builder.inner_net();
    drive_with(builder, function, inputs, net).map(|()| net)
}

/// Drives `target` with a LUT, whose faults are those of a single gate: on its output and its branches.
pub fn drive_with_lut(
    builder: &mut CircuitBuilder,
    function: &Function,
    inputs: &[NetId],
    target: NetId,
) -> Result<(), BuildError> {
    let is_one_gate = function.size() <= inputs.len() + 1 && function.inputs().into_iter().eq(0..inputs.len());
    if is_one_gate {
        return drive_with(builder, function, inputs, target);
    }
    let mut seen: HashMap<NetId, usize> = HashMap::new();
    let mut to_branch = |&input: &NetId| {
        branch(builder, input, target, *seen.entry(input).and_modify(|count| *count += 1).or_insert(1))
    };
    let branches: Vec<NetId> = inputs.iter().map(&mut to_branch).collect();
    drive_with(builder, function, &branches, target)
}

/// A buffer that is named as a branch from `input` to `target`. Of several such, `count` says which, from 1.
pub(crate) fn branch(builder: &mut CircuitBuilder, input: NetId, target: NetId, count: usize) -> NetId {
    let repeat = if count > 1 { format!("({count})") } else { String::new() };
    let name = format!("{}->{}{repeat}", builder.net_name(input), builder.net_name(target));
    let branch = builder.new_net(&name, NetRole::Branch);
    builder.drive(branch, Driver::Buf, &[input]).expect("the net is new");
    branch
}
