//! `atpg --stil`, read back by `sim`.

use std::fmt::Write;

use stuckat_netlist::SplitMix64;

use crate::with_example;

/// An output is repeated, and another is an input.
const ODD_PORTS: &str = "INPUT(a)\nINPUT(clock)\nOUTPUT(y)\nOUTPUT(y)\nOUTPUT(a)\n\
    q = DFF(d)\nd = AND(a, y)\nr = DFF(clock)\ny = OR(q, r)\n";
const PAD: &str =
    "module t(input c, a, e, inout p, output y); bufif1 (p, a, e); \\$_DFF_N_ f (.C(c), .D(p), .Q(y)); endmodule";

#[test]
fn the_file_gives_each_fault_the_status_that_the_pattern_file_does() {
    let folder = with_example();
    folder.write("odd.bench", ODD_PORTS);
    folder.write("pad.v", PAD);
    for design in ["odd.bench", "odd.bench --clock ck --init 1", "odd.bench --full-scan", "pad.v", "pad.v --full-scan"]
    {
        let design = format!("{design} --no-collapse");
        folder.expect(0, &format!("atpg {design} --stall 2 --out t.test --stil t.stil"));
        let [patterns, stil] = ["t.test", "t.stil"].map(|file| {
            assert_ne!(folder.json(&format!("sim {design} --patterns {file} --status faults.tsv"))["detected"], 0);
            let rows = folder.read("faults.tsv");
            rows.lines().map(|row| row.rsplit_once('\t').unwrap().0.to_owned()).collect::<Vec<_>>()
        });
        assert_eq!(patterns, stil, "{design}");
    }
}

/// Random logic with chains of those lengths. Some links invert, and a shift needs `se` and `rst_n` at 1.
fn with_chains(lengths: &[usize], random: &mut SplitMix64) -> String {
    let mut text = "INPUT(a)\nINPUT(se)\nINPUT(rst_n)\nOUTPUT(y)\nrun = NOT(se)\ny = XOR(a, q0)\n".to_owned();
    let (count, mut cell) = (lengths.iter().sum(), 0);
    for (chain, &length) in lengths.iter().enumerate() {
        let mut source = format!("si{chain}");
        writeln!(text, "INPUT({source})\nOUTPUT(so{chain})").unwrap();
        for _ in 0..length {
            let (one, other, link) = (random.below(count), random.below(count), ["AND", "NOR"][random.below(2)]);
            let enable = if link == "AND" { "se" } else { "run" };
            writeln!(text, "x{cell} = XOR(a, q{one})\nf{cell} = AND(run, x{cell}, q{other})").unwrap();
            writeln!(text, "s{cell} = {link}({enable}, {source})\nm{cell} = OR(f{cell}, s{cell})").unwrap();
            writeln!(text, "d{cell} = AND(rst_n, m{cell})\nq{cell} = DFF(d{cell})").unwrap();
            (source, cell) = (format!("q{cell}"), cell + 1);
        }
        writeln!(text, "so{chain} = {}({source})", ["BUFF", "NOT"][random.below(2)]).unwrap();
    }
    text
}

#[test]
fn traced_chains_load_each_state_and_unload_its_response() {
    let folder = with_example();
    for (seed, lengths) in (0..).zip([&[5][..], &[3, 7], &[40, 1, 12]]) {
        folder.write("scan.bench", with_chains(lengths, &mut SplitMix64::new(seed)));
        let report = folder.json("atpg scan.bench --full-scan --out t.test --stil t.stil --status scan.tsv");
        let stil = folder.read("t.stil");
        assert!(lengths.iter().all(|length| stil.contains(&format!("ScanLength {length};"))), "{stil}");

        // It exits with 0 only if every expected value is right.
        let graded = folder.json("sim scan.bench --patterns t.stil --status shifted.tsv");
        let (vectors, longest) = (report["vectors"].as_u64().unwrap(), *lengths.iter().max().unwrap() as u64);
        assert_eq!(graded["vectors"], (vectors + 1) * longest + vectors);
        let (scanned, shifted) = (folder.read("scan.tsv"), folder.read("shifted.tsv"));
        for (scanned, shifted) in scanned.lines().zip(shifted.lines()).filter(|rows| rows.0.contains("\tdetected")) {
            // A fault that keeps a chain from shifting may leave it X.
            let stops_shift =
                ["se", "run"].iter().any(|net| scanned.starts_with(net)) && shifted.contains("\tpotential");
            assert!(shifted.contains("\tdetected") || stops_shift, "{scanned}, but {shifted}");
        }
    }
}

#[test]
fn what_a_tester_cannot_do_is_refused() {
    let folder = with_example();
    folder.write("odd.bench", ODD_PORTS);
    folder.write("restart.test", "00\nRESTART\n11\n");
    folder.expect(2, "atpg odd.bench --patterns restart.test --out t.test --stil t.stil");
    folder.write("quote.bench", "INPUT(a\"b)\nOUTPUT(y)\ny = NOT(a\"b)\n");
    folder.expect(0, "atpg quote.bench --out t.test");
    folder.expect(2, "atpg quote.bench --out t.test --stil t.stil");
}

#[test]
fn a_transition_test_has_a_launch_cycle_before_each_capture() {
    let (folder, model) = (with_example(), "--fault-model transition");
    folder.write("scan.bench", with_chains(&[3, 7], &mut SplitMix64::new(1)));
    let report = folder.json(&format!("atpg scan.bench --full-scan {model} --out t.test --stil t.stil"));
    let graded = folder.json(&format!("sim scan.bench {model} --patterns t.stil"));
    let vectors = report["vectors"].as_u64().unwrap();
    assert_eq!(graded["vectors"], (vectors + 1) * 7 + 2 * vectors);
    assert!(graded["detected"].as_u64() >= report["detected"].as_u64(), "{graded}");

    folder.write("odd.bench", ODD_PORTS);
    let report = folder.json(&format!("atpg odd.bench --full-scan {model} --out t.test --stil t.stil"));
    assert_eq!(
        folder.json(&format!("sim odd.bench --full-scan {model} --patterns t.stil"))["detected"],
        report["detected"]
    );
}
