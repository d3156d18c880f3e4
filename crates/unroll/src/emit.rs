//! Writes the copies that are needed as the gates of a circuit.

use stuckat_netlist::{Circuit, CircuitBuilder, Collision, Driver, MemoryArray, MemoryPins, NetId, ReadPins};

use crate::copies::{Copies, Symbol};
use crate::targets::{Switches, Targets};
use crate::waves::{Accesses, Vector};

/// The unrolled circuit, and where things are in it.
#[derive(Debug)]
pub(crate) struct Emitted {
    pub circuit: Circuit,
    /// For each symbol, its net if it has one.
    pub nets: Vec<Option<NetId>>,
    pub switches: Vec<NetId>,
    /// A net that nothing reads.
    pub nowhere: NetId,
}

struct Emitter {
    builder: CircuitBuilder,
    switches: Vec<NetId>,
}

impl Emitter {
    fn gate(&mut self, driver: Driver, pins: &[NetId]) -> NetId {
        let net = self.builder.nameless_net();
        self.builder.drive(net, driver, pins).expect("the net is new, and has the pins of its original");
        net
    }

    fn switched(&mut self, mut net: NetId, switches: Switches) -> NetId {
        for (switch, driver) in switches.into_iter().zip([Driver::And, Driver::Or]) {
            if let Some(switch) = switch {
                net = self.gate(driver, &[net, self.switches[switch as usize]]);
            }
        }
        net
    }
}

/// The `is_live` copies can reach a response. The others that are `is_kept` only show the value of a net.
pub(crate) fn emit(
    design: &Circuit,
    vector: &Vector,
    is_live: &[bool],
    is_kept: &[bool],
    targets: &Targets,
) -> Emitted {
    let copies: &Copies = &vector.copies;
    let mut emitter = Emitter { builder: CircuitBuilder::new(design.name()), switches: Vec::new() };
    emitter.switches =
        targets.switches.iter().map(|&stuck_at| emitter.gate(Driver::Constant(!stuck_at), &[])).collect();
    let nowhere = emitter.gate(Driver::Constant(false), &[]);

    let mut nets: Vec<Option<NetId>> = vec![None; copies.len()];
    let net_of = |nets: &[Option<NetId>], symbol: usize| nets[symbol].expect("what a kept copy reads is kept");
    let mut pins = Vec::new();
    for copy in copies.symbols().filter(|&copy| is_kept[copy.index()] || copies.driver(copy) == Driver::Input) {
        let driver = copies.driver(copy);
        if driver == Driver::FlipFlop {
            nets[copy.index()] = Some(emitter.gate(driver, &[nowhere]));
            continue;
        }
        pins.clear();
        // A word is driven later, by its memory.
        let read = if driver == Driver::Undriven { &[] } else { copies.pins(copy) };
        pins.extend(read.iter().map(|pin| net_of(&nets, pin.index())));
        // A clock's buffer would cost a node for each flip-flop, and only a fault needs one.
        if driver == Driver::Buf && copies.stem(copy).is_some_and(|stem| targets.is_clock(stem)) {
            nets[copy.index()] = Some(pins[0]);
            continue;
        }
        let stem = copies.stem(copy).filter(|_| is_live[copy.index()]);
        if let Some(stem) = stem.filter(|_| !targets.pin_switches.is_empty()) {
            for (pin, net) in pins.iter_mut().enumerate() {
                *net =
                    emitter.switched(*net, targets.pin_switches.get(&(stem.index(), pin)).copied().unwrap_or_default());
            }
        }
        let net = emitter.gate(driver, &pins);
        nets[copy.index()] = Some(stem.map_or(net, |stem| emitter.switched(net, targets.stem_switches[stem.index()])));
    }

    let Emitter { mut builder, switches } = emitter;
    for flip_flop in copies.symbols().filter(|&copy| is_kept[copy.index()] && copies.driver(copy) == Driver::FlipFlop) {
        builder.set_data(net_of(&nets, flip_flop.index()), net_of(&nets, copies.pins(flip_flop)[0].index()));
    }
    for (array, accesses) in design.memories().iter().zip(&vector.accesses) {
        add_memory(&mut builder, array, accesses, &nets);
    }
    vector.responses.iter().for_each(|response| builder.output(net_of(&nets, response.index())));
    Emitted { circuit: builder.finish().expect("each copy reads only earlier ones"), nets, switches, nowhere }
}

/// `nets` has the net of each symbol that is kept. A read of which no bit is gets no port.
fn add_memory(builder: &mut CircuitBuilder, array: &MemoryArray, accesses: &Accesses, nets: &[Option<NetId>]) {
    let net_of = |symbol: Symbol| nets[symbol.index()].expect("the pins of a port are kept");
    let mut reads = Vec::new();
    for read in accesses.reads.iter().filter(|read| read.word.iter().any(|bit| nets[bit.index()].is_some())) {
        let collision = |write| if write < read.writes { Collision::New } else { Collision::Old };
        reads.push(ReadPins {
            address: read.address.iter().copied().map(net_of).collect(),
            data: read.word.iter().map(|bit| nets[bit.index()].unwrap_or_else(|| builder.nameless_net())).collect(),
            collisions: (0..accesses.writes.len()).map(collision).collect(),
        });
    }
    builder.memory(&MemoryPins::of(array, reads, accesses.writes.iter().map(|port| port.map(net_of)).collect()));
}
