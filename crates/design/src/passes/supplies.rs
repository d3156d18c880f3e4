//! Finds the power nets, which have no column and no faults.

use hashbrown::HashMap;

use crate::cell::PinKind;
use crate::flat::{Drive, Flat, Signal};
use crate::module::{Direction, OPEN};
use crate::supply::{Supply, level_by_name};

/// What logic sees if it reads a power net.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    /// A library states it.
    Stated(bool),
    /// Only a name suggests it, so no proof may rest on it.
    Guessed(bool),
    /// Nothing tells it, or the libraries contradict each other.
    Unknown,
}

/// The root and the level of each power net.
pub(super) type Supplies = HashMap<Signal, Level>;

/// Power nets are those on cells' power pins, and the unread inputs that are named like one.
pub(super) fn find(flat: &Flat<'_>) -> Supplies {
    let named = |signal| level_by_name(&flat.signal_name(signal));
    let named_input = |input| Some((input, Level::Guessed(named(input)?)));
    let mut supplies: Supplies = flat.ports(Direction::Input).filter_map(named_input).collect();
    if !supplies.is_empty() {
        let by_elements = flat.elements.iter().flat_map(|element| flat.reads(element));
        let by_resolutions = flat.resolutions.iter().flat_map(|resolution| resolution.sources.iter().copied());
        let by_buses = flat.buses.values().flat_map(|bus| &bus.sources).map(|link| link.source);
        for signal in by_elements.chain(by_resolutions).chain(by_buses).chain(flat.ports(Direction::Output)) {
            supplies.remove(&flat.root(signal));
        }
    }
    for (root, pins) in power_pins(flat) {
        let level = match (pins.rails, pins.by_name.or(named(root))) {
            ([true, false], _) => Level::Stated(false),
            ([false, true], _) => Level::Stated(true),
            (_, Some(level)) => Level::Guessed(level),
            (_, None) => Level::Unknown,
        };
        supplies.insert(root, level);
    }
    supplies
}

/// What the power pins on one net say of it.
#[derive(Default)]
struct PowerPins {
    /// Whether one is stated to be ground, and whether one is stated to be power.
    rails: [bool; 2],
    /// The level that the name of one of the others suggests.
    by_name: Option<bool>,
}

/// The nets on power pins, unless the design drives them.
fn power_pins(flat: &Flat<'_>) -> HashMap<Signal, PowerPins> {
    let mut nets: HashMap<Signal, PowerPins> = HashMap::new();
    for element in &flat.elements {
        let Some(cell) = flat.cell(element) else { continue };
        for (pin, &signal) in cell.pins.iter().zip(flat.pins(element)) {
            let PinKind::Power(supply) = pin.kind else { continue };
            let root = flat.root(signal);
            if root == OPEN || !matches!(flat.drive(root), Drive::Input | Drive::Nothing) {
                continue;
            }
            let net = nets.entry(root).or_default();
            match supply {
                Supply::Rail(level) => net.rails[usize::from(level)] = true,
                Supply::Unstated => net.by_name = net.by_name.or_else(|| level_by_name(&pin.name)),
            }
        }
    }
    nets
}
