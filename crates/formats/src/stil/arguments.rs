//! Hands the data of a call to the `#` and `%` of its procedure or macro.

use std::rc::Rc;

use hashbrown::HashMap;

use super::attributes::ScanEnd;
use super::signals::{Direction, Group, Signal};
use crate::error::excerpt;

/// The `#` and `%` of one signal.
pub(super) struct Parameter {
    pub signal: usize,
    /// The group that it was first used in.
    group: Rc<Group>,
    /// How often its `#` is played outside the Shift block, and in each shift.
    pub uses: u64,
    pub uses_in_shift: u64,
}

#[derive(Default)]
pub(super) struct Parameters {
    pub list: Vec<Parameter>,
    by_signal: HashMap<usize, Vec<usize>>,
}

/// The data for a parameter.
#[derive(Clone, Default)]
pub(super) struct Argument {
    pub characters: Vec<u8>,
    /// The uses of `#` that come before the data. They are padded, and so are any after it.
    pub lead: u64,
}

impl Parameters {
    /// A bidirectional signal has a parameter for each group, since it gets data among both the inputs and the outputs.
    pub fn find_or_add(&mut self, signal: usize, group: &Rc<Group>, direction: Direction) -> usize {
        let own = self.by_signal.entry(signal).or_default();
        let fits = |&place: &usize| direction != Direction::InOut || is_same(&self.list[place].group, group);
        own.iter().copied().find(fits).unwrap_or_else(|| {
            own.push(self.list.len());
            self.list.push(Parameter { signal, group: group.clone(), uses: 0, uses_in_shift: 0 });
            self.list.len() - 1
        })
    }

    fn find(&self, signal: usize, group: &Rc<Group>) -> Option<usize> {
        let own = self.by_signal.get(&signal)?;
        let first_that = |fits: &dyn Fn(&Parameter) -> bool| own.iter().copied().find(|&place| fits(&self.list[place]));
        first_that(&|parameter| is_same(&parameter.group, group))
            .or_else(|| first_that(&|parameter| parameter.uses_in_shift > 0))
            .or_else(|| (own.len() == 1).then_some(own[0]))
    }

    /// How many characters a call can give a group, unless that depends on a Shift block.
    pub fn length(&self, group: &Rc<Group>) -> Option<usize> {
        let first = &self.list[self.find(*group.signals.first()?, group)?];
        let fixed = usize::try_from(first.uses.max(1)).ok().filter(|_| first.uses_in_shift == 0);
        fixed.or(group.attributes.scan_length).map(|length| length.saturating_mul(group.signals.len()))
    }

    /// Deals a group's data to its signals in turn.
    pub fn deal(
        &self,
        group: &Rc<Group>,
        characters: &[u8],
        signals: &[Signal],
        arguments: &mut [Argument],
    ) -> Result<(), String> {
        let width = group.signals.len();
        if !characters.len().is_multiple_of(width) {
            let name = excerpt(&group.name);
            return Err(format!("`{name}` has {width} signals, and the data has {} characters", characters.len()));
        }
        for (column, &signal) in group.signals.iter().enumerate() {
            let name = || excerpt(&signals[signal].name);
            let place =
                self.find(signal, group).ok_or_else(|| format!("no `#` or `%` takes the data of `{}`", name()))?;
            if !arguments[place].characters.is_empty() {
                return Err(format!("`{}` is given data twice", name()));
            }
            arguments[place].characters.extend(characters.iter().skip(column).step_by(width));
        }
        Ok(())
    }

    /// Gives the number of shifts, which is what the longest data needs. Shorter data is padded so that it ends up in
    /// the right cells: that of a scan input at its start, and that of a scan output at its end.
    pub fn align(&self, signals: &[Signal], arguments: &mut [Argument]) -> Result<u64, String> {
        let shifted = self.list.iter().zip(&*arguments).filter(|(parameter, _)| parameter.uses_in_shift > 0);
        let needed = shifted.map(|(parameter, argument)| {
            (argument.characters.len() as u64).saturating_sub(parameter.uses).div_ceil(parameter.uses_in_shift)
        });
        let shifts = needed.max().unwrap_or(0);
        for (parameter, argument) in self.list.iter().zip(arguments) {
            let (signal, given) = (&signals[parameter.signal], argument.characters.len() as u64);
            let uses = parameter.uses.saturating_add(shifts.saturating_mul(parameter.uses_in_shift));
            let name = || excerpt(&signal.name);
            if given > uses.max(1) {
                return Err(format!("`{}` is given {given} characters, but only {} can be used", name(), uses.max(1)));
            }
            if parameter.uses_in_shift > 0 && (1..uses).contains(&given) {
                argument.lead = match (signal.direction, parameter.group.attributes.scan_end.or(signal.scan_end)) {
                    (Direction::In, _) | (Direction::InOut, Some(ScanEnd::In)) => uses - given,
                    (Direction::InOut, None) => {
                        return Err(format!("to be padded, `{}` needs ScanIn or ScanOut", name()));
                    }
                    _ => 0,
                };
            }
        }
        Ok(shifts)
    }
}

fn is_same(group: &Rc<Group>, other: &Rc<Group>) -> bool {
    Rc::ptr_eq(group, other) || group.signals == other.signals
}
