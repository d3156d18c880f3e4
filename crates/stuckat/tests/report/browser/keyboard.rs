//! The module table, without a mouse.

use super::forty_modules;
use super::visitor::Visitor;

#[track_caller]
fn assert_focus(user: &mut Visitor<'_>, place: &str) {
    let sight = user.look();
    assert!(sight["focus"] == place && sight["isFocusOnScreen"] == true, "{place}: {sight}");
}

#[test]
fn the_keyboard_keeps_its_place() {
    let folder = forty_modules();
    let Some(mut user) = Visitor::new(&folder) else { return };
    for (width, height) in [(1200, 900), (375, 667)] {
        user.resize(width, height);
        user.reload();
        // The four reasons, the table itself, and its eight headings come first.
        user.click("#last");
        user.press(&["Tab"; 14].join(" "));
        assert_focus(&mut user, "(whole circuit)");
        user.press(&["ArrowDown"; 20].join(" "));
        assert_focus(&mut user, "top/u18");

        // The row leaves the view and comes back.
        user.scroll("#modules", 1.0);
        assert_focus(&mut user, "#modules");
        user.press("ArrowUp");
        assert_focus(&mut user, "top/u17");
        user.press("Tab Shift+Tab");
        assert_focus(&mut user, "top/u17");

        user.press("Enter");
        assert_focus(&mut user, "#list");
        assert_eq!(user.look()["#count"], "20 of 1,602 faults, in top/u17");
        user.go(-1);
        assert_focus(&mut user, "top/u17");

        user.press("End");
        assert_focus(&mut user, "top/u39");
        user.press("Home");
        let rows_in_view = user.look()["modules"].as_array().unwrap().len();
        user.press("PageDown");
        assert_focus(&mut user, &format!("top/u{}", rows_in_view - 2));
    }
}
