//! `stuckat init-sequence`.

use serde_json::json;

use crate::common::Folder;
use crate::last_response;

#[test]
fn the_sequence_is_the_shortest_that_clears_all_that_can_be_cleared() {
    // `r` is cleared by `a` once `q` is 1, `q` follows `p`, and `t` only ever toggles.
    let circuit = "INPUT(a)\nINPUT(b)\nOUTPUT(r)\np = DFF(b)\nq = DFF(p)\nkeep = NAND(q, a)\nd = AND(r, keep)\n\
                   r = DFF(d)\nu = NOT(t)\nt = DFF(u)\n";
    let folder = Folder::with(&[("a.bench", circuit)]);
    let (status, report) = folder.status_and_json("init-sequence a.bench --chains 2 --out reset.test");
    let figures = ["flip_flops", "known", "vectors", "unknown"].map(|key| report[key].clone());
    assert_eq!((status, figures), (0, [json!(4), json!(3), json!(3), json!(["t"])]));
    folder.write("longer.test", folder.read("reset.test") + "00\n");
    assert_eq!(
        ["reset.test", "longer.test"].map(|test| last_response(&folder, &format!("a.bench --patterns {test}"))),
        ["x", "0"]
    );
    assert_eq!(folder.status_and_json("init-sequence a.bench --init 0").1["vectors"], 0);
    assert!(folder.run("init-sequence a.bench --init 0 --out none.test").err.contains("the file holds none"));
}
