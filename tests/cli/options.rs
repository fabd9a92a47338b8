//! Options, inputs and exit statuses.

use std::io::{Read, Write};

use crate::{command, file, printed, refusal, treeski};

const LIBRARY: &str = "samples/library.xml";

#[test]
fn the_status_tells_results_from_none() {
    let cases = [
        ("//book", 0),
        ("//none", 1),
        ("1 = 1", 0),
        ("1 = 2", 1),
        ("count(//none)", 0),
        ("''", 0),
        ("//none/name()", 1),
    ];
    for (query, status) in cases {
        for option in ["-n", "-c", "-q"] {
            assert_eq!(treeski(&[option, query, LIBRARY], "").status, status, "{option} {query}");
        }
    }
    assert_eq!(treeski(&["-c", "//none", LIBRARY], "").stdout, "0\n");
    assert_eq!(printed(&["-q", "//book", LIBRARY], ""), "");
}

#[test]
fn a_bad_file_leaves_the_others_searched() {
    let run = treeski(&["-c", "//book", "no-such.xml", "-", LIBRARY], "<a><book></a>");
    assert_eq!((run.status, &*run.stdout), (2, "samples/library.xml:4\n"));
    assert!(
        run.stderr.contains("no-such.xml: ") && run.stderr.contains("<stdin>:1:"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_document_is_checked_whole_whatever_is_asked() {
    for options in [&["-q", "/a"][..], &["-m", "1", "//b"], &["1"]] {
        assert!(refusal(options, "<a><b/><c x='1' x='2'/></a>").contains(":1:"));
    }
}

#[test]
fn max_count_limits_each_kind_of_result() {
    assert_eq!(printed(&["-m", "2", "//@id", LIBRARY], ""), "b1\nb2\n");
    assert_eq!(printed(&["-m", "3", "-c", "//@id", LIBRARY], ""), "3\n");
    assert_eq!(printed(&["-m", "1", "//book/string(@id)", LIBRARY], ""), "b1\n");
    assert_eq!(printed(&["-m", "5", "-c", "-L", "algebra", "all", LIBRARY], ""), "5\n");
}

#[test]
fn a_query_file_can_be_saved_in_any_usual_way() {
    let query = "count(\r\n  //book[author != 'é']\r\n)\r\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{query}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [query.into(), format!("\u{feff}{query}").into_bytes(), utf16] {
        assert_eq!(printed(&["-f", file(saved).to_str().unwrap(), LIBRARY], ""), "4\n");
    }
    assert_eq!(printed(&["-f", "-", LIBRARY], "count(//book)"), "4\n");
    assert!(refusal(&["-f", "-", LIBRARY], b"'\xe9'").contains("not in UTF-8"));
}

#[test]
fn a_query_can_look_like_an_option_or_a_command() {
    assert_eq!(printed(&["--", "-1"], "<a/>"), "-1\n");
    assert_eq!(printed(&["search", "explain"], "<explain/>"), "<explain/>\n");
}

#[test]
fn a_variable_is_never_part_of_the_query() {
    assert_eq!(printed(&["--var", "v=' or '1'='1", "count(//a[@k = $v])"], "<a k='x'/>"), "0\n");
}

#[test]
fn names_match_as_written_unless_they_are_bound() {
    let xml = "<r xmlns='urn:d' xmlns:p='urn:p' xmlns:q='urn:p'><t k='1' p:k='2'/><p:t/><q:t/><t xmlns=''/></r>";
    let cases: [(&[&str], &str, &str); 9] = [
        (&[], "//t", "2"),
        (&[], "//p:t", "1"),
        (&[], "//p:*", "1"),
        (&[], "//*:t", "4"),
        (&["--ns", "p=urn:p"], "//p:t", "2"),
        (&["--ns", "=urn:p"], "//t", "2"),
        (&["--ns", "=urn:d"], "//t/@k", "1"),
        (&["--ns", "="], "//t", "1"),
        (&["-L", "xpath1"], "//t", "1"),
    ];
    for (options, query, count) in cases {
        assert_eq!(
            printed(&[options, &["-c", query]].concat(), xml).trim(),
            count,
            "{options:?} {query}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = command(&["-L", "algebra", "-o", "path", "all"]).spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(format!("<r>{}</r>", "<a/>".repeat(100_000)).as_bytes())
        .unwrap();
    // Ten billion pairs can only begin to arrive if they are streamed.
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn a_timeout_stops_any_evaluation() {
    let endless =
        "count(for $a in //*, $b in //*, $c in //* return //*[. is $a or . is $b or . is $c])";
    let run = treeski(&["--timeout", "0.2", endless], format!("<r>{}</r>", "<a/>".repeat(5000)));
    assert_eq!(run.status, 3);
    assert!(run.stderr.contains("--timeout"));
}

#[test]
fn explain_gives_json_and_a_graph_in_which_text_stays_text() {
    let json = printed(
        &["explain", "-o", "json", "-L", "algebra", "--targets", "(a^-1 / a) & di", LIBRARY],
        "",
    );
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["fragment"], "N(di, converse, intersection)");
    assert_eq!((&json["bound"], &json["algebra"]), (&"linear, O(n)".into(), &"TRA".into()));
    assert_eq!(json["automata"].as_array().unwrap().len(), 2);

    assert!(
        printed(&["explain", "-L", "algebra", r"a \ a / test{b}"], "").contains("monotone:  no")
    );

    let dot = printed(&["explain", "-o", "dot", r#"(a[@k = '"]; x [\N &lt;'])+"#], "");
    assert!(dot.contains(r#"'\"]; x [\\N &amp;lt;'"#) && dot.contains("doublecircle"), "{dot}");
}
