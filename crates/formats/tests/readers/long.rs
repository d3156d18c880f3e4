//! Tests that are read in many pieces, and are too long to be kept in memory.

use stuckat_formats::{Input, PatternFile, ReadError, Sampling, read_test};
use stuckat_netlist::{Circuit, Logic, Vectors};

use crate::support::{assert_refused, bench};
use crate::targets::CIRCUIT;

/// A row of up to 64 columns takes 16 bytes, and 16 MiB of them stay in memory.
const PAST_MEMORY: usize = 1_100_000;

fn read(text: String, circuit: &Circuit, sampling: Sampling<'_>) -> Result<PatternFile, ReadError> {
    read_test(Input::from_bytes("t.test", text)?, circuit, sampling)
}

/// The file is all that tells stored rows from others.
fn is_stored(vectors: &Vectors) -> bool {
    format!("{:?}", vectors.first(0)).contains("RowFile")
}

#[test]
fn rows_come_back_from_the_temporary_file() {
    for (width, count) in [(3, PAST_MEMORY), (130, PAST_MEMORY / 3)] {
        let circuit = bench(&((0..width).map(|at| format!("INPUT(i{at})\n")).collect::<String>() + "OUTPUT(i0)"));
        // A prime number of different rows, so that no misplaced piece can look right.
        let period = Vectors::random(width, 1009, 7);
        let rows: Vec<Vec<Logic>> = (0..period.len())
            .map(|row| (0..width).map(|at| if at == row % 200 { Logic::X } else { period.get(row, at) }).collect())
            .collect();
        let lines: Vec<String> = rows.iter().map(|row| row.iter().map(|value| value.to_char()).collect()).collect();
        let mut text = String::new();
        let mut wanted = [Vectors::new(width), Vectors::new(1)];
        for vector in 0..count {
            let has_response = vector % 1000 == 999;
            text.extend([lines[vector % 1009].as_str(), if has_response { " 1\n" } else { "\n" }]);
            wanted[0].push(&rows[vector % 1009]);
            wanted[1].push(&[if has_response { Logic::One } else { Logic::X }]);
        }
        let file = read(text, &circuit, Sampling::default()).unwrap();
        let found = [file.test.vectors(), file.expected.as_ref().unwrap()];
        assert_eq!(found.map(is_stored), [true, width == 3]);
        assert!(found == wanted.each_ref());
        for vector in [count - 1, 0, 5, 4, count / 2] {
            assert!(found[0].row(vector).eq(wanted[0].row(vector)));
        }
    }
}

#[test]
fn the_rows_of_a_long_dump_are_stored_too() {
    let text = format!("{}#{PAST_MEMORY} b11 # #{}", include_str!("../samples/small.vcd"), PAST_MEMORY + 1);
    let file = read(text, &CIRCUIT, Sampling { period: Some("1"), ..Sampling::default() }).unwrap();
    let vectors = file.test.vectors();
    assert!(is_stored(vectors) && is_stored(file.expected.as_ref().unwrap()));
    let row = |row| vectors.row(row).map(Logic::to_char).collect::<String>();
    assert_eq!(vectors.len(), PAST_MEMORY + 1);
    assert_eq!([0, PAST_MEMORY - 1, PAST_MEMORY].map(row), ["110", "0xx", "011"]);
}

#[test]
fn lines_are_counted_across_pieces() {
    for end in ["\n", "\r\n", "\r"] {
        let good = format!("10 1{end}").repeat(200_000);
        assert_refused(read(format!("{good}1?1{end}"), &CIRCUIT, Sampling::default()), 200_001, "is not 0, 1 or x");
        assert_refused(read(format!("{good}END{end}{good}\0"), &CIRCUIT, Sampling::default()), 400_002, "zero byte");
    }
    // The first piece ends between the carriage return and the line feed.
    let long_comment = format!("#{}\r\n1?1\r\n", "-".repeat((1 << 18) - 2));
    assert_refused(read(long_comment, &CIRCUIT, Sampling::default()), 2, "is not 0, 1 or x");
}
