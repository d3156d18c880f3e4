//! Each reader as a function of bytes, for the tests of damaged files and for the fuzz targets.

use std::sync::LazyLock;

use stuckat_formats::{
    Input, Library, LoadedCircuit, PatternFile, ReadError, ReadOptions, Sampling, Source, parse_bench, parse_blif,
    parse_faults, parse_image, parse_patterns, parse_verilog, parse_yosys_json, read_test, read_vcd, write_patterns,
};
use stuckat_netlist::Circuit;

pub const BENCH: &str = include_str!("../samples/small.bench");
pub const VERILOG: &str = include_str!("../samples/cells.v");
pub const JSON: &str = include_str!("../samples/small.json");
pub const LIBERTY: &str = include_str!("../samples/cells.lib");

pub static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| parse_bench(&Source::new("t.bench", BENCH)).unwrap().circuit);
pub static LIBRARY: LazyLock<Library> = LazyLock::new(|| library(LIBERTY.as_bytes()).unwrap());

pub fn source(bytes: &[u8]) -> Result<Source, ReadError> {
    Input::from_bytes("t.txt", bytes)?.into_source()
}

fn library(bytes: &[u8]) -> Result<Library, ReadError> {
    let mut library = Library::default();
    library.add(&source(bytes)?).map(|()| library)
}

/// Whatever was read must be a circuit whose faults can be found by their names.
fn checked(LoadedCircuit { circuit, .. }: LoadedCircuit) -> String {
    let faults = circuit.collapsed_faults();
    for &fault in faults.iter().take(200) {
        let name = circuit.fault_name(fault).to_string();
        let is_plain = !name.contains(|symbol: char| symbol.is_whitespace() && symbol != ' ');
        assert!(!is_plain || circuit.find_fault(&name).is_ok(), "{name}");
    }
    format!("{} nets, {} faults", circuit.net_count(), faults.len())
}

pub fn bench(bytes: &[u8]) -> Result<String, ReadError> {
    parse_bench(&source(bytes)?).map(checked)
}

pub fn verilog(bytes: &[u8]) -> Result<String, ReadError> {
    parse_verilog(&source(bytes)?, &LIBRARY, &ReadOptions::default()).map(checked)
}

pub fn liberty(bytes: &[u8]) -> Result<String, ReadError> {
    parse_verilog(&Source::new("t.v", VERILOG), &library(bytes)?, &ReadOptions::default()).map(checked)
}

pub fn blif(bytes: &[u8]) -> Result<String, ReadError> {
    parse_blif(&source(bytes)?, &LIBRARY, &ReadOptions::default()).map(checked)
}

pub fn json(bytes: &[u8]) -> Result<String, ReadError> {
    parse_yosys_json(&source(bytes)?, &LIBRARY, &ReadOptions::default()).map(checked)
}

pub fn image(bytes: &[u8]) -> Result<String, ReadError> {
    parse_image("t.txt", bytes.to_vec()).map(|image| format!("{} values", format!("{image:?}").split(',').count()))
}

pub fn patterns(bytes: &[u8]) -> Result<String, ReadError> {
    let file = read_test(Input::from_bytes("t.txt", bytes)?, &CIRCUIT, Sampling::default())?;
    let mut text = Vec::new();
    write_patterns(&CIRCUIT, &file.test, &file.state, file.expected.as_ref(), &mut text).unwrap();
    let again = parse_patterns(&source(&text).unwrap(), &CIRCUIT).unwrap();
    assert_eq!((again.test, again.state, again.expected), (file.test, file.state, file.expected));
    Ok(String::from_utf8(text).unwrap())
}

pub fn faults(bytes: &[u8]) -> Result<String, ReadError> {
    let faults = parse_faults(&source(bytes)?, &CIRCUIT)?.faults;
    Ok(faults.iter().map(|&fault| CIRCUIT.fault_name(fault).to_string()).collect::<Vec<_>>().join(", "))
}

pub fn vcd(bytes: &[u8]) -> Result<String, ReadError> {
    let file = read_vcd(Input::from_bytes("t.vcd", bytes)?, &CIRCUIT, Sampling::default())?;
    Ok(format!("{:?} {:?}", file.test, file.expected))
}

pub fn read_stil(bytes: &[u8]) -> Result<PatternFile, ReadError> {
    let mut circuit = CIRCUIT.clone();
    circuit.set_clock("ck", true);
    read_test(Input::from_bytes("t.stil", bytes)?, &circuit, Sampling::default())
}

pub fn stil(bytes: &[u8]) -> Result<String, ReadError> {
    read_stil(bytes).map(|file| format!("{:?} {:?}", file.test, file.expected))
}
