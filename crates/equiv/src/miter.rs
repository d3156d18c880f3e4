//! The miter: both circuits as one model, whose output says that they differ.
//!
//! The model's inputs are the circuits' inputs, then the free values of the power-up, which count in the first cycle alone, and
//! then one for each undriven net and each use of a constant X.
//!
//! A reset takes no cycles of the model. Its vectors are unrolled into logic that gives the first state, so a
//! flip-flop that the reset clears is a plain latch, and induction finds its partner as if there had been no reset.

use hashbrown::{HashMap, HashSet};
use stuckat_anneal::Sequence;
use stuckat_netlist::{Circuit, Driver, NetId, NetRole};
use stuckat_prove::{Aig, Lit, Model};

use crate::pair::{Pair, Stimulus};
use crate::rails::{Rails, gate};
use crate::start::StartValue;

/// What an undriven net is taken to be. The two agree on circuits that have none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unknowns {
    /// 0 or 1, chosen afresh for each circuit and cycle. A proof then holds whatever the net does.
    Free,
    /// X, as in the simulator. A trace then shows a 0 against a 1, but a proof means nothing.
    Ternary,
}

/// Every constant X of a netlist may be this one net, though they have nothing to do with each other.
pub(crate) fn is_constant_x(circuit: &Circuit, net: NetId) -> bool {
    circuit.driver(net) == Driver::Undriven && circuit.role(net) == NetRole::Inner
}

/// The most inputs that the model needs for what is unknown in a circuit.
fn unknown_count(circuit: &Circuit) -> usize {
    let undriven = circuit.nets().filter(|&net| circuit.driver(net) == Driver::Undriven);
    undriven.map(|net| 1 + if is_constant_x(circuit, net) { circuit.readers(net).len() } else { 0 }).sum()
}

fn unknown_counts(pair: &Pair<'_>) -> impl Iterator<Item = usize> {
    pair.lowered.iter().map(|lowered| unknown_count(lowered.circuit()))
}

fn input_count(pair: &Pair<'_>) -> usize {
    let copies = 1 + pair.power_up.reset_vectors.len();
    pair.width() + pair.power_up.free_values + copies * unknown_counts(pair).sum::<usize>()
}

/// Whether either circuit has an undriven net or a constant X.
pub(crate) fn has_unknowns(pair: &Pair<'_>) -> bool {
    unknown_counts(pair).any(|count| count > 0)
}

struct Builder<'a> {
    pair: &'a Pair<'a>,
    unknowns: Unknowns,
    model: Model,
    unknowns_seen: usize,
    /// What each `inout` port reads while it floats, by the cycle and the port's column. Both circuits share that.
    floating: HashMap<(usize, usize), Rails>,
}

impl Builder<'_> {
    fn new_latch(&mut self) -> Lit {
        self.model.next.push(Lit::TRUE);
        Lit::of(self.model.latch_nodes().end - 1)
    }

    /// A signal that is `first` in the first cycle, and the latch that must be given its later values.
    fn stored(&mut self, first: Lit) -> (Lit, Lit) {
        let latch = self.new_latch();
        if first == Lit::FALSE || first == Lit::TRUE {
            let signal = latch.inverted_if(first == Lit::TRUE);
            return (signal, signal);
        }
        let has_begun = Lit::of(self.model.latch_nodes().start);
        (self.model.graph.mux(has_begun, first, latch), latch)
    }

    fn start_values(&self, values: &[StartValue]) -> Vec<Rails> {
        let signal = |&value: &StartValue| match value {
            StartValue::Fixed(value) => Lit::FALSE.inverted_if(value),
            StartValue::Free(column) => Lit::of(1 + self.pair.width() + column),
        };
        values.iter().map(signal).map(Rails::known).collect()
    }

    fn connect(&mut self, latch: Lit, next: Lit) {
        let place = latch.node() - self.model.latch_nodes().start;
        self.model.next[place] = next.inverted_if(latch.is_inverted());
    }

    fn new_unknown(&mut self) -> Rails {
        self.unknowns_seen += 1;
        match self.unknowns {
            Unknowns::Free => {
                Rails::known(Lit::of(self.pair.width() + self.pair.power_up.free_values + self.unknowns_seen))
            }
            Unknowns::Ternary => Rails::X,
        }
    }

    /// Gives the unknowns of a circuit's `inout` ports their values in that cycle, and says which nets those are.
    fn share_port_unknowns(&mut self, side: usize, cycle: usize, nets: &mut [Rails]) -> HashSet<NetId> {
        let (pair, mut shared) = (self.pair, HashSet::new());
        for (inout, &net) in pair.circuits[side].inouts().iter().zip(&pair.lowered[side].port_unknowns) {
            let (Some(net), key) = (net, (cycle, pair.columns[side][inout.input])) else { continue };
            nets[net.index()] = self.floating.get(&key).copied().unwrap_or_else(|| self.new_unknown());
            self.floating.insert(key, nets[net.index()]);
            shared.insert(net);
        }
        shared
    }

    /// Adds a copy of one circuit's logic, and gives the value of each net and the next state.
    fn add_cycle(&mut self, side: usize, cycle: usize, vector: &[Rails], state: &[Rails]) -> (Vec<Rails>, Vec<Rails>) {
        let circuit = self.pair.lowered[side].circuit();
        let mut nets = vec![Rails::X; circuit.net_count()];
        for (net, &column) in circuit.inputs().iter().zip(&self.pair.columns[side]) {
            nets[net.index()] = vector[column];
        }
        for (net, &value) in circuit.flip_flops().iter().zip(state) {
            nets[net.index()] = value;
        }
        let shared = self.share_port_unknowns(side, cycle, &mut nets);
        let read = |builder: &mut Self, net: NetId, nets: &[Rails]| {
            if is_constant_x(circuit, net) && !shared.contains(&net) {
                builder.new_unknown()
            } else {
                nets[net.index()]
            }
        };
        let mut pins = Vec::new();
        for &net in circuit.order() {
            match circuit.driver(net) {
                Driver::Undriven if !shared.contains(&net) => nets[net.index()] = self.new_unknown(),
                Driver::Undriven | Driver::Input | Driver::FlipFlop => {}
                driver => {
                    pins.extend(circuit.pins(net).iter().map(|&pin| read(self, pin, &nets)));
                    nets[net.index()] = gate(driver, pins.drain(..), &mut self.model.graph);
                }
            }
        }
        let next = circuit.flip_flops().iter().map(|&net| read(self, circuit.pins(net)[0], &nets)).collect();
        (nets, next)
    }

    /// Adds one circuit, and gives the value of each of its nets.
    fn add(&mut self, side: usize) -> Vec<Rails> {
        let power_up = &self.pair.power_up;
        let mut state = self.start_values(&self.pair.lowered_start(side));
        for (cycle, vector) in power_up.reset_vectors.iter().enumerate() {
            (_, state) = self.add_cycle(side, cycle, &self.start_values(vector), &state);
        }
        let mut latches = Vec::new();
        for value in &mut state {
            let (one, latch) = self.stored(value.one);
            let second = (self.unknowns == Unknowns::Ternary).then(|| self.stored(!value.zero));
            *value = Rails { one, zero: !second.map_or(one, |(not_zero, _)| not_zero) };
            latches.push((latch, second.map(|(_, latch)| latch)));
        }
        let vector: Vec<Rails> = (1..=self.pair.width()).map(Lit::of).map(Rails::known).collect();
        let (nets, next) = self.add_cycle(side, power_up.reset_vectors.len(), &vector, &state);
        for (data, (latch, second)) in next.into_iter().zip(latches) {
            self.connect(latch, data.one);
            second.into_iter().for_each(|latch| self.connect(latch, !data.zero));
        }
        nets
    }
}

pub(crate) fn miter(pair: &Pair<'_>, unknowns: Unknowns) -> Model {
    let inputs = input_count(pair);
    let rails = if unknowns == Unknowns::Free { 1 } else { 2 };
    let flip_flops: usize = pair.lowered.iter().map(|lowered| lowered.circuit().flip_flops().len()).sum();
    let graph = Aig::with_variables(inputs + 1 + rails * flip_flops);
    // The first latch is 0 in the first cycle alone.
    let model = Model { graph, inputs, next: vec![Lit::TRUE], bad: Lit::FALSE };
    let mut builder = Builder { pair, unknowns, model, unknowns_seen: 0, floating: HashMap::new() };
    let nets = [builder.add(0), builder.add(1)];
    let mut model = builder.model;
    for [first, second] in pair.lowered_outputs() {
        let differs = nets[0][first.index()].xor(nets[1][second.index()], &mut model.graph).one;
        model.bad = model.graph.or(model.bad, differs);
    }
    model
}

/// What a trace of at least one vector gives the circuits.
pub(crate) fn stimulus_of(pair: &Pair<'_>, trace: &Sequence) -> Stimulus {
    let mut stimulus =
        Stimulus { start: Sequence::new(pair.power_up.free_values), vectors: Sequence::new(pair.width()) };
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
