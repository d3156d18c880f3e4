//! The good and the faulty circuit side by side, as a model whose output is the fault's detection.

use stuckat_anneal::Sequence;
use stuckat_kernel::program::{Literal, Program, Site};
use stuckat_netlist::Logic;
use stuckat_prove::{Lit, Model};

use super::storage::{Builder, Storage, timer_bits};
use crate::rails::Rails;

/// Whether any sequence detects a fault, from given states of the two circuits.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// The circuit.
    pub program: &'a Program,
    /// The fault.
    pub site: Site,
    /// The good circuit's flip-flops.
    pub good: &'a [Logic],
    /// The faulty circuit's.
    pub faulty: &'a [Logic],
    /// The inputs that are held, by column.
    pub held: &'a [(usize, bool)],
    /// The number of vectors at the start in which those are free too.
    pub free_vectors: usize,
}

impl Question<'_> {
    pub(super) fn miter(&self) -> Model {
        let Self { program, site, .. } = *self;
        let flip_flops = || program.flip_flop_nodes().zip(self.good.iter().zip(self.faulty));
        let [good_unknown, faulty_unknown] = [self.good, self.faulty].map(|state| {
            let unknown = program.flip_flop_nodes().zip(state).filter(|&(_, &value)| value == Logic::X);
            reached_from(program, unknown.map(|(node, _)| node).chain([Literal::UNKNOWN.node()]))
        });
        let differing = flip_flops().filter(|(_, (good, faulty))| good != faulty);
        let may_differ = reached_from(program, differing.map(|(node, _)| node).chain([site.node()]));

        let latches_of = |node: usize| {
            let of_faulty = 1 + usize::from(faulty_unknown[node] || good_unknown[node]);
            1 + usize::from(good_unknown[node]) + if may_differ[node] { of_faulty } else { 0 }
        };
        let latches = program.flip_flop_nodes().map(latches_of).sum::<usize>() + timer_bits(self.free_vectors);
        let mut builder = Builder::new(program.input_nodes().len(), latches);

        let mut good = vec![Rails::constant(Logic::Zero), Rails::constant(Logic::X)];
        good.extend(self.inputs(&mut builder));
        let (mut faulty, mut storage) = (good.clone(), Vec::new());
        for (node, (&good_start, &faulty_start)) in flip_flops() {
            let own = builder.storage(good_start, good_unknown[node]);
            let twin = may_differ[node].then(|| match own {
                Storage::Binary(good) if faulty_unknown[node] => {
                    builder.storage_beside((good, good_start), faulty_start)
                }
                _ => builder.storage(faulty_start, faulty_unknown[node] || good_unknown[node]),
            });
            good.push(builder.read(own));
            faulty.push(builder.read(twin.unwrap_or(own)));
            storage.push((own, twin));
        }

        let graph = &mut builder.graph;
        let operands = |copy: &[Rails], node| Rails::operands(program, copy, node);
        if site.node() < program.source_count() {
            faulty[site.node()] = Rails::faulty_and(graph, site.effect(), operands(&faulty, site.node()));
        }
        for (node, &may_differ) in may_differ.iter().enumerate().skip(program.source_count()) {
            good.push(Rails::and(graph, operands(&good, node)));
            faulty.push(match may_differ {
                true if node == site.node() => Rails::faulty_and(graph, site.effect(), operands(&faulty, node)),
                true => Rails::and(graph, operands(&faulty, node)),
                false => good[node],
            });
        }
        let bad = program.output_nodes().filter(|&node| may_differ[node]).fold(Lit::FALSE, |any, node| {
            let shows = Rails::are_opposite(graph, [good[node], faulty[node]]);
            graph.or(any, shows)
        });
        for ((own, twin), node) in storage.into_iter().zip(program.data_nodes()) {
            builder.write(own, good[node], good[node]);
            twin.into_iter().for_each(|twin| builder.write(twin, faulty[node], good[node]));
        }
        builder.finish(bad)
    }

    fn inputs(&self, builder: &mut Builder) -> Vec<Rails> {
        let mut inputs: Vec<Lit> = (1..=self.program.input_nodes().len()).map(Lit::of).collect();
        let is_held = builder.timer(self.free_vectors);
        for &(column, value) in self.held {
            inputs[column] = builder.graph.mux(is_held, Lit::of(1 + column), Lit::FALSE.inverted_if(value));
        }
        inputs.into_iter().map(Rails::binary).collect()
    }

    /// The model ignores a held input, so its trace has any value there.
    pub(super) fn as_applied(&self, mut trace: Sequence) -> Sequence {
        for &(column, value) in self.held {
            (self.free_vectors..trace.len()).for_each(|vector| trace.set(vector, column, value));
        }
        trace
    }
}

/// Marks the nodes that these lead to, through any number of flip-flops.
fn reached_from(program: &Program, nodes: impl Iterator<Item = usize>) -> Vec<bool> {
    let (mut is_reached, mut pending) = (vec![false; program.node_count()], Vec::from_iter(nodes));
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            pending.extend(program.readers_of(node).iter().map(|&reader| reader as usize));
            if program.data_nodes().contains(&node) {
                pending.push(node - program.data_nodes().start + program.flip_flop_nodes().start);
            }
        }
    }
    is_reached
}
