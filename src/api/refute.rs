//! Why a query was not rewritten.
//!
//! That a fragment is weaker in general says nothing about one query. So there is proof that no
//! rewrite exists only where the query itself lacks a property that the whole fragment has.

use std::num::NonZeroUsize;

use super::query::relation_of;
use super::{
    Document, Error, ErrorKind, Fragment, Language, Operator, Query, QueryOptions, ReasonOptions,
    Value, View,
};
use crate::algebra::{Rel, Term};
use crate::lab::search::{Sight, is_beyond};
use crate::lab::{Skeleton, counted_by};
use crate::rewrite::{Algebra, Failure, Limit, Notation, Reach, Sapling, reach};
use crate::syntax::tarski::{self, Expr, Start};
use crate::syntax::{Bindings, Parsed, is_ncname};
use crate::tree::Kinds;

/// How many small trees a query is run on, and on how many of them a fragment is tried in full.
const TREES: usize = 200;
const TREES_FOR_BRUTE_FORCE: usize = 40;

/// The most of a query's labels that those trees have.
const LABELS: usize = 3;

pub(super) fn why_none(
    query: &Query,
    removed: Fragment,
    options: &ReasonOptions,
    failure: Failure,
) -> Error {
    let proof = match failure {
        Failure::Passed(Limit::Time | Limit::Operators) => None,
        _ => query.proof_of_need(removed, options),
    };
    if let Some(proof) = proof {
        return Error::new(
            ErrorKind::Inexpressible,
            format!("there is no rewrite without {}: {proof}", list(removed)),
        );
    }
    let reason = match failure {
        Failure::Passed(Limit::Time) => options.out_of_time(),
        Failure::Passed(limit) => format!("the search passed its budget of {limit}"),
        Failure::Unreadable => "the result is past a limit on queries".to_owned(),
        Failure::Left(left) => beyond_the_laws(left),
    };
    not_found(removed, &reason)
}

pub(super) fn not_found(removed: Fragment, reason: &str) -> Error {
    Error::new(
        ErrorKind::Unknown,
        format!("no rewrite without {} was found: {reason}", list(removed)),
    )
}

pub(super) fn beyond_the_laws(left: Fragment) -> String {
    let ranges: Vec<_> = left.operators().map(when_it_goes).collect();
    format!("one may exist all the same\n{}", ranges.join("\n"))
}

impl Query {
    /// Why no query without these operators is equivalent to this one.
    pub(crate) fn proof_of_need(
        &self,
        removed: Fragment,
        options: &ReasonOptions,
    ) -> Option<String> {
        // Of sources or targets, less than the pairs must be kept.
        matches!(self.options.view, None | Some(View::Pairs)).then_some(())?;
        Suspect::new(self, removed, options)?.proof()
    }
}

fn list(operators: Fragment) -> String {
    operators.operators().map(Operator::name).collect::<Vec<_>>().join(", ")
}

fn when_it_goes(operator: Operator) -> &'static str {
    match operator {
        Operator::Diversity => {
            "di can be written with converse, closure and difference, and with --chains needs no difference"
        }
        Operator::Converse => {
            "converse can be taken out of the algebra's projections, and with --boolean out of whole queries, unless it is in a closure or set operation"
        }
        Operator::Projection => {
            "projection can be written with coprojection, or converse and intersection; with --boolean --chains, downward queries need none"
        }
        Operator::Coprojection => {
            "coprojection can be written with difference; with --labels, a negated label needs neither"
        }
        Operator::Intersection => {
            "intersection can be written with difference, and taken out of paths that only go down or have no closure or di"
        }
        Operator::Difference => {
            "difference can be taken out of paths that only go down, and may leave a coprojection"
        }
        Operator::Closure => {
            "closure can be taken out with --boolean --unlabelled, if the query has no negation or intersection"
        }
    }
}

/// A query that may lie beyond a fragment, in the algebra of the papers.
struct Suspect {
    query: Query,
    expr: Expr,
    fragment: Fragment,
    options: ReasonOptions,
    /// XPath has ways to the root and to siblings that the fragment lacks, so fewer proofs hold.
    is_xpath: bool,
}

impl Suspect {
    fn new(query: &Query, removed: Fragment, options: &ReasonOptions) -> Option<Suspect> {
        let (mut options, mut removed) = (options.clone(), removed);
        let expr = match &query.parsed {
            Parsed::Algebra(expr) => expr.clone(),
            _ => {
                let mut terms = query.plan.terms.clone();
                let rel = relation_of(&terms, query.meaning?).filter(|_| !options.boolean)?;
                let parts = terms.parts(rel);
                let is_absolute = parts[0] == Rel::ROOT;
                (is_absolute || !options.root).then_some(())?;
                options.root = is_absolute;
                let rel = terms.compose(parts[usize::from(options.root)..].to_vec());
                let is_relative =
                    terms.subterms(Term::Rel(rel)).all(|term| term != Term::Rel(Rel::ROOT));
                (is_relative && terms.rel_facts(rel).to.meets(Kinds::ELEMENT)).then_some(())?;
                removed = removed.with(Operator::Diversity);
                tarski::raise(
                    &mut terms,
                    rel,
                    if options.root { Start::Document } else { Start::Element },
                )
                .ok()?
            }
        };
        let is_in_papers = |part: &Expr| !matches!(part, Expr::Next | Expr::Test { .. });
        (expr.subexpressions().all(is_in_papers) && query.options.bindings.namespaces.is_empty())
            .then_some(())?;
        Some(Suspect {
            query: Query::with_options(
                &expr.to_string(),
                &QueryOptions::new().language(Language::Algebra),
            )
            .ok()?,
            expr,
            fragment: removed.complement(),
            options,
            is_xpath: !matches!(query.parsed, Parsed::Algebra(_)),
        })
    }

    fn proof(&self) -> Option<String> {
        let bindings = Bindings::default();
        let mut notation = Algebra::new(&self.expr, &bindings, Fragment::default());
        let mentioned = notation.names()?;
        let fresh =
            (0..).map(|count| "z".repeat(count + 1)).find(|name| !mentioned.contains(name))?;
        let ReasonOptions { labels, unlabelled, chains, .. } = &self.options;
        let is_label =
            |name: &&String| is_ncname(name) && (labels.is_empty() || labels.contains(name));
        let mut names: Vec<&str> =
            mentioned.iter().filter(is_label).take(LABELS).map(String::as_str).collect();
        if names.is_empty() {
            names.push(labels.first().unwrap_or(&fresh));
        }
        names.truncate(if *unlabelled { 1 } else { LABELS });
        let trees = Sapling::smallest(&names, *chains, TREES);
        let fresh = (labels.is_empty() && !unlabelled).then_some(&*fresh);

        let sees_label_of_root = self.expr.subexpressions().any(|part| matches!(part, Expr::Is(_)));
        let by_brute_force = || {
            let with_pairs =
                trees.iter().filter(|tree| self.pairs(tree).is_some_and(|pairs| !pairs.is_empty()));
            with_pairs.take(TREES_FOR_BRUTE_FORCE).find_map(|tree| self.is_beyond_closure(tree))
        };
        self.is_not_local(&mut notation)
            .or_else(|| trees.iter().find_map(|tree| self.is_not_downward(tree)))
            .or_else(|| trees.iter().find_map(|tree| self.is_not_monotone(tree, fresh)))
            .or_else(|| trees.iter().find_map(|tree| self.counts_siblings(tree)))
            .or_else(|| {
                (!self.is_xpath && !sees_label_of_root && !self.options.boolean)
                    .then(by_brute_force)?
            })
    }

    /// The pairs that count, of elements that are numbered in document order.
    fn pairs_in(&self, document: &Document) -> Option<Vec<(usize, usize)>> {
        let Value::Tuples(tuples) = self.query.evaluate(document).ok()? else { return None };
        let pairs = tuples.iter().map(|pair| (pair[0].id as usize - 1, pair[1].id as usize - 1));
        Some(pairs.filter(|&(source, _)| source == 0 || !self.options.root).collect())
    }

    fn pairs(&self, tree: &Sapling<'_>) -> Option<Vec<(usize, usize)>> {
        self.pairs_in(&Document::parse(tree.to_xml()).ok()?)
    }

    /// Without closure, a query is first-order, and cannot tell which of two far nodes is above.
    fn is_not_local(&self, notation: &mut dyn Notation) -> Option<String> {
        (!self.fragment.has(Operator::Closure) && !self.options.boolean).then_some(())?;
        let reason = match reach(notation, &self.options.scope(true).ok()?)? {
            _ if self.fragment.is_local() => "which no local query does (Tarski, Proposition 4.2)",
            Reach::FarOneWay if !self.options.root => {
                "and in one direction only, which is not first-order (Tarski, Lemma 7.1)"
            }
            _ => return None,
        };
        Some(format!("the query relates nodes at any distance, {reason}"))
    }

    fn is_not_downward(&self, tree: &Sapling<'_>) -> Option<String> {
        (self.fragment.is_downward() && !self.options.boolean).then_some(())?;
        let pairs = self.pairs(tree)?;
        // XPath goes on to later siblings, and an absolute path goes to the same nodes from anywhere.
        let is_beyond_xpath = |source, target| {
            target < source
                && !self.options.root
                && (target + 1..tree.len()).any(|other| !pairs.contains(&(other, target)))
        };
        pairs.iter().find(|&&(source, target)| {
            !tree.is_within(target, source) && (!self.is_xpath || is_beyond_xpath(source, target))
        })?;
        Some(format!(
            "in {} the query leads out of a node's subtree, which no downward query does (Tarski §1)",
            tree.to_xml()
        ))
    }

    /// Without negation a pair outlives new elements, and any name in place of one that is not asked for.
    fn is_not_monotone(&self, tree: &Sapling<'_>, fresh: Option<&str>) -> Option<String> {
        (!self.fragment.has(Operator::Coprojection) && !self.fragment.has(Operator::Difference))
            .then_some(())?;
        let pairs = self.pairs(tree)?;
        let is_lost = |before: &Sapling<'_>, gap: usize| {
            let moved = |node| node + usize::from(node >= gap);
            let is_kept = |&(source, target): &(usize, usize)| match self.options.boolean {
                true => !pairs.is_empty(),
                false => pairs.contains(&(moved(source), moved(target))),
            };
            self.pairs(before).is_some_and(|before| !before.iter().all(is_kept))
        };
        let first = usize::from(self.options.root || self.is_xpath);
        let smaller = (first..tree.len()).filter_map(|node| Some((tree.without(node)?, node)));
        let renamed =
            (0..tree.len()).filter_map(|node| Some((tree.renamed(node, fresh?), usize::MAX)));
        let (before, gap) = smaller.chain(renamed).find(|(before, gap)| is_lost(before, *gap))?;
        let reason = match gap {
            usize::MAX => "so it needs \"not this label\"; --labels lists the others",
            _ => "so it is not monotone (Tarski §1)",
        };
        Some(format!(
            "the query has a result in {} that it loses in {}, {reason}",
            before.to_xml(),
            tree.to_xml()
        ))
    }

    fn counts_siblings(&self, tree: &Sapling<'_>) -> Option<String> {
        let (copies, source) = counted_by(self.fragment);
        let xml = (!self.is_xpath && !self.options.root).then(|| tree.to_xml())?;
        let whole = Document::parse(&*xml).ok()?;
        let reduced = whole.reduce(NonZeroUsize::new(copies)?, &ReasonOptions::default()).ok()?;
        let is_empty = |document: &Document| self.pairs_in(document).map(|pairs| pairs.is_empty());
        (reduced != xml && is_empty(&whole)? != is_empty(&Document::parse(&*reduced).ok()?)?).then(|| {
            format!("the query is empty on just one of {xml} and {reduced}, which no query of {} tells apart ({source})", self.fragment)
        })
    }

    fn is_beyond_closure(&self, tree: &Sapling<'_>) -> Option<String> {
        let document = Document::parse(tree.to_xml()).ok()?;
        let sight = Sight {
            is_labelled: true,
            is_boolean: false,
            is_from_root: self.options.root,
            side: None,
        };
        is_beyond(&Skeleton::of(&document.tree), self.pairs_in(&document)?, self.fragment, sight)
            .then(|| {
                format!(
                    "no query of {} has its result on {}, by brute force (Tarski §5)",
                    self.fragment,
                    tree.to_xml()
                )
            })
    }
}
