//! Writes a rule as one SQL query: joins, anti-joins and unions, and a recursive table for a closure.
//!
//! It reads the table `node(id, parent, size, name)`, which has a row for each element. Ids count from
//! 1 in document order, the root's parent is 0, and the size counts the elements of the subtree.

use std::sync::Arc;

use super::rules::{Names, raise_atom};
use crate::algebra::logic::{Conjunction, Formula, Placement, Rule, Var};
use crate::algebra::{Condition, NameTest, Terms};
use crate::tree::Kinds;

type Written<T> = Result<T, &'static str>;

/// A query for the ids of the answers in order, or for one Boolean. The error says what the table lacks.
pub(crate) fn print(rule: &Rule, terms: &mut Terms) -> Written<String> {
    let mut printer = Printer { terms, closures: Vec::new(), tables: Vec::new() };
    let mut names = Names::new(&rule.vars, &rule.head);
    let columns: Vec<String> = rule.head.iter().map(|&var| identifier(&names.of(var))).collect();
    let mut query = printer.union(rule, &columns)?;
    query = match columns.len() {
        0 => format!("SELECT EXISTS ({query}) AS answer"),
        count => {
            let places: Vec<String> = (1..=count).map(|place| place.to_string()).collect();
            format!("{query}\nORDER BY {}", places.join(", "))
        }
    };
    Ok(match printer.tables.join(",\n") {
        tables if tables.is_empty() => format!("{query};"),
        tables => format!("WITH RECURSIVE\n{tables}\n{query};"),
    })
}

struct Printer<'t> {
    terms: &'t mut Terms,
    closures: Vec<Arc<Rule>>,
    /// The definitions of the closures' tables, each after those that it reads.
    tables: Vec<String>,
}

/// The aliases of one rule's variables. Some databases ignore case, so they are only numbered.
struct Aliases {
    names: Names,
    known: indexmap::IndexSet<Var>,
}

impl Aliases {
    fn of(&mut self, var: Var) -> String {
        format!("n{}", self.known.insert_full(var).0 + 1)
    }

    fn tables(&mut self, vars: &[Var]) -> String {
        let tables: Vec<String> =
            vars.iter().map(|&var| format!("node AS {}", self.of(var))).collect();
        if tables.is_empty() { String::new() } else { format!("FROM {}", tables.join(", ")) }
    }
}

impl Printer<'_> {
    fn union(&mut self, rule: &Rule, columns: &[String]) -> Written<String> {
        let mut aliases = Aliases { names: Names::new(&rule.vars, &[]), known: Default::default() };
        let cell = |(&var, column)| format!("{}.id AS {column}", aliases.of(var));
        let cells: Vec<String> = rule.head.iter().zip(columns).map(cell).collect();
        let cells = if cells.is_empty() {
            "1".to_owned()
        } else {
            format!("DISTINCT {}", cells.join(", "))
        };
        let (mut selects, never) = (Vec::new(), [Formula::FALSE]);
        for member in Some(rule.body.members()).filter(|all| !all.is_empty()).unwrap_or(&never) {
            let Conjunction { bound, parts } = Conjunction::of(member.clone());
            let tables = aliases.tables(&[&rule.head[..], &bound].concat());
            let conditions = self.conditions(&parts, &mut aliases)?.join("\n  AND ");
            let filter = if parts.is_empty() { conditions } else { format!("WHERE {conditions}") };
            let lines = [format!("SELECT {cells}"), tables, filter];
            selects.push(
                lines.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n"),
            );
        }
        Ok(selects.join("\nUNION\n"))
    }

    fn conditions(&mut self, parts: &[Formula], aliases: &mut Aliases) -> Written<Vec<String>> {
        parts.iter().map(|part| self.condition(part, aliases)).collect()
    }

    /// A condition that can stand beside `AND`.
    fn condition(&mut self, formula: &Formula, aliases: &mut Aliases) -> Written<String> {
        Ok(match *formula {
            _ if *formula == Formula::TRUE => "1 = 1".to_owned(),
            _ if *formula == Formula::FALSE => "1 = 0".to_owned(),
            Formula::And(ref parts) => self.conditions(parts, aliases)?.join(" AND "),
            Formula::Or(ref members) => {
                format!("({})", self.conditions(members, aliases)?.join(" OR "))
            }
            Formula::Not(ref inner) => match self.condition(inner, aliases)? {
                exists if matches!(**inner, Formula::Exists(..)) => format!("NOT {exists}"),
                condition => format!("NOT ({condition})"),
            },
            Formula::Exists(..) => {
                let Conjunction { bound, parts } = Conjunction::of(formula.clone());
                let tables = aliases.tables(&bound);
                format!(
                    "EXISTS (SELECT 1 {tables} WHERE {})",
                    self.condition(&Formula::and(parts), aliases)?
                )
            }
            Formula::Test(test, var)
                if let Condition::Label(Kinds::ELEMENT, NameTest::Written(name)) =
                    &self.terms[test] =>
            {
                format!("{}.name = {}", aliases.of(var), literal(name))
            }
            Formula::Placed(placement, x, y) => {
                match axis(placement, &aliases.of(x), &aliases.of(y)) {
                    Some(condition) => condition,
                    None => {
                        let spelled = Formula::spelled(placement, x, y, &mut aliases.names.vars);
                        self.condition(&spelled, aliases)?
                    }
                }
            }
            Formula::Closure(ref rule, x, y) => {
                let (x, y, table) = (aliases.of(x), aliases.of(y), self.closure(rule)?);
                format!("({x}.id, {y}.id) IN (SELECT source, target FROM closure{table})")
            }
            Formula::Fact(_) | Formula::Test(..) | Formula::Related(..) => {
                let navigation = raise_atom(formula, self.terms, &mut aliases.names.vars)?;
                self.condition(&navigation, aliases)?
            }
        })
    }

    /// The number of a closure's table.
    fn closure(&mut self, rule: &Arc<Rule>) -> Written<usize> {
        if let Some(index) = self.closures.iter().position(|known| Arc::ptr_eq(known, rule)) {
            return Ok(index + 1);
        }
        self.closures.push(rule.clone());
        let number = self.closures.len();
        let step = self.union(rule, &["source", "target"].map(str::to_owned))?;
        self.tables.push(format!("step{number}(source, target) AS (\n{step})"));
        self.tables.push(format!(
            "closure{number}(source, target) AS (\n\
             SELECT source, target FROM step{number}\n\
             UNION\n\
             SELECT c.source, s.target FROM closure{number} AS c JOIN step{number} AS s ON s.source = c.target)"
        ));
        Ok(number)
    }
}

fn axis(placement: Placement, x: &str, y: &str) -> Option<String> {
    let (siblings, end) = (format!("{y}.parent = {x}.parent"), format!("{x}.id + {x}.size"));
    Some(match placement {
        Placement::SAME => format!("{y}.id = {x}.id"),
        Placement::CHILD => format!("{y}.parent = {x}.id"),
        Placement::CHILD_PLUS => format!("{y}.id > {x}.id AND {y}.id < {end}"),
        Placement::CHILD_STAR => format!("{y}.id >= {x}.id AND {y}.id < {end}"),
        Placement::NEXT => format!("{siblings} AND {y}.id = {end}"),
        Placement::NEXT_PLUS => format!("{siblings} AND {y}.id > {x}.id"),
        Placement::NEXT_STAR => format!("{siblings} AND {y}.id >= {x}.id"),
        Placement::FOLLOWING => format!("{y}.id >= {end}"),
        _ if placement == !Placement::SAME => format!("{y}.id <> {x}.id"),
        _ => return None,
    })
}

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A string. Control characters are computed, since a NUL would end the statement.
fn literal(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '\'' => "''".to_owned(),
        _ if character.is_control() => format!("' || char({}) || '", u32::from(character)),
        _ => character.to_string(),
    });
    format!("'{}'", escaped.collect::<String>())
}
