//! A report for programs.

use serde_json::{Value, json};

use super::Report;

impl Report {
    pub(crate) fn to_json(&self) -> Value {
        let algebraic = self.class.algebraic.as_ref().ok();
        let (dialect, algebra) = self.class.constructs.dialect_and_algebra();
        let steps = self.steps.iter().map(|step| {
            json!({
                "depth": step.depth,
                "term": step.text,
                "method": step.method.description(),
                "automaton": step.automaton,
                "size": step.measure.map(|measure| measure.nodes),
                "seconds": step.measure.map(|measure| measure.time.as_secs_f64()),
            })
        });
        let automata = self.automata.iter().map(|automaton| {
            let edges = automaton
                .edges
                .iter()
                .map(|(from, label, to)| json!({ "from": from, "label": label, "to": to }));
            json!({ "states": automaton.states, "edges": edges.collect::<Value>() })
        });
        json!({
            "query": self.simplified,
            "fragment": algebraic.map(|algebraic| algebraic.fragment.to_string()),
            "operators": algebraic.map(|algebraic| algebraic.fragment.operators().map(|operator| operator.name()).collect::<Value>()),
            "additions": algebraic.map(|algebraic| &algebraic.additions),
            "downward": algebraic.map(|algebraic| algebraic.is_downward),
            "local": algebraic.map(|algebraic| algebraic.is_local),
            "monotone": algebraic.map(|algebraic| algebraic.is_monotone),
            "dialect": dialect,
            "values": self.class.constructs.values,
            "algebra": algebra,
            "methods": self.methods.iter().map(|method| method.description()).collect::<Value>(),
            "bound": self.bound.to_string(),
            "provisos": self.provisos,
            "plan": steps.collect::<Value>(),
            "automata": automata.collect::<Value>(),
        })
    }
}
