//! The compiled circuit as a graph to cut.

use stuckat_kernel::program::{FIRST_INPUT, Literal, Program};

/// Every node but the constants, each after those that it reads, and with neighbours near each other.
pub(crate) fn depth_first_order(program: &Program) -> Vec<u32> {
    let mut order = vec![0; program.node_count()];
    (0..program.node_count()).for_each(|node| order[program.place(node)] = node as u32);
    order.split_off(FIRST_INPUT)
}

/// The nodes that a node reads within the cycle, apart from the constants.
pub(crate) fn fanin(program: &Program, node: usize) -> impl Iterator<Item = usize> + use<> {
    let operands = program.operands(node).map(Literal::node);
    operands.into_iter().filter(move |&operand| operand >= FIRST_INPUT && operand != node)
}

/// For a flip-flop its data input, and for a data input its flip-flop.
pub(crate) fn across_clock(program: &Program, node: usize) -> Option<usize> {
    let (flip_flops, data) = (program.flip_flop_nodes(), program.data_nodes());
    let distance = data.start - flip_flops.start;
    flip_flops.contains(&node).then(|| node + distance).or_else(|| data.contains(&node).then(|| node - distance))
}
