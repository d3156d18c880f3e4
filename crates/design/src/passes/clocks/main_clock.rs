//! Chooses the clock that each vector pulses.

use hashbrown::HashMap;

use super::sinks::{Feed, Sink};
use crate::design::Design;
use crate::flat::{Drive, Flat, Signal};
use crate::module::Direction;
use crate::obstacle::{ObstacleKind, Obstacles};
use crate::text::listed;

/// The inputs that reach a sink, in the order of the ports, each with the number that it reaches.
pub(super) fn clock_inputs(flat: &Flat<'_>, sinks: &[Sink<'_>], sources: &[(Signal, bool)]) -> Vec<(Signal, usize)> {
    let mut counts: HashMap<Signal, usize> = HashMap::new();
    for signal in sinks.iter().filter_map(Sink::signal) {
        *counts.entry(sources[signal as usize].0).or_default() += 1;
    }
    let inputs = flat.ports(Direction::Input).filter(|&input| flat.drive(input) == Drive::Input);
    inputs.filter_map(|input| Some((input, counts.remove(&input)?))).collect()
}

/// The input that the user names, else the one that clocks the most. With none, the main clock is no port.
pub(super) fn choose(
    flat: &Flat<'_>,
    design: &Design<'_>,
    named: Option<&str>,
    (sinks, inputs): (&[Sink<'_>], &[(Signal, usize)]),
    obstacles: &mut Obstacles,
) -> Option<Signal> {
    let given = named.and_then(|name| flat.ports(Direction::Input).find(|&input| flat.signal_name(input) == name));
    let most = inputs.iter().map(|input| input.1).max();
    let best: Vec<Signal> = inputs.iter().filter(|input| Some(input.1) == most).map(|input| input.0).collect();
    let chosen = given.or(if let [only] = best[..] { Some(only) } else { None });
    // A clock's driver may be an unknown cell, or in text that was skipped. The design is refused for that already.
    let Some(first) = sinks.iter().find(|sink| sink.feed != Feed::Implied).filter(|_| !obstacles.may_hide_drivers())
    else {
        return chosen;
    };
    let names = |signals: &mut dyn Iterator<Item = Signal>| {
        listed(signals.map(|signal| flat.signal_name(signal)).collect::<Vec<_>>().iter().map(String::as_str))
    };
    let is_implied = best.is_empty() && sinks.iter().any(|sink| sink.feed == Feed::Implied);
    match named {
        _ if given.is_some() || is_implied => {}
        Some(name) => obstacles.note(ObstacleKind::Invalid, None, || {
            format!("--clock: there is no input `{name}`, only {}", names(&mut flat.ports(Direction::Input)))
        }),
        None if chosen.is_some() || design.needs_no_clock => {}
        None if best.is_empty() => flat.note(obstacles, first.element, ObstacleKind::NoClock, || {
            "no input reaches its clock, or any other, through buffers, inverters and clock gates alone; \
             name the main clock with --clock NAME"
        }),
        None => obstacles.note(ObstacleKind::SeveralClocks, flat.top().wire_of(best[0]).line, || {
            let names = names(&mut best.iter().copied());
            format!("the clocks {names} drive equally many flip-flops and latches; name the main one with --clock NAME")
        }),
    }
    chosen
}
