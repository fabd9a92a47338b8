//! XPath cases, in the form that the jaxen, libxml2 and QT3 suites share.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::Deserialize;

use crate::command::{Run, Treeski};
use crate::suite::Case;

const XPATH_1: &[&str] = &["-L", "xpath1"];
/// The default language, with the W3C's rule for unprefixed names.
const DEFAULT: &[&str] = &["--ns", "="];

#[derive(Deserialize)]
pub(crate) struct XPathCase {
    doc: PathBuf,
    xpath: String,
    ns: BTreeMap<String, String>,
    vars: BTreeMap<String, String>,
    expect: Expect,
    /// What the query uses beyond XPath 1.0.
    #[serde(default)]
    needs: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Expect {
    /// The number of nodes.
    Count(usize),
    /// `string()` of the result.
    String(String),
    /// Whether the query is refused.
    Error(bool),
}

impl Case for XPathCase {
    fn check(&self, treeski: &Treeski, folder: &Path) -> Result<()> {
        let file = folder.join(&self.doc);
        let namespaces = self.ns.iter().map(|(prefix, uri)| format!("--ns={prefix}={uri}"));
        let variables = self.vars.iter().map(|(name, value)| format!("--var={name}={value}"));
        let bindings: Vec<String> = namespaces.chain(variables).collect();
        let bindings: Vec<&str> = bindings.iter().map(String::as_str).collect();
        let search_in = |language: &'static [&str]| {
            let (file, bindings) = (&file, &bindings);
            move |options: &[&str], query: &str| {
                treeski.search(&[language, bindings, options].concat(), query, file)
            }
        };

        if self.needs.is_empty() {
            self.check_result(search_in(XPATH_1))?;
        } else {
            search_in(XPATH_1)(&[], &self.xpath)?.refuses()?;
        }
        self.check_result(search_in(DEFAULT))
    }
}

impl XPathCase {
    /// Runs the query both inside a function and bare, since the two may be planned differently.
    fn check_result(&self, search: impl Fn(&[&str], &str) -> Result<Run>) -> Result<()> {
        let query = &self.xpath;
        match &self.expect {
            Expect::Count(count) => {
                search(&[], &format!("count({query})"))?.prints(&count.to_string())?;
                let bare = search(&["-c"], query)?;
                let status = i32::from(*count == 0);
                ensure!(bare.status() == Some(status), bare.expected(&format!("status {status}")));
                bare.prints(&count.to_string())
            }
            Expect::String(string) => {
                search(&[], &format!("string({query})"))?.prints(string)?;
                // `string()` is the first result, or empty if there is none.
                let bare = search(&["-o", "text"], query)?;
                let results = bare.answer()?;
                let agrees = results.starts_with(&format!("{string}\n"))
                    || results.is_empty() && string.is_empty();
                ensure!(agrees, bare.expected(&format!("{string:?} first")));
                Ok(())
            }
            Expect::Error(true) => search(&[], query)?.refuses(),
            Expect::Error(false) => search(&[], query)?.answer().map(drop),
        }
    }
}
