//! The samples are `small.vcd` and `small.evcd`, with the changes that each test names, through GTKWave's `vcd2fst`.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use stuckat_formats::{Input, PatternFile, ReadError, Sampling, read_test};

use crate::support::{assert_refused, rows};
use crate::targets::{self, CIRCUIT};

/// In these, `d` goes on to count from 3 to 199.
const PACKINGS: [&[u8]; 4] = [
    include_bytes!("../samples/fst/lz4.fst"),
    include_bytes!("../samples/fst/fastlz.fst"),
    include_bytes!("../samples/fst/zlib.fst"),
    include_bytes!("../samples/fst/wrapped.fst"),
];

fn read(bytes: &[u8], sampling: Sampling<'_>) -> Result<PatternFile, ReadError> {
    read_test(Input::from_bytes("t.dump", bytes)?, &CIRCUIT, sampling)
}

#[test]
fn each_packing_gives_the_vectors_and_the_responses() {
    let counting: String = (3..200).map(|n| format!(" 0{:02b}", n % 4)).collect();
    for bytes in PACKINGS {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(bytes).unwrap();
        for bytes in [bytes, &encoder.finish().unwrap()] {
            let mut on_disk = tempfile::NamedTempFile::new().unwrap();
            on_disk.write_all(bytes).unwrap();
            for input in [Input::from_bytes("t.dump", bytes), Input::open(on_disk.path())] {
                let file = read_test(input.unwrap(), &CIRCUIT, Sampling::default()).unwrap();
                assert_eq!(rows(file.test.vectors()), format!("110 001 0xx{counting}"));
                assert_eq!(rows(&file.expected.unwrap()), format!("xx{}", " x1".repeat(199)));
            }
        }
    }
}

#[test]
fn a_scope_and_a_period_may_be_given() {
    let sampling =
        Sampling { scope: Some("tb.dut"), period: Some("0.5us"), offset: Some("2ns"), ..Sampling::default() };
    assert_eq!(rows(read(PACKINGS[0], sampling).unwrap().test.vectors()), "110 010 000 010");
    assert_refused(read(PACKINGS[0], Sampling { scope: Some("tb"), ..sampling }), None, "no variable for input `en`");
}

#[test]
fn the_ports_of_an_extended_file_keep_their_states() {
    let file = read(include_bytes!("../samples/fst/extended.fst"), Sampling::default()).unwrap();
    assert_eq!([rows(file.test.vectors()), rows(&file.expected.unwrap())], ["110 001 0xx", "xx x1 01"]);
}

#[test]
fn a_pause_in_the_recording_is_noticed() {
    // Recording is off from 26 to the end at 90, and in the other from 17 to 20.
    let every = Sampling { period: Some("10"), ..Sampling::default() };
    let stopped = read(include_bytes!("../samples/fst/stopped.fst"), every).unwrap();
    assert_eq!(rows(stopped.test.vectors()), "101 0xx");
    assert!(stopped.warnings[0].cause.contains("cut short at time 26"));
    assert_refused(read(include_bytes!("../samples/fst/gap.fst"), every), None, "vectors are missing");
}

#[test]
fn a_file_that_was_cut_short_is_refused() {
    for bytes in PACKINGS {
        for end in 19..bytes.len() {
            assert_refused(read(&bytes[..end], Sampling::default()), None, "the FST file is");
        }
    }
}

#[test]
fn a_file_with_any_byte_changed_is_read_or_refused() {
    for bytes in PACKINGS {
        let mut refused = 0;
        for (place, flipped) in (0..bytes.len()).flat_map(|place| [(place, 0x01), (place, 0xf0)]) {
            let mut bytes = bytes.to_vec();
            bytes[place] ^= flipped;
            if let Err(error) = targets::vcd(&bytes) {
                assert!(!error.cause.is_empty() && !error.to_string().contains(char::is_control), "{error}");
                refused += 1;
            }
        }
        assert!(refused > bytes.len() / 3, "{refused}");
    }
}
