//! The README's first example, and the links of every page.

use std::fs;

use crate::command_line::{stuckat, text};
use crate::common::project_file;

#[test]
fn the_first_example_prints_what_the_readme_shows() {
    let readme = fs::read_to_string(project_file("README.md")).unwrap();
    let command = readme.lines().find_map(|line| line.strip_prefix("stuckat ")).unwrap();
    let shown = readme.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let command = command.split('#').next().unwrap().split_whitespace();
    let in_tree = |word: &str| project_file(word).to_str().unwrap().to_owned();
    let words: Vec<_> =
        command.map(|word| if word.starts_with("data/") { in_tree(word) } else { word.into() }).collect();
    let output = stuckat(folder.path(), &words.iter().map(String::as_str).collect::<Vec<_>>());
    assert!(output.status.success() && text(&output.stdout).starts_with(shown), "{}", text(&output.stdout));
}

#[test]
fn every_link_in_the_manual_leads_to_a_file() {
    let docs = fs::read_dir(project_file("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut links = 0;
    for page in docs.filter(|path| path.is_file()).chain([project_file("README.md")]) {
        for link in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(target.contains("://") || page.with_file_name(target).exists(), "{}: {target}", page.display());
            links += 1;
        }
    }
    assert!(links > 20);
}

#[test]
fn the_example_about_clocks_gives_the_rows_that_its_page_shows() {
    let page = fs::read_to_string(project_file("docs/clocks.md")).unwrap();
    let command: Vec<&str> =
        page.lines().find(|line| line.starts_with("stuckat sim")).unwrap().split(' ').skip(1).collect();
    let shown = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    let output = stuckat(&project_file(""), &command);
    let rows: Vec<&str> = text(&output.stdout).lines().map(str::trim_end).collect();
    assert_eq!(shown.lines().filter(|row| rows.contains(row)).count(), 3, "{rows:?}");
}
