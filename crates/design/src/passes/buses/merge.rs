//! Makes one bus of two where an assignment only hands the first on, so that a stuck pin holds them both.

use hashbrown::HashMap;

use crate::flat::{Drive, Flat, Signal};
use crate::module::{Strength, WeakDriver};

pub(super) fn merge_handed_on(flat: &mut Flat<'_>) {
    let reads = count_reads(flat);
    let targets: Vec<Signal> = flat.buses.keys().copied().collect();
    for target in targets {
        let Some(mut bus) = flat.buses.remove(&target) else { continue };
        let mut open = std::mem::take(&mut bus.sources);
        while let Some(link) = open.pop() {
            let root = flat.root(link.source);
            let is_handed_on = bus.wiring.is_none()
                && is_strong(&link)
                && flat.can_float[link.source as usize]
                && reads.get(&root) == Some(&1)
                && flat.buses.get(&root).is_some_and(|it| it.wiring.is_none() && it.sources.iter().all(is_strong));
            match is_handed_on.then(|| flat.buses.remove(&root)).flatten() {
                Some(earlier) => {
                    flat.drives[root as usize] = Drive::Alias(target);
                    open.extend(earlier.sources);
                }
                None => bus.sources.push(link),
            }
        }
        flat.buses.insert(target, bus);
    }
    flat.find_roots();
}

fn is_strong(link: &WeakDriver) -> bool {
    link.strengths == [Strength::Strong; 2]
}

/// How often each bus is read.
fn count_reads(flat: &Flat<'_>) -> HashMap<Signal, usize> {
    let by_elements = flat.elements.iter().flat_map(|element| flat.reads(element));
    // A pad reads the pin that it drives.
    let pads = flat.elements.iter().filter(|element| flat.outputs(element).nth(1).is_some());
    let by_pads = pads.flat_map(|pad| flat.tri_state_outputs(pad));
    let links = flat.buses.values().flat_map(|bus| &bus.sources).chain(&flat.weak_drivers);
    let by_others = links.map(|link| link.source).chain(flat.ports.iter().map(|port| port.0));
    let mut reads = HashMap::new();
    for signal in by_elements.chain(by_pads).chain(by_others).filter(|&signal| flat.is_bus(signal)) {
        *reads.entry(flat.root(signal)).or_default() += 1;
    }
    reads
}
