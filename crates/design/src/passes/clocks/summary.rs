//! What there is to tell of a design's clocks.

use hashbrown::HashMap;

use super::Clocks;
use super::sinks::{Feed, SinkKind};
use crate::flat::{Drive, Flat, Signal};
use crate::lowered::{Clock, ClockDomain, ClockSource};

impl Clocks<'_> {
    /// The main clock. Its faults are counted only if it is implied.
    pub fn describe(&self, flat: &Flat<'_>) -> Option<Clock> {
        let Some(clock) = self.main else { return self.named.map(Clock::implied) };
        let faults = if self.is_implied { self.tree_faults(flat) } else { 0 };
        Some(Clock { name: flat.signal_name(clock), rising: !self.idles_high, faults, is_implied: false })
    }

    /// The faults on the nets, the branches and the pins of an implied clock.
    fn tree_faults(&self, flat: &Flat<'_>) -> usize {
        let buffers = flat.elements.iter().filter(|element| self.is_buffer(flat, element)).count();
        // A cell's pin is always a site. A gate's is one only if it is a branch.
        let pins = |&[gates, cells]: &[usize; 2]| cells + if gates + cells > 1 { gates } else { 0 };
        2 * (1 + buffers + self.tree_readers(flat).values().map(pins).sum::<usize>())
    }

    /// For each net of an implied clock, the pins of plain gates and those of cells that take it as a clock.
    pub fn tree_readers(&self, flat: &Flat<'_>) -> HashMap<Signal, [usize; 2]> {
        let mut readers: HashMap<Signal, [usize; 2]> = HashMap::new();
        let mut add = |signal, is_cell: bool| readers.entry(flat.root(signal)).or_default()[usize::from(is_cell)] += 1;
        for element in flat.elements.iter().filter(|element| self.is_buffer(flat, element)) {
            flat.buffered(element).into_iter().for_each(|(input, _)| add(input, element.cell.is_some()));
        }
        // The bits of one cell may share a pin.
        for of_element in self.sinks.chunk_by(|one, other| std::ptr::eq(one.element, other.element)) {
            let element = of_element[0].element;
            let Some(cell) = flat.cell(element) else {
                of_element[0].signal().into_iter().for_each(|signal| add(signal, false));
                continue;
            };
            let pin_of = |bit: usize| cell.clock_pin(&cell.storage[bit]).map(|(pin, _)| pin);
            let is_first = |&bit: &usize| (0..bit).all(|earlier| pin_of(earlier) != pin_of(bit));
            let pins = (0..cell.storage.len()).filter(is_first).filter_map(pin_of);
            pins.for_each(|pin| add(flat.pins(element)[pin], true));
        }
        readers
    }

    /// Each clock with what it drives: the main one, the other inputs, and then the rest as they are met.
    pub fn domains(&self, flat: &Flat<'_>, name_of: impl Fn(Signal) -> String) -> Vec<ClockDomain> {
        let sources = self.sources.as_ref().unwrap_or(&self.origins);
        let new_domain = |clock: Option<Signal>| {
            let source = match clock.map(|signal| flat.drive(signal)) {
                _ if clock == self.main => ClockSource::Main,
                Some(Drive::Input) => ClockSource::Input,
                Some(Drive::Constant | Drive::Nothing) => ClockSource::Constant,
                _ => ClockSource::Derived,
            };
            ClockDomain::new(clock.map_or_else(|| self.named.unwrap_or_default().to_owned(), &name_of), source)
        };
        let inputs = self.main.iter().chain(&self.others).map(|&input| Some(input));
        let mut places: HashMap<Option<Signal>, usize> = inputs.clone().zip(0..).collect();
        let mut domains: Vec<ClockDomain> = inputs.map(new_domain).collect();
        for sink in &self.sinks {
            let (clock, rising) = match sink.feed {
                Feed::Implied => (self.main, !self.idles_high),
                Feed::Pin(signal, rising) => (Some(sources[signal as usize].0), rising != sources[signal as usize].1),
                Feed::Gated(signal) => (Some(sources[signal as usize].0), !sources[signal as usize].1),
                Feed::Nothing => continue,
            };
            let place = *places.entry(clock).or_insert_with(|| {
                domains.push(new_domain(clock));
                domains.len() - 1
            });
            let domain = &mut domains[place];
            *match sink.kind {
                SinkKind::FlipFlop if rising => &mut domain.rising_flip_flops,
                SinkKind::FlipFlop => &mut domain.falling_flip_flops,
                SinkKind::Latch => &mut domain.latches,
                SinkKind::ClockGate => &mut domain.clock_gates,
            } += 1;
        }
        domains
    }
}
