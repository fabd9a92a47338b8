//! The source, held to what the manual says of it.

use std::fs;
use std::path::Path;

/// The text of the files at or under `path`, without those whose name `is_left_out`.
fn sources(path: &Path, is_left_out: fn(&str) -> bool) -> String {
    match fs::read_dir(path) {
        _ if path.file_stem().and_then(|stem| stem.to_str()).is_some_and(is_left_out) => "".into(),
        Ok(entries) => entries.map(|entry| sources(&entry.unwrap().path(), is_left_out)).collect(),
        Err(_) => fs::read_to_string(path).unwrap_or_default(),
    }
}

#[test]
fn each_folder_uses_just_those_that_the_manual_gives_it() {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| Folder")).skip(2);
    let rows: Vec<(&str, &str)> = rows
        .map_while(|row| Some((row.split('`').nth(1)?, row.split('|').nth(3)?.trim())))
        .take_while(|&(folder, _)| folder != "api")
        .collect();
    assert!(rows.len() > 10);
    for &(folder, given) in &rows {
        let code = sources(&Path::new("src").join(folder), |name| name == "tests");
        let folders = rows.iter().map(|&(other, _)| other).chain(["api"]);
        for other in folders.filter(|&other| other != folder) {
            let is_used = code.contains(&format!("crate::{other}"));
            assert_eq!(is_used, given.split(", ").any(|name| name == other), "{folder}: {other}");
        }
    }
}

#[test]
fn every_test_on_the_page_of_the_papers_exists() {
    let code = sources("src".as_ref(), |_| false) + &sources("tests".as_ref(), |_| false);
    let page = fs::read_to_string("docs/papers.md").unwrap();
    let cells = page.lines().filter_map(|row| row.split(" | ").nth(3));
    let names: Vec<&str> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    assert!(names.len() > 30);
    for name in names {
        assert!(code.contains(&format!("fn {name}()")), "{name}");
    }
}
