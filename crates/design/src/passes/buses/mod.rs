//! Finds the buses: the nets whose value has to be resolved from what each of their drivers does.
//!
//! Those are the nets with a tri-state driver or with several drivers, unless strengths alone settle them.

mod floating;
mod merge;

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use self::floating::Floating;
use super::strengths::{Contest, contests};
use crate::cell::Pin;
use crate::flat::{Bus, Drive, Element, ExtraDriver, Flat, Signal};
use crate::lowered::Warning;
use crate::module::{Direction, Faults, Kind, OPEN, Strength, WeakDriver, Wiring};
use crate::obstacle::{ObstacleKind, Obstacles};

pub(super) fn find(flat: &mut Flat<'_>, obstacles: &mut Obstacles) {
    let has_tri_state_cell = flat.cells.iter().any(|(_, cell)| cell.pins.iter().any(Pin::is_tri_state));
    let elements = flat.elements.iter().filter(|element| has_tri_state_cell || element.cell.is_none());
    let tri_states = elements.flat_map(|element| flat.tri_state_outputs(element)).filter(|&output| output != OPEN);
    let mut targets: BTreeSet<Signal> = tri_states.map(|output| flat.head(output)).collect();
    targets.extend(flat.extra_drivers.iter().map(|extra| extra.signal));
    if targets.is_empty() && flat.weak_drivers.is_empty() {
        return;
    }
    let floating = Floating::of(flat);
    let contests = contests(flat);
    targets.extend(contests.iter().filter(|it| is_open(flat, &floating, it)).map(|contest| contest.target));
    if targets.is_empty() {
        return;
    }
    // A bus has to know when each thing that feeds it lets go, which only another bus can tell it.
    let selectors = flat.elements.iter().filter(|element| matches!(element.item.kind, Kind::Lut(_)));
    let feeders = selectors.map(|lut| flat.pins(lut)[0]).chain(contests.iter().map(|contest| contest.target));
    targets
        .extend(feeders.filter(|&it| it != OPEN).map(|it| flat.head(it)).filter(|&it| floating.can_float[it as usize]));

    for place in 0..flat.ports.len() {
        let (port, _) = flat.ports[place];
        let is_inout = flat.top().wire_of(port).direction == Some(Direction::Inout);
        if is_inout && floating.has_tri_state[flat.head(port) as usize] {
            flat.ports[place].1 = Direction::Inout;
            targets.insert(flat.head(port));
        }
    }
    warn_of_clashes(flat, &floating);
    flat.can_float = floating.can_float;
    gather_drivers(flat, &targets, obstacles);
    merge::merge_handed_on(flat);
}

/// Whether strengths alone cannot say which of a net's drivers wins.
fn is_open(flat: &Flat<'_>, floating: &Floating, contest: &Contest) -> bool {
    let Contest { target, drivers, .. } = contest;
    if contest.has_stronger_driver {
        return floating.can_release(flat, *target, flat.drive(*target));
    }
    contest.is_tied || (drivers.len() > 1 && drivers.iter().any(|driver| floating.can_float[driver.source as usize]))
}

/// Two drivers that never let go are most often a mistake, unless the net's type says how they combine.
fn warn_of_clashes(flat: &mut Flat<'_>, floating: &Floating) {
    let holds = |signal, drive| !floating.can_release(flat, signal, drive);
    let mut counts: BTreeMap<Signal, (usize, usize)> = BTreeMap::new();
    for extra in flat.extra_drivers.iter().filter(|extra| holds(extra.signal, extra.drive)) {
        let first = usize::from(holds(extra.signal, flat.drive(extra.signal)));
        counts.entry(extra.signal).or_insert((first, extra.line)).0 += 1;
    }
    flat.wired.iter().filter(|it| matches!(it.1, Wiring::And | Wiring::Or)).for_each(|it| _ = counts.remove(&it.0));
    for (signal, (count, line)) in counts.into_iter().filter(|(_, (count, _))| *count > 1) {
        let name = flat.signal_name(signal);
        let cause = format!("net `{name}` has {count} drivers that never let go, and is X where they differ");
        flat.warnings.push(Warning { line, cause });
    }
}

/// Makes a bus of each target, and moves its drivers there.
fn gather_drivers(flat: &mut Flat<'_>, targets: &BTreeSet<Signal>, obstacles: &mut Obstacles) {
    let mut drivers: BTreeMap<Signal, Vec<(Drive, [Strength; 2], usize)>> =
        targets.iter().map(|&target| (target, Vec::new())).collect();
    for ExtraDriver { signal, drive, line } in std::mem::take(&mut flat.extra_drivers) {
        drivers.entry(signal).or_default().push((drive, [Strength::Strong; 2], line));
    }
    for weak in flat.weak_drivers.extract_if(.., |weak| targets.contains(&weak.target)) {
        drivers.entry(weak.target).or_default().push((Drive::Alias(weak.source), weak.strengths, weak.line));
    }
    let wirings: HashMap<Signal, Wiring> = flat.wired.iter().copied().collect();
    for (target, mut drivers) in drivers {
        let first = flat.drive(target);
        if matches!(first, Drive::Constant | Drive::Input) {
            refuse_driven_source(flat, target, &drivers, obstacles);
            continue;
        }
        let line = match first {
            Drive::Element(element) => flat.line(&flat.elements[element as usize]),
            _ => drivers.first().map_or_else(|| flat.line_of(target), |driver| driver.2),
        };
        let wiring = wirings.get(&target).copied();
        if wiring == Some(Wiring::Charged) && flat.can_float[target as usize] {
            let cause =
                || format!("`{}` is a `trireg` that can float, which is not supported", flat.signal_name(target));
            obstacles.note(ObstacleKind::TriState, line, cause);
        }
        drivers.push((first, [Strength::Strong; 2], line));
        let has_pins = |element: &Element<'_>| element.cell.is_some() && element.item.faults == Faults::Own;
        let is_on_pin = |drive| matches!(drive, Drive::Element(it) if has_pins(&flat.elements[it as usize]));
        let is_on_pin = drivers.iter().any(|driver| is_on_pin(driver.0));
        let link = |(drive, strengths, line): (Drive, _, _)| {
            let source = drive.source()?;
            let is_rail = wiring == Some(Wiring::Supply) && source < OPEN;
            Some(WeakDriver {
                target,
                source,
                strengths: if is_rail { [Strength::Supply; 2] } else { strengths },
                line,
            })
        };
        let sources = drivers.into_iter().filter_map(link).collect();
        flat.buses.insert(target, Bus { sources, wiring, is_on_pin, line });
        flat.drives[target as usize] = Drive::Bus;
    }
    flat.find_roots();
}

/// Notes the drivers of a constant or of an input, and leaves them out.
fn refuse_driven_source(
    flat: &mut Flat<'_>,
    target: Signal,
    drivers: &[(Drive, [Strength; 2], usize)],
    obstacles: &mut Obstacles,
) {
    let (kind, cause, counted) = if flat.drive(target) == Drive::Constant {
        (ObstacleKind::WrongConnection, "an output is connected to a constant".to_owned(), drivers.len())
    } else {
        let name = flat.signal_name(target);
        let cause = format!("net `{name}` has two drivers, and one is an input: declare it `inout` if that is meant");
        (ObstacleKind::SeveralDrivers, cause, 1)
    };
    for (place, &(drive, _, line)) in drivers.iter().enumerate() {
        if let Drive::Element(element) = drive {
            flat.elements[element as usize].is_obstacle = true;
        }
        match drive {
            _ if place >= counted => {}
            Drive::Element(element) => flat.note(obstacles, &flat.elements[element as usize], kind, || &cause),
            _ => obstacles.note(kind, line, || cause.clone()),
        }
    }
}
