//! A difference, written so that it can be replayed or looked at.

use std::io::{self, Write};

use stuckat_equiv::{Difference, Pair};
use stuckat_formats::write_patterns;
use stuckat_netlist::{Logic, NetId, Vectors};

use super::summary::describe;
use super::{EquivArgs, MatchArg};

/// A pattern file that `stuckat sim` takes with either circuit.
pub(super) fn write_pattern_file(
    args: &EquivArgs,
    pair: &Pair<'_>,
    difference: &Difference,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (circuits, starts) = (pair.circuits(), &difference.starts);
    writeln!(out, "# {}", describe(args, pair, difference))?;
    // A state line may name only what both circuits have, and gives both the same value.
    let agreed: Vec<_> = pair.shared_flip_flops().iter().filter(|at| starts[0][at[0]] == starts[1][at[1]]).collect();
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
    if args.matching == MatchArg::Name && !circuits[0].inputs().is_empty() {
        let names: Vec<&str> = circuits[0].inputs().iter().map(|&net| circuits[0].net_name(net)).collect();
        writeln!(out, "* inputs: {}", names.join(" "))?;
    }
    let state: Vec<_> = agreed.iter().map(|places| (places[0], starts[0][places[0]])).collect();
    write_patterns(circuits[0], &difference.tests[0], &state, None, out)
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

/// Vector `n` holds from time `10 (n - 1)`, and the clock rises half way through it.
pub(super) fn write_vcd(pair: &Pair<'_>, difference: &Difference, out: &mut dyn Write) -> io::Result<()> {
    let outputs = |side: usize| pair.outputs().iter().map(|nets| nets[side]).collect();
    let scopes: [(&str, usize, Vec<NetId>, &Vectors); 3] = [
        ("inputs", 0, pair.circuits()[0].inputs().to_vec(), difference.tests[0].vectors()),
        ("first", 0, outputs(0), &difference.responses[0]),
        ("second", 1, outputs(1), &difference.responses[1]),
    ];
    writeln!(out, "$timescale 1ns $end\n$scope module equiv $end\n$var wire 1 {} clock $end", code(0))?;
    let mut signals = Vec::new();
    for (scope, side, nets, values) in scopes {
        writeln!(out, "$scope module {scope} $end")?;
        for (column, net) in nets.into_iter().enumerate() {
            let code = code(1 + signals.len());
            writeln!(out, "$var wire 1 {code} {} $end", word(pair.circuits()[side].net_name(net)))?;
            signals.push((code, values, column, None::<Logic>));
        }
        writeln!(out, "$upscope $end")?;
    }
    writeln!(out, "$upscope $end\n$enddefinitions $end")?;
    let len = difference.tests[0].len();
    for vector in 0..len {
        writeln!(out, "#{}\n0{}", 10 * vector, code(0))?;
        for (code, values, column, last) in &mut signals {
            let value = values.get(vector, *column);
            if last.replace(value) != Some(value) {
                writeln!(out, "{value}{code}")?;
            }
        }
        writeln!(out, "#{}\n1{}", 10 * vector + 5, code(0))?;
    }
    writeln!(out, "#{}", 10 * len)
}
