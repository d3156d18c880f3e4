//! Repeats and numbers in the data of an assignment.

use super::{cycles, read};
use crate::support::assert_refused;

/// The values of `a` when it is shifted the data of a group with those attributes.
fn shifted(attributes: &str, data: &str) -> String {
    let definitions =
        format!("SignalGroups {{ g = 'a' {{ {attributes} }} }} MacroDefs {{ m {{ Shift {{ V {{ a=#; }} }} }} }}");
    cycles(read(&definitions, &format!("C {{ b=0; }} Macro m {{ g={data}; }}")))
        .split(' ')
        .map(|row| &row[..1])
        .collect()
}

#[test]
fn a_repeat_takes_the_data_up_to_the_next_blank() {
    assert_eq!(shifted("", "1\\r3 01 N /* gap */ 1\n0\\r0 1"), "1010101x10");
}

#[test]
fn hexadecimal_digits_pick_characters() {
    assert_eq!(shifted("", "\\h01 A3 \\w N \\r2 \\h10 1"), "10100011x11101110");
    assert_eq!(shifted("Base Hex 01NZ;", "1b"), "01xx");
    assert_eq!(shifted("Base Hex 01;", "9 \\w 11 \\h 2"), "1001110010");
}

#[test]
fn the_spare_bits_of_a_hexadecimal_number_are_dropped() {
    assert_eq!(shifted("Base Hex 01; ScanIn 6;", "B4"), "101101");
    assert_eq!(shifted("Base Hex 01; ScanIn 6; Alignment LSB;", "2D"), "101101");
    assert_eq!(cycles(read("", "V { in=\\h01 8; } V { in=\\h01 4; }")), "10 01");
}

#[test]
fn a_decimal_number_fills_its_group() {
    assert_eq!(cycles(read("", "V { in=\\d01 1; } V { in=\\d01 2; } V { in=1 \\d01 1; }")), "01 10 11");
    assert_eq!(shifted("Base Dec 01; ScanIn 5;", "11"), "01011");
}

#[test]
fn data_that_does_not_fit_is_refused() {
    for (data, cause) in [
        ("0", "`in` has 2 signals, and the data has 1"),
        ("\\r3 0", "the data has 3"),
        ("\\h01 F", "the data has 4"),
        ("\\h01 G", "is not a hexadecimal number"),
        ("\\h01N F", "made of the values 0 to 2"),
        ("\\h F", "needs its waveform characters"),
        ("\\d01 4", "is not a number of 2 bits"),
        ("\\r2", "expected data to repeat"),
        ("\\m 01", "`\\m` is not read"),
        ("\\r99999999999 0", "past the limit"),
        ("0?", "expected data or `;`, not `?`"),
        ("0\u{a0}1", "not a character outside ASCII"),
    ] {
        assert_refused(read("", &format!("V {{ in={data}; }}")), 3, cause);
    }
}
