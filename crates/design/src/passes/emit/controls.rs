//! Gives each flip-flop and latch its clock, its set and its reset.

use stuckat_netlist::{BuildError, CircuitBuilder, Clocking, Control, Driver, NetId, NetRole, Trigger};

use super::Emitter;
use super::cells::cell_inputs;
use crate::flat::{Element, Signal};
use crate::function::Function;
use crate::gates::{branch, net_with};
use crate::module::{Faults, Kind, OPEN};

impl Emitter<'_, '_> {
    /// Completes the clocked form, and gives the inputs that reach a set or a reset.
    ///
    /// `elements` are those that were written, in their order, each with its first net. `of_memories` has the
    /// number of flip-flops that stand for each memory.
    pub(super) fn clocking(
        &mut self,
        elements: &[(&Element<'_>, usize)],
        of_memories: &[usize],
    ) -> Result<Vec<NetId>, BuildError> {
        let (clocks, line) = (self.clocks, self.flat.top().line);
        if clocks.is_implied && clocks.main.is_none() {
            return Ok(Vec::new());
        }
        let clock_levels = if clocks.is_implied { self.clock_tree()? } else { Vec::new() };
        let main_clock = match clocks.main {
            Some(port) => self.nets.net(port, line)?,
            None => self.nets.builder.inner_net(),
        };
        self.nets.builder.assume(main_clock, clocks.idles_high)?;

        let mut controls = Vec::new();
        for &(element, first_net) in elements {
            match element.cell {
                Some(cell) => self.cell_controls(element, cell as usize, first_net, &mut controls)?,
                None => controls.extend(self.primitive_control(element, main_clock)?),
            }
            self.nets.mark_lines(self.flat.line(element));
        }

        controls.extend(self.memory_controls(of_memories, main_clock)?);
        let builder = &self.nets.builder;
        let sources = sources_of(builder, controls.iter().flat_map(|control| control.nets().skip(1)).collect());
        let is_timed = |net: &NetId| builder.gate(*net).0 == Driver::FlipFlop || clock_levels.contains(net);
        let needs_waves = !clocks.is_implied || sources.iter().any(is_timed);
        let inputs = sources.into_iter().filter(|&net| builder.gate(net).0 == Driver::Input).collect();
        let other_clocks = clocks.others.iter().filter_map(|&port| self.nets.find(port)).collect();
        self.nets.builder.set_clocking(Clocking { main_clock, other_clocks, controls, needs_waves });
        Ok(inputs)
    }

    /// The control of an element that is no cell, if it is storage.
    pub(super) fn primitive_control(
        &mut self,
        element: &Element<'_>,
        main_clock: NetId,
    ) -> Result<Option<Control>, BuildError> {
        match element.item.kind {
            Kind::FlipFlop { rising } => self.control(element, Trigger::Edge, rising, main_clock).map(Some),
            Kind::Latch { open_at } => self.control(element, Trigger::Level, open_at, main_clock).map(Some),
            _ => Ok(None),
        }
    }

    fn cell_controls(
        &mut self,
        element: &Element<'_>,
        index: usize,
        first_net: usize,
        controls: &mut Vec<Control>,
    ) -> Result<(), BuildError> {
        let (cell, plain) = (self.flat.cells[index].1, &self.cells[index]);
        if cell.is_black_box() {
            return self.black_box_clocks(element, cell);
        } else if plain.bits.is_empty() {
            return Ok(());
        }
        let mut inputs = self.inputs_with_pads(element, cell_inputs(cell, plain, first_net))?;
        let mut name = self.flat.element_name(element);
        for &pin in &plain.clock_pins {
            let wire = self.clock_net(self.flat.pins(element)[pin], element.item.line)?;
            inputs[pin] = self.pin_net(element, &mut name, &cell.pins[pin].name);
            self.nets.builder.drive(inputs[pin], Driver::Buf, &[wire])?;
        }
        let builder = &mut self.nets.builder;
        for (pin, function) in &plain.wave_outputs {
            let value = net_with(builder, function, &inputs)?;
            builder.rewire(inputs[*pin], value);
        }
        for bit in &plain.bits {
            let mut net = |function: &Function| net_with(builder, function, &inputs);
            let clock = net(&bit.clock)?;
            let [clear, preset] = [&bit.clear, &bit.preset].map(|function| function.as_ref().map(&mut net).transpose());
            controls.push(Control { trigger: bit.trigger, clock, clear: clear?, preset: preset? });
        }
        Ok(())
    }

    /// The control of a plain flip-flop or latch, which acts on that level of its clock or on the edge to it.
    fn control(
        &mut self,
        element: &Element<'_>,
        trigger: Trigger,
        level: bool,
        main_clock: NetId,
    ) -> Result<Control, BuildError> {
        let (signals, line) = (self.flat.pins(element), self.flat.line(element));
        let (clock, level) = match signals.get(2) {
            Some(&clock) => (self.clock_branch(element, clock, line)?, level),
            None if trigger == Trigger::Edge => (main_clock, !self.clocks.idles_high),
            None => (main_clock, level),
        };
        let clock = if level { clock } else { self.nets.builder.inner_gate(Driver::Not, &[clock]) };
        Ok(Control { trigger, clock, clear: None, preset: None })
    }

    /// The branch of a clock to a plain flip-flop, which is named after that flip-flop's output.
    fn clock_branch(&mut self, element: &Element<'_>, clock: Signal, line: usize) -> Result<NetId, BuildError> {
        let (signals, net) = (self.flat.pins(element), self.clock_net(clock, line)?);
        let output = self.nets.find(signals[0]).filter(|_| signals[0] != OPEN && element.item.faults == Faults::Own);
        let is_data_too = !self.clocks.is_implied && self.flat.root(signals[1]) == self.flat.root(clock);
        let builder = &mut self.nets.builder;
        Ok(match output.filter(|_| builder.role(net) != NetRole::Inner) {
            Some(output) => branch(builder, net, output, 1 + usize::from(is_data_too)),
            None => net,
        })
    }
}

/// The nets that are not gates, and that reach one of these through gates alone. They are in order.
fn sources_of(builder: &CircuitBuilder, mut open: Vec<NetId>) -> Vec<NetId> {
    let mut is_seen = vec![false; builder.net_count()];
    let mut sources = Vec::new();
    while let Some(net) = open.pop() {
        let (driver, pins) = builder.gate(net);
        match driver {
            _ if std::mem::replace(&mut is_seen[net.index()], true) => {}
            _ if driver.is_gate() => open.extend(pins),
            _ => sources.push(net),
        }
    }
    sources.sort_unstable();
    sources
}
