//! Names to rules.
//!
//! The built-in rules are linked first, among themselves, so a user's rule of the same name hides
//! one without changing the others.

use super::choice::Notation;
use super::draft::{Draft, Name, NameKind, Spelled, Text};
use super::reader::Reader;
use crate::grammar::expr::postorder;
use crate::grammar::{Error, Expr, RuleId};
use crate::syntax::Options;
use foldhash::{HashMap, HashSet};

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub body: Expr,
    pub is_built_in: bool,
}

/// A grammar as its author wrote it.
#[derive(Debug)]
pub struct Written {
    pub rules: Vec<Rule>,
    pub start: RuleId,
    /// What may stand between two terminals, any number of times.
    pub skip: Option<Expr>,
    /// That of the file, or else of the first rule.
    pub notation: Notation,
    pub names_cr: bool,
    pub names_capital: bool,
    /// Points at the first rule, and has no message yet.
    error_at_start: Error,
}

impl Written {
    /// A complaint about the grammar as a whole.
    pub fn error(&self, message: String) -> Error {
        Error { message, ..self.error_at_start.clone() }
    }
}

pub fn link(draft: Draft, notation: Notation, options: &Options) -> Result<Written, Error> {
    let first = &draft.definitions[0].name;
    let starts_with_expression = first.spelling.is_empty();
    let mut names = draft.definitions.iter().map(|definition| &definition.name);
    if !starts_with_expression && let Some(late) = names.find(|name| name.spelling.is_empty()) {
        return Err(late.error("this rule needs a left side, since the first --rule is the start"));
    }

    let mut linker = Linker::default();
    let built_in = linker.add_built_in_rules(notation, options)?;
    let Linked { defined, prose, .. } = linker.add(&draft, &built_in)?;
    let Linker { mut rules, spelled } = linker;

    let mut start = defined[0];
    if starts_with_expression {
        rules[start].name = "start".into();
        // An expression that is one name only picks the start.
        if let Expr::Rule(named) = rules[start].body {
            start = named;
        }
    }
    let reached = postorder(start, rules.len(), |rule| &rules[rule].body);
    if let Some(name) = reached.iter().find_map(|rule| prose.get(rule)) {
        return Err(name.error("prose cannot be matched: write a rule for it"));
    }

    let mut in_use = Spelled::default();
    reached.iter().for_each(|&rule| in_use |= spelled[rule]);
    draft.skips.iter().for_each(|&(_, spelled)| in_use |= spelled);
    let skips = draft.skips.iter().map(|(skip, _)| skip.clone());
    Ok(Written {
        rules,
        start,
        skip: (!draft.skips.is_empty()).then(|| Expr::choice(skips)),
        notation,
        names_cr: in_use.cr,
        names_capital: in_use.capital,
        error_at_start: first.error(""),
    })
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
}

/// What became of a draft.
struct Linked<'d> {
    scope: Scope,
    /// The rule of each definition.
    defined: Vec<RuleId>,
    /// The rules that stand in for prose, and match nothing.
    prose: HashMap<RuleId, &'d Name<'d>>,
}

impl Linker {
    /// Returns the names that a user's rules can see.
    fn add_built_in_rules(&mut self, notation: Notation, options: &Options) -> Result<Scope, Error> {
        let mut scope = self.add_library(include_str!("builtin.ebnf"), Notation::Ebnf, options)?;
        let json = self.add_library(include_str!("json.abnf"), Notation::Abnf, options)?.find("json");
        scope.exact.extend(json.map(|rule| ("json".to_owned(), rule)));
        // JSON allows CR as white space, but nobody who asks for `json` means the CR that ends a line.
        self.spelled.fill(Spelled::default());
        if notation == Notation::Abnf {
            scope.caseless = self.add_library(include_str!("core.abnf"), Notation::Abnf, options)?.caseless;
        }
        self.rules.iter_mut().for_each(|rule| rule.is_built_in = true);
        Ok(scope)
    }

    fn add_library(&mut self, text: &str, notation: Notation, options: &Options) -> Result<Scope, Error> {
        let text = Text::new("built-in rules", text.as_bytes());
        let mut draft = Draft::default();
        notation.parse(Reader::new(&text, options, &mut draft))?;
        Ok(self.add(&draft, &Scope::default())?.scope)
    }

    /// Adds a draft's rules, which may name each other and those of `outer`.
    fn add<'d>(&mut self, draft: &'d Draft, outer: &Scope) -> Result<Linked<'d>, Error> {
        let (scope, defined) = self.declare_all(draft, outer);

        let mut mentioned = Vec::new();
        let mut prose = HashMap::default();
        for name in &draft.mentions {
            mentioned.push(match scope.find(&name.spelling).or_else(|| outer.find(&name.spelling)) {
                Some(rule) => rule,
                None if name.kind == NameKind::Prose => {
                    prose.insert(self.rules.len(), name);
                    self.declare(name)
                }
                None => return Err(name.error(undefined(&name.spelling))),
            });
        }

        let mut alternatives = vec![Vec::new(); self.rules.len()];
        for (definition, &rule) in draft.definitions.iter().zip(&defined) {
            alternatives[rule].push(definition.body.substitute(&|mention| Expr::Rule(mentioned[mention])));
            self.spelled[rule] |= definition.spelled;
        }
        for (rule, added) in self.rules.iter_mut().zip(alternatives).filter(|(_, added)| !added.is_empty()) {
            rule.body = Expr::choice([rule.body.clone()].into_iter().chain(added));
        }
        Ok(Linked { scope, defined, prose })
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
        self.rules.push(Rule { name: name.spelling.clone(), body: Expr::NEVER, is_built_in: false });
        self.spelled.push(Spelled::default());
        self.rules.len() - 1
    }
}

fn undefined(name: &str) -> String {
    format!("no rule is named {name}: define it, or write \"{name}\" for the text itself")
}
