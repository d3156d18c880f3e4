//! Matches the signals of a STIL file with the ports of the circuit.

use hashbrown::HashMap;
use stuckat_design::level_by_name;
use stuckat_netlist::Circuit;

use super::Result;
use super::lexer::Lexer;
use super::signals::{Direction, Signal, Signals};
use crate::Warning;
use crate::error::{excerpt, listed};

/// What a signal is in the circuit.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Port {
    pub input: Option<usize>,
    /// The input that is 1 while the tester leaves an `inout` port alone.
    pub release: Option<usize>,
    pub is_clock: bool,
    /// The last output of that name.
    pub output: Option<usize>,
}

impl Port {
    pub fn is_driven(self) -> bool {
        self.input.is_some() || self.is_clock
    }
}

/// A port for each signal, and warnings about what has no match.
pub(super) fn match_ports(signals: &Signals, circuit: &Circuit, lexer: &Lexer) -> Result<(Vec<Port>, Vec<Warning>)> {
    let has_storage = !circuit.flip_flops().is_empty();
    let listed_clock = signals.only_clock().filter(|&name| circuit.find_net(name).is_none());
    let (clock, signals) = (circuit.clock().map(|(name, _)| name).or(listed_clock), &signals.list[..]);
    if has_storage && clock.is_none() {
        return Err(lexer.file_error("the circuit names no clock; say with --clock which of the signals it is"));
    }
    let names = Names::new(signals);
    let mut ports = vec![Port::default(); signals.len()];
    let (mut undriven, mut unchecked) = (Vec::new(), Vec::new());
    let mut releases = vec![false; circuit.inputs().len()];
    circuit.inouts().iter().for_each(|inout| releases[inout.release] = true);
    let output_names = || circuit.outputs().iter().map(|&net| circuit.net_name(net));
    let input_names = (0..releases.len()).map(|input| circuit.input_name(input));
    let found = names.find_all(input_names.clone().chain(output_names()).chain(clock));
    for (input, name) in input_names.enumerate() {
        match found.get(name) {
            Some(&signal) if releases[input] => ports[signal].release = Some(input),
            Some(&signal) => ports[signal].input = Some(input),
            None if releases[input] => {}
            None => undriven.push(name),
        }
    }
    match clock.and_then(|name| found.get(name)) {
        Some(&signal) => ports[signal].is_clock = true,
        None => undriven.extend(clock.filter(|_| has_storage)),
    }
    for (output, name) in output_names().enumerate() {
        match found.get(name) {
            Some(&signal) => ports[signal].output = Some(output),
            None => unchecked.push(name),
        }
    }
    let unmatched = signals.iter().zip(&ports).filter(|(signal, port)| {
        **port == Port::default() && signal.direction != Direction::NoPort && level_by_name(&signal.name).is_none()
    });
    let unmatched: Vec<_> = unmatched.map(|(signal, _)| signal.name.as_str()).collect();
    if !undriven.is_empty() {
        let (undriven, unmatched) = (listed(undriven.into_iter()), listed(unmatched.into_iter()));
        let cause = format!("the file has no signal for the inputs {undriven}; signals that are no port: {unmatched}");
        return Err(lexer.file_error(cause));
    }
    signals.iter().zip(&ports).try_for_each(|(signal, &port)| check_direction(signal, port, lexer))?;
    let remarks = [
        ("signals that are no port of the circuit are ignored", unmatched),
        ("outputs that the file has no signal for are not observed", unchecked),
    ];
    let remarks = remarks.into_iter().filter(|(_, names)| !names.is_empty());
    let warnings = remarks.map(|(what, names)| lexer.file_error(format!("{what}: {}", listed(names.into_iter()))));
    Ok((ports, warnings.collect()))
}

fn check_direction(signal: &Signal, port: Port, lexer: &Lexer) -> Result<()> {
    let (declared, actual) = match (signal.direction, port.is_driven(), port.output.is_some()) {
        (Direction::In, false, true) => ("In", "output"),
        (Direction::Out, true, false) => ("Out", "input"),
        _ => return Ok(()),
    };
    let name = excerpt(&signal.name);
    Err(lexer.error_at(signal.line, format!("`{name}` is {declared} here, but an {actual} of the circuit")))
}

/// The signals that can be ports.
struct Names<'a> {
    exact: HashMap<&'a str, usize>,
    in_lower_case: HashMap<String, Vec<usize>>,
}

impl<'a> Names<'a> {
    fn new(signals: &'a [Signal]) -> Self {
        let mut names = Self { exact: HashMap::new(), in_lower_case: HashMap::new() };
        for (place, signal) in signals.iter().enumerate().filter(|(_, signal)| signal.direction != Direction::NoPort) {
            // Verilog's escape is no part of a name.
            let name = signal.name.strip_prefix('\\').map_or(&*signal.name, str::trim_end);
            names.exact.insert(name, place);
            names.in_lower_case.entry(name.to_ascii_lowercase()).or_default().push(place);
        }
        names
    }

    /// The signal of each port that has one. Case counts only where two ports or two signals differ in nothing else.
    fn find_all<'p>(&self, ports: impl Iterator<Item = &'p str>) -> HashMap<&'p str, usize> {
        let mut spellings = HashMap::<String, Vec<&str>>::new();
        ports.for_each(|port| spellings.entry(port.to_ascii_lowercase()).or_default().push(port));
        let mut found = HashMap::new();
        for (lower_case, ports) in spellings {
            match self.in_lower_case.get(&lower_case).map(Vec::as_slice) {
                Some(&[signal]) if ports.iter().all(|port| *port == ports[0]) => found.extend([(ports[0], signal)]),
                _ => found.extend(ports.iter().filter_map(|&port| Some((port, *self.exact.get(port)?)))),
            }
        }
        found
    }
}
