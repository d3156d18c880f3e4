use std::fmt::Debug;
use std::sync::LazyLock;

use stuckat_formats::{Library, LoadedCircuit, ReadError, ReadOptions, Source, parse_bench, parse_verilog};
use stuckat_netlist::{Circuit, Fault, Logic, NetId, Test, Vectors};
use stuckat_testkit::reference;

use crate::targets::LIBRARY;

pub fn bench(text: &str) -> Circuit {
    parse_bench(&Source::new("t.bench", text)).unwrap().circuit
}

pub fn bits(text: &str) -> Vec<Logic> {
    text.chars().map(|symbol| Logic::from_char(symbol).unwrap()).collect()
}

/// A test from vectors with spaces between them.
pub fn test_of(circuit: &Circuit, vectors: &str) -> Test {
    let mut rows = Vectors::new(circuit.inputs().len());
    vectors.split(' ').for_each(|row| rows.push(&bits(row)));
    rows.into()
}

pub fn shown(rows: impl IntoIterator<Item = impl IntoIterator<Item = Logic>>) -> String {
    let rows: Vec<String> = rows.into_iter().map(|row| row.into_iter().map(Logic::to_char).collect()).collect();
    rows.join(" ")
}

/// The good circuit's responses, from its declared start values.
pub fn respond(circuit: &Circuit, vectors: &str) -> String {
    shown(reference::responses(circuit, &test_of(circuit, vectors), &circuit.start_state(None), None))
}

/// The faults' names without their values, for those stuck at 0.
pub fn sites(circuit: &Circuit, faults: &[Fault]) -> String {
    let names = faults.iter().map(|&fault| circuit.fault_name(fault).to_string());
    let mut names: Vec<String> = names.filter_map(|name| Some(name.strip_suffix(" /0")?.to_owned())).collect();
    names.sort();
    names.join(" ")
}

#[track_caller]
pub fn assert_refused<T: Debug>(result: Result<T, ReadError>, line: impl Into<Option<usize>>, cause: &str) {
    let error = result.expect_err(cause);
    assert!(error.cause.contains(cause), "wanted `{cause}`, got {error}");
    assert_eq!(error.line, line.into(), "{error}");
    assert!(error.file.contains("t."), "{error}");
}

pub fn try_verilog(text: &str) -> Result<LoadedCircuit, ReadError> {
    parse_verilog(&Source::new("t.v", text), &LIBRARY, &ReadOptions::default())
}

/// A module with those ports, whose body starts on line 2.
pub fn module(ports: &str, body: &str) -> Result<LoadedCircuit, ReadError> {
    try_verilog(&format!("module top({ports});\n{body}\nendmodule"))
}

/// The same with the cells of `clocked.lib`.
pub fn clocked_module(ports: &str, body: &str, options: &ReadOptions) -> Result<LoadedCircuit, ReadError> {
    static CELLS: LazyLock<Library> = LazyLock::new(|| {
        let mut library = Library::default();
        library.add(&Source::new("clocked.lib", include_str!("../samples/clocked.lib"))).unwrap();
        library
    });
    parse_verilog(&Source::new("t.v", format!("module top({ports});\n{body}\nendmodule")), &CELLS, options)
}

/// The circuit of such a module, read with the default options.
#[track_caller]
pub fn clocked(ports: &str, body: &str) -> Circuit {
    clocked_module(ports, body, &ReadOptions::default()).unwrap().circuit
}

/// The responses with one fault, from a state of zeros.
pub fn respond_with(circuit: &Circuit, fault: &str, vectors: &str) -> String {
    let (circuit, start) = (circuit.with_clock_faults(), circuit.start_state(Some(Logic::Zero)));
    let fault = (!fault.is_empty()).then(|| circuit.find_fault(fault).unwrap());
    shown(reference::responses(&circuit, &test_of(&circuit, vectors), &start, fault))
}

pub fn names(circuit: &Circuit, nets: &[NetId]) -> String {
    nets.iter().map(|&net| circuit.net_name(net)).collect::<Vec<_>>().join(" ")
}

pub fn rows(vectors: &Vectors) -> String {
    shown((0..vectors.len()).map(|row| vectors.row(row)))
}
