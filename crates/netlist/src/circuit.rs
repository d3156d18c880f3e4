use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use crate::clocking::Form;
use crate::memory::{LoweredForm, MemoryArray};
use crate::names::Names;
use crate::order::depth_first_order;
use crate::surroundings::Surroundings;
use crate::{BuildError, Driver, Inout, Logic, NetRole};

/// A net, and with it the gate, flip-flop or input that drives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NetId(pub(crate) u32);

impl NetId {
    /// The net's place in `0..circuit.net_count()`.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The inverse of [`index`](Self::index).
    #[inline]
    #[doc(hidden)]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }
}

/// A place where a net is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Reader {
    /// A pin of a gate or flip-flop.
    Pin {
        /// The net that the gate drives.
        gate: NetId,
        /// The pin, counted from 0.
        pin: u32,
    },
    /// A response column, counted from 0.
    Output(u32),
}

/// A gate-level circuit with no loop of gates alone. It never changes once built.
///
/// Unless its file has clock gates, latches or other clocks, it is synchronous, and its one clock is implied.
///
/// Library cells and LUTs are lowered to plain gates, so it may have nets that its file does not name. A method may
/// panic if it is given a net or a fault of another circuit. Clones share their memory.
#[derive(Clone, Debug)]
pub struct Circuit {
    pub(crate) tables: Arc<Tables>,
    pub(crate) lists_clock_faults: bool,
}

/// What a circuit and its clones share.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tables {
    pub(crate) name: String,
    pub(crate) names: Arc<Names>,
    pub(crate) drivers: Vec<Driver>,
    /// It ends at the last net that is not a plain wire.
    pub(crate) roles: Vec<NetRole>,
    /// The constants that are only assumed, in order.
    pub(crate) assumed: Vec<NetId>,
    pub(crate) pin_ranges: Vec<Range<u32>>,
    pub(crate) pins: Vec<NetId>,
    pub(crate) inputs: Vec<NetId>,
    pub(crate) outputs: Vec<NetId>,
    pub(crate) flip_flops: Vec<NetId>,
    pub(crate) declared_start: Vec<Logic>,
    pub(crate) inouts: Vec<Inout>,
    pub(crate) surroundings: Surroundings,
    pub(crate) memories: Arc<Vec<MemoryArray>>,
    pub(crate) lowered: LoweredForm,
    pub(crate) form: Form,
    pub(crate) clock: Option<(String, bool)>,
    pub(crate) bus_ranges: BTreeMap<String, (i32, i32)>,
    pub(crate) order: Vec<NetId>,
    pub(crate) reader_starts: Vec<u32>,
    pub(crate) readers: Vec<Reader>,
}

impl Tables {
    /// Gives a net another gate.
    pub(crate) fn set_driver(&mut self, net: NetId, driver: Driver, pins: &[NetId]) {
        self.drivers[net.index()] = driver;
        self.pin_ranges[net.index()] = self.pins.len() as u32..(self.pins.len() + pins.len()) as u32;
        self.pins.extend_from_slice(pins);
    }
}

impl Circuit {
    /// Orders the gates, which fails if they form a loop.
    pub(crate) fn of_tables(mut tables: Tables) -> Result<Self, BuildError> {
        tables.assumed.sort_unstable();
        let mut circuit = Self { tables: Arc::new(tables), lists_clock_faults: false };
        let order = depth_first_order(&circuit).map_err(|(mut nets, count)| {
            let is_named = |net: &NetId| !matches!(circuit.role(*net), NetRole::Inner | NetRole::Branch);
            if nets.iter().any(is_named) {
                nets.retain(is_named);
            }
            let names = nets.iter().map(|&net| circuit.net_name(net).to_owned()).collect();
            BuildError::Loop { nets, names, count }
        })?;
        circuit.tables_mut().order = order;
        circuit.index_readers();
        Ok(circuit)
    }

    /// The circuit's own name.
    pub fn name(&self) -> &str {
        &self.tables.name
    }

    /// The number of nets.
    pub fn net_count(&self) -> usize {
        self.tables.drivers.len()
    }

    /// Every net, by index.
    pub fn nets(&self) -> impl ExactSizeIterator<Item = NetId> + use<> {
        (0..self.tables.drivers.len() as u32).map(NetId)
    }

    /// The number of combinational gates, inverters and buffers included, but not the buffers of cells' pins.
    pub fn gate_count(&self) -> usize {
        let circuit = self.plain_form().unwrap_or(self);
        circuit.nets().filter(|&net| circuit.is_logic_gate(net)).count()
    }

    /// The inputs, in the order of a vector's columns.
    pub fn inputs(&self) -> &[NetId] {
        &self.tables.inputs
    }

    /// The outputs, in the order of a response's columns. A net may stand here more than once.
    pub fn outputs(&self) -> &[NetId] {
        &self.tables.outputs
    }

    /// The outputs of the flip-flops and latches, in declared order. Some nameless ones that stand for the ports of any
    /// memories come last.
    pub fn flip_flops(&self) -> &[NetId] {
        &self.tables.flip_flops
    }

    /// Each flip-flop's start value: `init` if given, else what the file declares, else X. `init` leaves a
    /// memory's contents as they are.
    pub fn start_state(&self, init: Option<Logic>) -> Vec<Logic> {
        let declared = &self.tables.declared_start;
        let mut start: Vec<Logic> = declared.iter().map(|&declared| init.unwrap_or(declared)).collect();
        self.tables.surroundings.contents.iter().for_each(|&place| start[place] = declared[place]);
        start
    }

    /// The main clock's name, if it has one, and whether its rising edge is the active one.
    #[doc(hidden)]
    pub fn clock(&self) -> Option<(&str, bool)> {
        self.tables.clock.as_ref().map(|(name, rising)| (name.as_str(), *rising))
    }

    /// Names the clock.
    #[doc(hidden)]
    pub fn set_clock(&mut self, name: &str, rising: bool) {
        self.in_each_form(|form| form.tables_mut().clock = Some((name.to_owned(), rising)));
    }

    /// The left and the right index of a bus of ports, if the netlist declares it and does not only list its bits.
    #[doc(hidden)]
    pub fn bus_range(&self, bus: &str) -> Option<(i32, i32)> {
        self.tables.bus_ranges.get(bus).copied()
    }

    /// Declares a bus of ports.
    #[doc(hidden)]
    pub fn set_bus_range(&mut self, bus: &str, range: (i32, i32)) {
        self.in_each_form(|form| _ = form.tables_mut().bus_ranges.insert(bus.to_owned(), range));
    }

    /// Every net, each gate after the nets that it reads.
    pub fn order(&self) -> &[NetId] {
        // The kernel gains from its being depth-first: nets that are near in it are near in the circuit.
        &self.tables.order
    }

    /// What drives the net.
    #[inline]
    pub fn driver(&self, net: NetId) -> Driver {
        self.tables.drivers[net.index()]
    }

    /// The nets on the pins of the net's driver.
    #[inline]
    pub fn pins(&self, net: NetId) -> &[NetId] {
        let range = &self.tables.pin_ranges[net.index()];
        &self.tables.pins[range.start as usize..range.end as usize]
    }

    /// Where the net is read, sorted.
    #[inline]
    pub fn readers(&self, net: NetId) -> &[Reader] {
        &self.tables.readers
            [self.tables.reader_starts[net.index()] as usize..self.tables.reader_starts[net.index() + 1] as usize]
    }

    /// The net that a reader reads.
    #[inline]
    pub fn net_read_by(&self, reader: Reader) -> NetId {
        match reader {
            Reader::Pin { gate, pin } => self.pins(gate)[pin as usize],
            Reader::Output(column) => self.tables.outputs[column as usize],
        }
    }

    /// The net's name.
    pub fn net_name(&self, net: NetId) -> &str {
        self.tables.names.get(net.0)
    }

    /// The net of that name.
    pub fn find_net(&self, name: &str) -> Option<NetId> {
        // The names of a clock tree that was put aside are in the table too.
        self.tables.names.find(name).map(NetId).filter(|net| net.index() < self.net_count())
    }

    /// The most gates on a path within one cycle.
    pub fn depth(&self) -> usize {
        let mut depths = vec![0; self.net_count()];
        for &net in self.tables.order.iter().filter(|&&net| self.driver(net).is_gate()) {
            let before = self.pins(net).iter().map(|pin| depths[pin.index()]).max().unwrap_or(0);
            depths[net.index()] = before + usize::from(self.is_logic_gate(net));
        }
        depths.into_iter().max().unwrap_or(0)
    }

    /// The tables, which are copied first if a clone shares them.
    pub(crate) fn tables_mut(&mut self) -> &mut Tables {
        let tables = Arc::make_mut(&mut self.tables);
        tables.lowered = LoweredForm::default();
        tables
    }

    pub(crate) fn in_each_form(&mut self, edit: impl Fn(&mut Self)) {
        edit(self);
        if let Form::Clocked { plain: Some(plain), .. } = &mut self.tables_mut().form {
            edit(plain);
        }
    }

    /// Derives the readers from the pins and the outputs.
    pub(crate) fn index_readers(&mut self) {
        let mut starts = vec![0u32; self.net_count() + 1];
        for net in self.nets().flat_map(|gate| self.pins(gate)).chain(&self.tables.outputs) {
            starts[net.index() + 1] += 1;
        }
        for net in 0..self.net_count() {
            starts[net + 1] += starts[net];
        }
        let mut readers = vec![Reader::Output(0); starts[self.net_count()] as usize];
        let mut next = starts.clone();
        let mut add = |net: NetId, reader| {
            readers[next[net.index()] as usize] = reader;
            next[net.index()] += 1;
        };
        for gate in self.nets() {
            (0..).zip(self.pins(gate)).for_each(|(pin, &net)| add(net, Reader::Pin { gate, pin }));
        }
        (0..).zip(&self.tables.outputs).for_each(|(column, &net)| add(net, Reader::Output(column)));
        let tables = self.tables_mut();
        tables.reader_starts = starts;
        tables.readers = readers;
    }
}
