//! One module: logic, the registers that it loads, and its outputs.

use stuckat_netlist::{Driver, NetId};

use crate::draft::Draft;
use crate::logic::Cloud;

const GATES_PER_OUTPUT: usize = 60;
/// One flip-flop in this many loads only when it is enabled, so that a fault's effect can lie in it for a while.
const HOLDING_SHARE: usize = 3;
const GATES_PER_MULTIPLEXER: usize = 3;

pub(crate) struct Module<'a> {
    pub(crate) gates: usize,
    pub(crate) flip_flops: &'a [NetId],
    /// Inputs and other modules' flip-flops.
    pub(crate) imports: &'a [NetId],
    /// The module is cleared when all of these are 1.
    pub(crate) resets: &'a [NetId],
}

impl Module<'_> {
    pub(crate) fn build(&self, draft: &mut Draft) {
        let holding = self.flip_flops.len() / HOLDING_SHARE;
        let decodes_reset = self.resets.len() > 1;
        let (enables, outputs) = (usize::from(holding > 0), self.gates.div_ceil(GATES_PER_OUTPUT));
        let overhead = usize::from(decodes_reset) + enables + self.flip_flops.len() + GATES_PER_MULTIPLEXER * holding;

        let mut cloud = Cloud::new(self.flip_flops.iter().chain(self.imports).copied(), draft);
        cloud.grow(self.gates - overhead, self.flip_flops.len() + enables + outputs, draft);

        let (clearing, reset) = match self.resets {
            &[reset] => (Driver::Nor, reset),
            resets => (Driver::And, draft.gate(Driver::Nand, resets)),
        };
        let enable = (holding > 0).then(|| cloud.take_result(draft)).map(|net| (net, draft.gate(Driver::Not, &[net])));
        for (index, &flip_flop) in self.flip_flops.iter().enumerate() {
            let mut next = cloud.take_result(draft);
            if let Some((load, hold)) = enable.filter(|_| index < holding) {
                let ways = [[load, next], [hold, flip_flop]].map(|pins| draft.gate(Driver::Nand, &pins));
                next = draft.gate(Driver::Nand, &ways);
            }
            let data = draft.gate(clearing, &[reset, next]);
            draft.drive(flip_flop, Driver::FlipFlop, &[data]);
        }
        let mut results = cloud.into_unread();
        if results.is_empty() {
            results.push(self.flip_flops[0]);
        }
        results.into_iter().for_each(|net| draft.output(net));
    }
}
