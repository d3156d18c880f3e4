//! Connects a state table to a cell's pins. Pins with different `input_map`s each get a copy of it.

use stuckat_design::{Cell, Function, Pin, PinKind, Storage};
use stuckat_netlist::Logic;

use super::pins::{PinBit, Pins};
use super::scope::Scope;
use super::state_table::StateTable;
use super::table_nodes::{Node, nodes};
use crate::error::excerpt;
use crate::library::syntax::Group;
use crate::limits;

/// A node of one copy of the table. That copy is told by the pin on each of its inputs, if there is one.
type Use = (Vec<Option<usize>>, usize);

/// Each node that is used becomes an internal pin after the cell's own.
pub(super) fn of_table(group: &Group<'_>, pins: &Pins<'_>) -> Result<Cell, String> {
    let table = StateTable::parse(group)?;
    let nodes = nodes(&table)?;
    let mut scope = Scope::of_pins(pins);
    scope.add_internal_pins(pins);

    let mut uses: Vec<Use> = Vec::new();
    let mut shown = Vec::new();
    for pin in &pins.bits {
        shown.push(use_of(pin, &table, &scope)?.map(|used| pins.bits.len() + place_of(&mut uses, used)));
    }
    // A function may name a node that no pin shows.
    let plain_inputs: Option<Vec<_>> = table.inputs.iter().map(|name| scope.find(name, None).map(Some)).collect();
    for (node, name) in table.nodes.iter().enumerate() {
        if let Some(inputs) = plain_inputs.clone().filter(|_| uses.is_empty() || is_named(name, pins, &scope)) {
            scope.add(name, pins.bits.len() + place_of(&mut uses, (inputs, node)));
        }
    }

    let mut connected = Vec::new();
    while let Some((inputs, node)) = uses.get(connected.len()).cloned() {
        if uses.len() > limits::CELL_PINS {
            return Err(format!("stores over {} bits, which is the limit", limits::CELL_PINS));
        }
        connected.push(nodes[node].substitute(&mut |column| match inputs.get(column) {
            Some(pin) => pin.map_or(Function::Constant(Logic::X), Function::Input),
            None => Function::Input(pins.bits.len() + place_of(&mut uses, (inputs.clone(), column - inputs.len()))),
        }));
    }

    let pin = |(pin, shown): (&PinBit<'_>, Option<usize>)| super::described_pin(pin, &scope, shown);
    let mut cell_pins: Vec<Pin> = pins.bits.iter().zip(shown).map(pin).collect::<Result<_, _>>()?;
    let first_state = cell_pins.len() + connected.len();
    let mut storage: Vec<Storage> = Vec::new();
    for (node, used) in connected.into_iter().zip(&uses) {
        let value = match node {
            Node::Shown(function) => function,
            Node::Stored(stored) => {
                storage.push(stored);
                Function::Input(first_state + 2 * (storage.len() - 1))
            }
        };
        cell_pins.push(Pin { name: format!("node {}", table.nodes[used.1]), kind: PinKind::Internal(value) });
    }
    Ok(Cell::new(cell_pins, storage))
}

fn place_of(uses: &mut Vec<Use>, used: Use) -> usize {
    uses.iter().position(|known| *known == used).unwrap_or_else(|| {
        uses.push(used);
        uses.len() - 1
    })
}

/// Whether a pin's function has that name in it, and it is no pin's.
fn is_named(name: &str, pins: &Pins<'_>, scope: &Scope) -> bool {
    let texts = pins.bits.iter().flat_map(|pin| ["function", "state_function"].map(|it| pin.attribute(it))).flatten();
    let mut words = texts.flat_map(|text| text.split(|symbol: char| !symbol.is_alphanumeric() && symbol != '_'));
    scope.find(name, None).is_none() && words.any(|word| word == name)
}

/// The node that the pin shows, if any.
fn use_of(pin: &PinBit<'_>, table: &StateTable<'_>, scope: &Scope) -> Result<Option<Use>, String> {
    let own_name = Some(&*pin.name).filter(|name| table.nodes.contains(name) && pin.attribute("function").is_none());
    let Some(name) = pin.attribute("internal_node").or(own_name) else { return Ok(None) };
    let missing = |what: &str, name: &str| {
        format!("has no {what} `{}` for the state table of its pin `{}`", excerpt(name), pin.name)
    };
    let node = table.nodes.iter().position(|&node| node == name).ok_or_else(|| missing("node", name))?;
    let mut mapped = pin.attribute("input_map").unwrap_or_default().split_whitespace();
    let input = |&own: &&str| match mapped.next().unwrap_or(own) {
        "-" => Ok(None),
        name => scope.find(name, pin.member).map(Some).ok_or_else(|| missing("pin", name)),
    };
    Ok(Some((table.inputs.iter().map(input).collect::<Result<_, _>>()?, node)))
}

impl Node {
    fn substitute(&self, column: &mut dyn FnMut(usize) -> Function) -> Self {
        match self {
            Self::Shown(function) => Self::Shown(function.substitute(column)),
            Self::Stored(storage) => {
                let mut storage = storage.clone();
                storage.functions_mut().for_each(|function| *function = function.substitute(column));
                Self::Stored(storage)
            }
        }
    }
}
