//! Tarski §3.

use std::num::NonZeroUsize;

use super::{document, fragment, is_true, query, star, tree};
use crate::tests::for_seeds;
use crate::{Document, Format, ReadOptions, ReasonOptions};

fn reduced(xml: &str, k: usize) -> String {
    document(xml).reduce(NonZeroUsize::new(k).unwrap(), &ReasonOptions::default()).unwrap()
}

/// A form that two trees share exactly if they are isomorphic, with at most `k` equal siblings.
fn canonical(node: roxmltree::Node<'_, '_>, k: usize) -> String {
    let mut children: Vec<String> = node.children().map(|child| canonical(child, k)).collect();
    children.sort();
    let kept = children.chunk_by(|a, b| a == b).flat_map(|equal| equal.iter().take(k));
    format!("{}({})", node.tag_name().name(), kept.cloned().collect::<String>())
}

#[test]
fn example_3_3() {
    let [one, two, three] = [1, 2, 3].map(star);
    assert_eq!([reduced(&two, 1), reduced(&three, 1), reduced(&three, 2)], [&*one, &one, &two]);
    assert_eq!([reduced(&one, 1), reduced(&two, 2), reduced(&three, 3)], [one, two, three]);
}

#[test]
fn a_reduction_keeps_k_of_each_shape() {
    for_seeds(300, |rng| {
        let (xml, k) = (tree(rng, "ab", 4, 3), rng.usize(1..=3));
        let form =
            |xml: &str, k| canonical(roxmltree::Document::parse(xml).unwrap().root_element(), k);
        assert_eq!(form(&reduced(&xml, k), usize::MAX), form(&xml, k), "{k} {xml}");
    });
}

#[test]
fn propositions_3_5_and_3_6() {
    let claims = [
        (3, "di,converse,projection,coprojection,intersection,difference,closure"),
        (2, "di,converse,projection,coprojection,closure"),
        (1, "converse,projection,coprojection,intersection,closure"),
        (1, "projection,coprojection,intersection,difference,closure"),
    ];
    for_seeds(60, |rng| {
        let xml = tree(rng, "aab", 2, 4);
        for (k, operators) in claims {
            let smaller = reduced(&xml, k);
            for size in (4..16).step_by(3).filter(|_| xml.len() < 200) {
                let query = query(rng, fragment(operators), size);
                assert_eq!(is_true(&query, &xml), is_true(&query, &smaller), "{query} {k} {xml}");
            }
        }
    });
}

#[test]
fn the_xml_keeps_namespaces_and_spells_any_name() {
    let xml =
        r#"<r xmlns="u&amp;" xmlns:p="v"><p:a><p:a/></p:a><b xmlns=""><p:a/></b><b/><b/></r>"#;
    assert_eq!(
        reduced(xml, 1),
        r#"<r xmlns="u&amp;"><p:a xmlns:p="v"><p:a/></p:a><b xmlns=""><p:a xmlns:p="v"/></b><b/></r>"#
    );
    let json = r#"{"a b": [1, 2], "": 0, "1:<": 0, "_x0020_": 0}"#;
    let json = Document::parse_with(json, &ReadOptions::new().format(Format::Json)).unwrap();
    assert_eq!(
        json.reduce(NonZeroUsize::MIN, &ReasonOptions::default()).unwrap(),
        "<_><a_x0020_b><_/></a_x0020_b><_x_/><_x0031__x003A__x003C_/><_x005F_x0020_/></_>"
    );
}
