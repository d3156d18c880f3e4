//! Only rank 0 knows of cells, LUTs, clocks and names. The others get plain gates.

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
