//! Traces every flip-flop's clock back to one input, through buffers and inverters.

use hashbrown::HashMap;

use crate::flat::{Drive, Element, Flat, Signal};
use crate::lowered::Clock;
use crate::module::{Direction, Kind};
use crate::obstacle::{ObstacleKind, Obstacles};
use crate::text::listed;

pub(super) struct ClockTree<'a> {
    /// The input, and whether its rising edge is the active one.
    root: Option<(Signal, bool)>,
    /// For each signal, what it comes from through buffers and inverters, and whether it is the inverse of that.
    origins: Vec<(Signal, bool)>,
    /// The name that the user or the file gave.
    named: Option<&'a str>,
}

/// A flip-flop's clock, and whether it acts when that rises.
fn clock_pin(flat: &Flat<'_>, element: &Element<'_>) -> Option<(Signal, bool)> {
    let (pin, rising) = match (&element.item.kind, flat.cell(element)) {
        (_, Some(cell)) => cell.clock_pin()?,
        (Kind::FlipFlop { rising }, _) => (2, *rising),
        _ => return None,
    };
    Some((*flat.pins(element).get(pin)?, rising))
}

/// A flip-flop, what its clock comes from, and whether it acts when that rises.
struct Clocked<'a> {
    element: &'a Element<'a>,
    origin: Signal,
    rising: bool,
}

pub(super) fn trace<'a>(flat: &Flat<'a>, named: Option<&'a str>, obstacles: &mut Obstacles) -> ClockTree<'a> {
    let origins = flat.chain_ends(|drive| match drive {
        Drive::Element(element) => flat.buffered(&flat.elements[element as usize]),
        _ => Some((drive.source()?, false)),
    });
    let clocked = |element| {
        let (pin, rising) = clock_pin(flat, element)?;
        let (origin, is_inverse) = origins[pin as usize];
        Some(Clocked { element, origin, rising: rising != is_inverse })
    };
    let flip_flops: Vec<Clocked<'_>> = flat.elements.iter().filter_map(clocked).collect();

    let named = named.or(flat.top().clock);
    let given = named.and_then(|name| flat.ports(Direction::Input).find(|&input| flat.signal_name(input) == name));
    let is_complete = !obstacles.may_hide_drivers();
    if let (Some(name), None, false, true) = (named, given, flip_flops.is_empty(), is_complete) {
        let inputs: Vec<String> = flat.ports(Direction::Input).map(|input| flat.signal_name(input)).collect();
        let cause = || format!("--clock: there is no input `{name}`, only {}", listed(inputs.iter().map(|it| &**it)));
        obstacles.note(ObstacleKind::Invalid, None, cause);
    }

    let model = main_flip_flop(flat, &flip_flops, given);
    for flip_flop in &flip_flops {
        check(flat, flip_flop, model, given, is_complete, obstacles);
    }
    let root = model.map(|model| (model.origin, model.rising)).or(given.map(|clock| (clock, true)));
    ClockTree { root, origins, named }
}

/// The first flip-flop on the main clock and its main edge, which are those that clock the most.
fn main_flip_flop<'f>(
    flat: &Flat<'_>,
    flip_flops: &'f [Clocked<'f>],
    given: Option<Signal>,
) -> Option<&'f Clocked<'f>> {
    let is_candidate =
        |it: &&Clocked<'_>| given.map_or(flat.drive(it.origin) == Drive::Input, |given| it.origin == given);
    let mut counts: HashMap<Signal, [usize; 2]> = HashMap::new();
    for flip_flop in flip_flops.iter().filter(is_candidate) {
        counts.entry(flip_flop.origin).or_default()[usize::from(flip_flop.rising)] += 1;
    }
    flip_flops.iter().filter(is_candidate).min_by_key(|flip_flop| {
        let edges = counts[&flip_flop.origin];
        std::cmp::Reverse((edges[0] + edges[1], edges[usize::from(flip_flop.rising)]))
    })
}

/// Notes a flip-flop that is not clocked as `model` is.
fn check(
    flat: &Flat<'_>,
    &Clocked { element, origin, rising }: &Clocked<'_>,
    model: Option<&Clocked<'_>>,
    given: Option<Signal>,
    is_complete: bool,
    obstacles: &mut Obstacles,
) {
    let name = || flat.signal_name(origin);
    let derived = |source: String, line| {
        format!("its clock comes from `{source}` on line {line}, and gated or derived clocks are not supported")
    };
    match (flat.drive(origin), model) {
        (Drive::Element(source), _) => {
            let source = &flat.elements[source as usize];
            let cause = || derived(flat.element_name(source), flat.line(source));
            flat.note(obstacles, element, ObstacleKind::DerivedClock, cause);
        }
        (Drive::Resolution(place), _) => {
            let cause = || derived(name(), flat.resolutions[place as usize].line);
            flat.note(obstacles, element, ObstacleKind::DerivedClock, cause);
        }
        (Drive::Input, None) => flat.note(obstacles, element, ObstacleKind::SeveralClocks, || {
            format!("it is clocked by `{}`, and not by `{}`", name(), flat.signal_name(given.unwrap_or(origin)))
        }),
        (Drive::Input, Some(model)) if origin != model.origin => {
            flat.note(obstacles, element, ObstacleKind::SeveralClocks, || {
                let (other, clock) = (flat.element_name(model.element), flat.signal_name(model.origin));
                format!(
                    "it is clocked by `{}`, and `{other}` by `{clock}`, but several clocks are not supported",
                    name()
                )
            });
        }
        (Drive::Input, Some(model)) if rising != model.rising => {
            flat.note(obstacles, element, ObstacleKind::BothEdges, || {
                let (clock, other) = (name(), flat.element_name(model.element));
                format!("it acts on the other edge of `{clock}` than `{other}` does, but several clocks or edges are not supported")
            });
        }
        (Drive::Input, _) => {}
        // Its driver may be an unknown cell, or in text that was skipped. The design is refused for that already.
        (Drive::Nothing, _) if !is_complete => {}
        _ => flat.note(obstacles, element, ObstacleKind::NoClock, || {
            format!("its clock `{}` is constant or undriven", name())
        }),
    }
}

impl ClockTree<'_> {
    /// What any signal comes from through buffers and inverters.
    pub fn origin(&self, signal: Signal) -> Signal {
        self.origins[signal as usize].0
    }

    /// If the signal is part of the clock tree: its level just before the active edge.
    pub fn level(&self, signal: Signal) -> Option<bool> {
        let (clock, rising) = self.root?;
        let (origin, is_inverse) = self.origins[signal as usize];
        (origin == clock).then_some(rising == is_inverse)
    }

    pub fn is_buffer(&self, flat: &Flat<'_>, element: &Element<'_>) -> bool {
        flat.buffered(element).is_some_and(|(input, _)| self.level(input).is_some())
    }

    /// The clock, with the faults that its nets, branches and pins would have in a circuit.
    pub fn describe(&self, flat: &Flat<'_>) -> Option<Clock> {
        let Some((clock, rising)) = self.root else { return self.named.map(Clock::implied) };
        let mut sites = 1;
        // For each net of the tree, the plain gates and the cells that read it.
        let mut readers: HashMap<Signal, [usize; 2]> = HashMap::new();
        for element in &flat.elements {
            let is_buffer = self.is_buffer(flat, element);
            let input = if is_buffer { flat.buffered(element) } else { clock_pin(flat, element) };
            let Some((input, _)) = input else { continue };
            sites += usize::from(is_buffer);
            readers.entry(flat.root(input)).or_default()[usize::from(element.cell.is_some())] += 1;
        }
        // A cell's pin is always a site. A gate's is one only if it is a branch.
        sites +=
            readers.values().map(|&[gates, cells]| cells + if gates + cells > 1 { gates } else { 0 }).sum::<usize>();
        Some(Clock { name: flat.signal_name(clock), rising, faults: 2 * sites, is_implied: false })
    }
}
