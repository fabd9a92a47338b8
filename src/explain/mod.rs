//! Describes a query: its fragment and dialect, its plan, and what that costs.

mod classify;
mod dot;
mod json;
mod steps;
mod text;

use crate::algebra::{Term, Val};
use crate::eval::{Cost, Costs, Goal, Measures, Method, Plan};
use crate::syntax::Parsed;
use crate::syntax::xpath::Printer;
use crate::tree::Kinds;
use classify::Class;
use steps::{Drawing, Step};

#[derive(Debug)]
pub(crate) struct Report {
    /// The query as it runs, in XPath.
    simplified: String,
    class: Class,
    bound: Cost,
    /// What the bound leaves out or relies on.
    provisos: Vec<&'static str>,
    methods: Vec<Method>,
    steps: Vec<Step>,
    automata: Vec<Drawing>,
}

impl Report {
    /// Describes a plan for the query `parsed`, which means `meaning` before a view is taken of it.
    pub(crate) fn new(
        plan: &Plan,
        parsed: &Parsed,
        meaning: Val,
        measures: Option<&Measures>,
    ) -> Report {
        let mut costs = Costs::new(plan);
        let is_from_top = matches!(plan.goal, Goal::Value(goal) if goal == meaning);
        let is_single = !plan.goal.gives_tuples();
        let (steps, automata) = steps::list(plan, &costs, is_single, measures);
        let methods = costs.methods(plan.goal.term(), is_single);
        let bound = match plan.goal {
            Goal::Value(val) => costs.cost(Term::Val(val), true),
            Goal::Pairs(rel) => costs.listing(rel, false),
        };
        let provisos = [
            (
                plan.terms.subterms(plan.goal.term()).any(|term| plan.terms.reads_text(term)),
                "work on a string takes time in its length",
            ),
            (
                methods.contains(&Method::Summaries),
                "quadratic if a document drives an automaton past its budget",
            ),
            (
                !is_single && bound > Cost::SEARCHING,
                "there can be n^2 pairs; their sources or targets alone cost less",
            ),
        ];
        let contexts = if is_single { Kinds::ROOT } else { Kinds::ELEMENT };
        Report {
            simplified: Printer::new(&plan.terms, contexts).print(plan.goal.term()),
            class: Class::new(&plan.terms, parsed, meaning, is_from_top),
            bound,
            provisos: provisos
                .into_iter()
                .filter_map(|(applies, proviso)| applies.then_some(proviso))
                .collect(),
            methods,
            steps,
            automata,
        }
    }
}

/// Text from a query, with its control characters escaped.
fn on_one_line(text: &str) -> String {
    let escaped = |character: char| {
        if character.is_control() {
            character.escape_default().to_string()
        } else {
            character.into()
        }
    };
    text.chars().map(escaped).collect()
}
