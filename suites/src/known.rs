//! The list of cases that are known to fail.

use std::collections::BTreeSet;

use anyhow::{Context, Result};

pub(crate) struct KnownFailures<'a>(BTreeSet<&'a str>);

impl<'a> KnownFailures<'a> {
    /// Reads lines of an id and a reason. Blank lines and `#` comments are skipped.
    pub(crate) fn parse(list: &'a str) -> Result<Self> {
        let entries = list.lines().map(str::trim).filter(|l| !l.is_empty() && !l.starts_with('#'));
        let ids = entries.map(|entry| {
            let (id, _reason) = entry
                .split_once(char::is_whitespace)
                .with_context(|| format!("the known failure {entry} has no reason"))?;
            Ok(id)
        });
        ids.collect::<Result<_>>().map(Self)
    }

    /// Whether `id` is listed. It is then crossed off.
    pub(crate) fn take(&mut self, id: &str) -> bool {
        self.0.remove(id)
    }

    /// The ids that were never crossed off.
    pub(crate) fn remaining(self) -> impl Iterator<Item = &'a str> {
        self.0.into_iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crosses_off_listed_ids() {
        let mut known = KnownFailures::parse("# note\n\na-1 too hard\nb-2\tas well\n").unwrap();
        assert!(known.take("a-1"));
        assert!(!known.take("too"));
        assert_eq!(known.remaining().collect::<Vec<_>>(), ["b-2"]);
    }

    #[test]
    fn requires_a_reason() {
        assert!(KnownFailures::parse("a-1 \n").is_err());
    }
}
