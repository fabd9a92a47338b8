//! The plan as a list of steps, and its automata, with their labels written out.

use crate::algebra::{Condition, Rel, Relation, Term, Terms, Test, Value};
use crate::automata::{Automaton, Move, State};
use crate::eval::{Costs, Measure, Measures, Method, Plan};
use crate::syntax::xpath::Printer;
use crate::tree::Kinds;

/// A term of the plan. Its operands follow it, one level deeper.
#[derive(Debug)]
pub(super) struct Step {
    pub(super) depth: usize,
    pub(super) text: String,
    pub(super) method: Method,
    /// The index of its automaton.
    pub(super) automaton: Option<usize>,
    pub(super) measure: Option<Measure>,
}

#[derive(Debug)]
pub(super) struct Drawing {
    pub(super) states: State,
    pub(super) edges: Vec<(State, String, State)>,
}

/// A longer plan is cut short.
const MOST_STEPS: usize = 200;
const LONGEST_TEXT: usize = 60;

pub(super) fn list(
    plan: &Plan,
    costs: &Costs<'_>,
    is_single: bool,
    measures: Option<&Measures>,
) -> (Vec<Step>, Vec<Drawing>) {
    let terms = &plan.terms;
    let (mut steps, mut automata) = (Vec::new(), Vec::new());
    let mut pending = vec![(plan.goal.term(), is_single, 0, Kinds::BRANCH)];
    while let Some((term, is_single, depth, context)) = pending.pop() {
        let is_shown = !is_wrapper(terms, term);
        if is_shown && steps.len() == MOST_STEPS {
            steps.push(Step {
                depth: 0,
                text: "…".to_owned(),
                method: Method::Sets,
                automaton: None,
                measure: None,
            });
            break;
        } else if is_shown {
            let method = costs.method(term, is_single);
            let automaton = walked(terms, term, method)
                .into_iter()
                .filter_map(|rel| plan.automaton(rel))
                .next();
            automata.extend(automaton.map(|automaton| draw(terms, automaton)));
            steps.push(Step {
                depth,
                text: text(terms, term, context),
                method,
                automaton: automaton.map(|_| automata.len() - 1),
                measure: measures.and_then(|measures| measures.get(&term).copied()),
            });
        }
        let mut operands = Vec::new();
        let mut context = match term {
            Term::Rel(rel)
                if !matches!(
                    terms[rel],
                    Relation::Compose(_)
                        | Relation::Union(_)
                        | Relation::Intersect(..)
                        | Relation::Except(..)
                        | Relation::For(..)
                        | Relation::Id(_)
                ) =>
            {
                let own = if matches!(terms[rel], Relation::Step(..) | Relation::Filter(_)) {
                    Kinds::NONE
                } else {
                    context
                };
                own | terms.rel_facts(rel).to
            }
            _ => context,
        };
        for (operand, is_single) in costs.operands(term, is_single) {
            operands.push((operand, is_single, depth + usize::from(is_shown), context));
            if let (Term::Rel(whole), Term::Rel(part)) = (term, operand)
                && matches!(terms[whole], Relation::Compose(_))
            {
                context = terms.rel_facts(part).to;
            }
        }
        pending.extend(
            operands.into_iter().rev().filter(|&(operand, ..)| !is_trivial(terms, operand)),
        );
    }
    (steps, automata)
}

/// Whether a term would read just as its operands do.
fn is_wrapper(terms: &Terms, term: Term) -> bool {
    match term {
        Term::Val(val) => {
            matches!(terms[val], Value::Nodes(_) | Value::Test(_) | Value::Compare(..))
                && !is_trivial(terms, term)
                && !terms.uses(term).is_positional()
        }
        Term::Test(test) => matches!(terms[test], Condition::And(_)),
        Term::Rel(_) => false,
    }
}

/// Whether a term takes no work of its own.
fn is_trivial(terms: &Terms, term: Term) -> bool {
    match term {
        Term::Rel(rel) => rel == Rel::IDENTITY || rel == Rel::ROOT,
        Term::Test(test) => terms.test_facts(test).is_of_label,
        Term::Val(_) => terms.operands(term).iter().all(|&operand| is_trivial(terms, operand)),
    }
}

/// The relation whose automaton a term runs on.
fn walked(terms: &Terms, term: Term, method: Method) -> Option<Rel> {
    match term {
        _ if ![Method::Reachability, Method::DownwardProduct, Method::Summaries]
            .contains(&method) =>
        {
            None
        }
        Term::Rel(rel) => Some(rel),
        Term::Test(test) if let Condition::Loop(rel) = terms[test] => Some(rel),
        _ => None,
    }
}

fn draw(terms: &Terms, automaton: &Automaton<Test>) -> Drawing {
    let mut edges = Vec::new();
    for (from, edge) in automaton.edges() {
        let step = match edge.step {
            Move::Stay => "stay",
            Move::Child => "child",
            Move::Parent => "parent",
            Move::Down => "first child",
            Move::Up => "parent of first",
            Move::Right => "next",
            Move::Left => "previous",
        };
        let guard = edge
            .guard
            .map(|test| format!(" [{}]", text(terms, Term::Test(test), !Kinds::NAMESPACE)));
        edges.push((from, format!("{step}{}", guard.unwrap_or_default()), edge.to));
    }
    let calls = automaton
        .calls
        .iter()
        .map(|&(from, rel, to)| (from, text(terms, Term::Rel(rel), Kinds::BRANCH), to));
    edges.extend(calls);
    Drawing { states: automaton.states(), edges }
}

/// A term in XPath, on one short line.
fn text(terms: &Terms, term: Term, context: Kinds) -> String {
    let whole = super::on_one_line(&Printer::new(terms, context).print(term));
    match whole.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &whole[..end]),
        None => whole,
    }
}
