//! Rules that are deep, long or that multiply.

use super::{file, printed, refusal, treeski};

const DOCUMENT: &str = "<a><a><a/></a></a>";

fn refused(rules: &str) -> String {
    refusal(&["-f", file(rules).to_str().unwrap()], DOCUMENT)
}

#[test]
fn deep_rules_are_refused() {
    let nested =
        |depth| format!("Q(x) :- {}a(x){}", "not (b(x) or ".repeat(depth), ")".repeat(depth));
    assert_eq!(printed(&["-c", &nested(90)], DOCUMENT), "3\n");
    assert!(refused(&nested(100_000)).contains("limit of 200 levels"));
    for step in ["not exists z (Child(x, z), P#(z, y))", "P#+(x, y)"] {
        let rule =
            |i: usize| format!("P{}(x, y) :- {}.\n", i + 1, step.replace('#', &i.to_string()));
        let heads =
            format!("P0(x, y) :- Child(x, y).\n{}", (0..5000).map(rule).collect::<String>());
        assert!(refused(&heads).contains("limit of 200 levels"));
    }
}

#[test]
fn closures_in_closures_are_translated() {
    let rule = |i: usize| format!("P{}(x, y) :- P{i}+(x, y), a(y).\n", i + 1);
    let rules = format!("P0(x, y) :- Child(x, y).\n{}", (0..90).map(rule).collect::<String>());
    let run = treeski(&["translate", "--to", "xpath", &rules], "");
    assert!(run.status == 0 || run.stderr.contains("limit"), "{run:?}");
}

#[test]
fn heads_that_double_are_refused() {
    let rule = |i: usize| format!("P{}(x, y) :- P{i}(x, z), P{i}(z, y).\n", i + 1);
    let rules = format!("P0(x, y) :- Child(x, y).\n{}", (0..100).map(rule).collect::<String>());
    assert!(refused(&rules).contains("limit of 2000 atoms"));
}

#[test]
fn a_long_chain_of_variables_is_answered() {
    let atoms: Vec<String> = (0..1500).map(|i| format!("Child(x{i}, x{})", i + 1)).collect();
    let rule = file(format!("Q(x0) :- {}", atoms.join(", ")));
    let chain = "<a>".repeat(1510) + &"</a>".repeat(1510);
    assert_eq!(printed(&["-c", "-f", rule.to_str().unwrap()], chain), "10\n");
}

#[test]
fn a_rewrite_past_its_limit_ends_with_status_3() {
    let choices: Vec<String> =
        (0..40).map(|i| format!("(Child(x, y{i}) or Following(x, y{i}))")).collect();
    let rule = format!("Q(x) :- {}", choices.join(", "));
    let run = treeski(&["rewrite", "--acyclic", &rule], "");
    assert!(run.status == 3 && run.stderr.contains("size limit"), "{run:?}");
    assert_eq!(printed(&["-c", &rule], DOCUMENT), "2\n");
}
