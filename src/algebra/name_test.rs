//! Tests on the name of a node.

use crate::tree::Name;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NameTest {
    Any,
    /// The name as the file has it, prefix and all, in any namespace.
    Written(Box<str>),
    /// Any name that the file writes with this prefix.
    Prefix(Box<str>),
    /// This local part, in any namespace.
    Local(Box<str>),
    /// Any name in this namespace.
    Namespace(Box<str>),
    Expanded {
        namespace: Box<str>,
        local: Box<str>,
    },
}

impl NameTest {
    pub(crate) fn is_any(&self) -> bool {
        *self == NameTest::Any
    }

    pub(crate) fn matches(&self, name: &Name) -> bool {
        match self {
            NameTest::Any => true,
            NameTest::Written(written) => name.written() == &**written,
            NameTest::Prefix(prefix) => {
                name.written().split_once(':').is_some_and(|(own, _)| own == &**prefix)
            }
            NameTest::Local(local) => name.parts().1 == &**local,
            NameTest::Namespace(namespace) => name.namespace() == &**namespace,
            NameTest::Expanded { namespace, local } => {
                name.parts().1 == &**local && name.namespace() == &**namespace
            }
        }
    }

    /// Whether it is plain that no name matches both tests.
    pub(crate) fn excludes(&self, other: &NameTest) -> bool {
        self != other && std::mem::discriminant(self) == std::mem::discriminant(other)
    }

    /// The local parts that a matching name can have, unless it can have any.
    pub(crate) fn local_parts(&self) -> Option<Vec<&str>> {
        match self {
            NameTest::Any | NameTest::Prefix(_) | NameTest::Namespace(_) => None,
            NameTest::Local(local) | NameTest::Expanded { local, .. } => Some(vec![local]),
            NameTest::Written(written) => {
                let after_prefix = written.split_once(':').map(|(_, local)| local);
                Some([&**written].into_iter().chain(after_prefix).collect())
            }
        }
    }
}
