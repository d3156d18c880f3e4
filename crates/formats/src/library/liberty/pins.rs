//! A cell's pins, with its buses and bundles taken apart.

use std::ops::Range;

use stuckat_design::{Pin, PinKind, Supply, level_by_name};

use crate::error::excerpt;
use crate::library::syntax::Group;
use crate::limits;

/// A bit's place in its bus, bundle or bank, and the width of that.
pub(super) type Member = (usize, usize);

/// One bit of a cell's pins.
pub(super) struct PinBit<'a> {
    pub name: String,
    /// The group that describes it, and then that of its bus or bundle. It has at least one.
    groups: [Option<&'a Group<'a>>; 2],
    pub member: Option<Member>,
}

/// A bus or a bundle.
pub(super) struct Word<'a> {
    pub name: &'a str,
    /// The places of its pins.
    pub pins: Range<usize>,
    /// The index of each bit of a bus. A bundle has none.
    pub indices: Vec<i64>,
}

#[derive(Default)]
pub(super) struct Pins<'a> {
    pub bits: Vec<PinBit<'a>>,
    pub words: Vec<Word<'a>>,
}

impl<'a> PinBit<'a> {
    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        self.groups.iter().flatten().find_map(|group| group.attribute(name))
    }

    pub fn is_internal(&self) -> bool {
        self.attribute("direction") == Some("internal")
    }

    /// The pin, apart from its function.
    pub fn bare(&self) -> Pin {
        let is_power = self.groups[0].is_some_and(|group| group.kind == "pg_pin");
        let kind = match (is_power, self.attribute("direction"), self.attribute("pg_type").unwrap_or_default()) {
            (true, _, kind) if kind.contains("ground") => PinKind::Power(Supply::Rail(false)),
            (true, _, kind) if kind.contains("power") => PinKind::Power(Supply::Rail(true)),
            (true, ..) => PinKind::Power(Supply::Unstated),
            (_, Some("input"), _) => PinKind::Input,
            (_, Some("output"), _) => PinKind::unknown_output(),
            _ => PinKind::Unused,
        };
        Pin { name: self.name.clone(), kind }
    }

    /// The pin, with nothing known of what it drives.
    pub fn of_black_box(&self) -> Pin {
        let bare = self.bare();
        let can_float = self.attribute("direction") == Some("inout") || self.attribute("three_state").is_some();
        let is_supply = matches!(bare.kind, PinKind::Power(_)) || level_by_name(&self.name).is_some();
        if can_float && !is_supply { Pin { kind: PinKind::unknown_inout(), ..bare } } else { bare }
    }
}

impl<'a> Pins<'a> {
    pub fn has_bus(&self) -> bool {
        self.words.iter().any(|word| !word.indices.is_empty())
    }

    /// Adds a cell's pins. After an error it has those that came before.
    pub fn read(&mut self, cell: &'a Group<'a>, library: &'a Group<'a>) -> Result<(), String> {
        for group in cell.groups("pin").chain(cell.groups("pg_pin")) {
            for name in &group.names {
                self.add(PinBit { name: (*name).to_owned(), groups: [Some(group), None], member: None })?;
            }
        }
        for (bus, name) in named(cell, "bus") {
            let indices = bus_indices(bus, name, cell.groups("type").chain(library.groups("type")))?;
            let own = |index| bus.groups("pin").find(|pin| pin.names.iter().any(|bits| has_index(bits, index)));
            let members = indices.iter().map(|&index| (format!("{name}[{index}]"), own(index))).collect();
            self.add_word(bus, name, members, indices)?;
        }
        for (bundle, name) in named(cell, "bundle") {
            let own = |member| bundle.groups("pin").find(|pin| pin.names.contains(member));
            let members = bundle.groups("members").flat_map(|members| &members.names).take(limits::CELL_PINS + 1);
            self.add_word(bundle, name, members.map(|it| ((*it).to_owned(), own(it))).collect(), Vec::new())?;
        }
        Ok(())
    }

    fn add(&mut self, pin: PinBit<'a>) -> Result<(), String> {
        if self.bits.len() == limits::CELL_PINS {
            return Err(format!("has over {} pins, which is the limit", limits::CELL_PINS));
        }
        self.bits.push(pin);
        Ok(())
    }

    fn add_word(
        &mut self,
        group: &'a Group<'a>,
        name: &'a str,
        members: Vec<(String, Option<&'a Group<'a>>)>,
        indices: Vec<i64>,
    ) -> Result<(), String> {
        let (first, width) = (self.bits.len(), members.len());
        for (place, (name, own)) in members.into_iter().enumerate() {
            self.add(PinBit { name, groups: [own, Some(group)], member: Some((place, width)) })?;
        }
        self.words.push(Word { name, pins: first..first + width, indices });
        Ok(())
    }

    /// The place of the first pin of which that attribute is true.
    pub fn marked(&self, attribute: &str) -> Option<usize> {
        self.bits.iter().position(|pin| pin.attribute(attribute) == Some("true"))
    }
}

fn named<'a>(cell: &'a Group<'a>, kind: &'a str) -> impl Iterator<Item = (&'a Group<'a>, &'a str)> {
    cell.groups(kind).flat_map(|group| group.names.iter().map(move |&name| (group, name)))
}

/// The indices of a bus, from the left. There is at most one more than a cell may have pins.
fn bus_indices<'a>(
    bus: &Group<'_>,
    name: &str,
    mut types: impl Iterator<Item = &'a Group<'a>>,
) -> Result<Vec<i64>, String> {
    let unknown = || format!("gives no range for its bus `{}`", excerpt(name));
    let wanted = bus.attribute("bus_type").ok_or_else(unknown)?;
    let shape = types.find(|shape| shape.names == [wanted]).ok_or_else(unknown)?;
    let number = |attribute| shape.attribute(attribute).and_then(|text| text.parse::<i32>().ok()).map(i64::from);
    let (left, right) = match (number("bit_from"), number("bit_to"), number("bit_width")) {
        (None, None, Some(width @ 1..)) if shape.attribute("downto") == Some("true") => (width - 1, 0),
        (None, None, Some(width @ 1..)) => (0, width - 1),
        (None, None, _) => return Err(unknown()),
        (left, right, _) => (left.unwrap_or(0), right.unwrap_or(0)),
    };
    let offsets = (0..=(right - left).abs()).take(limits::CELL_PINS + 1);
    Ok(offsets.map(|offset| left + offset * (right - left).signum()).collect())
}

/// Whether `D[2]` or `D[3:0]` covers that index.
fn has_index(bits: &str, index: i64) -> bool {
    let Some((_, range)) = bits.trim_end_matches(']').rsplit_once('[') else { return false };
    let (left, right) = range.split_once(':').unwrap_or((range, range));
    let [Ok(left), Ok(right)] = [left, right].map(|end| end.trim().parse::<i64>()) else { return false };
    (left.min(right)..=left.max(right)).contains(&index)
}
