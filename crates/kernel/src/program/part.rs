//! Some of a program's nodes as a program of their own. What crosses its edge passes through flip-flops.

use std::collections::HashMap;
use std::sync::Arc;

use super::effect::Site;
use super::graph::{FIRST_INPUT, Program, Shape};
use super::literal::Literal;
use super::numbering::{Role, Unnumbered, UnnumberedNode};

/// A flip-flop of a part, by the nodes of the whole program that its two ends stand for. It has at least one.
#[derive(Clone, Copy, Debug)]
pub struct PartFlipFlop {
    /// A flip-flop of the part's own, or a node of another part.
    pub output: Option<u32>,
    /// The node of the part that it loads.
    pub data: Option<u32>,
}

/// What [`Program::part`] gives.
#[derive(Debug)]
pub struct Part {
    /// It has no outputs and no memories.
    pub program: Arc<Program>,
    /// For each of its inputs and flip-flops, the node of the whole program that has its good value.
    pub sources: Vec<u32>,
}

impl Part {
    /// Where a fault on the member with that place in the list sits.
    pub fn site(&self, member: usize, in_whole: Site) -> Site {
        Site { node: self.program.net_literals[member].node() as u32, ..in_whole }
    }
}

impl Program {
    /// The part that has those members, each after those that it reads. Any other node that they read must be the
    /// output of one of the flip-flops.
    pub fn part(&self, members: &[u32], flip_flops: &[PartFlipFlop]) -> Part {
        let mut sources: Vec<u32> =
            members.iter().copied().filter(|&node| self.input_nodes().contains(&(node as usize))).collect();
        let inputs = sources.len();
        let mut copy = Copied { whole: self, nodes: Vec::new(), literals: HashMap::new(), numbers: HashMap::new() };
        let outputs = sources.iter().copied().map(Some).chain(flip_flops.iter().map(|flip_flop| flip_flop.output));
        let constants = (0..FIRST_INPUT as u32).map(Some);
        copy.numbers.extend(constants.chain(outputs).zip(0..).filter_map(|(node, number)| Some((node?, number))));
        sources.extend(flip_flops.iter().map(|it| it.output.or(it.data).expect("a flip-flop stands for some node")));
        (0..FIRST_INPUT).for_each(|constant| _ = copy.literal(Literal::of(constant)));

        let loaders: HashMap<_, _> =
            flip_flops.iter().zip(0..).filter_map(|(it, number)| Some((it.data?, number))).collect();
        let mut net_literals = Vec::with_capacity(members.len());
        for &node in members {
            let literal = copy.member(node);
            net_literals.push(literal);
            loaders.get(&node).inspect(|&&flip_flop| _ = copy.and([literal, Literal::TRUE], Role::Data(flip_flop)));
        }
        for (number, flip_flop) in (0..).zip(flip_flops) {
            match flip_flop.output {
                Some(node) => _ = copy.literal(Literal::of(node as usize)),
                None => _ = copy.source((FIRST_INPUT + inputs) as u32 + number),
            }
            if flip_flop.data.is_none() {
                copy.and([Literal::FALSE, Literal::TRUE], Role::Data(number));
            }
        }
        let unnumbered = Unnumbered { nodes: copy.nodes, net_literals, ..Unnumbered::default() };
        Part { program: Arc::new(unnumbered.number_by_level([inputs, flip_flops.len(), 0])), sources }
    }
}

/// The nodes of a part so far.
struct Copied<'a> {
    whole: &'a Program,
    nodes: Vec<UnnumberedNode>,
    /// What each node of the whole program has become.
    literals: HashMap<u32, Literal>,
    /// The numbers of those that become sources.
    numbers: HashMap<u32, u32>,
}

impl Copied<'_> {
    fn source(&mut self, number: u32) -> Literal {
        self.nodes.push(UnnumberedNode::source(&self.nodes, number));
        Literal::of(self.nodes.len() - 1)
    }

    fn and(&mut self, operands: [Literal; 2], role: Role) -> Literal {
        self.nodes.push(UnnumberedNode::and(&self.nodes, operands, role));
        Literal::of(self.nodes.len() - 1)
    }

    /// A source is added where it is first read.
    fn literal(&mut self, literal: Literal) -> Literal {
        let node = literal.node() as u32;
        let own = self.literals.get(&node).copied().unwrap_or_else(|| self.source(self.numbers[&node]));
        self.literals.insert(node, own);
        own.inverted_if(literal.is_inverted())
    }

    fn member(&mut self, node: u32) -> Literal {
        if (node as usize) < self.whole.source_count() {
            return self.literal(Literal::of(node as usize));
        }
        let operands = self.whole.operands(node as usize).map(|operand| self.literal(operand));
        let literal = self.and(operands, Role::Gate);
        self.literals.insert(node, literal);
        self.keep_shape(node as usize);
        literal
    }

    /// An XOR or a multiplexer stays one gate if all its nodes are members. Otherwise they are plain ANDs.
    fn keep_shape(&mut self, last: usize) {
        let shape @ (Shape::Xor | Shape::Multiplexer) = self.whole.shapes[last] else { return };
        let mut nodes = vec![last];
        for next in 0.. {
            let Some(&node) = nodes.get(next) else { break };
            let operands = self.whole.operands(node).map(Literal::node);
            nodes.extend(operands.into_iter().filter(|&operand| self.whole.shapes[operand] == Shape::Inner));
        }
        let own =
            |&node: &usize| self.literals.get(&(node as u32)).filter(|_| !self.numbers.contains_key(&(node as u32)));
        if let Some(literals) = nodes.iter().map(own).collect::<Option<Vec<_>>>() {
            literals.iter().for_each(|literal| self.nodes[literal.node()].shape = Shape::Inner);
            self.nodes[literals[0].node()].shape = shape;
        }
    }
}
