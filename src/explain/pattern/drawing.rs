//! Automata as diagrams, with edges labelled as a person would write them.

use super::automaton::{Dfa, Letters, Numbering};
use super::ere::{write_ere, write_look};
use super::set_notation::write_set;
use crate::automata::{Nfa, State};
use crate::explain::diagram::{Diagram, Edge};
use crate::explain::error::Meter;
use crate::explain::{Error, Limit};
use crate::syntax::{Ast, Look};
use foldhash::HashMap;

const DIAGRAM_BYTES: Limit = Limit { subject: "the diagram", most: 100_000_000, unit: "bytes" };
/// About what an edge takes to write, apart from its label.
const EDGE_BYTES: usize = 40;

/// The edge of a lookaround is labelled with its text, which `ast` supplies.
pub fn of_nfa(nfa: &Nfa, ast: &Ast) -> Result<Diagram, Error> {
    let around = |node| if let &Ast::Around { id, .. } = node { Some((id, node)) } else { None };
    let arounds: HashMap<u32, &Ast> = ast.nodes().filter_map(around).collect();
    let sets: Vec<String> = nfa.sets.iter().map(|set| label(write_set(set, nfa.encoding))).collect();
    let mut looks = HashMap::default();
    let mut meter = Meter::new(DIAGRAM_BYTES);
    let mut diagram = Diagram { accepting: Vec::new(), edges: Vec::new() };
    let mut states = Numbering::starting_with(nfa.start);
    while let Some(id) = states.key(diagram.accepting.len()) {
        let edges = match nfa.state(id) {
            State::Char { set, next } => vec![(sets[set as usize].clone(), next)],
            State::Split { first, second } => vec![(String::new(), first), (String::new(), second)],
            State::Look { set, sides, next } => {
                let written = || write_look(&Look::new(nfa.sets[set as usize].clone(), sides), nfa.encoding);
                vec![(looks.entry((set, sides)).or_insert_with(written).clone(), next)]
            }
            State::Around { id, next, .. } => vec![(write_ere(arounds[&id], nfa.encoding), next)],
            _ => Vec::new(),
        };
        for (label, next) in edges {
            meter.spend(EDGE_BYTES + label.len())?;
            diagram.edges.push(Edge { from: diagram.accepting.len(), to: states.number(next), label });
        }
        diagram.accepting.push(id == Nfa::MATCH);
    }
    Ok(diagram)
}

/// Leaves out the states from which nothing is accepted.
pub fn of_dfa(dfa: &Dfa, letters: &Letters) -> Result<Diagram, Error> {
    let live = dfa.live();
    let mut labels = HashMap::default();
    let mut meter = Meter::new(DIAGRAM_BYTES);
    let mut diagram = Diagram { accepting: Vec::new(), edges: Vec::new() };
    let mut states = Numbering::starting_with(0);
    while let Some(state) = states.key(diagram.accepting.len()).filter(|&state| live[state]) {
        for (next, on) in dfa.edges(state, &live) {
            let written = |on: &Vec<usize>| label(write_set(&letters.union(on), letters.encoding));
            let label = labels.entry(on).or_insert_with_key(written).clone();
            meter.spend(EDGE_BYTES + label.len())?;
            diagram.edges.push(Edge { from: diagram.accepting.len(), to: states.number(next), label });
        }
        diagram.accepting.push(dfa.accepting[state]);
    }
    Ok(diagram)
}

/// Alone on an edge, a space would not show, and the letter ε would look like no letter.
fn label(set: String) -> String {
    if set == " " || set == "ε" { format!("[{set}]") } else { set }
}
