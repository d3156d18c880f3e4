//! The page, in headless Chromium.

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::Command;

use serde_json::{Value, json};

use crate::folder::Folder;

/// The browser's command, or `None` after saying that the test is skipped.
fn chromium() -> Option<&'static str> {
    let runs = |name: &&str| Command::new(name).arg("--version").output().is_ok_and(|output| output.status.success());
    let found = ["chromium", "chromium-browser", "google-chrome"].into_iter().find(runs);
    if found.is_none() {
        assert!(
            std::env::var_os("STUCKAT_NO_SKIP").is_none(),
            "the page's tests need Chromium, and may not be skipped"
        );
        _ = writeln!(std::io::stderr(), "skipped: the page's tests need Chromium");
    }
    found
}

/// Opens `page.html` and takes the steps, each an event, a selector and a value. Gives what was shown after each.
fn visit<const N: usize>(browser: &str, folder: &Folder, steps: [[&str; 3]; N]) -> [Value; N] {
    let (page, visitor) = (folder.read("page.html"), include_str!("visitor.js"));
    let steps = json!(steps[..]).to_string().replace('<', "\\u003c");
    folder.write(
        "visited.html",
        &format!(r#"{page}<script type="application/json" id="steps">{steps}</script><script>{visitor}</script>"#),
    );
    let output = Command::new(browser)
        .args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-first-run"])
        // The browser's own services stay off the network too.
        .args(["--disable-background-networking", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"])
        .args(["--window-size=1200,900", "--virtual-time-budget=30000", "--dump-dom"])
        .arg(format!("--user-data-dir={}", folder.path("profile").display()))
        .arg(format!("file://{}", folder.path("visited.html").display()))
        .output()
        .unwrap();
    let document = String::from_utf8_lossy(&output.stdout);
    let answer = document.split_once("<output>").and_then(|(_, rest)| rest.split_once("</output>"));
    let answer =
        answer.unwrap_or_else(|| panic!("the script did not finish: {}", String::from_utf8_lossy(&output.stderr)));
    let answer: Value = serde_json::from_str(answer.0).unwrap();
    assert_eq!([&answer["troubles"], &answer["requests"]], [&json!([]); 2]);
    std::array::from_fn(|step| {
        let sight = answer["sights"][step].clone();
        assert!(
            sight["elements"].as_u64().unwrap() < 600 && sight["foreign"] == 0 && sight["inView"] == true,
            "{sight}"
        );
        sight
    })
}

fn names(table: &Value) -> Vec<&str> {
    table.as_array().unwrap().iter().map(|row| row[0].as_str().unwrap()).collect()
}

#[test]
fn a_hundred_thousand_faults_can_be_searched_sorted_and_scrolled() {
    let Some(browser) = chromium() else { return };
    // Flip-flops side by side, of which every tenth goes nowhere.
    let (folder, mut circuit) = (Folder::new(), "INPUT(a)\n".to_owned());
    for number in 0..26_000 {
        let name = format!("top/u{}/q{number}", number / 1000);
        writeln!(circuit, "{name} = DFF(a)").unwrap();
        circuit.extend((number % 10 != 0).then(|| format!("OUTPUT({name})\n")));
    }
    folder.write("big.bench", &circuit);
    folder.write("big.test", "0\n1\n0\n0\n0\n");
    assert_eq!(folder.json("sim big.bench --patterns big.test --html page.html")["faults"], 104_002);
    let [opened, sorted, end, reversed, found, by_vector, _, by_reason, in_module, nothing] = visit(
        browser,
        &folder,
        [
            ["click", "h1", ""],
            ["click", "#faults th button", ""],
            ["scroll", "#faults", "1"],
            ["click", "#faults th button", ""],
            ["input", "#search", "Q12345 /0"],
            ["click", "#faults th:nth-child(3) button", ""],
            ["input", "#search", ""],
            ["click", "[data-show=no_path]", ""],
            ["click", "#modules tbody tr:nth-child(5) button", ""],
            ["change", "#show", "potential"],
        ],
    );
    assert_eq!(opened["#count"], "104,002 of 104,002 faults");
    assert!(opened["#last"].as_str().unwrap().contains("nothing new after vector 3"));
    let totals = ["collapsed", "104,002", "93,602", "0", "10,400", "10,400", "90.00%", "100.00%"];
    assert_eq!(opened["totals"][1], json!(totals));
    assert_eq!(names(&opened["modules"])[..5], ["(whole circuit)", "top", "top/u0", "top/u1", "top/u2"]);
    assert_eq!(opened["modules"][2], json!(["top/u0", "2,000", "1,800", "200", "200", "90.00%", "100.00%"]));
    assert_eq!(names(&sorted["faults"])[..4], ["a /0", "a /1", "a->top/u0/q0 /0", "a->top/u0/q0 /1"]);
    assert_eq!([names(&end["faults"])[19], names(&reversed["faults"])[0]], ["top/u25/q25999 /1"; 2]);
    assert_eq!(found["#count"], "2 of 104,002 faults");
    assert_eq!(by_vector["faults"][0], json!(["top/u12/q12345 /0", "detected", "3", "", "top/u12"]));
    assert_eq!(by_reason["#count"], "10,400 of 104,002 faults");
    assert_eq!(in_module["#count"], "200 of 104,002 faults");
    assert!(names(&in_module["faults"]).iter().all(|name| name.starts_with("top/u2/")));
    assert_eq!(nothing["faults"], json!([]));
}

#[test]
fn a_users_names_stay_text() {
    let Some(browser) = chromium() else { return };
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
    let folder = Folder::new();
    folder.write("c.blif", &format!(".model {title}\n.inputs a\n.outputs a\n{latches}.end\n"));
    let [file, _] = folder.run("sim c.blif --random 9 --html page.html --status -", 0);
    let steps = [["click", "#export", ""], ["input", "#search", "<!--"]];
    let [opened, found] = visit(browser, &folder, steps);
    assert_eq!(opened["h1"], format!("Fault coverage of {title}"));
    assert_eq!(opened["title"], format!("{title}: fault coverage"));
    assert_eq!(names(&opened["unknown"]), awkward);
    assert_eq!(opened["reasons"][1][1], "14");
    let faults: Vec<_> = file.lines().skip(1).map(|row| row.split('\t').next().unwrap()).collect();
    assert_eq!(names(&opened["faults"]), faults);
    assert_eq!(names(&found["faults"]), ["<!--<script> /0", "<!--<script> /1"]);
    let csv = opened["csv"].as_str().unwrap();
    assert!(csv.starts_with("fault,status,vector,reason,module\r\n") && csv.matches("\r\n").count() == 17, "{csv}");
    for field in [r#""'=1+1 /0","undetected",,"no_path""#, r#""'@SUM(A1),""b"" /1""#, "\"'+x", "\"'-é"] {
        assert!(csv.contains(&format!("\r\n{field}")), "{field}: {csv}");
    }
}
