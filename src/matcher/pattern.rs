//! A pattern, compiled: what selects its lines, and the automata that find its matches.

use super::finder::PatternFinder;
use super::landmarks::Landmarks;
use super::regular::Regular;
use super::required::{Required, required_text};
use super::sieve::{self, Doubting, Finding, Not, Sieve};
use super::stream_filter::StreamFilter;
use super::superset::{as_conjunction, conditions, inline_outer_arounds, is_regular, superset};
use super::{Barriers, Config, Engine, Error, Finder, Language, Traits, leaf_set, legacy};
use crate::automata::{Detail, Direction, Lookarounds, Nfa, Preference, TooBig, check_size};
use crate::syntax::{Ast, Char, CharSet, Syntax};
use std::sync::{Arc, OnceLock};

pub struct Pattern {
    traits: Traits,
    pub ast: Ast,
    /// Finds the matches to show, where GNU grep shows others than it selects by.
    shown: Option<Box<Self>>,
    /// Every selected line matches each of these, or does not, as the flag says.
    conditions: Vec<(Regular, bool)>,
    /// A line that passes them is selected.
    conditions_suffice: bool,
    nfa: OnceLock<Nfa>,
    lookarounds: OnceLock<Lookarounds>,
    start_filters: OnceLock<Vec<StreamFilter>>,
    landmarks: OnceLock<Option<Landmarks>>,
    legacy_filter: OnceLock<Option<Regular>>,
    barriers: OnceLock<Option<Arc<Barriers>>>,
}

impl Pattern {
    pub fn parse(patterns: &[impl AsRef<[u8]>], config: &Config) -> Result<Self, Error> {
        let (parsed, config) = config.parse(patterns)?;
        let mut pattern = Self::new(parsed.ast, config)?;
        pattern.traits.groups = parsed.groups;
        if let Some(ast) = parsed.shown.filter(|ast| !ast.needs_backtracking() && !config.options.multiline) {
            let mut shown = Self::new(ast, config)?;
            shown.traits.groups.clone_from(&pattern.traits.groups);
            pattern.traits.reads_high_bytes |= shown.traits.reads_high_bytes;
            pattern.shown = Some(Box::new(shown));
        }
        Ok(pattern)
    }

    pub fn new(ast: Ast, mut config: Config) -> Result<Self, Error> {
        check_size(&ast)?;
        let terminator = Char::from(config.ending.terminator());
        config.options.multiline &= any_leaf(&ast, |c| c == terminator, |set| set.contains(terminator));
        let engine_name = match config.engine {
            Engine::Cyk => {
                return Err(Error::WrongEngine("--engine=cyk runs a grammar: give --rule or --grammar"));
            }
            Engine::Dfa | Engine::Nfa if ast.needs_backtracking() => {
                return Err(Error::WrongEngine(
                    "no finite automaton can run a backreference or an atomic group: leave --engine out",
                ));
            }
            Engine::Backtrack => "plain backtracker",
            Engine::Nfa => "NFA simulation",
            _ if ast.needs_backtracking() => "memoizing backtracker",
            _ => "lazy DFA",
        };

        let inlined = (!is_regular(&ast)).then(|| inline_outer_arounds(&ast, true));
        let selecting = inlined.as_ref().unwrap_or(&ast);
        let (conditions, conditions_suffice) = match config.engine {
            Engine::Auto | Engine::Dfa if is_regular(selecting) => {
                (vec![(Regular::new(selecting, config)?, true)], true)
            }
            Engine::Auto => regular_conditions(selecting, config)?,
            _ => (Vec::new(), false),
        };

        let everything = CharSet::everything();
        // An empty match may lie between any two characters.
        let reads_high_bytes = ast.min_len() == 0
            || any_leaf(&ast, |c| c >= 0x80, |set| set.meets(0x80, char::MAX.into()) && *set != everything);
        let traits = Traits { config, groups: Vec::new(), reads_high_bytes, engine_name };
        let (shown, nfa, lookarounds, start_filters, landmarks, legacy_filter, barriers) = Default::default();
        let pattern = Self {
            traits,
            ast,
            shown,
            conditions,
            conditions_suffice,
            nfa,
            lookarounds,
            start_filters,
            landmarks,
            legacy_filter,
            barriers,
        };
        // Only a loop that may read nothing makes the NFA larger than `check_size` has allowed for.
        if pattern
            .ast
            .nodes()
            .any(|node| matches!(node, Ast::Repeat { sub, max: None, .. } if sub.min_len() == 0))
        {
            let nfa = Nfa::new(&pattern.ast, config.encoding(), Direction::Forward, Detail::Paths)?;
            pattern.nfa.get_or_init(|| nfa);
        }
        Ok(pattern)
    }

    pub fn preference(&self) -> Preference {
        if self.traits.config.options.syntax == Syntax::Perl {
            Preference::First
        } else {
            Preference::Longest
        }
    }

    pub fn nfa(&self) -> &Nfa {
        let build = || Nfa::new(&self.ast, self.traits.config.encoding(), Direction::Forward, Detail::Paths);
        self.nfa.get_or_init(|| build().expect("its size is checked"))
    }

    pub fn lookarounds(&self) -> &Lookarounds {
        let build = || Lookarounds::new(&self.ast, self.traits.config.encoding());
        self.lookarounds.get_or_init(|| build().expect("their size is checked"))
    }

    pub fn landmarks(&self) -> Option<&Landmarks> {
        self.landmarks.get_or_init(|| Landmarks::new(&self.ast, &self.traits.config)).as_ref()
    }

    /// Programs that each mark every position where a match starts, among others.
    pub fn start_filters(&self) -> &[StreamFilter] {
        self.start_filters.get_or_init(|| {
            let config = &self.traits.config;
            let filter = |ast: &Ast, direction| {
                StreamFilter::new(&superset(ast, config.encoding()), direction, config)
            };
            let behind = match self.ast.parts().first() {
                Some(Ast::Around { ahead: false, negated: false, sub, .. }) => {
                    filter(sub, Direction::Forward)
                }
                _ => None,
            };
            filter(&inline_outer_arounds(&self.ast, false), Direction::Backward)
                .into_iter()
                .chain(behind)
                .collect()
        })
    }
}

/// What a line must meet to match a tree that is not regular, and whether that is enough.
fn regular_conditions(ast: &Ast, config: Config) -> Result<(Vec<(Regular, bool)>, bool), TooBig> {
    let line_start = Ast::Look(config.options.line_start());
    if let Some(trees) = as_conjunction(ast, &line_start).filter(|_| !config.options.multiline) {
        let compile = |(tree, wanted): &(Ast, bool)| Ok((Regular::new(tree, config)?, *wanted));
        return Ok((trees.iter().map(compile).collect::<Result<_, TooBig>>()?, true));
    }
    let supersets = conditions(ast, config.encoding());
    Ok((supersets.iter().filter_map(|tree| Some((Regular::new(tree, config).ok()?, true))).collect(), false))
}

/// Whether a test holds for some character or set that the tree reads or asks about.
fn any_leaf(ast: &Ast, char_test: impl Fn(Char) -> bool, set_test: impl Fn(&CharSet) -> bool) -> bool {
    ast.nodes().any(|node| match node {
        Ast::Char(c) => char_test(*c),
        _ => leaf_set(node).is_some_and(|set| set_test(&set)),
    })
}

impl Language for Pattern {
    fn traits(&self) -> &Traits {
        &self.traits
    }

    fn sieve(&self) -> Option<Box<dyn Sieve + '_>> {
        let Config { ending, options, engine, .. } = self.traits.config;
        if options.multiline {
            return self
                .conditions
                .first()
                .filter(|_| engine == Engine::Auto)
                .map(|condition| condition.0.sieve());
        }
        let decider = (!self.conditions_suffice)
            .then(|| Box::new(Finding(Box::new(PatternFinder::new(self)), ending)) as Box<dyn Sieve>);
        let conditions = self.conditions.iter().map(|(regular, wanted)| match wanted {
            true => regular.sieve(),
            false => Box::new(Not(regular.sieve(), ending)),
        });
        Some(sieve::all(conditions.chain(decider), ending))
    }

    fn finder(&self) -> Box<dyn Finder + '_> {
        Box::new(PatternFinder::new(self.shown.as_deref().unwrap_or(self)))
    }

    fn legacy_filter(&self) -> Option<Box<dyn Sieve + '_>> {
        let filter = self.legacy_filter.get_or_init(|| legacy::filter(&self.ast, self.traits.config));
        Some(Box::new(Doubting(filter.as_ref()?.sieve())))
    }

    fn barriers(&self) -> Option<Arc<Barriers>> {
        self.barriers.get_or_init(|| Barriers::new(&self.ast, &self.traits.config).map(Arc::new)).clone()
    }

    fn required_text(&self) -> Required {
        required_text(&inline_outer_arounds(&self.ast, true), self.traits.config.encoding())
    }

    fn plan(&self) -> Vec<String> {
        let Config { options, engine, budget, .. } = self.traits.config;
        let (mut steps, mut lines) = (Vec::new(), "each line");
        if options.multiline {
            steps.extend(self.conditions.iter().take(1).flat_map(|condition| condition.0.filters(false)));
            lines = "each stretch of text that is left";
        } else if self.conditions_suffice {
            if self.conditions.len() > 1 {
                steps.push(
                    "Test each lookahead at the line's start, and then the rest, as a pattern of its own."
                        .into(),
                );
            }
            steps.extend(
                self.conditions.iter().flat_map(|condition| condition.0.plan(self.conditions.len() == 1)),
            );
            return steps;
        } else if !self.conditions.is_empty() {
            steps.push("Reject lines by regular conditions that every match meets.".into());
            steps.extend(self.conditions.iter().flat_map(|condition| condition.0.plan(false)));
            lines = "the lines that pass";
        }
        steps.push(match engine {
            Engine::Nfa => format!("Simulate an NFA of {} states on {lines}.", self.nfa().states.len()),
            _ if engine == Engine::Backtrack || self.ast.needs_backtracking() => {
                format!("Run the {} on {lines}, for at most {budget} steps each.", self.traits.engine_name)
            }
            _ if is_regular(&self.ast) => format!("Run a lazy DFA on {lines}."),
            _ => format!(
                "Check the lookarounds on {lines}, in linear time: at worst with a lazy DFA pass for each."
            ),
        });
        steps
    }
}
