//! Finds the scopes that hold the circuit's ports.

use super::header::{Header, Writer};
use super::ports::{Port, Ports, by_variable};
use super::scope::{Matching, Scope, Tap};
use crate::ReadError;
use crate::error::listed;

/// More scopes than this with variables of their own are instances of one module, and are not compared.
const MOST_COMPARED: usize = 64;

/// A scope that fits the circuit, with a tap for each port that it records.
pub(super) struct Candidate<'a> {
    pub path: &'a str,
    pub inputs: Vec<Option<Tap<'a>>>,
    pub outputs: Vec<Option<Tap<'a>>>,
    /// The clock's name and its tap, if the test needs it.
    pub clock: Option<&'a str>,
    pub clock_tap: Option<Tap<'a>>,
    /// A warning about a bus whose indices run the other way in the dump.
    pub opposed_ranges: Option<String>,
}

/// The scope that the user named, or else those that have every input and the most outputs. There is at least one.
/// Of scopes that share all their variables, only the first is given.
pub(super) fn candidates<'a>(
    header: &'a Header,
    ports: &'a Ports<'a>,
    named: Option<&str>,
    file: &str,
) -> Result<Vec<Candidate<'a>>, ReadError> {
    // VHDL has no case. Elsewhere it is ignored only if the file cannot be read otherwise.
    let is_vhdl = header.writer == Writer::Vhdl;
    let fit = |ignores_case| {
        let matching = Matching { ignores_case, is_vhdl };
        fitting_scopes(header, ports, named, matching, file).map(|scopes| (scopes, matching))
    };
    let (scopes, matching) = fit(is_vhdl).or_else(|_| fit(true))?;
    let mut distinct: Vec<Candidate<'a>> = Vec::new();
    for scope in &scopes {
        check_declarations(scope, &ports.outputs, matching)?;
        let new = Candidate::new(scope, ports, matching);
        if !distinct.iter().any(|old| old.taps().eq(new.taps())) {
            distinct.push(new);
        }
        if distinct.len() > MOST_COMPARED {
            return Err(ReadError::new(file, None, format!("{}; choose with --scope PATH", several(&distinct))));
        }
    }
    if !ports.possible_clocks.is_empty() {
        // A design with no flip-flops has no clock in its own scope, but its test bench may.
        let clocked = distinct.iter().find(|candidate| candidate.clock.is_some());
        let no_clock =
            || ReadError::new(file, None, "the circuit names no clock: say when to sample, with --clock or --period");
        let Some((name, tap)) = clocked.map(|candidate| (candidate.clock, candidate.clock_tap)) else {
            return if ports.needs_clock { Err(no_clock()) } else { Ok(distinct) };
        };
        for candidate in distinct.iter_mut().filter(|candidate| candidate.clock.is_none()) {
            candidate.clock = name;
            candidate.clock_tap = tap;
        }
    }
    Ok(distinct)
}

/// Why the file is refused when its scopes give different tests.
pub(super) fn differing(candidates: &[Candidate<'_>]) -> String {
    format!("{}; their values differ, so choose with --scope PATH", several(candidates))
}

fn several(candidates: &[Candidate<'_>]) -> String {
    format!("several scopes fit the circuit: {}", listed(candidates.iter().map(|candidate| candidate.path)))
}

fn fitting_scopes<'a>(
    header: &'a Header,
    ports: &Ports<'_>,
    named: Option<&str>,
    matching: Matching,
    file: &str,
) -> Result<Vec<&'a Scope>, ReadError> {
    let needed = by_variable(ports.needed());
    let outputs = by_variable(&ports.outputs);
    let score = |scope: &Scope| (scope.count(&needed, matching), scope.count(&outputs, matching));
    let best = header.scopes.iter().map(score).max();
    let mut scopes: Vec<&Scope> = header.scopes.iter().filter(|scope| Some(score(scope)) == best).collect();
    if let Some(named) = named {
        let paths = listed(scopes.iter().map(|scope| &*scope.path));
        scopes = scopes_named(header, named);
        if scopes.is_empty() {
            let cause = format!("--scope: there is no scope `{named}` with variables; the best are {paths}");
            return Err(ReadError::new(file, None, cause));
        }
    }
    if scopes.is_empty() {
        return Err(ReadError::new(
            file,
            None,
            format!("no scope has any of {}", listed(ports.needed().map(|port| port.name))),
        ));
    }
    for scope in &scopes {
        check_declarations(scope, ports.needed(), matching)?;
        let mut missing = ports.needed().filter(|port| scope.find(port, matching).is_none()).peekable();
        if missing.peek().is_some() {
            let names = listed(missing.map(|port| port.name));
            return Err(ReadError::new(
                file,
                None,
                format!("scope `{}` has no variable for input {names}", scope.path),
            ));
        }
    }
    Ok(scopes)
}

/// The scope of that path. Failing that, the path may be in another case, or lack the `TOP` that Verilator adds.
fn scopes_named<'a>(header: &'a Header, named: &str) -> Vec<&'a Scope> {
    let is_near = |path: &str| path.eq_ignore_ascii_case(named) || path.strip_prefix("TOP.") == Some(named);
    match header.scopes.iter().find(|scope| scope.path == named) {
        Some(scope) => vec![scope],
        None => header.scopes.iter().filter(|scope| is_near(&scope.path)).collect(),
    }
}

/// A declaration that could not be read is an error if it is why a port has no variable.
fn check_declarations<'a>(
    scope: &Scope,
    ports: impl IntoIterator<Item = &'a Port<'a>>,
    matching: Matching,
) -> Result<(), ReadError> {
    let missing = ports.into_iter().filter(|port| !scope.broken.is_empty() && scope.find(port, matching).is_none());
    let mut names = missing.map(|port| port.bit.map_or(port.name, |bit| bit.bus).to_ascii_lowercase());
    names.find_map(|name| scope.broken.get(&name)).map_or(Ok(()), |error| Err(error.clone()))
}

impl<'a> Candidate<'a> {
    fn new(scope: &'a Scope, ports: &'a Ports<'a>, matching: Matching) -> Self {
        let tap = |port| scope.find(port, matching).map(|(tap, _)| tap);
        let possible: Vec<&Port<'_>> = ports.possible_clocks.iter().filter(|port| tap(port).is_some()).collect();
        let clock = ports.clock.as_ref().or(possible.first().copied().filter(|_| possible.len() == 1));
        let input_tap =
            |input| tap(&ports.inputs[input]).or_else(|| tap(ports.of_black_boxes.get(&input)?.as_ref()?));
        Self {
            path: &scope.path,
            inputs: (0..ports.inputs.len()).map(input_tap).collect(),
            outputs: ports.outputs.iter().map(tap).collect(),
            clock: clock.map(|port| port.name),
            clock_tap: clock.and_then(tap),
            opposed_ranges: ports.needed().chain(&ports.outputs).find_map(|port| opposed(scope, port, matching)),
        }
    }

    /// The tap of each column: the inputs, the clock, and then the outputs.
    pub fn taps(&self) -> impl Iterator<Item = Option<Tap<'a>>> {
        self.inputs.iter().chain([&self.clock_tap]).chain(&self.outputs).copied()
    }
}

/// A warning, if the port is matched by position with a variable that runs the other way.
fn opposed(scope: &Scope, port: &Port<'_>, matching: Matching) -> Option<String> {
    // That is to be expected of a netlist that was made from VHDL.
    let bit = port.bit.filter(|bit| !(matching.is_vhdl && bit.is_declared))?;
    let (own, ((_, place), stated)) = (bit.range?, scope.find(port, matching)?);
    let dumped = stated.filter(|dumped| dumped.is_ascending() != own.is_ascending())?;
    (dumped.bit_of(bit.index) != Some(place)).then(|| {
        format!(
            "`{}` is {own} in the netlist and {dumped} in the dump, so their bits are matched from left to right",
            bit.bus
        )
    })
}
