//! What the parser has learned from one document, kept for the next.
//!
//! The files of a folder tend to have the same names and tags, and to learn those is most of the
//! work on a small one.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::namespaces::Namespaces;
use super::shapes::Shapes;
use super::symbols::Symbols;
use super::tag::Tag;
use crate::tree::Names;

/// More names than this are forgotten, since a query tests each whenever one is added.
const MOST_NAMES: usize = 2048;

/// It holds for one table of names and one set of needs, and for any DTD that declares nothing.
#[derive(Default)]
pub(super) struct Vocabulary {
    pub(super) namespaces: Namespaces,
    pub(super) symbols: Symbols,
    pub(super) shapes: Shapes,
    pub(super) tag: Tag,
}

/// The vocabularies that no thread is using, each with its table of names.
#[derive(Default)]
pub(crate) struct Vocabularies(Mutex<Vec<(Arc<Names>, Vocabulary)>>);

impl Vocabularies {
    pub(super) fn take(&self) -> (Arc<Names>, Vocabulary) {
        let spare = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        spare.unwrap_or_default()
    }

    pub(super) fn give_back(&self, names: &Arc<Names>, vocabulary: Vocabulary) {
        let sizes = [names.iter().len(), vocabulary.symbols.len(), vocabulary.namespaces.uris()];
        if sizes.iter().all(|&size| size <= MOST_NAMES) {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).push((names.clone(), vocabulary));
        }
    }
}

/// A copy starts afresh, because the options that it is part of may get other needs.
impl Clone for Vocabularies {
    fn clone(&self) -> Vocabularies {
        Vocabularies::default()
    }
}

impl fmt::Debug for Vocabularies {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Vocabularies").finish_non_exhaustive()
    }
}
