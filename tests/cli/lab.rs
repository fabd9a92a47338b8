//! `treeski lab` on large inputs, and the page on the papers.

use std::fs;
use std::path::Path;

use crate::{file, printed, treeski};

#[test]
fn a_deep_or_wide_document_is_reduced() {
    let deep = format!("{}<a/>{}\n", "<a>".repeat(100_000), "</a>".repeat(100_000));
    assert_eq!(printed(&["lab", "reduce", "-k", "1"], &deep), deep);
    let wide = format!("<r>{}</r>", "<a><b/><c/></a><a><c/><b/></a>".repeat(30_000));
    assert_eq!(printed(&["lab", "reduce", "-k", "1"], &wide), "<r><a><b/><c/></a></r>\n");

    let small = file("<r><a><b/></a></r>");
    let arguments = ["lab", "distinguish", "--using", "", small.to_str().unwrap(), "-"];
    assert_eq!(printed(&arguments, &wide), "c\n");
    assert_eq!(printed(&arguments, &deep), "b\n");
    let run = treeski(&[&arguments[..], &["--unlabelled"]].concat(), &deep);
    assert!(run.status == 3 && run.stderr.contains("budget of 4096 elements"), "{run:?}");
}

#[test]
fn a_query_that_may_not_be_smallest_ends_with_status_3() {
    let xml = "<r><a><b/><c><d/></c></a><e><f/><g><h/></g></e><i><j/></i></r>";
    let query = ["-L", "algebra", "next / edge* | (edge^-1)+"];
    let run = treeski(
        &[&["lab", "express", "--using", "converse,closure", "--memory", "1"], &query[..]].concat(),
        xml,
    );
    assert!(run.status == 3 && run.stderr.contains("memory budget of 1 MiB"), "{run:?}");
    assert_eq!(
        printed(&["-L", "algebra", "-o", "path", &run.stdout], xml),
        printed(&[&["-o", "path"], &query[..]].concat(), xml)
    );
}

fn sources(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap_or_default(),
    }
}

#[test]
fn every_test_on_the_page_of_the_papers_exists() {
    let code = sources("src".as_ref()) + &sources("tests".as_ref());
    let page = fs::read_to_string("docs/papers.md").unwrap();
    let cells = page.lines().filter_map(|row| row.split(" | ").nth(3));
    let names: Vec<&str> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    assert!(names.len() > 30);
    for name in names {
        assert!(code.contains(&format!("fn {name}()")), "{name}");
    }
}
