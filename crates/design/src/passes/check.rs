//! The last pass: refuses loops and every obstacle noted before, and warns of undriven nets and clashing names.

use hashbrown::HashSet;
use stuckat_netlist::{BuildError, Circuit, CircuitBuilder, Driver, Fault, NetId, NetRole};

use crate::lowered::{Lowered, Warning};
use crate::obstacle::{ObstacleKind, Obstacles, Refusal};
use crate::surroundings::Surroundings;

/// The gates of a circuit, before they are checked.
#[derive(Debug)]
pub struct Unchecked<'a> {
    /// The circuit's name.
    pub name: &'a str,
    /// The gates.
    pub builder: CircuitBuilder,
    /// A line for each net.
    pub lines: Vec<usize>,
    /// What the netlist's format calls an output.
    pub output_word: &'a str,
    /// Whether a name may have `>` in it. If none does, no net can have the name of a branch.
    pub may_have_arrows: bool,
}

/// Finishes a circuit. A reader whose format is already plain gates may skip the other passes and call this.
pub fn check(gates: Unchecked<'_>, mut obstacles: Obstacles) -> Result<Lowered, Refusal> {
    let Unchecked { name, builder, lines, output_word, may_have_arrows } = gates;
    let finished = builder.finish();
    match &finished {
        Err(error @ BuildError::Loop { nets, count, .. }) => {
            obstacles.note_several(ObstacleKind::Loop, *count, Some(lines[nets[0].index()]), || error.to_string());
        }
        Err(error) => obstacles.note(ObstacleKind::Invalid, None, || error.to_string()),
        Ok(circuit) if circuit.outputs().is_empty() && !obstacles.may_hide_drivers() => {
            let cause = || format!("the circuit has no {output_word}, so nothing can be observed");
            obstacles.note(ObstacleKind::Invalid, None, cause);
        }
        Ok(_) => {}
    }
    let Some(circuit) = finished.ok().filter(|_| obstacles.is_empty()) else { return Err(obstacles.refusal(name)) };

    let warning = |net: NetId, cause| Warning { line: lines[net.index()], cause };
    let is_undriven = |&net: &NetId| circuit.driver(net) == Driver::Undriven && circuit.role(net) != NetRole::Inner;
    let of_undriven = |net| warning(net, format!("net `{}` is undriven, and is X", circuit.net_name(net)));
    let mut warnings: Vec<Warning> = circuit.nets().filter(is_undriven).map(of_undriven).collect();
    if may_have_arrows && let Some(fault) = first_repeated_name(&circuit) {
        let cause = format!("two faults have the name `{}`: rename the net with `->` in it", circuit.fault_name(fault));
        warnings.push(warning(circuit.net_of(fault.line), cause));
    }
    Ok(Lowered {
        circuit,
        warnings,
        clock: None,
        clock_domains: Vec::new(),
        cells: 0,
        asynchronous_inputs: Vec::new(),
        unknown_constants: Vec::new(),
        surroundings: Surroundings::default(),
    })
}

/// A net with an arrow in its name may have the name of a branch.
fn first_repeated_name(circuit: &Circuit) -> Option<Fault> {
    circuit.nets().find(|&net| circuit.net_name(net).contains("->"))?;
    let mut names = HashSet::new();
    circuit.all_faults().into_iter().find(|&fault| !names.insert(circuit.fault_name(fault).to_string()))
}
