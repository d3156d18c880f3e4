//! Circuits without flip-flops, where a test is one vector.

mod block;
mod costs;
mod cube;
mod miter;
mod queue;
mod relax;
mod sensitise;
mod targeter;

pub use block::Block;
pub use costs::Costs;
pub use cube::Cube;
use stuckat_kernel::program::{Literal, Program, Site, Terminal};
pub use targeter::Targeter;

/// The literals that must be 1 in the good circuit for the fault to invert its node. The last is the node's own.
fn excitation(program: &Program, site: Site) -> [Literal; 3] {
    let ([a, b], (terminal, stuck_at)) = (program.operands(site.node()), site.effect().stuck());
    let own = Literal::of(site.node()).inverted_if(stuck_at);
    match terminal {
        Terminal::PinA => [a.inverted_if(stuck_at), b, own],
        Terminal::PinB => [a, b.inverted_if(stuck_at), own],
        Terminal::Output => [Literal::TRUE, Literal::TRUE, own],
    }
}

/// The other operand of an AND that reads the node. It must be 1 for a change of the node alone to get through.
#[inline]
fn side_input(program: &Program, reader: usize, node: usize) -> Literal {
    let [a, b] = program.operands(reader);
    if a.node() == node { b } else { a }
}

#[inline]
fn is_output(program: &Program, node: usize) -> bool {
    node >= program.output_nodes().start
}
