//! The worked examples of the papers.

use super::reference::Model;
use super::{algebra, compile, for_seeds, generate, run};
use crate::{Document, Language, QueryOptions, Value, View};

/// A class hierarchy after Tarski's Figure 1. An element's name is the label of the edge into it.
const CLASSES: &str = "
    <Class n='Object'>
      <Method n='toString'/>
      <Class n='List'>
        <Method n='size'/>
        <Class n='Array'><Class n='Stack'><Method n='push'/></Class></Class>
        <Class n='Linked'><Method n='front'/></Class>
        <Class n='Skip'/>
      </Class>
      <Class n='Set'/>
    </Class>";

fn named_pairs(query: &str, xml: &str) -> String {
    algebra::check(query, xml);
    let document = Document::parse(xml).unwrap();
    let query = compile(query, &QueryOptions::new().language(Language::Algebra));
    let Ok(Value::Tuples(pairs)) = query.evaluate(&document) else { panic!("no pairs") };
    let named = pairs.iter().map(|pair| {
        pair.iter().map(|node| node.attribute("n").unwrap()).collect::<Vec<_>>().join("-")
    });
    named.collect::<Vec<_>>().join(" ")
}

#[test]
fn q1_to_q14_of_tarski_section_1() {
    let q1 = "(Class ∘ Class)";
    let q2 = "(Method ∪ (Class ∘ Method))";
    let q6 = "(([Class]⁻¹ ∘ Class) ∩ di)";
    let q11 = format!("{q2} ∘ π̄1[(di ∪ id) ∘ {q1}]");
    let cases = [
        (q1, "Object-Array Object-Linked Object-Skip List-Stack"),
        (q2, "Object-toString Object-size List-size List-front Array-push Stack-push Linked-front"),
        ("[Class]⁻¹ ∘ Method", "List-toString Array-size Linked-size Skip-size Set-toString"),
        ("π1[Class] ∘ Method", "Object-toString List-size"),
        ("π1[Method] ∘ π2[Class]", "List-List Stack-Stack Linked-Linked"),
        (
            q6,
            "List-Set Array-Linked Array-Skip Linked-Array Linked-Skip Skip-Array Skip-Linked Set-List",
        ),
        (&format!("π1[Class ∘ {q6}]"), "Object-Object List-List"),
        (&format!("π1[Class ∘ (({q6} ∘ {q6}) ∩ di)]"), "List-List"),
        ("π̄2[Class ∪ Method]", "Object-Object"),
        ("id − π2[Class ∪ Method]", "Object-Object"),
        (&q11, ""),
        (
            "Class ∘ Method ∘ di ∘ Class ∘ Class",
            "Object-Array Object-Stack Object-Linked Object-Skip List-Array List-Stack List-Linked List-Skip Array-Array Array-Stack Array-Linked Array-Skip",
        ),
        ("π̄2[Class] ∘ Class ∘ Class ∘ Class ∘ π̄1[Class]", "Object-Stack"),
    ];
    for (query, expected) in cases {
        assert_eq!(named_pairs(query, CLASSES), expected, "{query}");
    }
    assert_eq!(
        named_pairs(&q11, "<Class n='A'><Class n='B'><Method n='m'/></Class></Class>"),
        "A-m B-m"
    );

    // q12 tells the two trees of Figure 2 apart.
    let q12 = "Class ∘ di ∘ di ∘ Class";
    assert_eq!(named_pairs(q12, "<r n='r'><Class n='A'/></r>"), "");
    assert_eq!(named_pairs(q12, "<r n='r'><Class n='A'/><Class n='B'/></r>"), "r-A r-B");
}

#[test]
fn the_spellings_of_until_in_navigational_section_1_2() {
    let spellings = [
        "(child::a)*/child::b",
        "descendant::b except descendant::*[not(self::a)]/descendant::b",
        "for $s in . return descendant::b[not(ancestor::*[not(self::a)]/ancestor::*[. is $s])]",
        "(child while self::a)::b",
    ];
    let queries = spellings.map(|text| compile(text, &QueryOptions::new().view(View::Pairs)));
    for_seeds(200, |rng| {
        let xml = generate::document(rng, 16);
        let model = Model::parse(&xml);
        let expected = model.view(&model.xpath_pairs(spellings[0]), View::Pairs);
        for query in &queries {
            assert_eq!(run(query, &Document::parse(&*xml).unwrap()), expected, "{query:?}\n{xml}");
        }
    });
}

#[test]
fn example_2_of_downward() {
    let chain = format!("{}{}", "<l n='x'>".repeat(50), "</l>".repeat(50));
    let count = |query: &str| named_pairs(query, &chain).split(' ').count();
    assert_eq!([count("(l^3)+ & (l^7)+"), count("(l^21)+")], [29 + 8; 2]);
    assert_eq!(
        count("(l^3)+ \\ (l^7)+"),
        count("(l^3 | l^6 | l^9 | l^12 | l^15 | l^18) / (l^21)*")
    );
}
