//! Yosys's JSON.

use stuckat_formats::{LoadedCircuit, ReadError, ReadOptions, Source, parse_yosys_json};

use crate::support::{assert_refused, names, respond, sites};
use crate::targets::{JSON, LIBRARY};

fn read(text: &str) -> Result<LoadedCircuit, ReadError> {
    parse_yosys_json(&Source::new("t.json", text), &LIBRARY, &ReadOptions::default())
}

#[test]
fn ports_cells_luts_and_start_values_are_read() {
    let circuit = read(JSON).unwrap().circuit;
    assert_eq!(names(&circuit, circuit.inputs()), "d[1] d[2] at");
    assert_eq!(names(&circuit, circuit.outputs()), "y[3] y[2] y[1] y[0]");
    // The state stays 0 until `d[2]` is 1, and from then on `d[1]` is written.
    assert_eq!(respond(&circuit, "000 001 010 100 001 001 000"), "0010 x010 0111 0011 x011 0011 1011");
    let sites = sites(&circuit, &circuit.all_faults());
    assert!(["u/g/A", "state/D", "words/WR_DATA[1]"].iter().all(|site| sites.contains(site)), "{sites}");
    assert!(!sites.contains("words[") && !sites.contains("inner"), "{sites}");
}

#[test]
fn a_mistake_has_its_line() {
    for (old, new, line, cause) in [
        (r#""bits": [5]"#, r#""bits": ["y"]"#, 9, r#"expected a net's number, or "0", "1", "x" or "z", at column"#),
        (r#""at": {"#, r#""a\tt": {"#, 9, "expected a name without spaces"),
        (r#""direction": "output", "bits": [7"#, r#""bits": [7"#, 10, "missing field `direction`"),
        ("$_DFF_P_", "$dff", 13, "cell `$dff` is not a gate; synthesise it first: yosys -f json"),
        (r#""a": [3, 6]"#, r#""a": [3]"#, 14, "port `a` is 2 wide, but is connected to 1 bits"),
        (r#""u": {"#, r#""u": { "parameters": { "N": 3 },"#, 14, "run `hierarchy`"),
        ("[6, 6]", "[6]", 15, "port `WR_EN` is 2 wide"),
        (r#""WR_PORTS": 1"#, r#""WR_PORTS": 4000000000"#, 15, "port `WR_CLK` is 4000000000 wide"),
        (r#""init": "0""#, r#""init": "high""#, 23, "is no start value"),
        (r#""WIDTH": 2, "LUT""#, r#""WIDTH": 70, "LUT""#, 29, "at most 16 inputs"),
    ] {
        assert!(JSON.contains(old), "{old}");
        assert_refused(read(&JSON.replace(old, new)), line, cause);
    }
}
