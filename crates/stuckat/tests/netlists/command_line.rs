use crate::common::Folder;

const SAMPLES: &str = "crates/formats/tests/samples";

#[test]
fn info_tells_of_cells_and_the_clock_whatever_the_files_are_called() {
    let folder = Folder::copy_of(SAMPLES);
    let out = folder.quiet_script("gzip -c cells.lib > a; cat cells.v | stuckat info /dev/stdin --liberty a");
    assert!(out.contains("top: 4 inputs, 3 outputs, 2 flip-flops"), "{out}");
    assert!(out.contains("Cells       5\nClock       clk, rising edge, with 14 faults"), "{out}");
    assert!(folder.script("cp small.blif b; stuckat info b --liberty a --top inner").contains("inner: 1 input,"));
}

#[test]
fn a_recorded_output_that_differs_fails_the_run() {
    let folder = Folder::copy_of(SAMPLES);
    folder.script("stuckat sim small.bench --patterns small.vcd --clock clk --init 0");
    folder.write("wrong.vcd", folder.read("small.vcd").replace("1%", "0%"));
    let (_, error) = folder.expect_script(1, "stuckat sim small.bench --patterns wrong.vcd --clock clk --status s.tsv");
    assert!(error.contains("at vector 2, output `q` is 1 but 0 is expected"), "{error}");
    assert!(folder.read("s.tsv").starts_with("fault\t"));
}

#[test]
fn misuse_is_refused() {
    let folder = Folder::copy_of(SAMPLES);
    for (command, cause) in [
        ("sim small.bench --patterns small.test --scope tb", "for VCD files"),
        ("sim cells.v --liberty cells.lib --random 1 --status cells.lib", "as an output and as an input"),
        ("info cells.lib", "give it with --liberty"),
        ("info cells.v", "instance `c1`: unknown cell `INV`; give its library with --liberty"),
        ("info cells.v --liberty none.lib", "none.lib: "),
        ("info cells.v --liberty cells.lib --clock ck", "no input `ck`"),
    ] {
        let (_, error) = folder.expect_script(2, &format!("stuckat {command}"));
        assert!(error.contains(cause), "{error}");
    }
}
