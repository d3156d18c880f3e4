//! The page on narrow screens and on paper.

use serde_json::{Value, json};

use super::visitor::Visitor;
use super::{flip_flops_page, names};
use crate::common::Folder;

const PATH: &str = "soc/cluster_0/core/execute_stage/multiplier";

/// 802 faults, with names too long for a phone's line.
fn long_names() -> Folder {
    flip_flops_page(200, |number| format!("{PATH}/u{}/partial_product_reg{number}", number / 10))
}

/// Every row in view can be read in full, but for a fault's module, which its name holds too.
#[track_caller]
fn assert_readable(sight: &Value) {
    assert_eq!(sight["scrollsSideways"], false);
    for (table, columns) in [("faults", 4), ("modules", 8), ("totals", 8), ("reasons", 3)] {
        let rows = sight[table].as_array().unwrap();
        assert!(rows.len() >= 3, "{table}: {rows:?}");
        for row in rows {
            assert!(row.as_array().unwrap()[..columns].iter().all(Value::is_string), "{table}: {row}");
        }
    }
    assert!(sight["moduleHeads"].as_array().unwrap().iter().all(Value::is_string), "{}", sight["moduleHeads"]);
    assert!(sight["smallestLabel"].as_f64().unwrap() >= 12.0);
}

#[test]
fn a_name_and_its_status_are_seen_together_at_every_width() {
    let folder = long_names();
    let Some(mut user) = Visitor::new(&folder) else { return };
    let last = format!("{PATH}/u19/partial_product_reg199 /1");
    for width in [375, 414, 621, 640, 721, 961, 1200] {
        user.resize(width, 700);
        user.look();
        user.scroll("#faults", 1.0);
        let sight = user.look();
        assert_readable(&sight);
        let row = sight["faults"].as_array().unwrap().last().unwrap();
        assert_eq!([&row[0], &row[1]], [&last, "detected"], "at {width}");
    }
}

#[test]
fn paper_gets_more_rows_than_the_screen_and_says_what_is_left_out() {
    let folder = long_names();
    let Some(mut user) = Visitor::new(&folder) else { return };
    user.scroll("#faults", 0.5);
    let on_screen = user.look();
    user.evaluate("onbeforeprint = () => (window.printed = document.querySelectorAll('#faults tbody tr').length)");
    user.print();
    assert_eq!(user.evaluate("printed"), 500);
    assert_eq!(user.look()["faults"], on_screen["faults"]);

    // A4 between its margins.
    user.resize(718, 1040);
    user.set_media("print");
    let on_paper = user.look();
    assert_readable(&on_paper);
    assert_eq!([names(&on_paper["faults"]).len(), names(&on_paper["modules"]).len()], [500, 26]);
    assert_eq!(on_paper["caption"], "The first 500 of 802 rows.");
    user.show("no_path");
    let filtered = user.look();
    assert_eq!((names(&filtered["faults"]).len(), &filtered["caption"]), (80, &json!("")));
}
