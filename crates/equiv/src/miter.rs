//! The miter: both circuits as one model, whose output says that they differ.
//!
//! The model's inputs are the circuits' inputs, then the free start values, which count in the first cycle alone, and
//! then one for each undriven net and each use of a constant X.

use stuckat_anneal::Sequence;
use stuckat_netlist::{Circuit, Driver, NetId, NetRole};
use stuckat_prove::{Aig, Lit, Model};

use crate::pair::{Pair, StartValue, Stimulus};

/// What an undriven net is taken to be. The two agree on circuits that have none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unknowns {
    /// 0 or 1, chosen afresh for each circuit and cycle. A proof then holds whatever the net does.
    Free,
    /// X, as in the simulator. A trace then shows a 0 against a 1, but a proof means nothing.
    Ternary,
}

/// When a net is 1, and when it is 0.
#[derive(Clone, Copy, Debug)]
struct Rails {
    one: Lit,
    zero: Lit,
}

impl Rails {
    const X: Self = Self { one: Lit::FALSE, zero: Lit::FALSE };

    fn known(one: Lit) -> Self {
        Self { one, zero: !one }
    }

    fn is_known(self) -> bool {
        self.zero == !self.one
    }

    fn inverted_if(self, invert: bool) -> Self {
        if invert { Self { one: self.zero, zero: self.one } } else { self }
    }

    fn and(self, other: Self, graph: &mut Aig) -> Self {
        Self { one: graph.and(self.one, other.one), zero: graph.or(self.zero, other.zero) }
    }

    fn or(self, other: Self, graph: &mut Aig) -> Self {
        self.inverted_if(true).and(other.inverted_if(true), graph).inverted_if(true)
    }

    fn xor(self, other: Self, graph: &mut Aig) -> Self {
        if self.is_known() && other.is_known() {
            return Self::known(graph.xor(self.one, other.one));
        }
        self.and(other.inverted_if(true), graph).or(other.and(self.inverted_if(true), graph), graph)
    }

    fn mux(self, if_zero: Self, if_one: Self, graph: &mut Aig) -> Self {
        if [self, if_zero, if_one].into_iter().all(Self::is_known) {
            return Self::known(graph.mux(self.one, if_zero.one, if_one.one));
        }
        let chosen = self.inverted_if(true).and(if_zero, graph).or(self.and(if_one, graph), graph);
        chosen.or(if_zero.and(if_one, graph), graph)
    }
}

fn gate(driver: Driver, mut pins: impl Iterator<Item = Rails>, graph: &mut Aig) -> Rails {
    let (zero, one) = (Rails::known(Lit::FALSE), Rails::known(Lit::TRUE));
    let plain = match driver {
        Driver::Constant(value) => zero.inverted_if(value),
        Driver::Or | Driver::Nor => pins.fold(zero, |a, b| a.or(b, graph)),
        Driver::Xor | Driver::Xnor => pins.fold(zero, |a, b| a.xor(b, graph)),
        Driver::Mux => {
            let [select, if_zero, if_one] = std::array::from_fn(|_| pins.next().unwrap_or(Rails::X));
            select.mux(if_zero, if_one, graph)
        }
        Driver::Buf | Driver::Not | Driver::And | Driver::Nand => pins.fold(one, |a, b| a.and(b, graph)),
        _ => unreachable!("a source is no gate"),
    };
    plain.inverted_if(driver.inverts())
}

/// Every constant X of a netlist may be this one net, though they have nothing to do with each other.
fn is_constant_x(circuit: &Circuit, net: NetId) -> bool {
    circuit.driver(net) == Driver::Undriven && circuit.role(net) == NetRole::Inner
}

/// The most inputs that the model needs for what is unknown in a circuit.
fn unknown_count(circuit: &Circuit) -> usize {
    let undriven = circuit.nets().filter(|&net| circuit.driver(net) == Driver::Undriven);
    undriven.map(|net| 1 + if is_constant_x(circuit, net) { circuit.readers(net).len() } else { 0 }).sum()
}

fn input_count(pair: &Pair<'_>) -> usize {
    pair.width() + pair.free_starts + pair.circuits.into_iter().map(unknown_count).sum::<usize>()
}

/// Whether either circuit has an undriven net or a constant X.
pub(crate) fn has_unknowns(pair: &Pair<'_>) -> bool {
    pair.circuits.into_iter().any(|circuit| unknown_count(circuit) > 0)
}

struct Builder<'a> {
    pair: &'a Pair<'a>,
    unknowns: Unknowns,
    model: Model,
    unknowns_seen: usize,
}

impl Builder<'_> {
    fn new_latch(&mut self) -> Lit {
        self.model.next.push(Lit::TRUE);
        Lit::of(self.model.latch_nodes().end - 1)
    }

    /// A signal that has a start value, and the latch that must be given its later ones.
    fn stored(&mut self, start: StartValue) -> (Lit, Lit) {
        let latch = self.new_latch();
        match start {
            StartValue::Fixed(value) => (latch.inverted_if(value), latch.inverted_if(value)),
            StartValue::Free(column) => {
                let has_begun = Lit::of(self.model.latch_nodes().start);
                (self.model.graph.mux(has_begun, Lit::of(1 + self.pair.width() + column), latch), latch)
            }
        }
    }

    fn connect(&mut self, latch: Lit, next: Lit) {
        let place = latch.node() - self.model.latch_nodes().start;
        self.model.next[place] = next.inverted_if(latch.is_inverted());
    }

    fn new_unknown(&mut self) -> Rails {
        self.unknowns_seen += 1;
        match self.unknowns {
            Unknowns::Free => Rails::known(Lit::of(self.pair.width() + self.pair.free_starts + self.unknowns_seen)),
            Unknowns::Ternary => Rails::X,
        }
    }

    /// What one pin sees of a net.
    fn read(&mut self, circuit: &Circuit, net: NetId, nets: &[Rails]) -> Rails {
        if is_constant_x(circuit, net) { self.new_unknown() } else { nets[net.index()] }
    }

    /// Adds one circuit, and gives the value of each of its nets.
    fn add(&mut self, side: usize) -> Vec<Rails> {
        let (pair, circuit) = (self.pair, self.pair.circuits[side]);
        let mut nets = vec![Rails::X; circuit.net_count()];
        for (net, column) in circuit.inputs().iter().zip(&pair.columns[side]) {
            nets[net.index()] = Rails::known(Lit::of(1 + column));
        }
        let mut latches = Vec::new();
        for (net, &start) in circuit.flip_flops().iter().zip(&pair.starts[side]) {
            let (one, latch) = self.stored(start);
            let second = (self.unknowns == Unknowns::Ternary).then(|| self.stored(start));
            nets[net.index()] = Rails { one, zero: !second.map_or(one, |(not_zero, _)| not_zero) };
            latches.push((latch, second.map(|(_, latch)| latch)));
        }
        let mut pins = Vec::new();
        for &net in circuit.order() {
            match circuit.driver(net) {
                Driver::Undriven => nets[net.index()] = self.new_unknown(),
                Driver::Input | Driver::FlipFlop => {}
                driver => {
                    pins.extend(circuit.pins(net).iter().map(|&pin| self.read(circuit, pin, &nets)));
                    nets[net.index()] = gate(driver, pins.drain(..), &mut self.model.graph);
                }
            }
        }
        for (&net, (latch, second)) in circuit.flip_flops().iter().zip(latches) {
            let data = self.read(circuit, circuit.pins(net)[0], &nets);
            self.connect(latch, data.one);
            second.into_iter().for_each(|latch| self.connect(latch, !data.zero));
        }
        nets
    }
}

pub(crate) fn miter(pair: &Pair<'_>, unknowns: Unknowns) -> Model {
    let inputs = input_count(pair);
    let rails = if unknowns == Unknowns::Free { 1 } else { 2 };
    let graph = Aig::with_variables(inputs + 1 + rails * (pair.starts[0].len() + pair.starts[1].len()));
    // The first latch is 0 in the first cycle alone.
    let model = Model { graph, inputs, next: vec![Lit::TRUE], bad: Lit::FALSE };
    let mut builder = Builder { pair, unknowns, model, unknowns_seen: 0 };
    let nets = [builder.add(0), builder.add(1)];
    let mut model = builder.model;
    for [first, second] in &pair.outputs {
        let differs = nets[0][first.index()].xor(nets[1][second.index()], &mut model.graph).one;
        model.bad = model.graph.or(model.bad, differs);
    }
    model
}

/// What a trace of at least one vector gives the circuits.
pub(crate) fn stimulus_of(pair: &Pair<'_>, trace: &Sequence) -> Stimulus {
    let mut stimulus = Stimulus { start: Sequence::new(pair.free_starts), vectors: Sequence::new(pair.width()) };
    stimulus.start.push_with(|column| trace.get(0, pair.width() + column));
    (0..trace.len()).for_each(|vector| stimulus.vectors.push_words(|word| trace.row(vector)[word]));
    stimulus
}

/// The inverse of [`stimulus_of`].
pub(crate) fn trace_of(pair: &Pair<'_>, Stimulus { start, vectors }: &Stimulus) -> Sequence {
    let mut trace = Sequence::new(input_count(pair));
    for vector in 0..vectors.len() {
        trace.push_with(|column| match column.checked_sub(vectors.width()) {
            None => vectors.get(vector, column),
            Some(column) => column < start.width() && start.get(0, column),
        });
    }
    trace
}
