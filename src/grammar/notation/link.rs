//! Names to rules.
//!
//! The built-in rules are linked first, among themselves, so a user's rule of the same name hides
//! one without changing the others.

use super::difference::{self, Pending};
use super::draft::{Draft, Name, NameKind, Spelled, Text};
use super::kind::Notation;
use super::reader::Reader;
use super::readers;
use super::rule::Rule;
use crate::grammar::error::Error;
use crate::grammar::expr::{Expr, RuleId, postorder};
use crate::syntax::{Extent, Options};
use foldhash::{HashMap, HashSet};

pub const BUILT_IN_NAMES: [&str; 6] = ["string", "balanced", "parens", "brackets", "braces", "json"];

/// A rule of a grammar in which a left side may be any string.
#[derive(Debug)]
pub struct Rewrite {
    pub left: Expr,
    pub right: Expr,
    /// Points at the rule, and has no message yet.
    pub place: Error,
}

/// A grammar as its author wrote it.
#[derive(Debug)]
pub struct Written {
    pub rules: Vec<Rule>,
    /// Every rule again, if some left side is longer than one variable. Then `rules` only gives names.
    pub rewrites: Vec<Rewrite>,
    pub start: RuleId,
    /// What stands between two terminals.
    pub gap: Option<Expr>,
    /// That of the file, or else of the first rule.
    pub notation: Notation,
    /// Why that notation was chosen, as a clause.
    pub reason: String,
    pub warnings: Vec<Error>,
    pub names_cr: bool,
    pub names_capital: bool,
    /// Points at the first rule, and has no message yet.
    pub(super) error_at_start: Error,
}

impl Written {
    /// A complaint about the grammar as a whole.
    pub fn error(&self, message: String) -> Error {
        Error { message, ..self.error_at_start.clone() }
    }
}

/// The draft has a definition.
pub fn link(draft: &Draft, notation: Notation, options: &Options) -> Result<Written, Error> {
    let first = &draft.definitions[0].name;
    let starts_with_expression = first.spelling.is_empty();
    let mut names = draft.definitions.iter().map(|definition| &definition.name);
    if !starts_with_expression && let Some(late) = names.find(|name| name.spelling.is_empty()) {
        return Err(late.error("this rule needs a left side, since the first --rule is the start"));
    }

    let mut linker = Linker::default();
    let built_in = linker.add_built_in_rules(notation, options)?;
    let linked = linker.add(draft, &built_in)?;
    let Linker { mut rules, mut spelled, differences } = linker;

    let mut start = linked.defined[0];
    if starts_with_expression {
        rules[start].name = "start".into();
        // An expression that is one name only picks the start.
        if let Expr::Rule(named) = rules[start].body {
            start = named;
        }
    } else if let Some(Expr::Rule(mention)) = draft.start {
        start = linked.mentioned[mention];
    }
    let gap = (!draft.skips.is_empty()).then(|| {
        let skip = Expr::choice(draft.skips.iter().map(|(skip, _)| linked.resolve(skip)));
        skip.repeat(draft.needs_gaps.into(), None)
    });

    if let Some(blank) =
        draft.padding.as_ref().filter(|_| options.extent == Extent::Line && !rules[start].is_token)
    {
        // One blank on each side will do, as a gap joins it to the rest.
        let padding = blank.clone().token().optional();
        let body = Expr::sequence([padding.clone(), Expr::Rule(start), padding]);
        start = rules.len();
        rules.push(Rule { name: "start".into(), body, is_built_in: false, is_token: false });
        spelled.push(Spelled::default());
    }

    let roots = Expr::sequence([Expr::Rule(start)].into_iter().chain(gap.clone()));
    let reached = reached_from(&roots, &rules);
    if let Some(name) = reached.iter().find_map(|rule| linked.unmatchable.get(rule)) {
        return Err(name.error(match name.kind {
            NameKind::Prose => "prose cannot be matched: write a rule for it".into(),
            _ => undefined(&name.spelling),
        }));
    }
    let mut in_use = Spelled::default();
    reached.iter().for_each(|&rule| in_use |= spelled[rule]);
    draft.skips.iter().for_each(|&(_, spelled)| in_use |= spelled);
    draft.long_rules.iter().for_each(|rule| in_use |= rule.definition.spelled);

    difference::resolve(&mut rules, &differences, &reached)?;
    Ok(Written {
        gap: gap.map(|gap| difference::written_out(&gap, &rules)),
        rewrites: rewrites(draft, &linked),
        rules,
        start,
        notation,
        reason: String::new(),
        warnings: draft.warnings.clone(),
        names_cr: in_use.cr,
        names_capital: in_use.capital,
        error_at_start: first.error(""),
    })
}

/// The rules that an expression leads to, each after those that it names.
fn reached_from(roots: &Expr, rules: &[Rule]) -> Vec<RuleId> {
    let root = rules.len();
    let mut reached = postorder(root, root + 1, |rule| rules.get(rule).map_or(roots, |rule| &rule.body));
    reached.pop();
    reached
}

fn rewrites(draft: &Draft, linked: &Linked) -> Vec<Rewrite> {
    if draft.long_rules.is_empty() {
        return Vec::new();
    }
    let short = draft.definitions.iter().zip(&linked.defined).map(|(rule, &left)| (Expr::Rule(left), rule));
    let long = draft.long_rules.iter().map(|rule| (linked.resolve(&rule.left), &rule.definition));
    short
        .chain(long)
        .map(|(left, rule)| Rewrite { left, right: linked.resolve(&rule.body), place: rule.name.error("") })
        .collect()
}

#[derive(Default)]
struct Scope {
    exact: HashMap<String, RuleId>,
    /// ABNF's names, in lower case.
    caseless: HashMap<String, RuleId>,
}

impl Scope {
    fn find(&self, name: &str) -> Option<RuleId> {
        self.exact.get(name).or_else(|| self.caseless.get(&name.to_ascii_lowercase())).copied()
    }

    fn insert(&mut self, name: &Name, rule: RuleId) {
        match name.kind {
            NameKind::Exact => self.exact.insert(name.spelling.clone(), rule),
            _ => self.caseless.insert(name.spelling.to_ascii_lowercase(), rule),
        };
    }
}

#[derive(Default)]
struct Linker {
    rules: Vec<Rule>,
    /// One for each rule.
    spelled: Vec<Spelled>,
    differences: Vec<Pending>,
}

/// What became of a draft.
struct Linked<'d> {
    scope: Scope,
    /// The rule of each definition.
    defined: Vec<RuleId>,
    /// The rule of each mention.
    mentioned: Vec<RuleId>,
    /// The rules that stand in for prose and for borrowed names, and match nothing.
    unmatchable: HashMap<RuleId, &'d Name<'d>>,
}

impl Linked<'_> {
    fn resolve(&self, expr: &Expr) -> Expr {
        expr.substitute(&|mention| Expr::Rule(self.mentioned[mention]))
    }
}

impl Linker {
    /// Returns the names that a user's rules can see.
    fn add_built_in_rules(&mut self, notation: Notation, options: &Options) -> Result<Scope, Error> {
        let mut scope = self.add_library(include_str!("builtin/code.ebnf"), Notation::Ebnf, options)?;
        let json = self.add_library(include_str!("builtin/json.abnf"), Notation::Abnf, options)?.find("json");
        scope.exact.extend(json.map(|rule| ("json".to_owned(), rule)));
        if notation == Notation::W3c {
            scope.exact.extend(self.add_library(include_str!("builtin/xml.ebnf"), notation, options)?.exact);
        }
        // JSON allows CR as white space, but nobody who asks for `json` means the CR that ends a line.
        self.spelled.fill(Spelled::default());
        if notation == Notation::Abnf {
            scope.caseless =
                self.add_library(include_str!("builtin/core.abnf"), Notation::Abnf, options)?.caseless;
        }
        for rule in &mut self.rules {
            rule.is_built_in = true;
            rule.is_token = true;
        }
        Ok(scope)
    }

    fn add_library(&mut self, text: &str, notation: Notation, options: &Options) -> Result<Scope, Error> {
        let text = Text::new("built-in rules", text.as_bytes());
        let mut draft = Draft::default();
        readers::parse(notation, &mut Reader::new(&text, options, &mut draft))?;
        Ok(self.add(&draft, &Scope::default())?.scope)
    }

    /// Adds a draft's rules, which may name each other and those of `outer`.
    fn add<'d>(&mut self, draft: &'d Draft, outer: &Scope) -> Result<Linked<'d>, Error> {
        let (scope, defined) = self.declare_all(draft, outer);
        let mut linked = Linked { scope, defined, mentioned: Vec::new(), unmatchable: HashMap::default() };
        for name in &draft.mentions {
            let known = linked.scope.find(&name.spelling).or_else(|| outer.find(&name.spelling));
            let rule = match (name.kind, known) {
                // Its operands were read before it, so their mentions are known by now.
                (NameKind::Difference(index), _) => {
                    let operands = &draft.differences[index];
                    self.declare_difference(
                        name,
                        linked.resolve(&operands.left),
                        linked.resolve(&operands.right),
                    )
                }
                (_, Some(rule)) => rule,
                (kind, None) if kind == NameKind::Prose || draft.borrows_names => {
                    linked.unmatchable.insert(self.rules.len(), name);
                    self.declare(name)
                }
                (_, None) => return Err(name.error(undefined(&name.spelling))),
            };
            linked.mentioned.push(rule);
        }

        let mut alternatives = vec![Vec::new(); self.rules.len()];
        for (definition, &rule) in draft.definitions.iter().zip(&linked.defined) {
            alternatives[rule].push(linked.resolve(&definition.body));
            self.spelled[rule] |= definition.spelled;
            self.rules[rule].is_token |= definition.is_token;
        }
        for (rule, added) in self.rules.iter_mut().zip(alternatives).filter(|(_, added)| !added.is_empty()) {
            rule.body = Expr::choice([rule.body.clone()].into_iter().chain(added));
        }
        Ok(linked)
    }

    /// Until the difference is worked out, its rule holds both operands, so that it reaches what they do.
    fn declare_difference(&mut self, sign: &Name, left: Expr, right: Expr) -> RuleId {
        let rule = self.declare(sign);
        self.rules[rule].body = Expr::choice([left.clone(), right.clone()]);
        self.differences.push(Pending { rule, left, right, place: sign.error("") });
        rule
    }

    /// Finds or makes the rule of each definition. A name that only `=/` defines is the core rule of
    /// that name, if there is one.
    fn declare_all(&mut self, draft: &Draft, outer: &Scope) -> (Scope, Vec<RuleId>) {
        let names = || draft.definitions.iter().map(|definition| &definition.name);
        let not_incremental = names().filter(|name| name.kind != NameKind::Incremental);
        let defined_anew: HashSet<String> =
            not_incremental.map(|name| name.spelling.to_ascii_lowercase()).collect();
        let extended_core_rule = |name: &Name| {
            let key = name.spelling.to_ascii_lowercase();
            outer.caseless.get(&key).copied().filter(|_| !defined_anew.contains(&key))
        };

        let mut scope = Scope::default();
        let mut defined = Vec::new();
        for name in names() {
            let known = scope.find(&name.spelling).or_else(|| extended_core_rule(name));
            let rule = known.unwrap_or_else(|| self.declare(name));
            scope.insert(name, rule);
            defined.push(rule);
        }
        (scope, defined)
    }

    fn declare(&mut self, name: &Name) -> RuleId {
        let name = name.spelling.clone();
        self.rules.push(Rule { name, body: Expr::NEVER, is_built_in: false, is_token: false });
        self.spelled.push(Spelled::default());
        self.rules.len() - 1
    }
}

fn undefined(name: &str) -> String {
    format!("no rule is named {name}: define it, or write \"{name}\" for the text itself")
}
