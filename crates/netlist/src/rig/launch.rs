//! Launch on capture: both cycles of a full-scan vector as one circuit without state.

use super::Editor;
use crate::{Circuit, Driver, NetId};

impl Circuit {
    /// Puts a copy of a [full-scan](crate::FullScan) circuit before it, which has the same inputs and gives it its
    /// state. The copy of a net has that net's index plus the number of nets.
    ///
    /// The last `state_bits` inputs are the flip-flops, and their data inputs begin at the column `first_data`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_launch_cycle(&self, state_bits: usize, first_data: usize) -> Self {
        let mut editor = Editor::new(self);
        let builder = &mut editor.builder;
        self.nets().for_each(|_| _ = builder.nameless_net());
        let copy = |net: NetId| NetId::from_index(net.index() + self.net_count());
        for net in self.nets() {
            let pins: Vec<NetId> = self.pins(net).iter().copied().map(copy).collect();
            builder.tables.set_driver(copy(net), self.driver(net), &pins);
            builder.tables.assumed.extend(self.is_assumed(net).then_some(copy(net)));
        }
        let first_state = self.inputs().len() - state_bits;
        for (column, &input) in self.inputs().iter().enumerate() {
            let source = column.checked_sub(first_state).map_or(input, |bit| self.outputs()[first_data + bit]);
            builder.tables.set_driver(input, Driver::Buf, &[copy(source)]);
            builder.tables.inputs[column] = copy(input);
        }
        editor.finish()
    }
}
