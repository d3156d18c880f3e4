//! `--load`.

use stuckat_formats::{ReadError, ReadOptions};
use stuckat_netlist::Logic;

use super::read;
use crate::support::assert_refused;
use crate::targets::{self, JSON};

/// Loads a memory of three words of 16 bits, and gives them in hexadecimal, with `x` for a digit that has an X.
fn loaded(name: &str, bytes: &[u8]) -> Result<String, ReadError> {
    let sixteen = |bits: &str| format!("[{}]", [bits; 8].join(", "));
    let text = (JSON.replace(r#""WIDTH": 2, "SIZE": 2"#, r#""WIDTH": 16, "SIZE": 3"#))
        .replace("xxx0", &"1".repeat(48))
        .replace(r#": "xx""#, &format!(r#": "{}""#, "x".repeat(16)))
        .replace("[6, 6]", &sixteen("6, 6"))
        .replace("[4, 3]", &sixteen("4, 3"))
        .replace("[8, 9]", &format!("{:?}", (100..116).collect::<Vec<_>>()));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    let circuit = read(&text, &ReadOptions::default().load("words", folder.path().join(name)))?.circuit;
    let circuit = circuit.with_memories_lowered();
    let start = circuit.flip_flops().iter().zip(circuit.start_state(None));
    let bits: Vec<Logic> = start.filter(|it| circuit.net_name(*it.0).starts_with("words[")).map(|it| it.1).collect();
    let digit = |bits: &[Logic]| {
        let number = bits.iter().rev().try_fold(0, |number, bit| Some(2 * number + u32::from(bit.known()?)));
        number.and_then(|number| char::from_digit(number, 16)).unwrap_or('x')
    };
    Ok(bits.chunks(16).map(|word| word.chunks(4).rev().map(digit).collect()).collect::<Vec<String>>().join(" "))
}

/// An ELF file of 32 bits, with a segment for each run of bytes.
fn elf(is_big_endian: bool, segments: &[(u32, &[u8])]) -> Vec<u8> {
    let mut file = b"\x7fELF\x01".to_vec();
    file.extend([1 + u8::from(is_big_endian), 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    let mut add = |size: usize, numbers: &[u32]| {
        for number in numbers {
            let bytes = number.to_le_bytes().into_iter().take(size);
            if is_big_endian { file.extend(bytes.rev()) } else { file.extend(bytes) }
        }
    };
    add(2, &[2, 243]);
    add(4, &[1, 0, 52, 0, 0]);
    add(2, &[52, 32, segments.len() as u32, 40, 0, 0]);
    let mut offset = 52 + 32 * segments.len() as u32;
    for &(address, bytes) in segments {
        let size = bytes.len() as u32;
        add(4, &[1, offset, 0x7000, address, size, size + 64, 7, 1]);
        offset += size;
    }
    file.extend(segments.iter().flat_map(|segment| segment.1));
    file
}

#[test]
fn each_kind_of_image_replaces_the_contents() {
    let hex = b"// a program\n1_2 /* two\nlines */ @2 xA// the end";
    assert_eq!(loaded("t.hex", hex).unwrap(), "0012 xxxx xxxa");
    assert_eq!(loaded("t.bin", b"\x01\x02\x03").unwrap(), "0201 0003 xxxx");
    let segments: [(u32, &[u8]); 2] = [(0x8000_0004, b"\x05\x06"), (0x8000_0002, b"\x03\x04")];
    assert_eq!(loaded("t.elf", &elf(false, &segments)).unwrap(), "xxxx 0403 0605");
    assert_eq!(loaded("t.elf", &elf(true, &segments)).unwrap(), "xxxx 0304 0506");
}

#[test]
fn an_image_that_does_not_fit_or_cannot_be_read_is_refused() {
    assert_refused(loaded("t.hex", b"1 2\n3\n4"), 3, "memory `words`: it has a word at address 3, outside 0 to 2");
    assert_refused(loaded("t.hex", b"\n10000"), 2, "a word of over 16 bits");
    assert_refused(loaded("t.bin", &[0; 7]), None, "it needs 7 bytes from address 0x0, and there are 6");
    assert_refused(loaded("t.elf", &elf(false, &[(0, b"ab"), (0x1000, b"cd")])), None, "it needs 4098 bytes");
    assert_refused(loaded("t.elf", &elf(false, &[(0, b"ab")])[..85]), None, "a segment lies outside the file");
    assert_refused(loaded("t.hex", b"1\n0x12"), 2, "expected a hexadecimal word, but found `0x12`");
    assert_refused(loaded("t.hex", b":00000001FF"), 1, "Intel HEX");
    assert_refused(loaded("t.hex", b"1 /* 2\n3"), 1, "the comment never ends");
    assert_refused(loaded("t.hex", b"// nothing"), None, "nothing to load");
    assert_refused(loaded("t.img", b"\x13\0\0\0\0\x01"), 1, "a binary image needs a .bin name");
}

#[test]
fn an_elf_file_with_any_byte_changed_is_read_or_refused() {
    let file = elf(false, &[(0, b"ab"), (2, b"cd")]);
    let changed = |(place, byte)| [&file[..place], &[byte], &file[place + 1..]].concat();
    let changes = (0..file.len()).flat_map(|place| [0, 2, 0xff].map(|byte| (place, byte)));
    assert!(changes.filter(|&change| targets::image(&changed(change)).is_err()).count() > 20);
}
