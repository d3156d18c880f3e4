//! Only rank 0 knows of cells, LUTs and names. The others get plain gates, and the controls of their storage.

use std::fs;

use crate::launch::Cluster;

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../stuckat/tests/cluster/samples");

#[test]
fn verilog_and_blif_give_the_files_of_one_process() {
    let Some(cluster) = Cluster::new("the test of Verilog and BLIF") else { return };
    for name in ["cells.lib", "cells.v", "luts.blif"] {
        fs::copy(format!("{SAMPLES}/{name}"), cluster.path(name)).unwrap();
    }
    for (line, files) in [
        ("sim cells.v --liberty cells.lib --random 40 --no-collapse --status s --responses r", &["s", "r"][..]),
        ("sim cells.v --liberty cells.lib --random 40 --full-scan --status s", &["s"]),
        ("sim luts.blif --random 40 --status s --responses r", &["s", "r"]),
        ("atpg cells.v --liberty cells.lib --generations 4 --hold a[1]=0 --out t", &["t"]),
        ("atpg luts.blif --generations 4 --out t", &["t"]),
    ] {
        // Static shares make sure that the other rank has work.
        let shares = if line.starts_with("sim") { "--shares static" } else { "" };
        cluster.run(2, 0, &format!("{line} {shares} --threads 1"));
        cluster.assert_same_alone(0, line, files);
    }
}

#[test]
fn clock_faults_latches_and_waveforms_give_the_files_of_one_process() {
    let Some(cluster) = Cluster::new("the test of clocks") else { return };
    let crates = format!("{}/..", env!("CARGO_MANIFEST_DIR"));
    fs::copy(format!("{crates}/../docs/example/gated.v"), cluster.path("gated.v")).unwrap();
    for name in ["cells.lib", "cells.v"] {
        fs::copy(format!("{SAMPLES}/{name}"), cluster.path(name)).unwrap();
    }
    // `run` rises while the clock is high, which only a latch that never closes lets through.
    let changes = "#0 0! 0r #1 1! #2 1r #3 0r #4 0! #5 1! #6 0! 1r #7 1! #8 0! #9 1!";
    let header =
        "$scope module tb $end $var wire 1 ! clk $end $var wire 1 r run $end $upscope $end $enddefinitions $end";
    fs::write(cluster.path("run.vcd"), format!("{header}\n{}\n", changes.replace(' ', "\n"))).unwrap();
    for job in ["cells.v --liberty cells.lib --random 600", "gated.v --random 600", "gated.v --patterns run.vcd"] {
        let line = format!("sim {job} --init 0 --no-collapse --clock-faults --status s");
        cluster.run(2, 0, &format!("{line} --shares static --threads 1"));
        cluster.assert_same_alone(0, &line, &["s"]);
    }
    cluster.run(2, 0, "sim gated.v --patterns run.vcd --init 0 --no-collapse --clock-faults --status s --threads 1");
    assert!(cluster.read("s").contains("hold/E /0\tdetected\t2"));
}

#[test]
fn a_design_with_a_memory_gives_the_files_of_one_process() {
    let Some(cluster) = Cluster::new("the test of memories") else { return };
    let folder = format!("{}/../stuckat/tests/netlists/systems/summer", env!("CARGO_MANIFEST_DIR"));
    for name in ["system.v", "summer.v", "long.hex", "short.hex"] {
        fs::copy(format!("{folder}/{name}"), cluster.path(name)).unwrap();
    }
    let design = "system.v --verilog summer.v --synthesise --load memory=long.hex";
    let line = format!("sim {design} --cycles 100 --reset rst_n=0:1 --init 0 --status s");
    cluster.run(2, 0, &format!("{line} --shares static --threads 1"));
    assert!(cluster.read("s").matches("\tdetected").count() > 100);
    cluster.assert_same_alone(0, &line, &["s"]);
}
