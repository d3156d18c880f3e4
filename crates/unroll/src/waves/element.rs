//! The second half of a wave: a flip-flop or a latch changes.

use stuckat_netlist::{Control, NetId, Trigger};

use super::gates::Gates;
use crate::copies::Symbol;
use crate::lines::Stem;

/// What an element reads in one wave.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Pins {
    clock: Symbol,
    data: Symbol,
    clear: Symbol,
    preset: Symbol,
}

pub(super) struct Element {
    control: Control,
    data_pin: Stem,
    held: Symbol,
    before: Pins,
    /// Whether it has yet to see a wave. A start value need not agree with an open latch or an active reset.
    is_fresh: bool,
    /// What a latch held when its enable, set or reset last changed, or when the step began. While those stay, its data
    /// replaces the data of the waves before.
    held_before_data: Symbol,
}

/// What an edge needs, apart from its clock.
#[derive(Clone, Copy)]
pub(super) struct Edges {
    /// It is 0 in the first wave of a test.
    pub has_wave_before: Symbol,
    /// It is 0 in a step that only repeats the one before.
    pub is_new_step: Symbol,
}

/// An element's new value.
pub(super) struct Change {
    pub value: Symbol,
    pub old_value: Symbol,
    /// It is 0 where the element was neither loaded, set nor reset.
    pub cause: Symbol,
}

fn pins(control: &Control, data_pin: Stem, gates: &Gates<'_>) -> Pins {
    let value = |net: NetId| gates.value(Stem::of_net(net));
    Pins {
        clock: value(control.clock),
        data: gates.value(data_pin),
        clear: control.clear.map_or(Symbol::LOW, value),
        preset: control.preset.map_or(Symbol::LOW, value),
    }
}

/// What is 1 if the clock rises in this wave, given its value in the one before.
pub(super) fn edge(clock: NetId, before: Symbol, gates: &mut Gates<'_>, edges: Edges) -> Symbol {
    let (now, cause) = (gates.value(Stem::of_net(clock)), gates.cause(clock));
    if now == Symbol::LOW || now == before {
        return Symbol::LOW;
    }
    // Only a clock that may stay X could seem to have an edge in a repeated step.
    let may_stay_unknown = before.level().is_none() && now.level().is_none();
    let is_new = if may_stay_unknown { edges.is_new_step } else { Symbol::HIGH };
    let conditions = [gates.copies.not(before), now, cause, edges.has_wave_before, is_new];
    conditions.into_iter().fold(Symbol::HIGH, |all, condition| gates.copies.and(all, condition))
}

impl Element {
    pub fn new(control: Control, data_pin: Stem, held: Symbol, gates: &Gates<'_>) -> Self {
        Self {
            control,
            data_pin,
            held,
            before: pins(&control, data_pin, gates),
            is_fresh: true,
            held_before_data: held,
        }
    }

    pub fn held(&self) -> Symbol {
        self.held
    }

    pub fn begin_step(&mut self) {
        self.held_before_data = self.held;
    }

    pub fn update(&mut self, gates: &mut Gates<'_>, edges: Edges) -> Option<Change> {
        let now = pins(&self.control, self.data_pin, gates);
        let (before, is_fresh) = (std::mem::replace(&mut self.before, now), std::mem::take(&mut self.is_fresh));
        if now == before && !is_fresh {
            return None;
        }
        let is_forced_anew = is_fresh || (now.clear, now.preset) != (before.clear, before.preset);
        let has_edges = self.control.trigger == Trigger::Edge;
        let edge = if has_edges { edge(self.control.clock, before.clock, gates, edges) } else { Symbol::LOW };
        let copies = &mut gates.copies;
        let (loads, loaded) = match self.control.trigger {
            Trigger::Edge if edge == Symbol::LOW => (Symbol::LOW, self.held),
            Trigger::Edge => (edge, copies.biased_mux(edge, before.data, self.held)),
            Trigger::Level if now.clock == Symbol::LOW => (Symbol::LOW, self.held),
            Trigger::Level => {
                if is_forced_anew || now.clock != before.clock {
                    self.held_before_data = self.held;
                }
                let is_closed = copies.not(now.clock);
                (now.clock, copies.biased_mux(is_closed, self.held_before_data, now.data))
            }
        };
        // A set and a reset that have acted on a value do nothing more to it.
        if loaded == self.held && !is_forced_anew {
            return None;
        }
        // Nor do they to a flip-flop's data, on which they acted in the wave before.
        let is_forced = !is_forced_anew && self.control.trigger == Trigger::Edge && self.control.nets().count() < 3;
        let (raised, not_cleared) = (copies.or(loaded, now.preset), copies.not(now.clear));
        let value = if is_forced { loaded } else { copies.and(raised, not_cleared) };
        let forced = copies.or(now.clear, now.preset);
        let old_value = std::mem::replace(&mut self.held, value);
        (old_value != value).then(|| Change { value, old_value, cause: copies.or(loads, forced) })
    }
}
