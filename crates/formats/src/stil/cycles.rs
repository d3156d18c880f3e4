//! Turns the waveform characters of each cycle into a vector, its steps and its response.

use hashbrown::HashMap;
use stuckat_netlist::{Circuit, Logic, Test, Vectors};

use super::attributes::Drive;
use super::ports::Port;
use super::row::Row;
use super::signals::Signal;
use super::timing::{Action, Event, Table};
use crate::error::excerpt;
use crate::step_sink::StepSink;
use crate::test_sink::TestSink;

/// The character of a signal that has been given none. It is in its default state.
pub(super) const UNSET: u8 = 0;
/// Differs from every character.
const UNSETTLED: u8 = u8::MAX;

struct Pin {
    port: Port,
    default_waveform: [Event; 1],
    /// What the tester drives, if anything, and what it drove last.
    level: Option<Logic>,
    prior: Logic,
}

impl Pin {
    fn level_after(&self, drive: Drive) -> Option<Logic> {
        match drive {
            Drive::Down => Some(Logic::Zero),
            Drive::Up => Some(Logic::One),
            Drive::Unknown => Some(Logic::X),
            Drive::Prior => Some(self.prior),
            Drive::Off => self.port.release.is_none().then_some(Logic::X),
        }
    }
}

pub(super) struct Cycles {
    pins: Vec<Pin>,
    /// For each signal, a character that would do nothing if it were played again from `table`.
    settled: Vec<u8>,
    table: Option<usize>,
    /// For each output, the one before it that has the same name, and so is the same pin.
    namesakes: Vec<Option<usize>>,
    /// The events of this cycle, each with its signal.
    events: Vec<(Event, usize)>,
    inputs: Row,
    vector: Row,
    response: Row,
    steps: StepSink,
    vectors: TestSink,
}

impl Cycles {
    pub fn new(signals: &[Signal], ports: Vec<Port>, circuit: &Circuit) -> Self {
        let pins = signals.iter().zip(ports).map(|(signal, port)| {
            let default_waveform = [Event { time: 0, action: Action::Drive(signal.default_state) }];
            Pin { port, default_waveform, level: Some(Logic::X), prior: Logic::X }
        });
        let mut last_named = HashMap::new();
        let outputs = circuit.outputs().iter().enumerate();
        let mut cycles = Self {
            namesakes: outputs.map(|(output, &net)| last_named.insert(circuit.net_name(net), output)).collect(),
            pins: pins.collect(),
            settled: vec![UNSETTLED; signals.len()],
            table: None,
            events: Vec::new(),
            inputs: Row::unknown(circuit.inputs().len()),
            vector: Row::unknown(circuit.inputs().len()),
            response: Row::unknown(circuit.outputs().len()),
            steps: StepSink::new(circuit),
            vectors: TestSink::new(circuit),
        };
        (0..signals.len()).for_each(|signal| cycles.drive(signal, Drive::Off));
        cycles
    }

    pub fn len(&self) -> usize {
        self.vectors.len()
    }

    /// Adds the cycle in which each signal has its character from the table at that place.
    pub fn add(&mut self, characters: &[u8], tables: &[Table], place: usize, signals: &[Signal]) -> Result<(), String> {
        if self.table.replace(place) != Some(place) {
            self.settled.fill(UNSETTLED);
        }
        let mut events = std::mem::take(&mut self.events);
        events.clear();
        let unsettled = characters.iter().zip(&mut self.settled).enumerate().filter(|(_, (now, old))| **now != **old);
        for (signal, (&character, settled)) in unsettled {
            let (pin, table) = (&self.pins[signal], &tables[place]);
            let waveform = match table.waveform(signal, character) {
                Some(waveform) => waveform,
                None if character == UNSET || pin.port == Port::default() => &pin.default_waveform,
                None => {
                    let (name, character) = (excerpt(&signals[signal].name), char::from(character));
                    return Err(format!("the WaveformTable `{}` has no `{character}` for `{name}`", table.name));
                }
            };
            let is_steady = matches!(waveform, [] | [Event { action: Action::Drive(_), .. }]);
            *settled = if is_steady { character } else { UNSETTLED };
            events.extend(waveform.iter().map(|&event| (event, signal)));
        }
        // A compare sees the values from before any change at its own time.
        events.sort_unstable_by_key(|(event, _)| (event.time, matches!(event.action, Action::Drive(_))));
        self.play(&events)?;
        self.events = events;
        Ok(())
    }

    /// A step stays open until a later time changes an input, so that it can take the strobes up to then.
    fn play(&mut self, events: &[(Event, usize)]) -> Result<(), String> {
        // A compare at time 0 leaves the first step to the values with which the cycle before ended.
        let mut time_of_step = Some(0);
        let (mut is_first_step, mut has_strobe) = (true, false);
        for &(Event { time, action }, signal) in events {
            let pin = &self.pins[signal];
            match (action, pin.port.output) {
                (Action::Compare(is_high), Some(output)) => {
                    if !std::mem::replace(&mut has_strobe, true) {
                        self.vector.copy_from(&self.inputs);
                        self.response.clear();
                    }
                    for output in std::iter::successors(Some(output), |&output| self.namesakes[output]) {
                        self.steps.strobe(output);
                        self.response.set(output, is_high.into());
                    }
                    time_of_step = None;
                }
                (Action::Drive(drive), _) if pin.port.is_driven() => {
                    if pin.level_after(drive) != pin.level && time_of_step.replace(time) != Some(time) {
                        self.end_step(std::mem::take(&mut is_first_step) && !has_strobe)?;
                    }
                    self.drive(signal, drive);
                }
                _ => {}
            }
        }
        self.end_step(is_first_step && !has_strobe)?;
        self.steps.end_vector();
        self.vectors.push(self.vector.packed(), has_strobe.then(|| self.response.packed()))
    }

    fn end_step(&mut self, gives_vector: bool) -> Result<(), String> {
        if gives_vector {
            self.vector.copy_from(&self.inputs);
        }
        self.steps.end_step()
    }

    fn drive(&mut self, signal: usize, drive: Drive) {
        let pin = &mut self.pins[signal];
        pin.level = pin.level_after(drive);
        let value = pin.level.unwrap_or(Logic::Zero);
        if drive != Drive::Off {
            pin.prior = value;
        }
        if pin.port.is_clock {
            self.steps.set_clock(value);
        }
        let released = if pin.level.is_none() { Logic::One } else { Logic::Zero };
        for (input, value) in [(pin.port.input, value), (pin.port.release, released)] {
            if let Some(input) = input {
                self.inputs.set(input, value);
                self.steps.set_input(input, value);
            }
        }
    }

    /// The test, and its responses if any cycle compares.
    pub fn finish(self) -> Result<(Test, Option<Vectors>), String> {
        let (vectors, responses) = self.vectors.finish()?;
        Ok((Test::with_steps(vectors, self.steps.finish()?), responses))
    }
}
