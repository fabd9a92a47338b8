//! Label sets that outlive an evaluation.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Weak};

use foldhash::HashMap;

use super::{Plan, Relabeller};
use crate::algebra::Test;
use crate::tree::{LabelSet, Names, Tree};

/// Keeps label sets for as long as one document after another has the same table of names. A set
/// costs a step for each name, which is more than all else on a small record.
#[derive(Default)]
pub(crate) struct LabelCache {
    sets: RefCell<Sets>,
    /// For the one query that runs on relabelled trees, which then share a table too.
    pub(crate) relabeller: RefCell<Relabeller>,
}

#[derive(Default)]
struct Sets {
    /// While this exists, no other table can have the same address.
    names: Weak<Names>,
    sets: HashMap<(*const Plan, Test), Rc<LabelSet>>,
}

impl LabelCache {
    /// The set for a test of `plan`, which must outlive the cache.
    pub(super) fn get(
        &self,
        tree: &Tree,
        plan: &Plan,
        test: Test,
        build: impl FnOnce() -> Rc<LabelSet>,
    ) -> Rc<LabelSet> {
        let Sets { names, sets } = &mut *self.sets.borrow_mut();
        if names.as_ptr() != Arc::as_ptr(tree.shared_names()) {
            *names = Arc::downgrade(tree.shared_names());
            sets.clear();
        }
        sets.entry((plan, test)).or_insert_with(build).clone()
    }
}
