//! A state diagram, written in each [`Form`].
//!
//! States are numbered from 0, which is the start. A diagram without states accepts nothing.

use super::Form;
use super::quote::{counted, dot_string, visible};
use crate::syntax::Encoding;
use serde_json::Value;

pub struct Diagram {
    /// Whether each state accepts.
    pub accepting: Vec<bool>,
    /// In order of `from`.
    pub edges: Vec<Edge>,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// Empty for an ε edge.
    pub label: String,
}

impl Edge {
    fn shown_label(&self) -> &str {
        if self.label.is_empty() { "ε" } else { &self.label }
    }
}

impl Diagram {
    pub fn write(&self, form: Form) -> String {
        match form {
            Form::Text => self.text(),
            Form::Dot => self.dot(),
            Form::Json => self.json(),
        }
    }

    fn accepting_states(&self) -> impl Iterator<Item = usize> {
        (0..self.accepting.len()).filter(|&state| self.accepting[state])
    }

    /// A row for each state, marked as in a textbook's table: `→` starts and `*` accepts.
    fn text(&self) -> String {
        let mut out = counted(self.accepting.len(), "state") + "\n";
        let width = self.accepting.len().saturating_sub(1).to_string().len();
        let mut edges = self.edges.iter().peekable();
        for (state, &accepts) in self.accepting.iter().enumerate() {
            let start = if state == 0 { '→' } else { ' ' };
            let accept = if accepts { '*' } else { ' ' };
            out += &format!("{start}{accept} {state:width$}");
            while let Some(edge) = edges.next_if(|edge| edge.from == state) {
                out += &format!("   {} → {}", visible(edge.shown_label(), Encoding::Utf8), edge.to);
            }
            out.push('\n');
        }
        out
    }

    fn dot(&self) -> String {
        let mut out = String::from("digraph {\n  rankdir=LR\n  node [shape=circle]\n");
        if !self.accepting.is_empty() {
            out += "  start [shape=point]\n  start -> 0\n";
        }
        for state in self.accepting_states() {
            out += &format!("  {state} [shape=doublecircle]\n");
        }
        for edge in &self.edges {
            out += &format!("  {} -> {} [label={}]\n", edge.from, edge.to, dot_string(edge.shown_label()));
        }
        out + "}\n"
    }

    /// Written an edge at a time: as one `Value`, a million edges would take most of a gigabyte.
    fn json(&self) -> String {
        let accepting = Value::from_iter(self.accepting_states());
        let mut out = format!(r#"{{"states":{},"accepting":{accepting},"edges":["#, self.accepting.len());
        for (index, Edge { from, to, label }) in self.edges.iter().enumerate() {
            let comma = if index == 0 { "" } else { "," };
            let label = Value::from(label.as_str());
            out += &format!(r#"{comma}{{"from":{from},"to":{to},"label":{label}}}"#);
        }
        out + "]}\n"
    }
}
