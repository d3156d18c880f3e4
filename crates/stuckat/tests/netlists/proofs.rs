//! A sample of the proofs on the benchmarks, against ABC's PDR on a miter that is built from the gates as they were read.

use std::fmt::Write;

use stuckat_netlist::{Circuit, Driver, Fault, Line, NetId, Reader};
use stuckat_testkit::benchmark_data;

use crate::common::{Folder, has_tools};

const SAMPLE: usize = 4;

/// One copy of a circuit in BLIF. The signal `g7_1` is true where net 7 of the copy `g` is 1, and `g7_0` where it is 0.
struct Side<'a> {
    circuit: &'a Circuit,
    prefix: char,
    fault: Option<Fault>,
}

impl Side<'_> {
    fn rail(&self, net: NetId, level: bool) -> String {
        format!("{}{}_{}", self.prefix, net.index(), u8::from(level))
    }

    fn read(&self, reader: Reader, level: bool) -> String {
        let net = self.circuit.net_read_by(reader);
        match self.fault.filter(|fault| [Line::Net(net), Line::Branch(reader)].contains(&fault.line)) {
            Some(fault) => (fault.stuck_at == level).to_string(),
            None => self.rail(net, level),
        }
    }

    fn write(&self, starts_at_zero: bool, text: &mut String) {
        for (net, level) in self.circuit.nets().flat_map(|net| [(net, false), (net, true)]) {
            let (own, driver) = (self.rail(net, level), self.circuit.driver(net));
            let wanted = level != driver.inverts();
            let count = self.circuit.pins(net).len();
            let pins = (0..count as u32).map(|pin| self.read(Reader::Pin { gate: net, pin }, wanted));
            let pins = pins.collect::<Vec<_>>().join(" ");
            match driver {
                Driver::Input => writeln!(text, ".names i{} {own}\n{} 1", net.index(), u8::from(level)),
                Driver::FlipFlop => writeln!(text, ".latch {pins} {own} {}", u8::from(starts_at_zero && !level)),
                Driver::Buf | Driver::Not | Driver::And | Driver::Nand | Driver::Or | Driver::Nor => {
                    let digit = if driver.controlling_value() == Some(wanted) { "0" } else { "1" };
                    writeln!(text, ".names {pins} {own}\n{} {digit}", digit.repeat(count))
                }
                _ => unreachable!("these benchmarks have no {driver:?}"),
            }
            .unwrap();
        }
    }
}

/// A model with an output for each way in which the fault can be detected.
fn miter(circuit: &Circuit, fault: Fault, starts_at_zero: bool) -> String {
    let mut text = ".model miter\n.names false\n.names true\n1\n".to_owned();
    circuit.inputs().iter().for_each(|net| writeln!(text, ".inputs i{}", net.index()).unwrap());
    let [good, faulty] = [('g', None), ('f', Some(fault))].map(|(prefix, fault)| Side { circuit, prefix, fault });
    [&good, &faulty].iter().for_each(|side| side.write(starts_at_zero, &mut text));
    for (column, level) in (0..circuit.outputs().len() as u32).flat_map(|column| [(column, false), (column, true)]) {
        let [good, faulty] = [good.read(Reader::Output(column), level), faulty.read(Reader::Output(column), !level)];
        writeln!(text, ".outputs o{column}{level}\n.names {good} {faulty} o{column}{level}\n11 1").unwrap();
    }
    text + ".end\n"
}

#[test]
fn abc_agrees_with_a_sample_of_the_verdicts() {
    let test = "the proofs against ABC";
    let Some(data) = benchmark_data(test).filter(|_| has_tools(test, &["berkeley-abc"])) else { return };
    let folder = Folder::empty();
    for (name, init) in [("s298", "x"), ("s298", "0"), ("s386", "x"), ("s713", "0")] {
        std::fs::copy(data.join(format!("circuits/{name}.bench")), folder.path("c.bench")).unwrap();
        folder.script(&format!("stuckat atpg c.bench --init {init} --no-compact --out t.test --status s.tsv"));
        let (circuit, rows) = (stuckat::read_circuit(folder.path("c.bench")).unwrap(), folder.read("s.tsv"));
        for (word, answer, count) in [("\tredundant", "Property proved", SAMPLE), ("\tdetected", "was asserted", 1)] {
            let rows: Vec<&str> = rows.lines().filter(|row| row.contains(word)).collect();
            for row in (0..count).map(|place| rows[place * rows.len() / count]) {
                let fault = circuit.find_fault(row.split('\t').next().unwrap()).unwrap();
                folder.write("m.blif", miter(&circuit, fault, init == "0"));
                let said = folder.script("berkeley-abc -q 'read m.blif; strash; orpos; zero; pdr'");
                assert!(said.contains(answer), "{name} from {init}, {row}: {said}");
            }
        }
    }
}
