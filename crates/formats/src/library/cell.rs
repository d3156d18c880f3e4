//! A cell's behaviour, with enable, set and reset lowered to functions around a plain flip-flop.

use stuckat_netlist::Driver::{And, Or};
use stuckat_netlist::Logic;

use crate::function::Function;
use crate::limits;

pub(super) const LATCH: &str = "is a latch, and latches are not supported";
pub(super) const TRI_STATE: &str = "is a tri-state driver, and tri-state buses are not supported";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum PinKind {
    Input,
    Output(Function),
    /// A supply, with its level.
    Power(bool),
    /// A pin that plays no part in the logic.
    Unused,
}

#[derive(Clone, Debug)]
pub(crate) struct Pin {
    pub name: String,
    pub kind: PinKind,
}

impl Pin {
    pub fn function(&self) -> Option<&Function> {
        if let PinKind::Output(function) = &self.kind { Some(function) } else { None }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct FlipFlop {
    pub clock: usize,
    pub rising: bool,
    pub next: Function,
    pub asynchronous_pins: Vec<usize>,
    /// The outputs that show the state, and whether they invert it.
    pub state_pins: Vec<(usize, bool)>,
}

/// The inputs of its functions are its input pins, by their places, and then the stored state.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub pins: Vec<Pin>,
    pub flip_flop: Option<FlipFlop>,
    /// Whether the pins are in the order that connects by position.
    pub has_pin_order: bool,
    /// Its pins and the nodes of its functions.
    pub size: usize,
}

/// A flip-flop as Liberty describes it. After the pins, functions may read the state and then its inverse.
pub(super) struct Storage {
    pub clocked_on: Function,
    pub next_state: Function,
    pub clear: Option<Function>,
    pub preset: Option<Function>,
    /// The state and its inverse while both clear and preset are active. `None` leaves it as it was.
    pub if_both: [Option<Logic>; 2],
}

impl Storage {
    /// `value` as clear and preset override it: for the state if `side` is 0, and for its inverse if 1.
    fn overridden(&self, value: Function, side: usize, stored: Function) -> Function {
        let (low, high) = if side == 0 { (&self.clear, &self.preset) } else { (&self.preset, &self.clear) };
        let lowered = |value| Function::join(And, low.iter().map(|low| !low.clone()).chain([value]));
        let raised = |value| Function::join(Or, high.iter().cloned().chain([value]));
        match (low, high, self.if_both[side]) {
            (Some(_), Some(_), Some(Logic::One)) => raised(lowered(value)),
            (Some(low), Some(high), both @ (None | Some(Logic::X))) => {
                let are_both = Function::join(And, [low.clone(), high.clone()]);
                Function::mux(are_both, lowered(raised(value)), both.map_or(stored, Function::Constant))
            }
            _ => lowered(raised(value)),
        }
    }
}

/// Replaces each input for which `replacements` has a function.
fn expanded(function: &Function, replacements: &[Option<Function>]) -> Result<Function, String> {
    let mut size = function.size();
    for input in function.inputs() {
        size += replacements[input].as_ref().map_or(0, Function::size);
        if size > limits::FUNCTION_NODES {
            return Err(format!("has a function of over {} terms, which is the limit", limits::FUNCTION_NODES));
        }
    }
    Ok(function.substitute(&mut |input| replacements[input].clone().unwrap_or(Function::Input(input))))
}

impl Cell {
    /// `inner` are the places of pins that have a function only for other pins to read.
    pub(super) fn new(mut pins: Vec<Pin>, inner: &[usize], storage: Option<Storage>) -> Result<Self, String> {
        let state = pins.len();
        let mut outputs: Vec<Option<Function>> = pins.iter().map(|pin| pin.function().cloned()).collect();
        outputs.extend([None, None]);
        let mut states = vec![None; state + 2];
        if let Some(storage) = &storage {
            for (side, stored) in [Function::Input(state), !Function::Input(state)].into_iter().enumerate() {
                states[state + side] = Some(storage.overridden(stored.clone(), side, stored));
            }
        }
        let mut state_pins = Vec::new();
        for (index, pin) in pins.iter_mut().enumerate() {
            let Some(function) = pin.function() else { continue };
            let function = expanded(function, &outputs)?.exact();
            if let Some((input, inverts)) = function.as_literal().filter(|literal| literal.0 >= state) {
                state_pins.push((index, inverts != (input > state)));
            }
            pin.kind =
                if inner.contains(&index) { PinKind::Unused } else { PinKind::Output(expanded(&function, &states)?) };
        }
        let flip_flop = storage.map(|storage| {
            let clock =
                storage.clocked_on.as_literal().filter(|&(pin, _)| pin < state && pins[pin].kind == PinKind::Input);
            let (clock, is_falling) = clock.ok_or("gates its clock, and gated clocks are not supported")?;
            let next = expanded(&storage.next_state, &outputs)?;
            let next = next.substitute(&mut |input| Function::Input(input.min(state)).inverted_if(input > state));
            let next = storage.overridden(next.exact(), 0, Function::Input(state));
            let asynchronous_pins: Vec<usize> =
                storage.clear.iter().chain(&storage.preset).flat_map(Function::inputs).collect();
            if asynchronous_pins.iter().any(|&pin| pin >= state) {
                return Err("sets or clears itself, which is not supported".to_owned());
            }
            Ok(FlipFlop { clock, rising: !is_falling, next, asynchronous_pins, state_pins })
        });
        Self { pins, flip_flop: flip_flop.transpose()?, has_pin_order: false, size: 0 }.checked()
    }

    fn checked(self) -> Result<Self, String> {
        let functions = || self.pins.iter().filter_map(Pin::function).chain(self.flip_flop.iter().map(|it| &it.next));
        let clock = self.flip_flop.as_ref().map(|flip_flop| flip_flop.clock);
        for input in functions().flat_map(Function::inputs) {
            if let Some(pin) = self.pins.get(input).filter(|pin| pin.kind != PinKind::Input || Some(input) == clock) {
                return Err(format!("reads pin `{}` in a function, which is not supported", pin.name));
            }
        }
        Ok(Self { size: self.pins.len() + functions().map(Function::size).sum::<usize>(), ..self })
    }

    /// The pins that carry faults, with their places: inputs and outputs, but not the clock.
    pub fn signal_pins(&self) -> impl Iterator<Item = (usize, &Pin)> {
        let clock = self.flip_flop.as_ref().map(|flip_flop| flip_flop.clock);
        let is_signal = |pin: &Pin| matches!(pin.kind, PinKind::Input | PinKind::Output(_));
        self.pins.iter().enumerate().filter(move |&(index, pin)| is_signal(pin) && Some(index) != clock)
    }

    /// Whether it drives nothing, like a filler, a decoupling capacitor or an antenna diode.
    pub fn is_filler(&self) -> bool {
        self.pins.iter().all(|pin| pin.function().is_none())
    }

    /// If it is a buffer or an inverter: its input pin, and whether it inverts.
    pub fn as_buffer(&self) -> Option<(usize, bool)> {
        let mut functions = self.pins.iter().filter_map(Pin::function);
        functions.next()?.as_literal().filter(|_| functions.next().is_none() && self.flip_flop.is_none())
    }
}
