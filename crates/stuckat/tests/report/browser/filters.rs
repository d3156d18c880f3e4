//! The filters, the address and the history agree.

use serde_json::json;

use super::forty_modules;
use super::visitor::Visitor;

/// The controls, the count, the table and the saved file must all show this filter.
#[track_caller]
fn assert_shows(user: &mut Visitor<'_>, controls: [&str; 2], count: usize) {
    let sight = user.look();
    assert_eq!(sight["controls"], json!(controls));
    assert!(sight["#count"].as_str().unwrap().replace(',', "").starts_with(&format!("{count} of")), "{sight}");
    assert_eq!(sight["faults"].as_array().unwrap().len(), count.min(20));
    assert_eq!(user.save_csv().lines().count(), count + 1);
}

#[test]
fn a_filter_outlasts_back_forward_and_a_reload() {
    let folder = forty_modules();
    folder.write("elsewhere.html", r#"<link rel="icon" href="data:,">"#);
    let Some(mut user) = Visitor::new(&folder) else { return };
    user.type_in("#search", "u7/ /1");
    user.show("detected");
    assert_shows(&mut user, ["u7/ /1", "detected"], 18);
    assert_eq!(user.look()["address"], "#search=u7%2F+%2F1&show=detected");

    user.open("elsewhere.html");
    user.go(-1);
    assert_shows(&mut user, ["u7/ /1", "detected"], 18);
    user.go(-1);
    assert_shows(&mut user, ["u7/ /1", ""], 20);
    // All the typing is one step.
    user.go(-1);
    assert_shows(&mut user, ["", ""], 1602);
    user.go(1);
    user.reload();
    assert_shows(&mut user, ["u7/ /1", ""], 20);
    user.go(1);
    assert_shows(&mut user, ["u7/ /1", "detected"], 18);
}

#[test]
fn an_address_sets_the_filters_and_one_button_clears_them() {
    let folder = forty_modules();
    folder.write("elsewhere.html", r#"<link rel="icon" href="data:,">"#);
    let Some(mut user) = Visitor::new(&folder) else { return };
    user.open("elsewhere.html");
    user.open("page.html#module=top/u3&show=no_path&search=/0");
    assert!(user.look()["onScreen"].as_array().unwrap().contains(&json!("#count")));
    assert_shows(&mut user, ["/0", "no_path"], 1);
    user.click("#all-modules");
    assert_shows(&mut user, ["/0", "no_path"], 80);
    user.go(-1);
    user.click("#clear");
    assert_shows(&mut user, ["", ""], 1602);
    assert_eq!(user.look()["address"], "");

    // As from the page of another circuit.
    user.open("page.html#show=%zz&module=gone");
    assert_shows(&mut user, ["", ""], 0);
    assert_eq!(user.look()["#count"], "0 of 1,602 faults, in gone");
}

#[test]
fn a_link_lists_as_many_faults_as_stand_beside_it() {
    let folder = forty_modules();
    let Some(mut user) = Visitor::new(&folder) else { return };
    let opened = user.look();
    assert_eq!([&opened["reasons"][1][1], &opened["modules"][3][1]], ["160", "20"]);
    user.click("#modules tbody tr:nth-child(3) a");
    user.type_in("#search", "/1");
    user.click("#reasons a");
    assert_shows(&mut user, ["", "no_path"], 160);

    user.type_in("#search", "/1");
    user.click("#modules tbody tr:nth-child(4) a");
    assert_shows(&mut user, ["", ""], 20);
    user.go(-1);
    assert_shows(&mut user, ["/1", "no_path"], 80);
}
