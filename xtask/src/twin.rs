//! `cargo xtask twin`: a netlist's logic in the gates that HOPE reads.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use stuckat_formats::{ReadOptions, read_circuit_with, write_bench};
use stuckat_netlist::{Circuit, CircuitBuilder, Driver, Logic, NetId};

#[derive(clap::Args)]
pub struct TwinArgs {
    /// A netlist with one clock
    netlist: PathBuf,
    /// The Liberty file of its cells
    #[arg(long, value_name = "FILE")]
    liberty: Option<PathBuf>,
    /// The .bench file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub fn run(args: &TwinArgs) -> Result<ExitCode> {
    let options = args.liberty.iter().fold(ReadOptions::default(), |options, path| options.liberty(path));
    let circuit = read_circuit_with(&args.netlist, &options)?.circuit;
    let twin = twin_of(&circuit).with_context(|| format!("{} has no twin", args.netlist.display()))?;
    // HOPE takes the first line for a title.
    let mut text = b"# twin\n".to_vec();
    write_bench(&twin, &mut text)?;
    fs::write(&args.out, text).with_context(|| format!("cannot write {}", args.out.display()))?;
    Ok(ExitCode::SUCCESS)
}

/// It has the same inputs in the same order, and the same responses on the useful outputs as long as nothing is X.
fn twin_of(circuit: &Circuit) -> Result<Circuit> {
    let is_synchronous = !circuit.needs_waves();
    let circuit = circuit.plain_form().unwrap_or(circuit);
    ensure!(is_synchronous && circuit.clocking().is_none(), "HOPE has one clock, and no latch or clock gate");
    ensure!(circuit.inouts().is_empty(), "HOPE has no inout port");

    let mut gates = PlainGates::with_inputs_of(circuit)?;
    let mut twins = vec![None; circuit.net_count()];
    for (net, &twin) in circuit.inputs().iter().zip(&gates.inputs) {
        twins[net.index()] = Some(twin);
    }
    for net in circuit.flip_flops() {
        twins[net.index()] = Some(gates.new_net());
    }
    let twin = |twins: &[Option<NetId>], net: NetId| twins[net.index()].context("a net is read before it is driven");
    let outputs = useful_outputs(circuit);
    let is_observed = observed_nets(circuit, &outputs);
    for &net in circuit.order().iter().filter(|net| is_observed[net.index()]) {
        if twins[net.index()].is_none() {
            let pins: Vec<_> = circuit.pins(net).iter().map(|&pin| twin(&twins, pin)).collect::<Result<_>>()?;
            let gate = gates.lower(circuit.driver(net), &pins);
            twins[net.index()] = Some(gate.with_context(|| format!("the net `{}`", circuit.net_name(net)))?);
        }
    }
    for &net in circuit.flip_flops() {
        gates.builder.flip_flop(twin(&twins, net)?, twin(&twins, circuit.pins(net)[0])?, Logic::X)?;
    }
    for net in outputs {
        gates.builder.output(twin(&twins, net)?);
    }
    Ok(gates.builder.finish()?)
}

/// The nets behind the outputs, less those that repeat another or are tied to 0, 1 or X. They detect nothing more.
fn useful_outputs(circuit: &Circuit) -> Vec<NetId> {
    let source = |mut net| {
        while circuit.driver(net) == Driver::Buf {
            net = circuit.pins(net)[0];
        }
        net
    };
    let is_tied = |net| matches!(circuit.driver(net), Driver::Constant(_) | Driver::Undriven);
    let mut seen = HashSet::new();
    circuit.outputs().iter().map(|&net| source(net)).filter(|&net| !is_tied(net) && seen.insert(net)).collect()
}

/// Which nets reach an output or a flip-flop. The others, such as an unused QN, would only add undetectable faults.
fn observed_nets(circuit: &Circuit, outputs: &[NetId]) -> Vec<bool> {
    let mut is_observed = vec![false; circuit.net_count()];
    let mut waiting = [outputs, circuit.flip_flops()].concat();
    while let Some(net) = waiting.pop() {
        if !std::mem::replace(&mut is_observed[net.index()], true) {
            waiting.extend(circuit.pins(net));
        }
    }
    is_observed
}

/// A circuit under construction, with no multiplexer, no constant and only simple names.
struct PlainGates {
    builder: CircuitBuilder,
    inputs: Vec<NetId>,
}

impl PlainGates {
    /// The inputs keep their names if they can, since a test may list them.
    fn with_inputs_of(circuit: &Circuit) -> Result<Self> {
        let mut gates = Self { builder: CircuitBuilder::new(circuit.name()), inputs: Vec::new() };
        let is_simple = |name: &&str| name.chars().all(|c| c.is_ascii_alphanumeric() || "_[]".contains(c));
        let names = circuit.inputs().iter().map(|&net| Some(circuit.net_name(net)).filter(is_simple));
        let kept: Vec<_> = names.map(|name| name.map(|name| gates.builder.net(name))).collect();
        for net in kept {
            let net = net.unwrap_or_else(|| gates.new_net());
            gates.builder.input(net)?;
            gates.inputs.push(net);
        }
        Ok(gates)
    }

    fn new_net(&mut self) -> NetId {
        let mut name = format!("n{}", self.builder.net_count());
        while self.builder.find_net(&name).is_some() {
            name.push('_');
        }
        self.builder.net(&name)
    }

    fn gate(&mut self, driver: Driver, pins: &[NetId]) -> Result<NetId> {
        let net = self.new_net();
        self.builder.drive(net, driver, pins)?;
        Ok(net)
    }

    /// A net with the value that the driver would give.
    fn lower(&mut self, driver: Driver, pins: &[NetId]) -> Result<NetId> {
        use Driver::{And, Buf, Constant, Mux, Nand, Nor, Not, Or, Xnor, Xor};
        match (driver, pins) {
            // Every pin of a cell is a buffer.
            (Buf | And | Or | Xor, &[pin]) => Ok(pin),
            (Not | Nand | Nor | Xnor, &[pin]) => self.gate(Not, &[pin]),
            (And | Nand | Or | Nor, _) => self.gate(driver, pins),
            (Xor | Xnor, &[first, ref middle @ .., last]) => {
                let parity = middle.iter().try_fold(first, |parity, &pin| self.gate(Xor, &[parity, pin]))?;
                self.gate(driver, &[parity, last])
            }
            (Mux, &[select, if_zero, if_one]) => {
                let unselected = self.gate(Not, &[select])?;
                let terms = [self.gate(And, &[unselected, if_zero])?, self.gate(And, &[select, if_one])?];
                self.gate(Or, &terms)
            }
            (Constant(value), _) => {
                let input = *self.inputs.first().context("a constant is made from an input, and there is none")?;
                let opposite = self.gate(Not, &[input])?;
                self.gate(if value { Or } else { And }, &[input, opposite])
            }
            _ => bail!("HOPE has nothing like {}", driver.name()),
        }
    }
}
