//! Makes one wire of the two sides of each port.
//!
//! As in Verilog, a port's direction is only a hint: the value comes from whichever side has a driver.

use crate::flat::{Drive, ExtraDriver, Flat, Signal};
use crate::module::{Direction, ONE, ZERO};

/// A connection that is made only once it is known where the drivers are.
pub(super) enum Join {
    /// One bit of a port.
    Port { outside: Signal, inside: Signal, direction: Direction, line: usize },
    /// A signal that is a constant unless it has a driver by then.
    Default { signal: Signal, constant: Signal },
}

/// Makes the joins, which are in order from the inner modules outwards.
pub(super) fn make(flat: &mut Flat<'_>, joins: &[Join], variables: &[Signal]) {
    for join in joins {
        match *join {
            Join::Port { outside, inside, direction, line } => port(flat, outside, inside, direction, line),
            Join::Default { signal, constant } => {
                let signal = head(&mut flat.drives, signal);
                if flat.drive(signal) == Drive::Nothing {
                    flat.drives[signal as usize] = Drive::Alias(constant);
                }
            }
        }
    }
    let targets = flat.weak_drivers.iter_mut().map(|driver| &mut driver.target);
    let targets = targets.chain(flat.extra_drivers.iter_mut().map(|extra| &mut extra.signal));
    for signal in targets.chain(flat.wired.iter_mut().map(|wired| &mut wired.0)) {
        *signal = head(&mut flat.drives, *signal);
    }
    for &variable in variables {
        let signal = head(&mut flat.drives, variable);
        flat.never_floating.extend((flat.drives[signal as usize] == Drive::Nothing).then_some(signal));
    }
}

fn port(flat: &mut Flat<'_>, outside: Signal, inside: Signal, direction: Direction, line: usize) {
    let leads_out = match direction {
        Direction::Inout => flat.drive(inside) != Drive::Nothing,
        direction => direction == Direction::Output,
    };
    let (sink, source) = if leads_out { (outside, inside) } else { (inside, outside) };
    let sink = head(&mut flat.drives, sink);
    let source = head(&mut flat.drives, source);
    match (flat.drive(sink), flat.drive(source)) {
        _ if sink == source => {}
        (Drive::Nothing, _) => flat.drives[sink as usize] = Drive::Port(source),
        (_, Drive::Nothing) => flat.drives[source as usize] = Drive::Port(sink),
        // A supply may be declared as one on both sides.
        (Drive::Alias(level @ (ZERO | ONE)), other) if other == Drive::Alias(level) || source == level => {}
        (Drive::Constant, Drive::Alias(level @ (ZERO | ONE))) if sink == level => {}
        (_, Drive::Constant) => {
            flat.extra_drivers.push(ExtraDriver { signal: sink, drive: Drive::Alias(source), line })
        }
        (_, Drive::Input) => merge(flat, sink, source, line),
        _ => merge(flat, source, sink, line),
    }
}

/// Makes a signal that has a driver the same wire as `head`, which has one too.
fn merge(flat: &mut Flat<'_>, signal: Signal, head: Signal, line: usize) {
    let drive = std::mem::replace(&mut flat.drives[signal as usize], Drive::Port(head));
    flat.extra_drivers.push(ExtraDriver { signal: head, drive, line });
}

/// The end of a signal's chain of ports, where the wire's driver is. Shortens the chain for the next time.
fn head(drives: &mut [Drive], mut signal: Signal) -> Signal {
    while let Drive::Port(next) = drives[signal as usize] {
        if let further @ Drive::Port(_) = drives[next as usize] {
            drives[signal as usize] = further;
        }
        signal = next;
    }
    signal
}
