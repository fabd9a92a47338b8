//! The forms of output.

use crate::printed;

const MIXED: &str = "<!DOCTYPE r [<!ENTITY e '<i>&#38;lt;</i>'><!ATTLIST b d CDATA 'x&#9;\"'>]>\n\
    <?top?><r xmlns:p='urn:p'>one<!--c--><p:a k='1&amp;2'>\n<b  >&e;<![CDATA[]]]]>&gt;</b></p:a>two<?pi data?><p:a/></r>";

#[test]
fn auto_prints_elements_as_they_stand_and_leaves_as_values() {
    assert_eq!(printed(&["//b"], MIXED), "<b  >&e;<![CDATA[]]]]>&gt;</b>\n");
    assert_eq!(printed(&["//i"], MIXED), "<i>&lt;</i>\n");
    assert_eq!(printed(&["//@k | /r/text() | //comment()"], MIXED), "one\n<!--c-->\n1&2\ntwo\n");
    assert_eq!(printed(&["/r"], "<r>\r\n<a/>\r</r>"), "<r>\n<a/>\n</r>\n");
}

#[test]
fn markup_stands_on_its_own() {
    let markup = printed(&["-o", "markup", "//b"], MIXED);
    assert_eq!(markup, "<b xmlns:p=\"urn:p\" d=\"x&#9;&quot;\"><i>&lt;</i>]]&gt;</b>\n");
    assert_eq!(printed(&["-o", "text", "/b | /b/@d"], markup), "<]]>\nx\t\"\n");
    assert_eq!(
        printed(&["-o", "markup", "//c"], "<a xmlns='urn:a'><b xmlns=''><c/></b></a>"),
        "<c/>\n"
    );
}

#[test]
fn markup_declares_just_what_is_in_scope() {
    let xml = "<r xmlns:q='1'><a xmlns:q='2' xmlns:p='3'><b/><b xmlns:p='4'/></a><b/>\
        <a xmlns='5'><a xmlns=''><b/></a><b/></a><b/></r>";
    let declared = [
        ":p='3' xmlns:q='2'",
        ":q='2' xmlns:p='4'",
        ":q='1'",
        ":q='1'",
        "='5' xmlns:q='1'",
        ":q='1'",
    ];
    let expected = declared.map(|it| format!("<b xmlns{it}/>\n")).concat().replace('\'', "\"");
    assert_eq!(printed(&["-o", "markup", "//b"], xml), expected);
    assert_eq!(printed(&["-o", "markup", "--record", "b", "/b"], xml), expected);
}

#[test]
fn every_path_selects_its_own_node() {
    let paths = printed(&["-o", "path", "/ | //node() | //@* | /r/namespace::*"], MIXED);
    assert!(
        paths.starts_with("/\n/processing-instruction()[1]\n/r[1]\n/r[1]/namespace::p\n"),
        "{paths}"
    );
    assert!(paths.contains("/r[1]/p:a[1]/@k\n") && paths.contains("/r[1]/text()[2]\n"), "{paths}");
    for path in paths.lines() {
        assert_eq!(printed(&["-o", "path", path], MIXED).trim_end(), path);
    }
}

#[test]
fn line_numbers_are_those_of_the_source() {
    for ending in ["\n", "\r\n", "\r"] {
        let xml = ["<r>", "<a", " k='1'/>", "", "<a/></r>"].join(ending);
        assert_eq!(
            printed(&["-n", "-o", "path", "//a | //@k"], xml),
            "2:/r[1]/a[1]\n3:/r[1]/a[1]/@k\n5:/r[1]/a[2]\n"
        );
    }
}

#[test]
fn cells_keep_their_columns() {
    let xml = "<r><a>x&#9;y\\</a><b>1\n2</b></r>";
    assert_eq!(printed(&["-L", "algebra", "next"], xml), "x\\ty\\\\\t1\\n2\n");
}

#[test]
fn colour_adds_nothing_but_colour() {
    let plain = printed(&["-n", "/r/*"], MIXED);
    let coloured = printed(&["--color", "always", "-n", "/r/*"], MIXED);
    assert_ne!(coloured, plain);
    assert_eq!(anstream::adapter::strip_str(&coloured).to_string(), plain);
}
