//! A pattern, compiled: the regular conditions that select its lines, and the program that finds its
//! matches.

use super::language::{Language, Plan, Traits};
use super::regular::Regular;
use crate::automata::{TooBig, check_size};
use crate::matcher::config::{Config, Engine};
use crate::matcher::cut_points::CutPoints;
use crate::matcher::error::Error;
use crate::matcher::lines::BoxedSelector;
use crate::matcher::required::{Required, required_text};
use crate::matcher::spans::{ByFinder, Finder, PatternFinder, Program};
use crate::matcher::tree::{self, Polarity, inline_outer_arounds, is_regular};
use crate::syntax::{Ast, Char, CharSet, Condition, Control, LineEnding, Syntax, Verb};
use std::sync::OnceLock;

pub struct Pattern {
    traits: Traits,
    program: Program,
    /// Finds the matches to show, where GNU grep shows others than it selects by.
    shown: Option<Program>,
    conditions: Conditions,
    bounds: OnceLock<Bounds>,
    pub needs_code_page: bool,
    legacy_prefilter: OnceLock<Option<Regular>>,
    cut_points: OnceLock<Option<CutPoints>>,
}

/// What finite automata can say of a line.
enum Conditions {
    /// It is selected just when it meets all of these.
    Sufficient(Vec<(Regular, Polarity)>),
    /// It must match each of these, and then the program decides.
    Necessary(Vec<Regular>),
}

/// For a pattern that recurses or has atomic groups: regular languages that leave the backtracker only
/// the lines that nest deeply or need it to go back far.
#[derive(Default)]
struct Bounds {
    subset: Option<Regular>,
    superset: Option<Regular>,
}

impl Bounds {
    fn new(ast: &Ast, config: Config) -> Self {
        let has_calls = ast.nodes().any(|node| matches!(node.as_control(), Some(Control::Call(_))));
        let has_atomic_groups = ast.nodes().any(|node| matches!(node, Ast::Atomic(_)));
        if config.engine != Engine::Auto || !(has_calls || has_atomic_groups) {
            return Self::default();
        }
        let Some(levels) = tree::levels_that_fit(ast) else { return Self::default() };
        // A bound that is too big is only a shortcut lost.
        let compile = |tree: Ast| if tree.is_never() { None } else { Regular::new(&tree, config).ok() };
        Self {
            subset: compile(tree::subset(ast, levels)),
            superset: has_calls.then(|| compile(tree::close_superset(ast, levels))).flatten(),
        }
    }
}

impl Pattern {
    pub fn parse(patterns: &[impl AsRef<[u8]>], given: &Config) -> Result<Self, Error> {
        let (mut parsed, config) = given.parse(patterns)?;
        if given.ending == LineEnding::CrLf {
            parsed.hide_final_cr();
        }
        let mut pattern = Self::new(parsed.ast, parsed.groups, config)?;
        pattern.needs_code_page = parsed.names_foreign_char;
        if let Some(ast) = parsed.shown.filter(|ast| !ast.needs_backtracking() && !config.options.multiline) {
            pattern.traits.reads_high_bytes |= reads_high_bytes(&ast);
            pattern.shown = Some(Program::new(ast, pattern.traits.groups.len(), config)?);
        }
        Ok(pattern)
    }

    pub fn new(ast: Ast, groups: Vec<Option<String>>, mut config: Config) -> Result<Self, Error> {
        check_size(&ast)?;
        check_engine(&ast, config.engine)?;
        // A pattern that can neither read a line's end nor ask about one is searched line by line.
        // In Rust's syntax the parser has settled that, by ripgrep's rule.
        let terminator = Char::from(config.ending.terminator());
        config.options.multiline &= config.options.syntax == Syntax::Rust
            || depends_on_earlier_lines(&ast)
            || any_leaf(&ast, |c| c == terminator, |set| set.contains(terminator));
        Ok(Self {
            conditions: Conditions::new(&ast, config)?,
            traits: Traits { config, reads_high_bytes: reads_high_bytes(&ast), groups: groups.clone() },
            program: Program::new(ast, groups.len(), config)?,
            shown: None,
            bounds: OnceLock::new(),
            needs_code_page: false,
            legacy_prefilter: OnceLock::new(),
            cut_points: OnceLock::new(),
        })
    }
}

fn check_engine(ast: &Ast, engine: Engine) -> Result<(), Error> {
    match engine {
        Engine::Cyk => Err(Error::WrongEngine("--engine=cyk runs a grammar: give --rule or --grammar")),
        Engine::Dfa | Engine::Nfa if ast.needs_backtracking() => Err(Error::WrongEngine(
            "no finite automaton can run a backreference, an atomic group, recursion or a verb: leave --engine out",
        )),
        _ => Ok(()),
    }
}

impl Conditions {
    fn new(ast: &Ast, config: Config) -> Result<Self, TooBig> {
        if matches!(config.engine, Engine::Nfa | Engine::Backtrack) {
            return Ok(Self::Necessary(Vec::new()));
        }
        let inlined = (!is_regular(ast)).then(|| inline_outer_arounds(ast));
        let ast = inlined.as_ref().unwrap_or(ast);
        if inlined.as_ref().is_none_or(is_regular) {
            return Ok(Self::Sufficient(vec![(Regular::new(ast, config)?, Polarity::Positive)]));
        }
        if config.engine == Engine::Dfa {
            return Ok(Self::Necessary(Vec::new()));
        }
        if !config.options.multiline
            && let Some(trees) = tree::as_conjunction(ast, &Ast::Look(config.options.line_start()))
        {
            let compile = |(tree, polarity): &(Ast, Polarity)| Ok((Regular::new(tree, config)?, *polarity));
            return trees.iter().map(compile).collect::<Result<_, _>>().map(Self::Sufficient);
        }
        // A superset that is too big is only a prefilter lost.
        let supersets = tree::necessary_conditions(ast, config.encoding());
        Ok(Self::Necessary(supersets.iter().filter_map(|tree| Regular::new(tree, config).ok()).collect()))
    }

    fn first(&self) -> Option<&Regular> {
        match self {
            Self::Sufficient(conditions) => conditions.first().map(|(regular, _)| regular),
            Self::Necessary(supersets) => supersets.first(),
        }
    }
}

/// `\G` asks where the last match ended, and after `(*COMMIT)` a failure ends the whole search.
fn depends_on_earlier_lines(ast: &Ast) -> bool {
    let is_anchor = |node: &Ast| {
        matches!(node.as_control(), Some(Control::Test { condition: Condition::AtSearchStart, .. }))
    };
    ast.nodes().any(is_anchor) || ast.has_verb(|verb| matches!(verb, Verb::Commit))
}

fn reads_high_bytes(ast: &Ast) -> bool {
    let everything = CharSet::everything();
    // An empty match may lie between any two characters.
    ast.min_len() == 0
        || any_leaf(ast, |c| c >= 0x80, |set| set.meets(0x80, char::MAX.into()) && *set != everything)
}

/// Whether a test holds for some character or set that the tree reads or asks about.
fn any_leaf(ast: &Ast, char_test: impl Fn(Char) -> bool, set_test: impl Fn(&CharSet) -> bool) -> bool {
    ast.nodes().any(|node| match node {
        Ast::Char(c) => char_test(*c),
        Ast::Class(set) => set_test(set),
        Ast::Look(look) => set_test(&look.set),
        _ => false,
    })
}

impl Language for Pattern {
    fn traits(&self) -> &Traits {
        &self.traits
    }

    fn plan(&self) -> Plan<'_> {
        if self.traits.config.options.multiline {
            return Plan::AcrossLines { prefilter: self.conditions.first(), language: self };
        }
        match &self.conditions {
            Conditions::Sufficient(only) if only.len() == 1 => Plan::Regular(&only[0].0),
            Conditions::Sufficient(conditions) => Plan::all(conditions.iter().map(|(regular, polarity)| {
                let plan = Plan::Regular(regular);
                let plan = if *polarity == Polarity::Negative { plan.negated() } else { plan };
                plan.titled("Test a lookahead at the line's start, or what follows, as a pattern of its own")
            })),
            Conditions::Necessary(supersets) => {
                let bounds = self.bounds.get_or_init(|| Bounds::new(&self.program.ast, self.traits.config));
                let plan = Plan::Engine(self).between(
                    bounds.subset.as_ref().map(Plan::Regular),
                    bounds.superset.as_ref().map(Plan::Regular),
                );
                Plan::all(supersets.iter().map(Plan::Regular).chain([plan]))
            }
        }
    }

    fn finder(&self) -> Box<dyn Finder + '_> {
        Box::new(PatternFinder::new(self.shown.as_ref().unwrap_or(&self.program)))
    }

    fn required_text(&self) -> Required {
        let config = &self.traits.config;
        match &self.conditions {
            _ if !self.can_give_up() => {
                required_text(&inline_outer_arounds(&self.program.ast), config.encoding())
            }
            Conditions::Sufficient(_) => Required::Anything,
            Conditions::Necessary(supersets) => {
                Required::all(supersets.iter().map(Regular::text_let_through))
            }
        }
    }

    fn can_give_up(&self) -> bool {
        let config = &self.traits.config;
        let runs_program = config.options.multiline || matches!(self.conditions, Conditions::Necessary(_));
        runs_program && (config.engine == Engine::Backtrack || self.program.ast.needs_backtracking())
    }

    fn engine_name(&self) -> Option<&'static str> {
        let ast = &self.program.ast;
        match self.traits.config.engine {
            Engine::Backtrack => Some("plain backtracker"),
            Engine::Nfa => Some("NFA simulation"),
            _ if ast.needs_backtracking() => Some("memoizing backtracker"),
            _ if self.program.has_built_dfa() => Some("lazy DFA"),
            _ if ast.nodes().any(|node| matches!(node, Ast::Around { .. } | Ast::KeepOut)) => {
                Some("backtracker on a linear allowance")
            }
            _ => None,
        }
    }

    fn describe_engine(&self, lines: &str) -> String {
        let Config { engine, budget, .. } = self.traits.config;
        let ast = &self.program.ast;
        match engine {
            Engine::Nfa => {
                format!("Simulate an NFA of {} states on {lines}.", self.program.nfa().states.len())
            }
            Engine::Backtrack => {
                format!("Run the plain backtracker on {lines}, for at most {budget} steps each.")
            }
            _ if ast.needs_backtracking() => {
                let features = ast.irregular_features().join(", and ");
                format!(
                    "Run the memoizing backtracker on {lines}, for at most {budget} steps each. That may take more than linear time, because the pattern has {features}."
                )
            }
            _ if is_regular(ast) => format!("Run a lazy DFA on {lines}."),
            _ => format!(
                "Check the lookarounds on {lines}, in linear time: at worst with a lazy DFA pass for each."
            ),
        }
    }

    fn engine(&self) -> BoxedSelector<'_> {
        Box::new(ByFinder {
            finder: Box::new(PatternFinder::new(&self.program)),
            ending: self.traits.config.ending,
        })
    }

    fn needs_code_page(&self) -> bool {
        self.needs_code_page
    }

    fn legacy_prefilter(&self) -> Option<&Regular> {
        let config = self.traits.config;
        let build = || {
            let superset = tree::legacy_superset(&self.program.ast, config.encoding());
            let is_useful = config.engine == Engine::Auto && superset.min_len() > 0;
            is_useful.then(|| Regular::new(&superset, config).ok())?
        };
        self.legacy_prefilter.get_or_init(build).as_ref()
    }

    fn cut_points(&self) -> Option<&CutPoints> {
        let config = &self.traits.config;
        // An engine that is asked for gets whole lines, and so does a second tree for the matches to show.
        let takes_parts = config.options.multiline || (config.engine == Engine::Auto && self.shown.is_none());
        self.cut_points
            .get_or_init(|| takes_parts.then(|| CutPoints::new(&self.program.ast, config))?)
            .as_ref()
    }
}
