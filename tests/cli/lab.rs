//! `treeski lab` on large inputs, and the page on the papers.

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
