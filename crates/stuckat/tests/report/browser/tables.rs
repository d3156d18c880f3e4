//! Searching, sorting and scrolling the long tables.

use serde_json::json;

use super::visitor::Visitor;
use super::{flip_flops_page, names};
use crate::with_example;

#[test]
fn a_hundred_thousand_faults_can_be_searched_sorted_and_scrolled() {
    let folder = flip_flops_page(26_000, |number| format!("top/u{}/q{number}", number / 1000));
    let Some(mut user) = Visitor::new(&folder) else { return };
    let opened = user.look();
    assert_eq!(opened["#count"], "104,002 of 104,002 faults");
    assert!(opened["#last"].as_str().unwrap().contains("nothing new after vector 3"));
    let totals = ["collapsed", "104,002", "93,602", "0", "10,400", "10,400", "90.00%", "100.00%"];
    assert_eq!(opened["totals"][1], json!(totals));
    assert_eq!(names(&opened["modules"])[..5], ["(whole circuit)", "top", "top/u0", "top/u1", "top/u2"]);
    assert_eq!(opened["modules"][2], json!(["top/u0", "2,000", "1,800", "0", "200", "200", "90.00%", "100.00%"]));

    user.click("#faults th button");
    assert_eq!(names(&user.look()["faults"])[..4], ["a /0", "a /1", "a->top/u0/q0 /0", "a->top/u0/q0 /1"]);
    user.scroll("#faults", 1.0);
    let end = user.look();
    assert_eq!(names(&end["faults"])[19], "top/u25/q25999 /1");
    assert!(end["elements"].as_u64().unwrap() < 700, "{end}");
    user.click("#faults th button");
    assert_eq!(names(&user.look()["faults"])[0], "top/u25/q25999 /1");

    user.type_in("#search", "Q12345 /0");
    user.click("#faults th:nth-child(3) button");
    let found = user.look();
    assert_eq!(found["#count"], "2 of 104,002 faults");
    assert_eq!(found["faults"][0], json!(["top/u12/q12345 /0", "detected", "3", "", "top/u12"]));

    user.click("#modules tbody tr:nth-child(5) a");
    user.show("no_path");
    let in_module = user.look();
    assert_eq!(in_module["#count"], "200 of 104,002 faults, in top/u2");
    assert!(names(&in_module["faults"]).iter().all(|name| name.starts_with("top/u2/")));
    user.show("potential");
    assert_eq!(user.look()["faults"], json!([]));
}

#[test]
fn a_name_given_in_full_comes_first() {
    // Over a thousand names hold `g2`, and come before it in the file.
    let folder = flip_flops_page(3001, |number| match number {
        0 => "G2".to_owned(),
        _ => format!("g{}", 3001 - number),
    });
    let Some(mut user) = Visitor::new(&folder) else { return };
    for (search, first) in [
        ("g2 /1", &["g2 /1", "G2 /1"][..]),
        (" G2  /1 ", &["G2 /1", "g2 /1"]),
        ("g2/1", &["g2 /1", "G2 /1"]),
        ("g20", &["g20 /0", "g20 /1"]),
        ("a->g2 /0", &["a->g2 /0"]),
    ] {
        user.type_in("#search", search);
        assert_eq!(names(&user.look()["faults"])[..first.len()], *first, "{search}");
    }
    user.click("#faults th button");
    user.type_in("#search", "g2 /1");
    let sorted = user.look();
    assert_eq!(names(&sorted["faults"])[0], "g2 /1");
    assert_eq!(sorted["#count"], "2,224 of 12,006 faults");
}

#[test]
fn the_module_table_counts_potential_faults_and_gives_the_untestable_no_coverage() {
    let folder = with_example();
    // With `held/a` stuck at 0, the flip-flop never leaves X.
    let circuit = "INPUT(a)\nINPUT(b)\nOUTPUT(held/q)\nheld/a = BUFF(a)\nheld/d = OR(held/a, held/q)\n\
                   held/q = DFF(held/d)\ndead/y = NOT(b)\n";
    folder.write("c.bench", circuit);
    let totals = folder.json("sim c.bench --patterns t.test --html page.html");
    assert_eq!(totals["potential"], 1);
    let Some(mut user) = Visitor::new(&folder) else { return };
    let sight = user.look();
    let heads = ["Module", "Faults", "Detected", "Potential", "Undetected", "Untestable", "Coverage", "Test cov."];
    assert_eq!(sight["moduleHeads"], json!(heads));
    assert_eq!(sight["modules"][1], json!(["dead", "2", "0", "0", "2", "2", "n/a", "n/a"]));
    assert_eq!(sight["modules"][2].as_array().unwrap()[..5], ["held", "8", "3", "1", "4"]);
    assert_eq!(sight["modules"][2][6], "37.50%");
    for _either_way in 0..2 {
        user.click("#modules th:last-child button");
        assert_eq!(names(&user.look()["modules"])[2], "dead");
    }

    folder.write("dead.faults", "dead/y /0\n");
    folder.expect(0, "sim c.bench --patterns t.test --faults dead.faults --html dead.html");
    user.open("dead.html");
    let sight = user.look();
    assert_eq!(sight["totals"][1][7], "n/a");
    assert!(sight[".figures"].as_str().unwrap().contains("Test coveragen/a"));
}

#[test]
fn a_users_names_stay_text() {
    let awkward = [
        "</script><img/src=x/onerror=document.title=1>",
        "<!--<script>",
        "\"'&amp;]]>",
        "=1+1",
        "@SUM(A1),\"b\"",
        "+x\u{2028}y\\u003c",
        "-é{style}",
    ];
    let title = "</title><img/src=x>&lt;";
    let latches: String = awkward.iter().map(|name| format!(".latch {name} {name} 3\n")).collect();
    let folder = with_example();
    folder.write("c.blif", format!(".model {title}\n.inputs a\n.outputs a\n{latches}.end\n"));
    let (file, _) = folder.expect(0, "sim c.blif --random 9 --html page.html --status -");
    let Some(mut user) = Visitor::new(&folder) else { return };
    let opened = user.look();
    let csv = user.save_csv();
    user.type_in("#search", "<!--");
    let found = user.look();
    assert_eq!(opened["h1"], format!("Fault coverage of {title}"));
    assert_eq!(opened["title"], format!("{title}: fault coverage"));
    assert_eq!(names(&opened["unknown"]), awkward);
    assert_eq!(opened["reasons"][1][1], "14");
    let faults: Vec<_> = file.lines().skip(1).map(|row| row.split('\t').next().unwrap()).collect();
    assert_eq!(names(&opened["faults"]), faults);
    assert_eq!(names(&found["faults"]), ["<!--<script> /0", "<!--<script> /1"]);
    assert!(
        csv.starts_with("\u{feff}fault,status,vector,reason,module\r\n") && csv.matches("\r\n").count() == 17,
        "{csv}"
    );
    for field in [r#""'=1+1 /0","undetected",,"no_path""#, r#""'@SUM(A1),""b"" /1""#, "\"'+x", "\"'-é"] {
        assert!(csv.contains(&format!("\r\n{field}")), "{field}: {csv}");
    }

    // A module's name passes through the address and comes back.
    user.click("#modules tbody tr:nth-child(3) a");
    user.reload();
    let in_module = user.look();
    assert_eq!(in_module["#count"], "2 of 16 faults, in </script><img");
    assert_eq!(names(&in_module["faults"]), faults[2..4]);
}
