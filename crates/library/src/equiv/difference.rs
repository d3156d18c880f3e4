//! A difference, and the files in which it can be replayed or looked at.

use std::fmt;
use std::io::{self, Write};

use stuckat_equiv::{Matching, Pair};
use stuckat_formats::Printable;
use stuckat_netlist::{Logic, NetId, Test, Vectors};

use super::side::Side;

/// A test on whose last vector an output is 0 in one circuit and 1 in the other. It displays as a line that says so.
///
/// Each array has the first circuit's item, and then the second's.
#[derive(Clone, Copy, Debug)]
pub struct Difference<'a> {
    pub(super) sides: &'a [Side<'a>; 2],
    pub(super) pair: &'a Pair<'a>,
    pub(super) matching: Matching,
    pub(super) found: &'a stuckat_equiv::Difference,
}

impl<'a> Difference<'a> {
    /// The test, in each circuit's own column order.
    pub fn tests(&self) -> [&'a Test; 2] {
        self.found.tests.each_ref()
    }

    /// The start value of each circuit's flip-flops.
    pub fn starts(&self) -> [&'a [Logic]; 2] {
        self.found.starts.each_ref().map(Vec::as_slice)
    }

    /// The vector at which the output differs, counted from 1.
    pub fn vector(&self) -> usize {
        self.found.tests[0].len()
    }

    /// The output that differs.
    pub fn outputs(&self) -> [NetId; 2] {
        self.pair.outputs()[self.found.output]
    }

    /// That output's values at the last vector.
    pub fn values(&self) -> [Logic; 2] {
        self.found.responses.each_ref().map(|responses| responses.get(self.vector() - 1, self.found.output))
    }

    pub(super) fn output_names(&self) -> [&'a str; 2] {
        [0, 1].map(|side| self.sides[side].circuit.net_name(self.outputs()[side]))
    }

    /// Writes a pattern file that `stuckat sim` takes with either circuit.
    pub fn write_patterns(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { pair, found, .. } = *self;
        let circuits = pair.circuits();
        let starts = &found.starts;
        writeln!(out, "# {self}")?;
        // A state line may name only what both circuits have, and gives both the same value.
        let agreed: Vec<_> =
            pair.shared_flip_flops().iter().filter(|at| starts[0][at[0]] == starts[1][at[1]]).collect();
        for (side, label) in ["first", "second"].into_iter().enumerate() {
            let mut others: Vec<_> = circuits[side].flip_flops().iter().zip(&starts[side]).map(Some).collect();
            agreed.iter().for_each(|places| others[places[side]] = None);
            let others: String = others
                .into_iter()
                .flatten()
                .map(|(&net, value)| format!(" {}={value}", circuits[side].net_name(net)))
                .collect();
            if !others.is_empty() {
                writeln!(out, "# the {label} circuit also starts with{others}")?;
            }
        }
        if self.matching == Matching::Name && !circuits[0].inputs().is_empty() {
            let names: Vec<&str> =
                circuits[0].inputs_with_columns().into_iter().map(|input| circuits[0].input_name(input)).collect();
            writeln!(out, "* inputs: {}", names.join(" "))?;
        }
        let state: Vec<_> = agreed.iter().map(|places| (places[0], starts[0][places[0]])).collect();
        stuckat_formats::write_patterns(circuits[0], &found.tests[0], &state, None, out)
    }

    /// Writes the inputs and each circuit's outputs as a VCD. Vector `n` holds from `10 (n - 1)` ns, and the clock
    /// rises half way through it.
    pub fn write_vcd(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { pair, found, .. } = *self;
        let circuits = pair.circuits();
        let inputs = circuits[0].inputs_with_columns().into_iter().map(|input| {
            let release = circuits[0].inouts().iter().find(|inout| inout.input == input).map(|inout| inout.release);
            Signal { name: circuits[0].input_name(input), values: found.tests[0].vectors(), column: input, release }
        });
        let outputs = |side: usize| {
            let names = pair.outputs().iter().map(|nets| circuits[side].net_name(nets[side]));
            let values = &found.responses[side];
            names.enumerate().map(|(column, name)| Signal { name, values, column, release: None }).collect()
        };
        let scopes: [(&str, Vec<Signal<'_>>); 3] =
            [("inputs", inputs.collect()), ("first", outputs(0)), ("second", outputs(1))];
        writeln!(out, "$timescale 1ns $end\n$scope module equiv $end\n$var wire 1 {} clock $end", code(0))?;
        let mut signals = Vec::new();
        for (scope, members) in scopes {
            writeln!(out, "$scope module {scope} $end")?;
            for signal in members {
                let code = code(1 + signals.len());
                writeln!(out, "$var wire 1 {code} {} $end", word(signal.name))?;
                signals.push((code, signal, None));
            }
            writeln!(out, "$upscope $end")?;
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end")?;
        let len = found.tests[0].len();
        for vector in 0..len {
            writeln!(out, "#{}\n0{}", 10 * vector, code(0))?;
            for (code, signal, last) in &mut signals {
                let value = signal.at(vector);
                if last.replace(value) != Some(value) {
                    writeln!(out, "{value}{code}")?;
                }
            }
            writeln!(out, "#{}\n1{}", 10 * vector + 5, code(0))?;
        }
        writeln!(out, "#{}", 10 * len)
    }
}

impl fmt::Display for Difference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [name, partner] = self.output_names().map(Printable);
        let [first, second] = self.sides.each_ref().map(|side| Printable(&side.label));
        let [value, opposite] = self.values();
        write!(f, "at vector {}, output `{name}` is {value} in {first} and ", self.vector())?;
        if partner.0 != name.0 {
            write!(f, "`{partner}` is ")?;
        }
        write!(f, "{opposite} in {second}")
    }
}

/// A port in the waveform.
struct Signal<'a> {
    name: &'a str,
    values: &'a Vectors,
    column: usize,
    /// For an `inout` port, the column that is 1 while the test does not drive it.
    release: Option<usize>,
}

impl Signal<'_> {
    fn at(&self, vector: usize) -> char {
        let is_released = self.release.is_some_and(|release| self.values.get(vector, release) == Logic::One);
        if is_released { 'z' } else { self.values.get(vector, self.column).to_char() }
    }
}

/// A short name for a VCD signal, in the printable characters.
fn code(signal: usize) -> String {
    let digits = std::iter::successors(Some(signal), |rest| Some(rest / 94).filter(|&rest| rest > 0));
    digits.map(|rest| char::from(b'!' + (rest % 94) as u8)).collect()
}

/// A VCD's words end at white space, and one that starts with `$` is a keyword.
fn word(name: &str) -> String {
    let word = name.replace(|symbol: char| symbol.is_whitespace() || symbol.is_control(), "_");
    if word.starts_with('$') { format!("\\{word}") } else { word }
}
