//! One module: logic, the registers that it loads, and its outputs.

use stuckat_netlist::{Driver, NetId};

use crate::logic::Cloud;
use crate::random_builder::RandomBuilder;

const GATES_PER_OUTPUT: usize = 60;
/// One flip-flop in this many loads only when it is enabled, so that a fault's effect can lie in it for a while.
const HOLDING_SHARE: usize = 3;
const GATES_PER_MULTIPLEXER: usize = 3;
/// One in this many mixes an input into what it loads, so that the module cannot settle in a few states.
const MIXING_SHARE: usize = 2;

pub(crate) struct Module<'a> {
    pub(crate) gates: usize,
    pub(crate) flip_flops: &'a [NetId],
    pub(crate) inputs: &'a [NetId],
    /// Other modules' flip-flops.
    pub(crate) neighbours: &'a [NetId],
    /// How many of the flip-flops are outputs too.
    pub(crate) registered_outputs: usize,
    /// The module is cleared when all of these are 1.
    pub(crate) resets: &'a [NetId],
}

impl Module<'_> {
    pub(crate) fn build(&self, builder: &mut RandomBuilder) {
        let holding = self.flip_flops.len() / HOLDING_SHARE;
        let mixing = self.flip_flops.len().div_ceil(MIXING_SHARE).min(self.gates - 1);
        let decodes_reset = self.resets.len() > 1;
        let (enables, outputs) = (usize::from(holding > 0), 1 + self.gates / GATES_PER_OUTPUT);
        let overhead =
            usize::from(decodes_reset) + 2 * enables + self.flip_flops.len() + mixing + GATES_PER_MULTIPLEXER * holding;

        let mut cloud = Cloud::new([self.flip_flops, self.inputs, self.neighbours].concat(), builder);
        cloud.grow(self.gates - overhead, self.flip_flops.len() + enables + outputs, builder);

        let (clearing, reset) = match self.resets {
            &[reset] => (Driver::Nor, reset),
            resets => (Driver::And, builder.gate(Driver::Nand, resets)),
        };
        let enable = (holding > 0).then(|| {
            let pins = [cloud.take_result(builder), self.inputs[0]];
            let load = builder.gate(Driver::Xor, &pins);
            (load, builder.gate(Driver::Not, &[load]))
        });
        for (index, &flip_flop) in self.flip_flops.iter().enumerate() {
            let mut next = cloud.take_result(builder);
            if self.flip_flops.len() - index <= mixing {
                let input = self.inputs[index % self.inputs.len()];
                let other = if input == next { flip_flop } else { input };
                next = builder.gate(Driver::Xor, &[next, other]);
            }
            if let Some((load, hold)) = enable.filter(|_| index < holding) {
                let ways = [[load, next], [hold, flip_flop]].map(|pins| builder.gate(Driver::Nand, &pins));
                next = builder.gate(Driver::Nand, &ways);
            }
            let data = builder.gate(clearing, &[reset, next]);
            builder.drive(flip_flop, Driver::FlipFlop, &[data]);
        }
        let mut results = cloud.into_unread();
        results.extend(self.flip_flops.iter().rev().take(self.registered_outputs));
        results.sort_unstable();
        results.dedup();
        results.into_iter().for_each(|net| builder.output(net));
    }
}
