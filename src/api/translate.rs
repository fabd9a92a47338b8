//! The same query in another language.

use super::query::relation_of;
use super::{Error, ErrorKind, Language, Query, QueryOptions, Result};
use crate::algebra::Term;
use crate::syntax::{Parsed, tarski, xpath};
use crate::tree::Kinds;

impl Query {
    /// The text of a query in `language` that relates the same pairs of elements.
    ///
    /// The error is [`ErrorKind::Inexpressible`] if there is none, and [`ErrorKind::Unknown`] if none
    /// was found.
    ///
    /// ```
    /// use treeski::{Language, Query};
    ///
    /// let until = Query::new("(p)*/q")?;
    /// assert_eq!(until.translate(Language::Algebra)?, "p* / q");
    /// # Ok::<(), treeski::Error>(())
    /// ```
    pub fn translate(&self, language: Language) -> Result<String> {
        let text = match (language, &self.parsed) {
            (Language::Algebra, Parsed::Algebra(expr)) => expr.to_string(),
            (Language::Algebra, _) => self.to_algebra()?,
            (Language::XPath | Language::XPath1, Parsed::XPath(_)) => self.to_xpath(Kinds::ALL),
            (Language::XPath | Language::XPath1, _) => self.to_xpath(Kinds::ELEMENT),
        };
        match Query::with_options(&text, &QueryOptions::new().language(language)) {
            Ok(_) => Ok(text),
            Err(error) => {
                let cause = error.to_string().lines().next().unwrap_or_default().to_owned();
                Err(Error::new(
                    ErrorKind::Unknown,
                    format!("no translation was found that reads back: {cause}"),
                ))
            }
        }
    }

    fn to_xpath(&self, contexts: Kinds) -> String {
        xpath::Printer::new(&self.plan.terms, contexts).print(Term::Val(self.meaning))
    }

    fn to_algebra(&self) -> Result<String> {
        let mut terms = self.plan.terms.clone();
        let Some(rel) = relation_of(&terms, self.meaning) else {
            let reason = "the query gives a value, and the algebra has only pairs of elements";
            return Err(Error::new(ErrorKind::Inexpressible, reason));
        };
        let targets = terms.rel_facts(rel).to;
        if targets != Kinds::NONE && !targets.meets(Kinds::ELEMENT) {
            let reason = "the query never ends at an element, and the algebra sees nothing else";
            return Err(Error::new(ErrorKind::Inexpressible, reason));
        }
        let raised = tarski::raise(&mut terms, rel, tarski::Start::Element);
        raised.map(|expr| expr.to_string()).map_err(|obstacle| {
            Error::new(
                ErrorKind::Unknown,
                format!("no translation to the algebra was found: {obstacle}"),
            )
        })
    }
}
