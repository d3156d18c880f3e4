//! Settles the nets that have pull-ups, pull-downs or other drivers of a stated strength.
//!
//! Each such net ends with one driver: the ordinary one if that always wins, else a function of the others.
//! A net on which that depends on who lets go has been made a bus before.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use stuckat_netlist::Logic;

use crate::flat::{Drive, Flat, Resolution, Signal};
use crate::function::Function;
use crate::limits;
use crate::lowered::Warning;
use crate::module::{Direction, ONE, OPEN, Strength, UNKNOWN, WeakDriver, Wiring, ZERO};
use crate::obstacle::{ObstacleKind, Obstacles};

/// A net with drivers of a stated strength.
pub(super) struct Contest {
    pub target: Signal,
    /// Those drivers, without the ones that float all the time.
    pub drivers: Vec<WeakDriver>,
    /// Whether it has an ordinary driver too, which is stronger than them all.
    pub has_stronger_driver: bool,
    /// Whether one of them is a match for an ordinary driver that it has, or for another on a `wand` or a `wor`.
    pub is_tied: bool,
}

pub(super) fn resolve(flat: &mut Flat<'_>, obstacles: &mut Obstacles) {
    if flat.weak_drivers.is_empty() {
        return;
    }
    for Contest { target, drivers, has_stronger_driver, .. } in contests(flat) {
        if !has_stronger_driver
            && target > OPEN
            && let Err(cause) = settle(flat, target, &drivers)
        {
            obstacles.note(ObstacleKind::Limit, drivers[0].line, || cause);
        }
    }
    // An input that is declared as a supply has become a constant.
    flat.ports.retain(|&(port, direction)| direction != Direction::Input || flat.drives[port as usize] == Drive::Input);
    flat.find_roots();
}

pub(super) fn contests(flat: &Flat<'_>) -> Vec<Contest> {
    let is_driven = driven_signals(flat);
    let mut nets: BTreeMap<Signal, Vec<WeakDriver>> = BTreeMap::new();
    for driver in flat.weak_drivers.iter().filter(|driver| is_driven[driver.source as usize]) {
        nets.entry(driver.target).or_default().push(*driver);
    }
    let wired = flat.wired.iter().filter(|wired| matches!(wired.1, Wiring::And | Wiring::Or));
    let wired: HashSet<Signal> = wired.map(|wired| wired.0).collect();
    let contest = |(target, drivers): (Signal, Vec<WeakDriver>)| {
        let drive = flat.drive(target);
        let has_ordinary_driver = drive.source().map_or(drive != Drive::Nothing, |source| is_driven[source as usize]);
        let is_wired = wired.contains(&target);
        let rival = drivers.iter().find(|driver| is_wired || driver.strengths.iter().any(|&it| it >= Strength::Strong));
        let is_tied = rival.is_some_and(|rival| {
            (has_ordinary_driver && !is_supply_port(flat, target, rival)) || (is_wired && drivers.len() > 1)
        });
        Contest { target, has_stronger_driver: has_ordinary_driver && rival.is_none(), is_tied, drivers }
    };
    nets.into_iter().map(contest).collect()
}

/// Whether the driver is that of a port which is declared as a supply, and is given an input or the same level.
fn is_supply_port(flat: &Flat<'_>, target: Signal, driver: &WeakDriver) -> bool {
    let is_supply = driver.source <= ONE && driver.strengths == [Strength::Supply; 2];
    is_supply && (flat.drive(target) == Drive::Input || flat.root(target) == driver.source)
}

/// For each signal, whether any driver reaches it. The others float all the time.
fn driven_signals(flat: &Flat<'_>) -> Vec<bool> {
    let aliases = (0..).zip(&flat.drives).filter_map(|(target, drive)| Some((drive.source()?, target)));
    let mut followers: HashMap<Signal, Vec<Signal>> = HashMap::new();
    for (source, target) in aliases.chain(flat.weak_drivers.iter().map(|driver| (driver.source, driver.target))) {
        followers.entry(source).or_default().push(target);
    }
    let mut is_driven: Vec<bool> =
        flat.drives.iter().map(|&drive| drive != Drive::Nothing && drive.source().is_none()).collect();
    flat.never_floating.iter().for_each(|&signal| is_driven[signal as usize] = true);
    flat.extra_drivers.iter().for_each(|extra| is_driven[extra.signal as usize] = true);
    let mut open: Vec<Signal> = followers.keys().copied().filter(|&source| is_driven[source as usize]).collect();
    while let Some(source) = open.pop() {
        for target in followers.remove(&source).unwrap_or_default() {
            is_driven[target as usize] = true;
            open.push(target);
        }
    }
    is_driven
}

/// Drives a net that has no ordinary driver with what the others come to.
fn settle(flat: &mut Flat<'_>, target: Signal, drivers: &[WeakDriver]) -> Result<(), String> {
    // Constants need no case of their own, so any number of pull-ups cost nothing.
    let (constant, varying): (Vec<&WeakDriver>, Vec<_>) = drivers.iter().partition(|driver| driver.source <= ONE);
    if varying.len() > limits::WEAK_DRIVERS {
        let (name, limit) = (flat.signal_name(target), limits::WEAK_DRIVERS);
        return Err(format!("net `{name}` has over {limit} drivers of a stated strength, which is the limit"));
    }
    let strongest = constant.iter().fold([Strength::HighZ; 2], |so_far, it| with(so_far, it, it.source == ONE));
    let mut can_float = false;
    let function = value_of(&varying, 0, strongest, &mut can_float);
    if function == Function::Constant(Logic::X) && !can_float {
        let cause = format!("net `{}` is pulled up and down with equal strength, and is X", flat.signal_name(target));
        flat.warnings.push(Warning { line: drivers[0].line, cause });
    }
    let sources: Vec<Signal> = varying.iter().map(|driver| driver.source).collect();
    flat.drives[target as usize] = match function {
        Function::Constant(value) => Drive::Alias(value.known().map_or(UNKNOWN, |one| if one { ONE } else { ZERO })),
        Function::Input(place) => Drive::Alias(sources[place]),
        function => {
            flat.resolutions.push(Resolution { target, function, sources, line: drivers[0].line });
            Drive::Resolution(flat.resolutions.len() as u32 - 1)
        }
    };
    Ok(())
}

/// The strongest 0 and the strongest 1 on a net, once this driver drives `value` too.
fn with(mut strongest: [Strength; 2], driver: &WeakDriver, value: bool) -> [Strength; 2] {
    let side = usize::from(value);
    strongest[side] = strongest[side].max(driver.strengths[side]);
    strongest
}

/// A net's value as a function of the drivers from `place` on, given the strongest 0 and 1 among the rest.
fn value_of(drivers: &[&WeakDriver], place: usize, strongest: [Strength; 2], can_float: &mut bool) -> Function {
    let Some(driver) = drivers.get(place) else {
        let [zero, one] = strongest;
        *can_float |= strongest == [Strength::HighZ; 2];
        return Function::Constant(if zero == one { Logic::X } else { (one > zero).into() });
    };
    match [false, true].map(|value| value_of(drivers, place + 1, with(strongest, driver, value), can_float)) {
        [if_zero, if_one] if if_zero == if_one => if_zero,
        [Function::Constant(Logic::Zero), Function::Constant(Logic::One)] => Function::Input(place),
        [if_zero, if_one] => Function::mux(Function::Input(place), if_zero, if_one),
    }
}
