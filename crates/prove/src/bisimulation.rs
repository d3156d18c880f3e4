//! Finds the latches that are built alike, by partition refinement in O(n log n).
//!
//! Nodes begin in one class for the latches and one for the ANDs. A class splits while its members read different
//! classes. The largest part keeps the class's number, so only the readers of the smaller parts are looked at again
//! (Hopcroft's rule). A shift register splits one stage at a time, and each such step costs only that stage.

use crate::aig::Lit;
use crate::control::Control;
use crate::model::Model;

/// What it costs to look at one node, in the units of [`Engine::step`](crate::Engine::step).
const NODE_WORK: u64 = 50;

#[derive(Default)]
struct Partition {
    class_of: Vec<usize>,
    members: Vec<Vec<usize>>,
    /// Each node's place among the members of its class.
    places: Vec<usize>,
}

impl Partition {
    /// The constant and each input alone, then the latches, and then the ANDs.
    fn by_kind(model: &Model) -> Self {
        let latches = model.latch_nodes();
        let sources = (0..latches.start).map(|node| node..node + 1);
        let mut partition = Self::default();
        for nodes in sources.chain([latches.clone(), latches.end..model.graph.len()]) {
            partition.class_of.resize(nodes.end, partition.members.len());
            partition.places.extend(0..nodes.len());
            partition.members.push(nodes.collect());
        }
        partition
    }

    /// Gives some members of one class a class of their own.
    fn split_off(&mut self, nodes: Vec<usize>) {
        for (new_place, &node) in nodes.iter().enumerate() {
            let (others, place) = (&mut self.members[self.class_of[node]], self.places[node]);
            others.swap_remove(place);
            if let Some(&moved) = others.get(place) {
                self.places[moved] = place;
            }
            self.class_of[node] = self.members.len();
            self.places[node] = new_place;
        }
        self.members.push(nodes);
    }
}

/// A node that may no longer belong in its class. The order sorts these by class, and within it by what they read.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Suspect {
    class: usize,
    read_classes: [Lit; 2],
    node: usize,
}

/// An AND's pins, or a latch's next value twice.
fn read_by(model: &Model, node: usize) -> [Lit; 2] {
    model.graph.pins(node).unwrap_or_else(|| [model.next_of(Lit::of(node)); 2])
}

/// The parts that leave a class, given its suspects. Its other members still agree with each other, and form one part.
fn leaving_parts(members: &[usize], suspects: &[Suspect], is_suspect: &[bool]) -> Vec<Vec<usize>> {
    let nodes = |part: &[Suspect]| part.iter().map(|suspect| suspect.node).collect();
    let mut parts: Vec<Vec<usize>> = suspects.chunk_by(|a, b| a.read_classes == b.read_classes).map(nodes).collect();
    if let Some(largest) = parts.iter_mut().max_by_key(|part| part.len())
        && largest.len() > members.len() - suspects.len()
    {
        *largest = members.iter().copied().filter(|&node| !is_suspect[node]).collect();
    }
    parts.retain(|part| !part.is_empty());
    parts
}

/// For each latch, the first that is built like it and so always has its value. Any other node stands for itself.
pub(crate) fn bisimilar_latches(model: &Model, control: &Control) -> Vec<Lit> {
    let mut partition = Partition::by_kind(model);
    let mut pending: Vec<usize> = (model.latch_nodes().start..model.graph.len()).collect();
    let mut wires: Vec<(usize, usize)> =
        pending.iter().flat_map(|&reader| read_by(model, reader).map(|pin| (pin.node(), reader))).collect();
    wires.sort_unstable();
    let readers_of = |node: usize| {
        let from_node = &wires[wires.partition_point(|&(source, _)| source < node)..];
        from_node.iter().take_while(move |&&(source, _)| source == node).map(|&(_, reader)| reader)
    };
    let mut is_suspect = vec![false; model.graph.len()];
    while !pending.is_empty() {
        control.add_work(NODE_WORK * pending.len() as u64);
        pending.retain(|&node| !std::mem::replace(&mut is_suspect[node], true));
        let suspect = |node| {
            let class_of = |pin: Lit| Lit::of(partition.class_of[pin.node()]).inverted_if(pin.is_inverted());
            let [a, b] = read_by(model, node).map(class_of);
            Suspect { class: partition.class_of[node], read_classes: [a.min(b), a.max(b)], node }
        };
        let mut suspects: Vec<Suspect> = pending.drain(..).map(suspect).collect();
        suspects.sort_unstable();
        for of_one_class in suspects.chunk_by(|a, b| a.class == b.class) {
            for part in leaving_parts(&partition.members[of_one_class[0].class], of_one_class, &is_suspect) {
                pending.extend(part.iter().flat_map(|&node| readers_of(node)));
                partition.split_off(part);
            }
        }
        suspects.iter().for_each(|suspect| is_suspect[suspect.node] = false);
    }
    let mut first_of_class = vec![None; partition.members.len()];
    let mut equals = model.identity();
    for latch in model.latch_nodes() {
        equals[latch] = *first_of_class[partition.class_of[latch]].get_or_insert(Lit::of(latch));
    }
    equals
}
