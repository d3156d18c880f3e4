use crate::circuit::Tables;
use crate::clocking::Form;
use crate::{Circuit, Control, Driver, Fault, Line, NetId, Reader};

/// A circuit as a full-scan test sees it: the flip-flops follow the inputs, and their data inputs the outputs.
#[derive(Clone, Debug)]
pub struct FullScan {
    circuit: Circuit,
    /// For each flip-flop's net, the response column of its data input.
    columns: Vec<Option<u32>>,
    /// The clock pins and latch enables that the cut leaves unread.
    clocks: Vec<NetId>,
}

impl Circuit {
    /// The circuit with the gates of its plain form, where set and reset show at a flip-flop's output with no clock.
    /// A clock tree stays, and leads nowhere.
    fn with_plain_gates(&self) -> Self {
        let Form::Clocked { plain: Some(plain), .. } = &self.tables.form else { return self.clone() };
        let mut tables = Tables::clone(&self.tables);
        for net in
            plain.nets().filter(|&net| plain.pins(net) != self.pins(net) || plain.driver(net) != self.driver(net))
        {
            tables.set_driver(net, plain.driver(net), plain.pins(net));
        }
        Self::of_tables(tables).expect("the plain form has no loop")
    }
}

impl FullScan {
    /// Cuts every flip-flop and latch. Nets keep their ids.
    pub fn new(sequential: &Circuit) -> Self {
        Self::cut(sequential, sequential.with_plain_gates())
    }

    /// The cut through the design with its clocks as nets, where every clock, set and reset is a further output.
    #[doc(hidden)]
    pub fn with_controls_observed(sequential: &Circuit) -> Self {
        let clocked = sequential.with_clock_tree();
        let mut cut = Self::cut(&clocked, clocked.clone());
        let controls = clocked.clocking().into_iter().flat_map(|clocking| &clocking.controls);
        cut.circuit.tables_mut().outputs.extend(controls.flat_map(Control::nets));
        cut.circuit.index_readers();
        cut
    }

    /// `circuit` has the storage of `sequential`, and the gates that are to stay.
    fn cut(sequential: &Circuit, mut circuit: Circuit) -> Self {
        let mut columns = vec![None; circuit.net_count()];
        let tables = circuit.tables_mut();
        for flip_flop in std::mem::take(&mut tables.flip_flops) {
            columns[flip_flop.index()] = Some(tables.outputs.len() as u32);
            tables.outputs.push(sequential.pins(flip_flop)[0]);
            tables.inputs.push(flip_flop);
            tables.drivers[flip_flop.index()] = Driver::Input;
            tables.pin_ranges[flip_flop.index()] = 0..0;
        }
        tables.declared_start.clear();
        tables.surroundings.contents.clear();
        tables.memories = Default::default();
        tables.form = Form::Plain;
        circuit.index_readers();
        let controls = sequential.clocking().into_iter().flat_map(|clocking| &clocking.controls);
        Self { circuit, columns, clocks: controls.map(|control| control.clock).collect() }
    }

    /// The combinational circuit that is left.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// That circuit with its clock pins as further outputs. A fault that only they show escapes because scan is taken
    /// to need no clock, and so must not be called untestable.
    #[doc(hidden)]
    pub fn with_clocks_observed(&self) -> Circuit {
        let mut circuit = self.circuit.clone();
        if !self.clocks.is_empty() {
            circuit.tables_mut().outputs.extend(&self.clocks);
            circuit.index_readers();
        }
        circuit
    }

    /// Where a fault of the sequential circuit sits in the combinational one.
    pub fn fault(&self, fault: Fault) -> Fault {
        let Line::Branch(Reader::Pin { gate, .. }) = fault.line else { return fault };
        self.columns[gate.index()].map_or(fault, |column| Fault { line: Line::Branch(Reader::Output(column)), ..fault })
    }
}
