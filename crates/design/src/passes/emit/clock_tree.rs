//! Writes the nets of an implied clock. They come after all the others, and only the clocked form has them.

use hashbrown::HashSet;
use stuckat_netlist::{BuildError, Driver, NetId};

use super::Emitter;
use crate::flat::{Element, Signal};
use crate::module::OPEN;

impl Emitter<'_, '_> {
    /// Writes the clock's buffers, and lets the logic that reads its level read its nets. Gives those readers.
    pub(super) fn clock_tree(&mut self) -> Result<Vec<NetId>, BuildError> {
        let flat = self.flat;
        self.nets.builder.begin_clock_tree();
        let levels = self.nets.show_clock_tree();
        if !levels.is_empty() {
            let readers = self.clocks.tree_readers(flat);
            let roots = levels.iter().map(|level| level.0);
            self.unbranched = roots.filter(|root| readers.get(root) == Some(&[1, 0])).collect::<HashSet<_>>();
        }
        for element in flat.elements.iter().filter(|it| !it.is_obstacle && self.clocks.is_buffer(flat, it)) {
            self.clock_buffer(element)?;
        }
        for &(root, level) in &levels {
            let net = self.nets.net(root, flat.top().line)?;
            self.nets.builder.rewire(level, net);
        }
        Ok(levels.into_iter().map(|level| level.1).collect())
    }

    fn clock_buffer(&mut self, element: &Element<'_>) -> Result<(), BuildError> {
        let (flat, line) = (self.flat, self.flat.line(element));
        let (Some((input, inverts)), Some((output_pin, output))) =
            (flat.buffered(element), flat.outputs(element).next())
        else {
            return Ok(());
        };
        let mut source = self.clock_net(input, line)?;
        let mut driver = if inverts { Driver::Not } else { Driver::Buf };
        if let Some(cell) = flat.cell(element)
            && let Some((input_pin, _)) = cell.as_buffer()
        {
            let mut name = flat.element_name(element);
            let [input, output] =
                [input_pin, output_pin].map(|pin| self.pin_net(element, &mut name, &cell.pins[pin].name));
            self.nets.builder.drive(input, Driver::Buf, &[source])?;
            self.nets.builder.drive(output, driver, &[input])?;
            (source, driver) = (output, Driver::Buf);
        }
        if output != OPEN {
            let wire = self.nets.net(output, line)?;
            self.nets.builder.drive(wire, driver, &[source])?;
        }
        self.nets.mark_lines(line);
        Ok(())
    }

    /// The net for a clock pin to read. Logic that reads an implied clock does not give that clock branches.
    pub(super) fn clock_net(&mut self, signal: Signal, line: usize) -> Result<NetId, BuildError> {
        let net = self.nets.net(signal, line)?;
        let is_unbranched = self.unbranched.contains(&self.flat.root(signal));
        Ok(if is_unbranched { self.nets.builder.inner_gate(Driver::Buf, &[net]) } else { net })
    }
}
