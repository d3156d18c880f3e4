//! Works out which signals can be z. That passes through assignments, ports and the data of `?:`.

use hashbrown::{HashMap, HashSet};
use stuckat_netlist::Driver;

use crate::flat::{Drive, Flat, Signal};
use crate::function::Function;
use crate::module::{Kind, ONE, OPEN, Strength, WeakDriver, ZERO};

pub(super) struct Floating {
    /// For each signal, whether all its drivers can let go.
    pub can_float: Vec<bool>,
    /// For each signal, whether the z of a tri-state driver can reach it.
    pub has_tri_state: Vec<bool>,
}

/// One driver of a signal.
struct Link {
    target: Signal,
    /// Whether it lets go of its own accord.
    releases: bool,
    is_tri_state: bool,
    /// The signals whose z it passes on.
    passes: Vec<Signal>,
}

impl Floating {
    pub fn of(flat: &Flat<'_>) -> Self {
        let mut links = links(flat);
        let mut readers: HashMap<Signal, Vec<usize>> = HashMap::new();
        // For each signal, its drivers that are not known to let go.
        let mut holding = vec![0u32; flat.drives.len()];
        for (place, link) in links.iter().enumerate() {
            link.passes.iter().for_each(|&source| readers.entry(source).or_default().push(place));
            holding[link.target as usize] += u32::from(!link.releases);
        }
        flat.never_floating.iter().for_each(|&signal| holding[signal as usize] += 1);
        let readers_of = |signal| readers.get(&signal).into_iter().flatten().copied();

        let mut open: Vec<Signal> = readers.keys().copied().filter(|&source| holding[source as usize] == 0).collect();
        while let Some(signal) = open.pop() {
            for place in readers_of(signal) {
                let Link { target, releases, .. } = &mut links[place];
                if !std::mem::replace(releases, true) {
                    holding[*target as usize] -= 1;
                    open.extend((holding[*target as usize] == 0).then_some(*target));
                }
            }
        }
        let can_float: Vec<bool> = holding.into_iter().map(|count| count == 0).collect();

        let mut has_tri_state = vec![false; flat.drives.len()];
        open.extend(links.iter().filter(|link| link.is_tri_state).map(|link| link.target));
        while let Some(signal) = open.pop() {
            if !std::mem::replace(&mut has_tri_state[signal as usize], true) && can_float[signal as usize] {
                open.extend(readers_of(signal).map(|place| links[place].target));
            }
        }
        Self { can_float, has_tri_state }
    }

    /// Whether that driver of the signal can let go.
    pub fn can_release(&self, flat: &Flat<'_>, target: Signal, drive: Drive) -> bool {
        let link = ordinary_link(flat, target, drive);
        link.releases || link.passes.iter().any(|&source| self.can_float[source as usize])
    }
}

fn links(flat: &Flat<'_>) -> Vec<Link> {
    let first = (0..).zip(flat.drives.iter().copied()).filter(|&(_, drive)| drive != Drive::Nothing);
    let extra = flat.extra_drivers.iter().map(|extra| (extra.signal, extra.drive));
    let ordinary = first.chain(extra).map(|(target, drive)| ordinary_link(flat, target, drive));
    ordinary.chain(flat.weak_drivers.iter().map(weak_link)).collect()
}

fn ordinary_link(flat: &Flat<'_>, target: Signal, drive: Drive) -> Link {
    let Drive::Element(element) = drive else {
        return Link { target, releases: false, is_tri_state: false, passes: drive.source().into_iter().collect() };
    };
    let element = &flat.elements[element as usize];
    let is_tri_state = flat.tri_state_outputs(element).any(|output| flat.head(output) == target);
    let mut inputs = HashSet::new();
    if let Kind::Lut(function) = &element.item.kind {
        selectable_inputs(function, &mut inputs);
    }
    let passes = inputs.into_iter().map(|input| flat.pins(element)[input + 1]).filter(|&pin| pin != OPEN).collect();
    Link { target, releases: is_tri_state, is_tri_state, passes }
}

fn weak_link(&WeakDriver { target, source, strengths, .. }: &WeakDriver) -> Link {
    let releases = match source {
        ZERO | ONE => strengths[usize::from(source == ONE)] == Strength::HighZ,
        _ => strengths.contains(&Strength::HighZ),
    };
    Link { target, releases, is_tri_state: false, passes: vec![source] }
}

/// The inputs that a function can pass on unchanged, through multiplexers alone.
fn selectable_inputs(function: &Function, found: &mut HashSet<usize>) {
    match function {
        Function::Input(input) => _ = found.insert(*input),
        Function::Gate(Driver::Mux, pins) => pins[1..].iter().for_each(|data| selectable_inputs(data, found)),
        _ => {}
    }
}
