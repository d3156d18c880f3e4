//! Transition faults as stuck-at faults.
//!
//! A line that may be slow to rise passes through an AND with a flip-flop. That loads the line's value ORed with a
//! constant 1, so it is always 1 and changes nothing. With the constant's pin stuck at 0, it holds the line's value at
//! the observation before. A line that may be slow to fall has the dual.

use hashbrown::{HashMap, HashSet};

use super::ticks::with_ticks;
use super::{Editor, Rig};
use crate::{Circuit, Control, Driver, Fault, FaultModel, Line, NetId, Reader, Trigger};

impl Rig {
    /// The job whose stuck-at faults stand for the transition faults that this one's are the
    /// [carriers](crate::AnyFault::carrier) of.
    ///
    /// If the circuit [has a launch cycle](Circuit::with_launch_cycle), `launch` is the first net of that.
    #[must_use]
    pub fn with_delays(mut self, launch: Option<usize>) -> Self {
        let circuit = self.form();
        let mut editor = Editor::new(&circuit);
        let control = self.sampling_control(&circuit, &mut editor);
        let constants = [true, false].map(|level| editor.gate(Driver::Constant(level), &[]));

        // What observers add has no copy in the launch cycle.
        let is_added = |net: NetId| launch.is_some_and(|first| net.index() >= first);
        // A memory reads its address where no delay can be put after it.
        let reads = circuit.memories().iter().flat_map(|memory| &memory.reads);
        let addresses: HashSet<NetId> = reads.flat_map(|port| &port.address).copied().collect();
        let is_barred = |reader: &Reader| matches!(*reader, Reader::Pin { gate, .. } if is_added(gate) || addresses.contains(&gate));
        let is_end = |net| matches!(circuit.readers(net), [only] if is_barred(only));
        let mut delays: Vec<(Fault, NetId)> = Vec::new();
        let mut switches = HashMap::new();
        for fault in &mut self.faults {
            let (end, _) = circuit.class_end(FaultModel::Transition, *fault, is_end);
            let end = if matches!(fault.line, Line::Branch(reader) if is_barred(&reader)) { *fault } else { end };
            *fault = *switches.entry(end).or_insert_with(|| {
                let (falls, driver) = (end.stuck_at, circuit.net_of(end.line));
                let sampled = NetId::from_index(driver.index() + launch.unwrap_or(0));
                let kind = if falls { Driver::And } else { Driver::Or };
                let switch = editor.gate(kind, &[sampled, constants[usize::from(falls)]]);
                let mut before = switch;
                if launch.is_none() {
                    before = editor.inner_gate(Driver::FlipFlop, &[switch]);
                    self.start.push((!falls).into());
                    editor.clocking.iter_mut().for_each(|clocking| clocking.controls.extend(control));
                }
                delays.push((end, before));
                Fault { line: Line::Branch(Reader::Pin { gate: switch, pin: 1 }), stuck_at: falls }
            });
        }

        // A stem goes first, so that its branches' gates read what it gives.
        delays.sort_by_key(|(fault, _)| matches!(fault.line, Line::Branch(_)));
        let mut stems: Vec<NetId> = circuit.nets().collect();
        for (Fault { line, stuck_at: falls }, before) in delays {
            let (source, readers) = match &line {
                Line::Net(net) => (stems[net.index()], circuit.readers(*net)),
                Line::Branch(reader) => (*editor.source_of(*reader), std::slice::from_ref(reader)),
            };
            let late = editor.inner_gate(if falls { Driver::Or } else { Driver::And }, &[source, before]);
            readers.iter().for_each(|&reader| *editor.source_of(reader) = late);
            if let Line::Net(net) = line {
                stems[net.index()] = late;
            }
        }
        Self { circuit: editor.finish(), ..self }
    }

    /// In a clocked circuit, what makes a flip-flop load in the step after each observation.
    fn sampling_control(&mut self, circuit: &Circuit, editor: &mut Editor) -> Option<Control> {
        let (main_clock, idles_high) = (circuit.clocking()?.main_clock, circuit.clock_idles_high());
        let clock = match with_ticks(&self.test, idles_high) {
            None => editor.inner_gate(if idles_high { Driver::Not } else { Driver::Buf }, &[main_clock]),
            Some(test) => {
                let tick = editor.inner_gate(Driver::Input, &[]);
                editor.clocking.as_mut()?.other_clocks.push(tick);
                self.test = test;
                editor.inner_gate(Driver::Buf, &[tick])
            }
        };
        Some(Control { trigger: Trigger::Edge, clock, clear: None, preset: None })
    }
}

impl Editor {
    fn source_of(&mut self, reader: Reader) -> &mut NetId {
        let tables = &mut self.builder.tables;
        match reader {
            Reader::Pin { gate, pin } => &mut tables.pins[(tables.pin_ranges[gate.index()].start + pin) as usize],
            Reader::Output(column) => &mut tables.outputs[column as usize],
        }
    }
}
