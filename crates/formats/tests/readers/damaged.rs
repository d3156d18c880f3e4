//! Every reader, on files that were saved in other ways, and on damaged ones.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use stuckat_formats::{ReadError, limits};
use stuckat_netlist::SplitMix64;

use crate::support::assert_refused;
use crate::targets::{self, source};

type Target = fn(&[u8]) -> Result<String, ReadError>;

/// Each reader, a good file, and the start and end of a comment.
const SAMPLES: [(Target, &str, [&str; 2]); 11] = [
    (targets::bench, targets::BENCH, ["#", ""]),
    (targets::verilog, targets::VERILOG, ["//", ""]),
    (targets::liberty, targets::LIBERTY, ["/*", "*/"]),
    (targets::blif, include_str!("../samples/small.blif"), ["#", ""]),
    (targets::json, targets::JSON, ["", ""]),
    (targets::image, include_str!("../samples/small.hex"), ["//", ""]),
    (targets::patterns, include_str!("../samples/small.test"), ["*", ""]),
    (targets::faults, include_str!("../samples/small.faults"), ["#", ""]),
    (targets::vcd, include_str!("../samples/small.vcd"), ["$comment ", " $end"]),
    (targets::vcd, include_str!("../samples/small.evcd"), ["$comment ", " $end"]),
    (targets::stil, include_str!("../samples/small.stil"), ["//", ""]),
];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn each_way_of_saving_a_file_gives_the_same_result() {
    for (read, text, [open, close]) in SAMPLES {
        let (clean, marked) = (read(text.as_bytes()).unwrap(), format!("\u{feff}{text}"));
        let variants = [
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace(' ', "\t").into_bytes(),
            text.replace('\n', " \n\n").into_bytes(),
            text.trim_end().into(),
            marked.clone().into_bytes(),
            utf_16(&marked, u16::to_le_bytes),
            utf_16(&marked, u16::to_be_bytes),
            utf_16(text, u16::to_le_bytes),
            match open {
                // JSON has no comments.
                "" => [&b"{\"note\": \"caf\xe9\","[..], &text.as_bytes()[1..]].concat(),
                _ => [open.as_bytes(), b" caf\xe9 ", close.as_bytes(), b"\n", text.as_bytes()].concat(),
            },
            gzip(text.as_bytes()),
            gzip(&utf_16(&marked, u16::to_le_bytes)),
        ];
        for (index, variant) in variants.iter().enumerate() {
            assert_eq!(read(variant).as_ref(), Ok(&clean), "variant {index} of {text}");
        }
    }
}

#[test]
fn what_is_not_whole_text_is_refused() {
    assert_refused(source(b"a\nb\0"), 2, "not a text file");
    assert_refused(source(b"\xff\xfea\0b"), None, "cut short");
    assert_refused(source(&gzip(targets::BENCH.as_bytes())[..50]), None, "damaged gzip");
    let members = |byte, bytes: usize| gzip(&vec![byte; 1 << 20]).repeat((bytes >> 20) + 2);
    assert_refused(source(&members(b'a', limits::LINE_BYTES)), 1, "the line is past the limit");
    assert_refused(source(&members(b'\n', limits::GZIP_BYTES as usize)), None, "the gzip expands past its limit");
}

#[test]
fn a_surrogate_pair_survives_the_end_of_a_chunk() {
    let text = "\u{1f600}".repeat(300_000);
    assert!(source(&utf_16(&format!("\u{feff}{text}"), u16::to_le_bytes)).unwrap().text() == text);
}

fn damage(bytes: &mut Vec<u8>, random: &mut SplitMix64) {
    const PIECES: [&str; 16] =
        ["(", ")", "{", "}", "[", "\n", "\\", "\"", "'", "é", "/*", "99999999999999999999", "-1", "0", " ", ":"];
    let start = random.below(bytes.len());
    let end = bytes.len().min(start + 1 + random.below(40));
    let piece = match random.below(6) {
        0 => return bytes.truncate(start),
        1 => return drop(bytes.drain(start..end)),
        2 => bytes[start..end].to_vec(),
        3 => vec![random.next_u64() as u8],
        _ => PIECES[random.below(PIECES.len())].into(),
    };
    let at = random.below(bytes.len());
    bytes.splice(at..bytes.len().min(at + random.below(2)), piece);
}

#[test]
fn damaged_files_are_read_or_refused() {
    for (read, text, _) in SAMPLES {
        let mut refused = 0;
        for seed in 0..2000 {
            let (mut bytes, mut random) = (text.as_bytes().to_vec(), SplitMix64::new(seed));
            (0..=seed % 3).for_each(|_| damage(&mut bytes, &mut random));
            let result = std::panic::catch_unwind(|| read(&bytes));
            if let Err(error) = result.unwrap_or_else(|_| panic!("seed {seed}: {}", String::from_utf8_lossy(&bytes))) {
                let (text, most_lines) = (error.to_string(), 2 + error.obstacles.len());
                assert!(!error.cause.is_empty() && text.lines().count() <= most_lines, "{error}");
                assert!(!text.replace("\n  ", "").contains(char::is_control), "{error}");
                refused += 1;
            }
        }
        assert!((500..2000).contains(&refused), "{refused} refused of {text}");
    }
}
