//! The groups `ff`, `latch`, `ff_bank` and `latch_bank`.

use stuckat_design::{FlipFlop, Function, Latch, SetReset, Storage};
use stuckat_netlist::Logic;

use super::pins::{Member, Pins};
use super::scope::Scope;
use crate::library::syntax::Group;
use crate::limits;

/// One bit of a group.
pub(super) struct GroupBit<'a> {
    group: &'a Group<'a>,
    member: Option<Member>,
    /// The input by which functions read its first stored bit.
    state: usize,
}

pub(super) fn groups<'a>(cell: &'a Group<'a>) -> impl Iterator<Item = &'a Group<'a>> {
    ["ff", "latch", "ff_bank", "latch_bank"].into_iter().flat_map(|kind| cell.groups(kind))
}

/// The bits of a cell's groups. Their names are added to the scope.
pub(super) fn declare<'a>(
    cell: &'a Group<'a>,
    pins: &Pins<'_>,
    scope: &mut Scope,
) -> Result<Vec<GroupBit<'a>>, String> {
    let mut bits = Vec::new();
    let mut state = pins.bits.len();
    for group in groups(cell) {
        let is_bank = group.kind.ends_with("_bank");
        let width = if is_bank { group.names.get(2).and_then(|width| width.parse().ok()) } else { Some(1) };
        let width: usize = width.ok_or_else(|| format!("gives no width for its `{}`", group.kind))?;
        if width > limits::CELL_PINS - bits.len() {
            return Err(format!("stores over {} bits, which is the limit", limits::CELL_PINS));
        }
        // The names are the slave's, which comes after its master.
        let stride = if slave_clock(group).is_some() { 4 } else { 2 };
        let bus = pins.words.iter().find(|word| word.indices.len() == width);
        for (side, name) in group.names.iter().take(2).enumerate() {
            let inputs: Vec<usize> = (1..=width).map(|count| state + count * stride - 2 + side).collect();
            if !is_bank {
                scope.add(name, inputs[0]);
                continue;
            }
            for (place, &input) in inputs.iter().enumerate() {
                scope.add(&format!("{name}[{}]", bus.map_or(place as i64, |bus| bus.indices[place])), input);
            }
            scope.add_word(name, inputs);
        }
        for place in 0..width {
            bits.push(GroupBit { group, member: is_bank.then_some((place, width)), state });
            state += stride;
        }
    }
    Ok(bits)
}

fn slave_clock<'a>(group: &Group<'a>) -> Option<&'a str> {
    group.attribute(if group.kind.starts_with("ff") { "clocked_on_also" } else { "enable_also" })
}

impl GroupBit<'_> {
    /// Its flip-flop or latch. One with a second clock is a master, and then a latch that this clock opens.
    pub fn storage(&self, scope: &Scope) -> Result<Vec<Storage>, String> {
        let group = self.group;
        let parse = |text| Ok::<_, String>(scope.parse(text, self.member)?.map(Function::exact));
        let optional = |name| parse(group.attribute(name));
        let if_both = ["clear_preset_var1", "clear_preset_var2"].map(|name| match group.attribute(name) {
            Some("L") => Some(Logic::Zero),
            Some("H") => Some(Logic::One),
            Some("N") => None,
            _ => Some(Logic::X),
        });
        let set_reset = SetReset { clear: optional("clear")?, preset: optional("preset")?, if_both };
        let slave = parse(slave_clock(group))?.map(|enable| {
            Storage::Latch(Latch { enable, data: Function::Input(self.state), set_reset: set_reset.clone() })
        });
        let master = if group.kind.starts_with("latch") {
            let or_zero = |name| optional(name).map(|function| function.unwrap_or(Function::Constant(Logic::Zero)));
            Storage::Latch(Latch { enable: or_zero("enable")?, data: or_zero("data_in")?, set_reset })
        } else {
            let required = |name| optional(name)?.ok_or_else(|| format!("has a flip-flop without `{name}`"));
            Storage::FlipFlop(FlipFlop {
                clock: required("clocked_on")?,
                next_state: required("next_state")?,
                set_reset,
            })
        };
        Ok([master].into_iter().chain(slave).collect())
    }
}
