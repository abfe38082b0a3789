//! The best parse in a forest, as a tree of the author's rules, written in each form.
//!
//! A tree may be as deep as its line is long, so it is kept flat, each parent before its children.

use crate::automata::{Budget, OverBudget, Span};
use crate::explain::quote::{dot_string, quoted, unicode, visible};
use crate::grammar::forest::{Binary, Forest, Label, Symbol};
use crate::syntax::Encoding;
use serde_json::json;

/// It has no vertices, and an infinite cost, if the line has no parse.
pub struct Tree<'t> {
    pub cost: f64,
    vertices: Vec<Vertex<'t>>,
    line: &'t [u8],
    encoding: Encoding,
}

struct Vertex<'t> {
    parent: Option<usize>,
    kind: Kind<'t>,
}

enum Kind<'t> {
    Rule(&'t str),
    Text(Span),
}

impl<'t> Tree<'t> {
    pub fn new(forest: Option<&Forest>, rules: &'t Binary, line: &'t [u8]) -> Self {
        let mut tree = Self { cost: f64::INFINITY, vertices: Vec::new(), line, encoding: rules.encoding };
        let Some(forest) = forest else { return tree };
        let root = forest.best_root();
        tree.cost = root.cost;
        let mut stack = vec![(root, None)];
        while let Some((node, parent)) = stack.pop() {
            let text = Kind::Text(forest.span(node));
            let parts = node.best.iter().flatten().rev();
            let under = |parent| parts.map(move |&part| (forest.node(part), parent));
            match &rules.symbols[node.symbol as usize] {
                Symbol::Gap(_) => {}
                Symbol::Terminal(_) => _ = tree.add(parent, text),
                Symbol::Variable { label: Label::Hidden, .. } => stack.extend(under(parent)),
                Symbol::Variable { label: Label::Rule(name), .. } => {
                    stack.extend(under(tree.add(parent, Kind::Rule(name))))
                }
                Symbol::Variable { label: Label::BuiltIn(name), .. } => {
                    let rule = tree.add(parent, Kind::Rule(name));
                    tree.add(rule, text);
                }
            }
        }
        tree
    }

    fn add(&mut self, parent: Option<usize>, kind: Kind<'t>) -> Option<usize> {
        self.vertices.push(Vertex { parent, kind });
        Some(self.vertices.len() - 1)
    }

    /// Whether a vertex is a rule that derived nothing, so that a picture puts `ε` below it.
    fn derives_nothing(&self, index: usize) -> bool {
        matches!(self.vertices[index].kind, Kind::Rule(_))
            && self.vertices.get(index + 1).is_none_or(|next| next.parent != Some(index))
    }

    fn label(&self, vertex: &Vertex) -> String {
        match &vertex.kind {
            Kind::Rule(name) => visible(name, Encoding::Utf8),
            Kind::Text(span) => quoted(&self.line[span.clone()], self.encoding),
        }
    }

    /// Indentation makes this quadratic in the depth, so it is paid for.
    pub fn text(&self, budget: &mut Budget) -> Result<String, OverBudget> {
        let Some(root) = self.vertices.first() else { return Ok("no parse".into()) };
        let mut last_child = vec![0; self.vertices.len()];
        for (index, vertex) in self.vertices.iter().enumerate().skip(1) {
            last_child[vertex.parent.unwrap_or(0)] = index;
        }
        let mut out = self.label(root);
        let mut indent = String::new();
        // How much of `indent` stands before the children of each vertex.
        let mut indents = vec![0];
        for (index, vertex) in self.vertices.iter().enumerate() {
            if let Some(parent) = vertex.parent {
                indent.truncate(indents[parent]);
                budget.spend(2 * indent.len() as u64)?;
                let (branch, trunk) =
                    if last_child[parent] == index { ("└─ ", "   ") } else { ("├─ ", "│  ") };
                out += &format!("\n{indent}{branch}{}", self.label(vertex));
                indent += trunk;
                indents.push(indent.len());
            }
            if self.derives_nothing(index) {
                out += &format!("\n{indent}└─ ε");
            }
        }
        Ok(out)
    }

    pub fn dot(&self, title: &str) -> String {
        let mut out = format!("digraph {{\n  label={}\n  ordering=out\n", dot_string(title));
        out += "  node [shape=plaintext]\n  edge [arrowhead=none]\n";
        for (index, vertex) in self.vertices.iter().enumerate() {
            let shape = if matches!(vertex.kind, Kind::Text(_)) { " shape=box" } else { "" };
            out += &format!("  {index} [label={}{shape}]\n", dot_string(&self.label(vertex)));
            out.extend(vertex.parent.map(|parent| format!("  {parent} -> {index}\n")));
            if self.derives_nothing(index) {
                out += &format!("  empty{index} [label=\"ε\"]\n  {index} -> empty{index}\n");
            }
        }
        out + if self.vertices.is_empty() { "  0 [label=\"no parse\"]\n}" } else { "}" }
    }

    pub fn json(&self) -> String {
        let mut out = String::new();
        let mut open = Vec::new();
        for (index, vertex) in self.vertices.iter().enumerate() {
            while open.pop_if(|&mut rule| Some(rule) != vertex.parent).is_some() {
                out += "]}";
            }
            if out.ends_with('}') {
                out.push(',');
            }
            out += &match vertex.kind {
                Kind::Rule(name) => {
                    open.push(index);
                    format!(r#"{{"rule":{},"children":["#, json!(name))
                }
                Kind::Text(Span { start, end }) => {
                    let text = json!(unicode(&self.line[start..end], self.encoding));
                    format!(r#"{{"text":{text},"start":{start},"end":{end}}}"#)
                }
            };
        }
        if out.is_empty() { "null".into() } else { out + &"]}".repeat(open.len()) }
    }
}
