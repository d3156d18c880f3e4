//! Pattern files as spreadsheets and Atalanta lay them out, and comments that nearly are directives.

use stuckat_formats::{PatternFile, ReadError, Source, parse_patterns};

use crate::support::{assert_refused, bench, rows};

/// With one output, a row that has lost one cell is as wide as a row with no response.
fn read(text: &str) -> Result<PatternFile, ReadError> {
    let circuit = bench("INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nq = DFF(a)\ny = AND(q, b, c)");
    parse_patterns(&Source::new("t.test", text), &circuit)
}

/// The vectors, the responses and the warnings.
fn shown(file: PatternFile) -> String {
    let warnings: String = file.warnings.iter().map(|warning| format!("; {warning}")).collect();
    format!("{} / {}{warnings}", rows(file.test.vectors()), file.expected.as_ref().map_or(String::new(), rows))
}

#[test]
fn an_empty_cell_is_named() {
    for (text, line, cell) in [
        ("a,b,c,y\n1,0,0,1\n,1,0,1", 3, 1),
        ("a,b,c,y\n1,,0,1", 2, 2),
        ("a,b,c\n,1,0,1", 2, 1),
        ("a,b,c\n1,,0", 2, 2),
        ("a,b,c\n1,0,", 2, 3),
        ("1,0,0,1\n1, ,0,1", 2, 2),
        (",1,0,1\n1,0,0,1", 1, 1),
        ("1,0,0\n,1,0,1", 2, 1),
        (",1,0,1\n1,0,0,", 1, 1),
        ("1,,0,1", 1, 2),
        ("1,,0", 1, 2),
        (",a,b,c,,y\n,1,0,,,1", 2, 4),
        ("1: 1,0,0,1\n2: ,1,0,1", 2, 1),
        ("\"1\",\"0\",\"0\",\"1\"\n\"1\",\"\",\"0\",\"1\"", 2, 2),
    ] {
        for delimiter in [",", ";", "|"] {
            assert_refused(read(&text.replace(',', delimiter)), line, &format!("cell {cell} is empty"));
        }
    }
    assert_refused(read("001,0\n10,1"), 2, "cell 1 has fewer bits than its column");
    assert_refused(read("a\tb\tc\ty\n\t1\t0\t1"), 2, "cell 1 is empty");
    assert_refused(read("1\t0\t0\t1\n1\t\t0\t1"), 2, "cell 2 is empty");
}

#[test]
fn an_empty_column_or_an_empty_response_is_harmless() {
    for text in [
        "a,b,c,y\n1,0,0,1\n0,1,1,",
        ",a,b,c,,y,\n,1,0,0,,1,\n,0,1,1,,,",
        ",1,0,0,1\n,0,1,1,",
        "| a | b | c | y |\n| 1 | 0 | 0 | 1 |\n| 0 | 1 | 1 |   |",
        "100\t1\n\t011",
        "a\tb\tc\ty\n1:\t1\t0\t0\t1\n2:\t0\t1\t1",
        "100\t\t1\n\t\t011\t",
    ] {
        assert_eq!(shown(read(text).unwrap()), "100 011 / 1 x", "{text}");
    }
    assert_eq!(shown(read("|1|0|0|").unwrap()), "100 / ");
    assert!(shown(read(",1,0,0").unwrap()).starts_with("100 / ; t.test:1: cell 1 is empty, and is taken for a margin"));
}

#[test]
fn a_comment_that_lists_the_inputs_in_another_order_is_warned_of() {
    for comment in ["* input: c b a", "# inputs: c b a", "* inputs c,b,a", "* Order={C,B,A}", "#b a", "* PI: clk b a c"]
    {
        let found = shown(read(&format!("{comment}\n100")).unwrap());
        assert!(found.starts_with("100 / ; t.test:1: the comment lists the inputs in another order"), "{found}");
    }
    assert!(shown(read("111\n* input: c b a\n100").unwrap()).contains("t.test:2: the comment lists"));
    assert!(shown(read("# state: q=1\n100").unwrap()).contains("t.test:1: the comment sets no start values"));
    for harmless in ["* input: a b c", "* set b before a", "# c b a\n* inputs: a b c", "* shows that q=1 is kept"] {
        assert_eq!(shown(read(&format!("{harmless}\n100")).unwrap()), "100 / ", "{harmless}");
    }
}

fn atalanta(inputs: &str, outputs: &str, body: &str) -> String {
    format!(
        "* Name of circuit:  t.bench\n* Primary inputs :\n  {inputs} \n  \n* Primary outputs:\n  {outputs} \n\n\
         * Test patterns and fault free responses:\n\n{body}"
    )
}

#[test]
fn the_files_of_atalanta_are_read() {
    for (inputs, body) in [
        ("a b c", "   1: 100 0\n   2: x11 1"),
        ("c\n  a b", "   1: 010 0\n   2: 1x1 1"),
        ("a b c", "test    1: 100 0\ntest    2: x11 1"),
        ("a b c", "b->y /1\n      1: 100 0\ny /0\n      1: x11 1"),
    ] {
        assert_eq!(shown(read(&atalanta(inputs, "y", body)).unwrap()), "100 x11 / 0 1", "{body}");
    }
    for damaged in ["1: 1?0 0", "test 1: 1?0 0"] {
        assert_refused(read(&atalanta("a b c", "y", damaged)), 10, "`?` in `1?0 0`");
    }
    assert_eq!(shown(read("* Primary inputs:\n100\n011").unwrap()), "100 011 / ");
}

#[test]
fn a_list_of_names_that_are_numbers_is_no_vector() {
    let circuit = bench("INPUT(1)\nINPUT(0)\nOUTPUT(10)\n10 = AND(1, 0)");
    let file = parse_patterns(&Source::new("t", atalanta("0 1", "10", "1: 01 0")), &circuit).unwrap();
    assert_eq!(shown(file), "10 / 0");
}

#[test]
fn lists_with_other_names_go_by_position_only_if_they_fit() {
    let found = shown(read(&atalanta("1 2 3", "110", "1: 100 0")).unwrap());
    assert_eq!(found, "100 / 0; t.test:2: the circuit has no input `1`, so the columns are bound by position");
    assert_refused(read(&atalanta("b e c", "y", "1: 100 0")), 2, "the circuit has no input `e`");
    assert_refused(read(&atalanta("a b", "y", "1: 100 0")), 2, "no input `y`");
    assert_refused(read(&atalanta("a b c d e f", "y", "1: 100 0")), 3, "more inputs than the circuit's 3");
}

#[test]
fn the_samples_that_seed_the_fuzzer_are_read() {
    let rewritten = |text: &str| crate::targets::patterns(text.as_bytes()).unwrap();
    assert_eq!(rewritten(include_str!("../samples/atalanta.test")), "1: 011 10\n2: 10x 01\n");
    assert_eq!(rewritten(include_str!("../samples/small.csv")), "1: 110 10\n2: 001 xx\n");
}
