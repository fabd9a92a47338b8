//! Label sets that outlive an evaluation.

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use foldhash::HashMap;

use super::{Plan, Relabeller};
use crate::algebra::Test;
use crate::tree::{LabelSet, Names, Tree};

/// Keeps label sets for as long as one document after another has the same table of names. A set
/// costs a step for each name, which is more than all else on a small record.
#[derive(Debug, Default)]
pub(crate) struct LabelCache {
    sets: RefCell<Sets>,
    /// For the one query that runs on relabelled trees, which then share a table too.
    pub(crate) relabeller: RefCell<Relabeller>,
}

#[derive(Debug, Default)]
struct Sets {
    /// While this exists, no other table can have the same address.
    names: Weak<Names>,
    /// By the address of a plan, and one of its tests.
    sets: HashMap<(usize, Test), Arc<LabelSet>>,
}

impl LabelCache {
    /// The set for a test of `plan`, which must outlive the cache.
    pub(super) fn get(
        &self,
        tree: &Tree,
        plan: &Plan,
        test: Test,
        build: impl FnOnce() -> Arc<LabelSet>,
    ) -> Arc<LabelSet> {
        let Sets { names, sets } = &mut *self.sets.borrow_mut();
        if names.as_ptr() != Arc::as_ptr(tree.shared_names()) {
            *names = Arc::downgrade(tree.shared_names());
            sets.clear();
        }
        sets.entry((std::ptr::from_ref(plan).addr(), test)).or_insert_with(build).clone()
    }
}
