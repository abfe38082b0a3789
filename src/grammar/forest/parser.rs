//! Every parse of one match, shared: Earley's algorithm with costs.
//!
//! A node is a symbol and the text that it derives; each way to derive it is a pair of nodes. Nodes
//! are settled by end, then from the shortest, then from the cheapest, as in Knuth's extension of
//! Dijkstra's algorithm. A node's parts come before it in that order, so its best derivation is
//! known when it is settled, and the best derivations never form a cycle.
//!
//! A *position* is 0 until a terminal has been read, and then one more than the offset in the
//! match. That keeps `%skip` from standing before the first terminal.

use super::binary::{Binary, Symbol, SymbolId};
use crate::automata::{Budget, Nfa, OverBudget, Preference, Simulation, Span};
use foldhash::HashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

/// Whatever is kept costs a step for each byte, so the budget bounds memory too.
const NODE_STEPS: u64 = 2 * size_of::<Node>() as u64;
const ITEM_STEPS: u64 = 3 * size_of::<Item>() as u64;
const KEPT_STEPS: u64 = size_of::<Parts>() as u64;
const DERIVATION_STEPS: u64 = 2;

pub type NodeId = u32;

/// One way to derive a node: from no others, one or two.
pub type Parts = [Option<NodeId>; 2];

/// Which derivations of a node to remember.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Best,
    All,
}

pub struct Node {
    pub symbol: SymbolId,
    pub cost: f64,
    pub best: Parts,
    /// The other derivations, if they are kept.
    pub others: Vec<Parts>,
    from: u32,
    to: u32,
    is_settled: bool,
}

pub struct Forest {
    pub nodes: Vec<Node>,
    /// The nodes of the start for the whole match. An empty match may have two, of which one holds
    /// empty terminals and the other none.
    pub roots: Vec<NodeId>,
    span: Span,
}

/// A production of `variable` that began at `from`, and waits for a symbol.
#[derive(Clone, Copy)]
struct Item {
    variable: SymbolId,
    from: u32,
    cost: f64,
    /// What it has before the symbol that it waits for, and what it needs after.
    before: Option<NodeId>,
    after: Option<SymbolId>,
}

/// The order of settling: greatest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    to: Reverse<u32>,
    from: u32,
    /// A cost is not negative, so its bits sort as it does.
    cost: Reverse<u64>,
}

impl Node {
    fn priority(&self) -> Priority {
        Priority { to: Reverse(self.to), from: self.from, cost: Reverse(self.cost.to_bits()) }
    }
}

impl Forest {
    /// Returns nothing if the start does not derive this span of the line.
    pub fn new(
        rules: &Binary,
        line: &[u8],
        span: Span,
        keep: Keep,
        budget: &mut Budget,
    ) -> Result<Option<Self>, OverBudget> {
        let last = u32::try_from(span.len() + 1).map_err(|_| OverBudget)?;
        let forest = Self { nodes: Vec::new(), roots: Vec::new(), span };
        let mut parser = Parser {
            rules,
            line,
            keep,
            budget,
            forest,
            at: 0,
            waiting: HashMap::from_iter([((rules.start, 0), Vec::new())]),
            ending_here: HashMap::default(),
            agenda: BinaryHeap::new(),
            predicted: vec![rules.start],
        };
        parser.run()?;

        let mut forest = parser.forest;
        let is_whole = |node: &Node| node.from == 0 && (node.to == last || last == 1);
        let roots = (0..).zip(&forest.nodes).filter(|(_, node)| node.symbol == rules.start && is_whole(node));
        forest.roots = roots.map(|(id, _)| id).collect();
        Ok((!forest.roots.is_empty()).then_some(forest))
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    /// The root of the best tree.
    pub fn best_root(&self) -> &Node {
        let roots = self.roots.iter().map(|&id| self.node(id));
        roots.min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("a forest has a root")
    }

    /// The bytes of the line that a node derives.
    pub fn span(&self, node: &Node) -> Span {
        self.offset(node.from)..self.offset(node.to)
    }

    /// The same, without what `%skip` has passed before the node's first terminal.
    pub fn span_after_gap(&self, node: &Node, rules: &Binary) -> Span {
        let mut span = self.span(node);
        let mut first = Some(node);
        while let Some(node) = first {
            if let Symbol::Gap(_) = rules.symbols[node.symbol as usize] {
                span.start = self.offset(node.to);
            }
            first = node
                .best
                .iter()
                .flatten()
                .map(|&part| self.node(part))
                .find(|part| !self.span(part).is_empty());
        }
        span
    }

    fn offset(&self, position: u32) -> usize {
        self.span.start + position.saturating_sub(1) as usize
    }
}

struct Parser<'p> {
    rules: &'p Binary,
    line: &'p [u8],
    keep: Keep,
    budget: &'p mut Budget,
    forest: Forest,
    at: u32,
    /// Who waits for each symbol, by where it would start.
    waiting: HashMap<(SymbolId, u32), Vec<Item>>,
    /// The nodes that end at `at`, by symbol and start.
    ending_here: HashMap<(SymbolId, u32), NodeId>,
    /// The nodes yet to be settled.
    agenda: BinaryHeap<(Priority, NodeId)>,
    /// The symbols that are awaited at `at` and not yet expanded.
    predicted: Vec<SymbolId>,
}

impl Parser<'_> {
    fn run(&mut self) -> Result<(), OverBudget> {
        loop {
            while let Some(symbol) = self.predicted.pop() {
                self.predict(symbol)?;
            }
            let Some((_, id)) = self.agenda.pop() else { return Ok(()) };
            self.settle(id)?;
        }
    }

    fn predict(&mut self, variable: SymbolId) -> Result<(), OverBudget> {
        let from = self.at;
        match &self.rules.symbols[variable as usize] {
            // Nothing is skipped before the first terminal.
            Symbol::Gap(_) if from == 0 => self.add_leaf(variable, 1),
            Symbol::Gap(pattern) | Symbol::Terminal(pattern) => self.scan(variable, &pattern.nfa),
            Symbol::Variable { productions, .. } => productions.iter().try_for_each(|production| {
                let item =
                    Item { variable, from, cost: production.cost, before: None, after: production.second };
                match production.first {
                    Some(first) => self.wait(item, first),
                    None => self.derive(variable, from, production.cost, [None, None]),
                }
            }),
        }
    }

    /// Adds a leaf for each match of a terminal from here.
    fn scan(&mut self, terminal: SymbolId, nfa: &Nfa) -> Result<(), OverBudget> {
        let encoding = self.rules.encoding;
        let span = self.forest.span.clone();
        let mut simulation = Simulation::new(nfa);
        let mut kernel = vec![nfa.start];
        let mut offset = self.forest.offset(self.at);
        while !kernel.is_empty() && offset <= span.end {
            self.budget.spend(nfa.states.len() as u64)?;
            let (behind, _) = encoding.char_before(self.line, offset);
            let (ahead, len) = encoding.char_at(self.line, offset);
            if simulation.step(&mut kernel, behind, ahead, |_| false, Preference::Longest) {
                self.add_leaf(terminal, (offset - span.start + 1) as u32)?;
            }
            offset += len;
        }
        Ok(())
    }

    fn add_leaf(&mut self, symbol: SymbolId, to: u32) -> Result<(), OverBudget> {
        let id = self.add(symbol, self.at, to, 0.0, [None, None])?;
        if to == self.at {
            self.ending_here.insert((symbol, to), id);
        }
        Ok(())
    }

    fn add(
        &mut self,
        symbol: SymbolId,
        from: u32,
        to: u32,
        cost: f64,
        best: Parts,
    ) -> Result<NodeId, OverBudget> {
        self.budget.spend(NODE_STEPS)?;
        let id = NodeId::try_from(self.forest.nodes.len()).map_err(|_| OverBudget)?;
        self.forest.nodes.push(Node { symbol, cost, best, others: Vec::new(), from, to, is_settled: false });
        self.agenda.push((self.forest.node(id).priority(), id));
        Ok(id)
    }

    fn wait(&mut self, item: Item, symbol: SymbolId) -> Result<(), OverBudget> {
        self.budget.spend(ITEM_STEPS)?;
        match self.waiting.entry((symbol, self.at)) {
            Entry::Occupied(mut others) => others.get_mut().push(item),
            Entry::Vacant(none) => {
                none.insert(vec![item]);
                self.predicted.push(symbol);
            }
        }
        // The symbol may have derived the empty string here already.
        match self.ending_here.get(&(symbol, self.at)) {
            Some(&id) if self.forest.node(id).is_settled => self.resume(item, id),
            _ => Ok(()),
        }
    }

    fn settle(&mut self, id: NodeId) -> Result<(), OverBudget> {
        let node = &mut self.forest.nodes[id as usize];
        // A node is queued again each time that it gets cheaper.
        if node.is_settled {
            return Ok(());
        }
        node.is_settled = true;
        if self.at != node.to {
            self.at = node.to;
            self.ending_here.clear();
        }
        let waiting = self.waiting[&(node.symbol, node.from)].clone();
        waiting.into_iter().try_for_each(|item| self.resume(item, id))
    }

    #[inline]
    fn resume(&mut self, item: Item, id: NodeId) -> Result<(), OverBudget> {
        let cost = item.cost + self.forest.node(id).cost;
        match item.after {
            Some(second) => self.wait(Item { cost, before: Some(id), after: None, ..item }, second),
            None => self.derive(item.variable, item.from, cost, [item.before, Some(id)]),
        }
    }

    /// Notes one way in which `variable` derives the text from `from` to here.
    #[inline]
    fn derive(
        &mut self,
        variable: SymbolId,
        from: u32,
        cost: f64,
        mut parts: Parts,
    ) -> Result<(), OverBudget> {
        self.budget.spend(DERIVATION_STEPS)?;
        let Some(&id) = self.ending_here.get(&(variable, from)) else {
            let ahead = self.line[..self.forest.span.end].get(self.forest.offset(self.at));
            if self.rules.may_precede(ahead.copied())[variable as usize] {
                let id = self.add(variable, from, self.at, cost, parts)?;
                self.ending_here.insert((variable, from), id);
            }
            return Ok(());
        };
        let node = &mut self.forest.nodes[id as usize];
        if cost < node.cost && !node.is_settled {
            self.budget.spend(KEPT_STEPS)?;
            node.cost = cost;
            std::mem::swap(&mut node.best, &mut parts);
            self.agenda.push((node.priority(), id));
        }
        if self.keep == Keep::All {
            self.budget.spend(KEPT_STEPS)?;
            node.others.push(parts);
        }
        Ok(())
    }
}
