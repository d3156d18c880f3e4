//! What an element of a flat design reads and drives, and where the user finds it.

use std::fmt::Display;

use stuckat_netlist::Driver;

use super::{Element, Flat, Signal};
use crate::cell::{Cell, PinKind};
use crate::lines::within_file;
use crate::module::{Kind, OPEN};
use crate::obstacle::{ObstacleKind, Obstacles};

impl<'a> Flat<'a> {
    pub fn cell(&self, element: &Element<'_>) -> Option<&'a Cell> {
        element.cell.map(|cell| self.cells[cell as usize].1)
    }

    pub fn pins(&self, element: &Element<'_>) -> &[Signal] {
        &self.pins[element.pins.clone()]
    }

    /// The signals on the pins that the element reads, its clock among them.
    pub fn reads(&self, element: &Element<'_>) -> impl Iterator<Item = Signal> {
        let cell = self.cell(element);
        let is_read = move |pin: usize| cell.map_or(pin > 0, |cell| cell.pins[pin].kind == PinKind::Input);
        self.pins(element).iter().enumerate().filter(move |(pin, _)| is_read(*pin)).map(|(_, &signal)| signal)
    }

    /// The pins that the element drives, with their signals.
    pub fn outputs(&self, element: &Element<'_>) -> impl Iterator<Item = (usize, Signal)> {
        let cell = self.cell(element);
        let drives = move |pin: usize| cell.map_or(pin == 0, |cell| cell.pins[pin].function().is_some());
        self.pins(element).iter().copied().enumerate().filter(move |&(pin, _)| drives(pin))
    }

    /// The signals that the element can let go of.
    pub fn tri_state_outputs(&self, element: &Element<'_>) -> impl Iterator<Item = Signal> {
        let cell = self.cell(element);
        let is_primitive = match element.item.kind {
            Kind::Lut(_) => self.pins(element)[1..].contains(&OPEN),
            ref kind => matches!(kind, Kind::TriState { .. }),
        };
        let releases = move |pin: usize| cell.map_or(is_primitive, |cell| cell.pins[pin].is_tri_state());
        self.outputs(element).filter(move |&(pin, _)| releases(pin)).map(|(_, signal)| signal)
    }

    /// If the element is a buffer or an inverter: what it reads, and whether it inverts.
    pub fn buffered(&self, element: &Element<'_>) -> Option<(Signal, bool)> {
        let pins = self.pins(element);
        let (pin, inverts) = match (&element.item.kind, self.cell(element)) {
            (_, Some(cell)) => cell.as_buffer()?,
            (Kind::Gate(driver), _) if pins.len() == 2 && *driver != Driver::Mux => (1, driver.inverts()),
            (Kind::Lut(function), _) => function.as_literal().map(|(input, inverts)| (input + 1, inverts))?,
            _ => return None,
        };
        Some((pins[pin], inverts))
    }

    /// The element's path. One that has no name of its own goes by that of its output.
    pub fn element_name(&self, element: &Element<'_>) -> String {
        let scope = &self.scopes[element.scope];
        if scope.module.is_flip_flop {
            return scope.path.trim_end_matches('/').to_owned();
        }
        if !element.item.name.is_empty() {
            return [&scope.path, &*element.item.name].concat();
        }
        let drives = |pin: usize| self.cell(element).is_none_or(|cell| cell.pins[pin].function().is_some());
        let output = self.pins(element).iter().enumerate().find(|&(pin, &signal)| drives(pin) && signal != OPEN);
        let line = within_file(element.item.line);
        output.map_or_else(|| format!("{}line{line}", scope.path), |(_, &net)| self.signal_name(net))
    }

    pub fn line(&self, element: &Element<'_>) -> usize {
        let scope = &self.scopes[element.scope];
        if scope.module.is_flip_flop { scope.line } else { element.item.line }
    }

    /// Notes an obstacle at an element.
    pub fn note<T: Display>(
        &self,
        obstacles: &mut Obstacles,
        element: &Element<'_>,
        kind: ObstacleKind,
        cause: impl FnOnce() -> T,
    ) {
        obstacles.note(kind, self.line(element), || format!("instance `{}`: {}", self.element_name(element), cause()));
    }
}
