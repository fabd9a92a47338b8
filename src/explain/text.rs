//! A report for people.

use std::fmt::{self, Display, Formatter};

use super::steps::Step;
use super::{Report, on_one_line};
use crate::eval::Method;

impl Display for Report {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut row = |name: &str, value: &str| writeln!(out, "{:<10} {value}", format!("{name}:"));
        let answer = |truth| if truth { "yes" } else { "no" };
        row("query", &on_one_line(&self.simplified))?;
        match &self.class.algebraic {
            Ok(algebraic) => {
                let with = if algebraic.additions.is_empty() { "" } else { " with " };
                row(
                    "fragment",
                    &format!("{}{with}{}", algebraic.fragment, algebraic.additions.join(", ")),
                )?;
                row("downward", answer(algebraic.is_downward))?;
                row("local", answer(algebraic.is_local))?;
                row("monotone", answer(algebraic.is_monotone))?;
            }
            Err(obstacle) => row("fragment", &format!("none: {obstacle}"))?,
        }
        let (dialect, algebra) = self.class.constructs.dialect_and_algebra();
        row(
            "dialect",
            &format!(
                "{dialect}{}",
                if self.class.constructs.values { ", with values" } else { "" }
            ),
        )?;
        row("algebra", algebra)?;
        row(
            "method",
            &self.methods.iter().map(|method| method.description()).collect::<Vec<_>>().join("; "),
        )?;
        row(
            "bound",
            &[self.bound.to_string().as_str()]
                .iter()
                .chain(&self.provisos)
                .copied()
                .collect::<Vec<_>>()
                .join("; "),
        )?;
        writeln!(out, "plan:")?;
        self.steps.iter().try_for_each(|step| {
            writeln!(out, "  {}{}", "  ".repeat(step.depth), self.describe(step, "  -- "))
        })
    }
}

impl Report {
    /// A step's text, then the separator, then what there is to say about it.
    pub(super) fn describe(&self, step: &Step, separator: &str) -> String {
        let mut remarks = Vec::new();
        remarks.extend((step.method != Method::Sets).then(|| step.method.description().to_owned()));
        remarks
            .extend(step.automaton.map(|index| format!("{} states", self.automata[index].states)));
        if let Some(measure) = step.measure {
            remarks.extend(measure.fell_back.then(|| "past its budget here".to_owned()));
            remarks.push(format!(
                "size {}, {:.3} ms",
                measure.nodes,
                measure.time.as_secs_f64() * 1e3
            ));
        }
        format!(
            "{}{}{}",
            step.text,
            if remarks.is_empty() { "" } else { separator },
            remarks.join(", ")
        )
    }
}
