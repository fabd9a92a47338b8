//! The likely cause of an empty result.
//!
//! The trees of a search are pruned, so a node without a row may well exist. Their tables of names
//! are whole, but do not tell elements from attributes, and may hold names that a thread met in a
//! comment where it guessed there was content. So rows decide where the query needed them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use foldhash::HashSet;

use crate::algebra::{Condition, NameTest, Rel, Relation, Term, Terms, Test};
use crate::eval::Plan;
use crate::syntax::xpath::name_test;
use crate::tree::{Axis, Kind, Kinds, LabelSet, Name, Needs, NodeId, Notation, ROOT, Tree};

/// Near misses are looked for in the names of this many documents.
const SAMPLED_DOCUMENTS: usize = 1000;

/// Watches the documents of a search until one gives a result, from any number of threads.
#[derive(Debug)]
pub(super) struct Hints {
    has_results: AtomicBool,
    evidence: Mutex<Evidence>,
}

#[derive(Debug)]
struct Evidence {
    /// The tests that nothing has passed so far.
    unmet: Vec<Wanted>,
    /// The steps from a parent to a child that no document has had so far.
    steps: Vec<Step>,
    /// The first steps of absolute paths that no root element has passed so far.
    tops: Vec<NameTest>,
    root: Option<Name>,
    names: HashSet<Name>,
    documents: usize,
    notation: Notation,
}

#[derive(Debug)]
struct Wanted {
    name: NameTest,
    is_attribute: bool,
    /// Whether every node that passes has a row.
    has_rows: bool,
}

#[derive(Debug)]
struct Step {
    parent: NameTest,
    child: NameTest,
    /// The name of an element that stands between the two.
    between: Option<Name>,
}

impl Hints {
    /// Prepares for trees that were read with `needs`.
    pub(super) fn new(plan: &Plan, needs: &Needs) -> Hints {
        let terms = &plan.terms;
        let (mut unmet, mut steps, mut tops) = (Vec::new(), Vec::new(), Vec::new());
        for term in terms.subterms_of_all(plan.goal.terms()) {
            if let Term::Rel(rel) = term
                && let [root, first, ..] = terms.parts(rel)[..]
                && terms[root] == Relation::Root
                && let Some((Axis::Child, name)) = named_step(terms, first)
            {
                tops.push(name.clone());
            }
            match term {
                Term::Test(test) if let Condition::Label(kinds, name) = &terms[test] => {
                    let is_kept =
                        |local: &&str| needs.named.get(*local).is_some_and(|needs| needs.itself);
                    let is_attribute = *kinds == Kinds::ATTRIBUTE;
                    let has_rows = needs.every.itself
                        || name.local_parts().is_some_and(|parts| parts.iter().all(is_kept));
                    let is_vague = matches!(
                        name,
                        NameTest::Any | NameTest::Category(_) | NameTest::Matching { .. }
                    );
                    if !is_vague && (is_attribute || kinds.meets(Kinds::ELEMENT)) {
                        unmet.push(Wanted {
                            name: name.clone(),
                            is_attribute,
                            has_rows: has_rows && !is_attribute,
                        });
                    }
                }
                Term::Rel(rel) => steps.extend(terms.parts(rel).windows(2).filter_map(|pair| {
                    let ((_, parent), (axis, child)) =
                        named_step(terms, pair[0]).zip(named_step(terms, pair[1]))?;
                    (axis == Axis::Child).then_some(Step {
                        parent: parent.clone(),
                        child: child.clone(),
                        between: None,
                    })
                })),
                _ => {}
            }
        }
        let evidence = Evidence {
            unmet,
            steps,
            tops,
            root: None,
            names: HashSet::default(),
            documents: 0,
            notation: Notation::Xml,
        };
        Hints { has_results: AtomicBool::new(false), evidence: Mutex::new(evidence) }
    }

    pub(super) fn observe(&self, tree: &Tree, results: usize) {
        if self.has_results.load(Ordering::Relaxed) {
            return;
        }
        if results > 0 {
            return self.has_results.store(true, Ordering::Relaxed);
        }
        let mut evidence = self.evidence.lock().unwrap_or_else(PoisonError::into_inner);
        evidence.documents += 1;
        evidence.notation = tree.notation();
        evidence.unmet.retain(|wanted| match wanted.has_rows {
            true => elements(tree, &wanted.name).next().is_none(),
            false if wanted.is_attribute && tree.notation() == Notation::Json => {
                wanted.written() != Some("type")
            }
            false => !tree.names().iter().any(|(_, name)| wanted.name.matches(name)),
        });
        evidence.steps.retain_mut(|step| !step.is_in(tree));
        for top in tree.children(ROOT).filter(|&node| tree.kind(node) == Kind::Element) {
            evidence.tops.retain(|name| !name.matches(tree.name(top)));
            evidence.root.get_or_insert_with(|| tree.name(top).clone());
        }
        if evidence.documents <= SAMPLED_DOCUMENTS && evidence.unmet.len() + evidence.tops.len() > 0
        {
            for (_, name) in tree.names().iter().skip(1) {
                if !evidence.names.contains(name) {
                    evidence.names.insert(name.clone());
                }
            }
        }
    }

    pub(super) fn cause(&self) -> Option<String> {
        if self.has_results.load(Ordering::Relaxed) {
            return None;
        }
        let evidence = self.evidence.lock().unwrap_or_else(PoisonError::into_inner);
        let unmet = || evidence.unmet.iter().filter(|_| evidence.documents > 0);
        let explained = unmet()
            .find_map(|wanted| Some(format!("{}; {}", wanted.absence(), evidence.advice(wanted)?)));
        let skipped = || evidence.steps.iter().find_map(|step| step.advice(evidence.notation));
        let absent = || unmet().next().map(Wanted::absence);
        explained.or_else(skipped).or_else(|| evidence.wrong_root()).or_else(absent)
    }
}

impl Evidence {
    fn wrong_root(&self) -> Option<String> {
        let (top, root) = (self.tops.first()?, spelled(self.root.as_ref()?));
        let exists = self.names.iter().any(|name| top.matches(name));
        let top = plain(top);
        exists.then(|| format!("`{root}` is at the top, and no `{top}`; did you mean `//{top}`?"))
    }

    /// Where a treebank's label is more than the name of its element.
    fn whole_label(&self, written: &str) -> Option<String> {
        let (attribute, marks): (_, &[char]) = match self.notation {
            Notation::Brackets => ("label", &['-', '=']),
            Notation::Conllu => ("deprel", &[':']),
            _ => return None,
        };
        let (name, _) = written.split_once(marks).filter(|(name, _)| !name.is_empty())?;
        Some(format!("did you mean `{name}[@{attribute} = '{written}']`?"))
    }

    fn advice(&self, wanted: &Wanted) -> Option<String> {
        let written = wanted.written()?;
        let local = written.rsplit(':').next()?;
        let at = if wanted.is_attribute { "@" } else { "" };
        if self.notation == Notation::Json && wanted.is_attribute {
            return Some(format!(
                "a member of a JSON object is an element, so leave out the `@` of `@{written}`"
            ));
        }
        if let Some(advice) = self.whole_label(written).filter(|_| !wanted.is_attribute) {
            return Some(advice);
        }
        // Ties go by the alphabet, so that the advice is the same in every run.
        let distance = |name: &Name| {
            strsim::osa_distance(&name.parts().1.to_lowercase(), &local.to_lowercase())
        };
        let nearest = self
            .names
            .iter()
            .filter(|name| name.parts().1.len().abs_diff(local.len()) <= 2 * char::MAX_LEN_UTF8);
        let nearest = nearest.min_by_key(|&name| {
            let has_other_prefix = name.parts().0 != written.split_once(':').unwrap_or_default().0;
            (
                distance(name),
                name.parts().1 != local,
                has_other_prefix,
                name.written(),
                name.namespace(),
            )
        });
        let nearest =
            nearest.filter(|name| distance(name) <= (local.chars().count() / 3).min(2))?;
        Some(match &wanted.name {
            _ if wanted.name.matches(nearest) => {
                format!("did you mean the attribute `@{}`?", spelled(nearest))
            }
            NameTest::Expanded { .. } if nearest.parts().1 == local => match nearest.namespace() {
                "" => format!("the document's `{local}` is in no namespace"),
                uri => format!(
                    "the document's `{local}` is in the namespace {uri}: bind it with `--ns p={uri}` and write `{at}p:{local}`"
                ),
            },
            _ => format!("did you mean `{at}{}`?", spelled(nearest)),
        })
    }
}

impl Wanted {
    fn written(&self) -> Option<&str> {
        match &self.name {
            NameTest::Written(name)
            | NameTest::Local(name)
            | NameTest::Expanded { local: name, .. } => Some(name),
            _ => None,
        }
    }

    fn absence(&self) -> String {
        let kind = if self.is_attribute { "attribute" } else { "element" };
        match (&self.name, self.written().unwrap_or_default()) {
            (NameTest::Prefix(prefix), _) => format!("no {kind} has the prefix `{prefix}`"),
            (NameTest::Namespace(uri), _) => format!("no {kind} is in the namespace {uri}"),
            (NameTest::Expanded { namespace, .. }, name) => match &**namespace {
                "" => format!("no {kind} outside a namespace is named `{name}`"),
                uri => format!("no {kind} in the namespace {uri} is named `{name}`"),
            },
            (_, name) => format!("no {kind} is named `{name}`"),
        }
    }
}

impl Step {
    /// Whether a tree has the step. If not, this notes what it has in its place.
    fn is_in(&mut self, tree: &Tree) -> bool {
        let is_parent = |node: NodeId| self.parent.matches(tree.name(node));
        let mut parents = elements(tree, &self.child).filter_map(|child| tree.parent(child));
        parents.any(|parent| {
            if self.between.is_none() && tree.parent(parent).is_some_and(is_parent) {
                self.between = Some(tree.name(parent).clone());
            }
            is_parent(parent)
        })
    }

    fn advice(&self, notation: Notation) -> Option<String> {
        let (parent, child, between) =
            (plain(&self.parent), plain(&self.child), spelled(self.between.as_ref()?));
        let (reason, between) = match (notation, &*between) {
            (Notation::Html, "tbody") => {
                ("as in a browser, the rows of a table are in a `tbody`".to_owned(), "tbody")
            }
            (Notation::Json, "_") => {
                (format!("`{parent}` is an array, whose items are elements"), "*")
            }
            (_, between) => (format!("no `{child}` is directly in `{parent}`"), between),
        };
        Some(format!("{reason}; did you mean `{parent}/{between}/{child}`?"))
    }
}

fn plain(name: &NameTest) -> String {
    match name {
        NameTest::Expanded { namespace, local } if namespace.is_empty() => local.to_string(),
        _ => name_test(name),
    }
}

fn spelled(name: &Name) -> String {
    name_test(&NameTest::Written(name.written().into()))
}

fn elements<'t>(tree: &'t Tree, name: &NameTest) -> impl Iterator<Item = NodeId> + use<'t> {
    let labels =
        LabelSet::new(
            tree.names(),
            |own| if name.matches(own) { Kinds::ELEMENT } else { Kinds::NONE },
        );
    let end = if labels.kinds() == Kinds::NONE { 0 } else { tree.len() };
    (0..end).filter(move |&node| labels.contains(tree.label(node)))
}

/// The axis and the name of a step to elements of one name, whatever its predicates.
fn named_step(terms: &Terms, rel: Rel) -> Option<(Axis, &NameTest)> {
    match terms[rel] {
        Relation::Step(axis, test) => Some((axis, name_in(terms, test)?)),
        Relation::Pick(base, _) => named_step(terms, base),
        _ => None,
    }
}

fn name_in(terms: &Terms, test: Test) -> Option<&NameTest> {
    terms.conjuncts(test).into_iter().find_map(|conjunct| match &terms[conjunct] {
        Condition::Label(kinds, name) if kinds.meets(Kinds::ELEMENT) && !name.is_any() => {
            Some(name)
        }
        Condition::Among(siblings, _) => name_in(terms, *siblings),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use crate::{Input, Language, Query, QueryOptions, Search, SearchOptions};

    fn hint(language: Language, query: &str, sample: &str) -> String {
        let query = Query::with_options(query, &QueryOptions::new().language(language)).unwrap();
        let search = Search::new(&query, SearchOptions { hints: true, ..SearchOptions::default() });
        search.run(&Input::File(format!("samples/{sample}").into()), &mut Vec::new()).unwrap();
        search.hint().unwrap_or_default()
    }

    #[test]
    fn the_likely_cause_is_named() {
        for (query, sample, cause) in [
            ("//book/titel", "library.xml", "no element is named `titel`; did you mean `title`?"),
            ("/Library/shelf/book", "library.xml", "did you mean `library`?"),
            ("//book[@lnag]", "library.xml", "did you mean `@lang`?"),
            ("//book[lang = 'en']", "library.xml", "did you mean the attribute `@lang`?"),
            ("//magazine", "library.xml", "no element is named `magazine`"),
            ("/library/book", "library.xml", "did you mean `library/shelf/book`?"),
            ("/book/title", "library.xml", "did you mean `//book`?"),
            ("//NP-SBJ", "sentences.ptb", "did you mean `NP[@label = 'NP-SBJ']`?"),
            ("//nmod:poss", "sentences.conllu", "did you mean `nmod[@deprel = 'nmod:poss']`?"),
            ("//x:title", "library.xml", "did you mean `title`?"),
            ("//table[@id]/tr[2]/td", "page.html", "did you mean `table/tbody/tr`?"),
            ("//A/@href", "page.html", "did you mean `a`?"),
            ("/store/book/title", "store.json", "did you mean `book/*/title`?"),
            ("//@price", "store.json", "leave out the `@` of `@price`"),
            ("/cuase", "events.jsonl", "did you mean `cause`?"),
            ("//*[@number]", "sentences.conllu", "did you mean `@Number`?"),
        ] {
            let hint = hint(Language::XPath, query, sample);
            assert!(hint.ends_with(cause), "{query}: {hint}");
        }
        assert!(
            hint(Language::XPath1, "/feed", "feed.xml")
                .contains("--ns p=http://www.w3.org/2005/Atom")
        );
    }

    #[test]
    fn a_name_that_exists_is_not_blamed() {
        for (query, sample) in [
            ("/library/shelf/book[year > 3000]/@id", "library.xml"),
            (".[cause][ms < 0]", "events.jsonl"),
            ("//title | //titel", "library.xml"),
        ] {
            assert_eq!(hint(Language::XPath, query, sample), "", "{query}");
        }
    }
}
