//! Rules, as they are written.

use crate::syntax::Span;

#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub(crate) name: Word,
    pub(crate) head: Vec<Word>,
    pub(crate) body: Body,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub(crate) text: String,
    pub(crate) span: Span,
}

/// `forall`, `->` and `!=` are written with negation.
#[derive(Clone, Debug)]
pub(crate) enum Body {
    Atom(Box<Atom>),
    Equal(Word, Word),
    Not(Box<Body>),
    And(Vec<Body>),
    Or(Vec<Body>),
    Exists(Vec<Word>, Box<Body>),
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub(crate) form: Form,
    pub(crate) predicate: Word,
    pub(crate) closure: Option<Closure>,
    pub(crate) arguments: Vec<Word>,
    pub(crate) span: Span,
}

/// How a predicate is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Bare,
    Quoted,
    XPath,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Closure {
    Plus,
    Star,
}

impl Body {
    /// The atoms, from left to right.
    pub(super) fn atoms(&self) -> Vec<&Atom> {
        let (mut atoms, mut pending) = (Vec::new(), vec![self]);
        while let Some(body) = pending.pop() {
            match body {
                Body::Atom(atom) => atoms.push(&**atom),
                Body::Equal(..) => {}
                Body::Not(inner) | Body::Exists(_, inner) => pending.push(inner),
                Body::And(parts) | Body::Or(parts) => pending.extend(parts.iter().rev()),
            }
        }
        atoms
    }
}
