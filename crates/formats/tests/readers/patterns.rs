use stuckat_formats::{PatternFile, ReadError, Source, parse_patterns};
use stuckat_netlist::{Logic, SplitMix64};

use crate::support::{assert_refused, bench, rows};
use crate::targets::CIRCUIT;

/// The circuit has the inputs `en`, `d[1]` and `d[0]`, and the outputs `y` and `q`.
fn read(text: &str) -> Result<PatternFile, ReadError> {
    parse_patterns(&Source::new("t.test", text), &CIRCUIT)
}

#[test]
fn each_kind_of_line_is_read() {
    let file = read(&format!("{}ignored", include_str!("../samples/small.test"))).unwrap();
    assert_eq!(rows(file.test.vectors()), "110 001 1x1 101 011");
    assert_eq!(rows(&file.expected.unwrap()), "10 01 xx xx x1");
    assert_eq!(file.test.restarts(), [3]);
    assert_eq!(file.state, [(0, Logic::Zero), (1, Logic::One)]);
}

#[test]
fn each_way_of_writing_vectors_gives_the_same_test() {
    for text in [
        "100\n0X1",
        "3\n# note\n* note\n7: 100\n\n 8 :0x1 # why\nend",
        "1 0 0\n0\tx\t1\n",
        "1,0,0,\n,,\n\"0\";\"x\";\"1\"",
        "* inputs: d[0] en d[1]\n010\n10x",
        "d[0],EN,d[1]\n0,1,0\n1,0,x",
        "d en\n00 1\nx1 0",
        "vector: d[0:1] en\n1: 00 1\n2: 1x 0",
        "Test vectors for s27, 2024-01-10\n=========\n3\n100\n0x1",
    ] {
        assert_eq!(rows(read(text).unwrap().test.vectors()), "100 0x1", "{text}");
    }
    assert_eq!(
        read("My vectors\n100").unwrap().warnings[0].to_string(),
        "t.test:1: `My vectors` is skipped as a title"
    );
    assert_eq!(rows(&read("en d q y\n000 10\n0 0001").unwrap().expected.unwrap()), "01 10");
}

#[test]
fn names_may_hold_separators() {
    let circuit = bench("INPUT(a|b)\nINPUT(c)\nOUTPUT(u|q)\nu|q = DFF(c)\nr = DFF(c)");
    let file =
        parse_patterns(&Source::new("t", "* state: r=0\n* state: u|q=1\n* inputs: c a|b\n10"), &circuit).unwrap();
    assert_eq!(rows(file.test.vectors()), "01");
    assert_eq!(file.state, [(0, Logic::One), (1, Logic::Zero)]);
}

#[test]
fn new_column_names_replace_all_the_old_ones() {
    let file = read("* inputs: d en q y\n001 10\n* inputs: en d\n001 10").unwrap();
    assert_eq!(rows(file.test.vectors()), "100 001");
    assert_eq!(rows(&file.expected.unwrap()), "01 10");
}

#[test]
fn a_repeated_output_is_named_for_each_of_its_columns() {
    let circuit = bench("INPUT(a)\nOUTPUT(a)\nOUTPUT(y)\nOUTPUT(a)\nOUTPUT(a)\ny = NOT(a)");
    let read = |text| parse_patterns(&Source::new("t.test", text), &circuit);
    assert_eq!(rows(&read("* inputs: a a a y a\n1 1x01").unwrap().expected.unwrap()), "10x1");
    assert_refused(read("* inputs: a a a a a"), 1, "output `a` is named twice");
}

#[test]
fn a_count_that_is_a_valid_vector_is_one() {
    let file = parse_patterns(&Source::new("t", "1\n0"), &bench("INPUT(a)\nOUTPUT(a)")).unwrap();
    assert_eq!(rows(file.test.vectors()), "1 0");
}

#[test]
fn a_damaged_vector_is_never_a_title() {
    for line in [
        "1O0",
        "10",
        "1000",
        "102",
        "l0l",
        "abc",
        "H L H",
        "zzz",
        "1: oops",
        "101 first vector",
        "10?",
        "---",
        "NaN,0,0",
        "about 1,0,0",
        "#REF!,0,0",
        "4",
    ] {
        assert_refused(read(&format!("{line}\n111")), 1, "");
    }
    assert_refused(read("111\nMore vectors\n000"), 2, "is not 0, 1 or x");
}

#[test]
fn errors_give_line_and_cause() {
    for (text, line, cause) in [
        ("100\n1000", 2, "has 4 bits, but the circuit has 3 inputs (5 bits with a response)"),
        ("100\n1z0", 2, "`z` in `1z0`"),
        ("3\n3", 2, "`3` in"),
        ("* inputs: en d[0] e", 1, "no input `e`"),
        ("* inputs: en d[0]", 1, "leave out input `d[1]`"),
        ("en d[0]\n10", 1, "leave out input `d[1]`"),
        ("en en d", 1, "`en` is named twice"),
        ("en y d q", 1, "output `y` stands before an input"),
        ("en d y", 1, "leave out output `q`"),
        ("en d time", 1, "no further port `time`"),
        ("* state: y=0", 1, "no flip-flop `y`"),
        ("* state: q=2", 1, "expected name=0, 1 or x"),
        ("* state: q=0 q=1", 1, "two start values"),
        ("state: q=0\n100", 1, "start it with `*`"),
        ("100\n* state: q=0", 2, "before the first vector"),
    ] {
        assert_refused(read(text), line, cause);
    }
    assert_refused(read("* nothing\nEND\n100"), None, "no vectors");
}

#[test]
fn the_packed_path_reads_what_the_plain_one_does() {
    let mut random = SplitMix64::new(1);
    for width in [1, 7, 8, 9, 63, 64, 65, 130] {
        let circuit = bench(&((0..width).map(|at| format!("INPUT(i{at})\n")).collect::<String>() + "OUTPUT(i0)"));
        let mut symbol = |_| if random.chance(0.02) { 'x' } else { ['0', '1'][random.below(2)] };
        let lines: Vec<String> = (0..40).map(|_| (0..width).map(&mut symbol).collect()).collect();
        let file = parse_patterns(&Source::new("t", lines.join("\n")), &circuit).unwrap();
        assert_eq!(rows(file.test.vectors()), lines.join(" "));
    }
}
