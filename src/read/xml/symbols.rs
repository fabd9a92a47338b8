//! What is known about each name of an element or attribute, worked out when it is first seen.

use std::ops::{Index, IndexMut};

use foldhash::HashMap;

use super::builder::{Builder, Keep};
use super::cursor::NameRule;
use super::dtd::AttributeList;
use super::fault::{Fault, Result};
use super::namespaces::{Namespaces, Prefix, Uri};
use super::parser::Shared;
use crate::read::error::excerpt;
use crate::tree::{ElementNeeds, Kind, Label, NameId, Needs};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct SymbolId(usize);

/// A qualified name, as it is written.
pub(super) struct Symbol<'a> {
    pub(super) text: &'a str,
    pub(super) local: &'a str,
    prefix: Option<Prefix>,
    /// The prefix that an attribute of this name declares.
    pub(super) declares: Option<Prefix>,
    pub(super) attribute_list: Option<&'a AttributeList>,
    named_needs: Option<&'a ElementNeeds>,
    /// The number of the last tag that had an attribute of this name.
    pub(super) last_tag: u64,
    /// The namespace that it was last in, and its name in the tree there.
    resolved: Option<(Uri, NameId)>,
}

/// A symbol in one place.
#[derive(Clone, Copy)]
pub(super) struct Resolved {
    pub(super) prefix: Prefix,
    pub(super) uri: Uri,
    pub(super) label: Label,
}

#[derive(Default)]
pub(super) struct Symbols<'a> {
    ids: HashMap<&'a [u8], SymbolId>,
    symbols: Vec<Symbol<'a>>,
}

impl<'a> Symbols<'a> {
    /// The symbol for a name at `offset`, which is checked if it is new.
    #[inline]
    pub(super) fn intern(
        &mut self,
        name: &'a [u8],
        offset: usize,
        shared: &Shared<'a>,
        namespaces: &mut Namespaces,
    ) -> Result<SymbolId> {
        if let Some(&id) = self.ids.get(name) {
            return Ok(id);
        }
        let id = SymbolId(self.symbols.len());
        self.symbols.push(Symbol::new(
            NameRule::Qualified.check(name, offset)?,
            shared,
            namespaces,
        ));
        self.ids.insert(name, id);
        Ok(id)
    }
}

impl<'a> Index<SymbolId> for Symbols<'a> {
    type Output = Symbol<'a>;

    fn index(&self, id: SymbolId) -> &Symbol<'a> {
        &self.symbols[id.0]
    }
}

impl IndexMut<SymbolId> for Symbols<'_> {
    fn index_mut(&mut self, id: SymbolId) -> &mut Self::Output {
        &mut self.symbols[id.0]
    }
}

impl<'a> Symbol<'a> {
    fn new(text: &'a str, shared: &Shared<'a>, namespaces: &mut Namespaces) -> Symbol<'a> {
        let (prefix, local) = text.split_once(':').unwrap_or(("", text));
        let declares = match (prefix, local) {
            ("", "xmlns") => Some(Prefix::DEFAULT),
            ("xmlns", declared) => Some(namespaces.prefix(declared)),
            _ => None,
        };
        Symbol {
            text,
            local,
            prefix: (!prefix.is_empty()).then(|| namespaces.prefix(prefix)),
            declares,
            attribute_list: shared.dtd.attribute_list(text),
            named_needs: shared.needs.named.get(local),
            last_tag: 0,
            resolved: None,
        }
    }

    /// The name of the element or attribute at `offset`, under the bindings in scope.
    #[inline]
    pub(super) fn resolve(
        &mut self,
        kind: Kind,
        offset: usize,
        namespaces: &Namespaces,
        builder: &Builder,
    ) -> Result<Resolved> {
        let implied = if kind == Kind::Element { Prefix::DEFAULT } else { Prefix::NONE };
        let prefix = self.prefix.unwrap_or(implied);
        let uri = namespaces.lookup(prefix);
        if uri == Uri::NONE && self.prefix.is_some() {
            let prefix = excerpt(namespaces.prefix_text(prefix));
            return Err(Fault::new(offset, format!("the prefix `{prefix}` is not declared")));
        }
        let name = match self.resolved {
            Some((known, name)) if known == uri => name,
            _ => builder.name(self.text, namespaces.uri_text(uri), offset)?,
        };
        self.resolved = Some((uri, name));
        Ok(Resolved { prefix, uri, label: Label::new(kind, name) })
    }

    /// What is needed of an element of this name.
    pub(super) fn keep(&self, needs: &Needs) -> Keep {
        let named = self.named_needs.unwrap_or(&needs.every);
        Keep { itself: needs.every.itself | named.itself, text: needs.every.text | named.text }
    }

    /// Whether an attribute of an element of this name is needed.
    pub(super) fn keeps_attribute(&self, needs: &Needs, local: &str) -> bool {
        needs.every.has_attribute(local) || self.named_needs.is_some_and(|n| n.has_attribute(local))
    }
}
