//! Traces every flip-flop's clock back to one input.

use hashbrown::HashMap;

use super::flat::{Drive, Element, Flat, Signal};
use super::{Direction, Kind};
use crate::error::listed;
use crate::{Clock, ReadError};

pub(super) struct ClockTree {
    /// The input, and whether its rising edge is the active one.
    root: Option<(Signal, bool)>,
    /// For each signal, what it comes from through buffers and inverters, and whether it is the inverse of that.
    origins: Vec<(Signal, bool)>,
    /// The clock that the user named, if the flip-flops name none and the design has no such input.
    implicit: Option<String>,
}

/// A flip-flop's clock, and whether it acts when that rises.
fn clock_pin(flat: &Flat<'_>, element: &Element<'_>) -> Option<(Signal, bool)> {
    let (pin, rising) = match (&element.item.kind, element.cell) {
        (_, Some(cell)) => cell.flip_flop.as_ref().map(|flip_flop| (flip_flop.clock, flip_flop.rising))?,
        (Kind::FlipFlop { rising }, _) => (2, *rising),
        _ => return None,
    };
    Some((*flat.pins(element).get(pin)?, rising))
}

impl ClockTree {
    pub fn find(flat: &Flat<'_>, named: Option<&str>) -> Result<Self, ReadError> {
        let origins = flat.chain_ends(|drive| match drive {
            Drive::Alias(other) => Some((other, false)),
            Drive::Element(element) => flat.buffered(&flat.elements[element as usize]),
            _ => None,
        });
        let named = named.or(flat.top().clock);
        let given = named.and_then(|name| flat.ports(Direction::Input).find(|&input| flat.signal_name(input) == name));
        let mut first: Option<(Signal, bool, &Element<'_>)> = None;
        for element in &flat.elements {
            let Some((pin, rising)) = clock_pin(flat, element) else { continue };
            let (origin, is_inverse) = origins[pin as usize];
            let rising = rising != is_inverse;
            let (clock, edge, other) = *first.get_or_insert((origin, rising, element));
            let name = || flat.signal_name(origin);
            let cause = match flat.drives[origin as usize] {
                Drive::Element(gate) => {
                    let gate = &flat.elements[gate as usize];
                    let (gate, line) = (flat.element_name(gate), flat.line(gate));
                    format!(
                        "its clock comes from `{gate}` on line {line}, and gated or derived clocks are not supported"
                    )
                }
                Drive::Constant | Drive::Nothing | Drive::Alias(_) => {
                    format!("its clock `{}` is constant or undriven", name())
                }
                Drive::Input if origin != clock => format!(
                    "it is clocked by `{}`, and `{}` by `{}`, but several clocks are not supported",
                    name(),
                    flat.element_name(other),
                    flat.signal_name(clock)
                ),
                Drive::Input if rising != edge => format!(
                    "it acts on the other edge of `{}` than `{}` does, but several clocks or edges are not supported",
                    name(),
                    flat.element_name(other)
                ),
                Drive::Input if given.is_some_and(|given| given != origin) => {
                    format!("it is clocked by `{}`, and not by `{}`", name(), named.unwrap_or_default())
                }
                Drive::Input => continue,
            };
            return Err(flat.error(element, cause));
        }
        if let (Some(name), None, Some(_)) = (named, given, first) {
            let inputs: Vec<String> = flat.ports(Direction::Input).map(|input| flat.signal_name(input)).collect();
            let cause =
                format!("--clock: there is no input `{name}`, only {}", listed(inputs.iter().map(|name| &**name)));
            return Err(ReadError::new(flat.source.name(), None, cause));
        }
        let root = first.map(|(clock, rising, _)| (clock, rising)).or(given.map(|clock| (clock, true)));
        Ok(Self { root, origins, implicit: named.filter(|_| root.is_none()).map(str::to_owned) })
    }

    pub fn origin(&self, signal: Signal) -> Signal {
        self.origins[signal as usize].0
    }

    /// If the signal is part of the clock tree: its level just before the active edge.
    pub fn level(&self, signal: Signal) -> Option<bool> {
        let ((clock, rising), (origin, is_inverse)) = (self.root?, self.origins[signal as usize]);
        (origin == clock).then_some(rising == is_inverse)
    }

    pub fn is_buffer(&self, flat: &Flat<'_>, element: &Element<'_>) -> bool {
        flat.buffered(element).is_some_and(|(input, _)| self.level(input).is_some())
    }

    /// The clock, with the faults that its nets, branches and pins would have in a circuit.
    pub fn describe(&self, flat: &Flat<'_>) -> Option<Clock> {
        let Some((clock, rising)) = self.root else {
            return self.implicit.clone().map(|name| Clock { name, rising: true, faults: 0 });
        };
        let mut sites = 1;
        let mut readers: HashMap<Signal, [usize; 2]> = HashMap::new();
        for element in &flat.elements {
            let is_buffer = self.is_buffer(flat, element);
            let input = if is_buffer { flat.buffered(element) } else { clock_pin(flat, element) };
            let Some((input, _)) = input else { continue };
            sites += usize::from(is_buffer);
            readers.entry(flat.root(input)).or_default()[usize::from(element.cell.is_some())] += 1;
        }
        sites +=
            readers.values().map(|&[gates, cells]| cells + if gates + cells > 1 { gates } else { 0 }).sum::<usize>();
        Some(Clock { name: flat.signal_name(clock), rising, faults: 2 * sites })
    }
}
