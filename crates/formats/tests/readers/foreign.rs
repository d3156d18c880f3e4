//! Tests and fault lists in formats that are not read.

use stuckat_formats::{Input, Sampling, read_test};

use crate::support::assert_refused;
use crate::targets::{CIRCUIT, faults};

#[test]
fn the_format_of_a_test_is_named() {
    let files: [(&str, &[u8], &str); 12] = [
        ("t.txt", b"# made today\nwaveform top\n  signal\n    en : input;\n  end\nend", "a WGL file"),
        ("t.pat", b"en d |\n|\ny q\nBASIC_SCAN\n_num_of_pattern_1\n_pattern_1 111 | | | | 10 | |", "FAN_ATPG"),
        ("t.pat", b"ASCII_PATTERN_FILE_VERSION = 2;\nSETUP =\n declare input bus \"PI\" = \"/en\";", "Tessent"),
        ("t.vcd", b"\x13\x80\0\x01\0", "an LXT waveform"),
        ("t.dump", b"\x13\x80\0\x01\0", "an LXT waveform"),
        ("t.wave", b"GHDLwave\n\x10\0\x01", "a GHW waveform"),
        ("t.FSDB", b"\x04\x03\x02\x01\0\0", "an FSDB waveform"),
        ("t.xlsx", b"PK\x03\x04\x14\0", "a spreadsheet"),
        ("t.test.xz", b"\xfd7zXZ\0\0", "xz data"),
        ("t.json", b"{\"vectors\": [[1, 0, 1]]}", "JSON"),
        ("t.v", b"module tb;\n  reg en;\nendmodule", "Verilog"),
        ("t.saif", b"(SAIFILE\n(SAIFVERSION \"2.0\")", "a SAIF file"),
    ];
    let read = |name, bytes: &[u8]| read_test(Input::from_bytes(name, bytes)?, &CIRCUIT, Sampling::default());
    for (name, bytes, format) in files {
        assert_refused(read(name, bytes), None, format);
    }
    // A file that has vectors is ours, whatever its name and its title.
    assert_refused(read("t.stil", b"waveform of the timer\n101\n1?1"), 3, "is not 0, 1 or x");
}

#[test]
fn the_format_of_a_fault_list_is_named() {
    let files: [(&[u8], &str); 5] = [
        (b"sa0   DS   u1/A\nsa1   NC   u1/A", "TetraMAX"),
        (b"  0   DS   /u1/A\n  1   UC.AAB   /u1/A", "Tessent"),
        (b"FaultInformation {\n version : 1;\n}", "Tessent"),
        (b"#    type  code  pin (cell)\n     SA0   DT    u1/A (NAND2)", "FAN_ATPG"),
        (b"PK\x03\x04\x14\0", "a spreadsheet"),
    ];
    for (bytes, format) in files {
        assert_refused(faults(bytes), None, format);
    }
}
