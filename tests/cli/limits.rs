//! Input that is extreme but ordinary, and input past a limit.

use crate::{file, printed, refusal};

#[test]
fn depth_and_width_are_ordinary() {
    let n = 200_000;
    let deep = file(format!("{}x{}", "<a>".repeat(n), "</a>".repeat(n)));
    let wide = file(format!("<a>{}</a>", "<a>x</a>".repeat(n - 1)));
    let cases = [
        ("//a[ancestor::a[50] or preceding-sibling::a[50]]", [n - 50, n - 51]),
        ("//a[. = 'x']", [n, n - 1]),
        ("//a[count(ancestor::a) >= 0][not(. = preceding::a)]", [n, 2]),
        ("//a[(..)+ ~= (../..)+ except ..]", [n - 1, n - 1]),
    ];
    for (query, counts) in cases {
        for (path, count) in [&deep, &wide].into_iter().zip(counts) {
            assert_eq!(
                printed(&["-c", query, path.to_str().unwrap()], ""),
                format!("{count}\n"),
                "{query}"
            );
        }
    }
    assert_eq!(printed(&["-o", "markup", "/", deep.to_str().unwrap()], "").len(), 7 * n + 2);
}

#[test]
fn markup_inherits_namespaces_in_linear_time() {
    let n = 100_000;
    let levels: String = (0..n).map(|level| format!("<a xmlns:p='{level}'><b/>")).collect();
    let xml = levels + &"</a>".repeat(n);
    let expected: String = (0..n).map(|level| format!("<b xmlns:p=\"{level}\"/>\n")).collect();
    assert!(printed(&["-o", "markup", "//b"], &xml) == expected);
    assert!(printed(&["-o", "markup", "--record", "b", "/b"], &xml) == expected);

    let document = treeski::Document::parse(xml).unwrap();
    let nodes = treeski::Query::new("//b").unwrap().select(&document).unwrap();
    assert!(nodes.into_iter().map(|node| node.markup() + "\n").collect::<String>() == expected);
}

#[test]
fn sideways_anchors_and_mixed_lists_are_hashed_once() {
    let (left, right) = ("<a k='x'><a k='y'/></a>".repeat(50_000), "<b k='x'/>".repeat(50_000));
    let xml = file(format!("<r><p>{left}</p><p>{right}</p></r>"));
    for query in ["//a[@k = ../right::*/b/@k]", "//a[@k = (//b/@k, 1)]"] {
        assert_eq!(printed(&["-c", query, xml.to_str().unwrap()], ""), "50000\n");
    }
}

#[test]
fn nesting_is_evaluated_up_to_the_limit_and_refused_past_it() {
    let xml = format!("{}{}", "<a>".repeat(300), "</a>".repeat(300));
    let forms = [
        ("xpath", "a[", "a", "]"),
        ("xpath", "(", "a", ")"),
        ("xpath", "(b | ", "a", ")"),
        ("xpath", "a[not(", "b", ")]"),
        ("algebra", "p1(a / ", "a", ")"),
        ("algebra", "(a & ", "a", ")+"),
    ];
    for (language, open, inner, close) in forms {
        let nested = |depth: usize| format!("{}{inner}{}", open.repeat(depth), close.repeat(depth));
        let depth = 200 / open.matches(['[', '(']).count();
        assert_eq!(crate::treeski(&["-L", language, "-c", &nested(depth)], &xml).stderr, "");
        printed(&["explain", "-L", language, &nested(depth)], "");
        assert!(
            refusal(&["-L", language, &nested(depth + 1)], &xml).contains("limit of 200 levels")
        );
    }
}

#[test]
fn long_queries_are_evaluated_or_refused_by_name() {
    let many = |item: &str, separator| file(vec![item; 20_000].join(separator));
    let run =
        |query: &tempfile::TempPath| crate::treeski(&["-c", "-f", query.to_str().unwrap()], "<a/>");
    for (item, separator) in [("a", " or "), ("a", " | "), ("a/..", "/")] {
        assert_eq!(run(&many(item, separator)).stdout, "1\n");
    }
    for (item, separator, limit) in [("a", " + ", 1000), ("-", " ", 200), ("a", " except ", 1000)] {
        assert!(run(&many(item, separator)).stderr.contains(&format!("limit of {limit}")));
    }
    for power in ["a^99999999999", "((a^1000)^1000)^1000", "a^2000000"] {
        assert!(refusal(&["-L", "algebra", power], "<a/>").contains("limit of 200000 operators"));
    }
}

#[test]
fn the_tallest_query_is_evaluated_on_every_thread() {
    let (query, xml) = (vec!["count(a)"; 995].join(" + "), file("<a/>"));
    let arguments = [&["-j", "4", &query][..], &[xml.to_str().unwrap(); 6]].concat();
    assert_eq!(printed(&arguments, "").matches("995\n").count(), 6);
}

#[test]
fn an_automaton_past_its_budget_still_answers() {
    let chain = format!("{}{}", "<a>".repeat(3100), "</a>".repeat(3100));
    assert_eq!(printed(&["-L", "algebra", "-c", "(a^3000)+"], &chain), "100\n");
    // Determinising the right side takes a million states.
    assert_eq!(
        printed(&["-L", "algebra", "--sources", "-c", "edge^25 \\ edge* / b / edge^20"], &chain),
        "3075\n"
    );
}

#[test]
fn entities_out_of_proportion_are_refused() {
    let entities: String = (1..12)
        .map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10)))
        .collect();
    let xml = format!("<!DOCTYPE a [<!ENTITY e0 'laugh'>{entities}]><a>&e11;</a>");
    assert!(refusal(&["1"], xml).contains("limit"));
}
