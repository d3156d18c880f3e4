//! No damaged dictionary is taken for a whole one.

use stuckat_dictionary::{Header, Reader, Row, Symptom, Writer};
use stuckat_netlist::Logic::{One, X, Zero};

fn is_read(bytes: &[u8]) -> bool {
    Reader::new("d", bytes).and_then(|mut reader| reader.check_rest()).is_ok()
}

fn small_dictionary() -> String {
    let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
    let mut header = Header::default();
    header.inputs = names(&["a", "b"]);
    header.flip_flops = vec![("q".to_owned(), X)];
    header.outputs = names(&["y", "z\u{e9}"]);
    header.faults = names(&["a /1", "y /0", "q /1", "y /1", "b /0", "b /1"]);
    let mut text = Vec::new();
    let mut writer = Writer::new(&header, &mut text).unwrap();
    for vector in 0..3 {
        let mut row = Row::default();
        row.vector = vector;
        row.restarts = vector == 1;
        row.inputs = vec![One, X];
        row.response = vec![Zero, One];
        row.symptoms = vec![Symptom::new(0, false, vector), Symptom::new(0, false, 5), Symptom::new(1, true, 3)];
        writer.row(&row).unwrap();
    }
    writer.finish().unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn every_flipped_bit_is_refused() {
    let whole = small_dictionary().into_bytes();
    assert!(is_read(&whole));
    for bit in 0..8 * whole.len() {
        let mut damaged = whole.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(!is_read(&damaged), "{}", String::from_utf8_lossy(&damaged));
    }
}

#[test]
fn the_checksum_cannot_be_lost_but_line_ends_may_change() {
    let whole = small_dictionary();
    let without_checksum = whole.rsplit_once('\t').unwrap().0;
    assert!(!is_read(without_checksum.as_bytes()));
    assert!(!is_read(whole.replace("dictionary\t2", "dictionary\t1").as_bytes()));
    assert!(is_read(without_checksum.replace("dictionary\t2", "dictionary\t1").as_bytes()));
    assert!(is_read(whole.replace('\n', "\r\n").as_bytes()));
}
