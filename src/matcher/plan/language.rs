//! What a kind of matcher must offer, and the plan by which it selects lines.

use super::regular::Regular;
use crate::matcher::config::Config;
use crate::matcher::cut_points::CutPoints;
use crate::matcher::lines::BoxedSelector;
use crate::matcher::required::Required;
use crate::matcher::spans::{ByFinder, Finder};

/// What callers need to know of a language.
#[derive(Clone, Debug)]
pub struct Traits {
    /// As it applies to this language.
    pub config: Config,
    /// The name, if any, of each capture group from 1 on.
    pub groups: Vec<Option<String>>,
    /// It matters which character a byte beyond ASCII stands for.
    pub reads_high_bytes: bool,
}

/// A set of strings to search for. It has an *engine* of its own, which can decide any line but may
/// be slow, and a plan that leaves that engine as little as possible.
pub trait Language: Send + Sync {
    fn traits(&self) -> &Traits;

    fn plan(&self) -> Plan<'_>;

    /// Finds the matches to show.
    fn finder(&self) -> Box<dyn Finder + '_>;

    /// What every text holds in which the plan selects a line, or gives one up.
    fn required_text(&self) -> Required;

    /// Whether the plan may run out of budget on a line.
    fn can_give_up(&self) -> bool;

    /// The engine's name for `--stats`, or nothing if it is known not to have run.
    fn engine_name(&self) -> Option<&'static str>;

    /// A sentence on what the engine does with `lines`, which is a phrase such as "each line".
    fn describe_engine(&self, lines: &str) -> String;

    /// The engine, run line by line.
    fn engine(&self) -> BoxedSelector<'_> {
        Box::new(ByFinder { finder: self.finder(), ending: self.traits().config.ending })
    }

    /// Whether it asks for a character that Windows-1252 lacks.
    fn needs_code_page(&self) -> bool {
        false
    }

    /// A superset that need not know which lines are Windows-1252.
    fn legacy_prefilter(&self) -> Option<&Regular> {
        None
    }

    /// Where a text may be cut if matches cross lines, and otherwise where a long line may be.
    fn cut_points(&self) -> Option<&CutPoints> {
        None
    }
}

/// How lines are selected.
#[derive(Clone)]
pub enum Plan<'m> {
    /// By prefilters and a lazy DFA.
    Regular(&'m Regular),
    /// By a language's engine.
    Engine(&'m dyn Language),
    /// Those that a match of the language's finder touches. A text is passed over if it has none of
    /// the prefilter's literals.
    AcrossLines {
        prefilter: Option<&'m Regular>,
        language: &'m dyn Language,
    },
    /// Each step gets the lines that those before it have selected.
    All(Vec<Plan<'m>>),
    /// The second step gets the lines that the first has rejected.
    Either(Box<[Plan<'m>; 2]>),
    Not(Box<Plan<'m>>),
    /// With the lines of Windows-1252 converted to UTF-8, if they pass a language's
    /// [prefilter](Language::legacy_prefilter).
    Converting {
        plan: Box<Plan<'m>>,
        prefilter_of: Option<&'m dyn Language>,
    },
    /// With a few words for people on what it is for.
    Titled(&'static str, Box<Plan<'m>>),
}

impl<'m> Plan<'m> {
    /// A tree that each line matches which this plan selects or gives up.
    pub fn first_condition(&self) -> Option<&'m Regular> {
        match self {
            Self::Regular(regular) => Some(regular),
            Self::All(steps) => steps.first()?.first_condition(),
            Self::Converting { plan, .. } | Self::Titled(_, plan) => plan.first_condition(),
            Self::Engine(_) | Self::AcrossLines { .. } | Self::Either(_) | Self::Not(_) => None,
        }
    }

    /// There is at least one step.
    pub fn all(steps: impl IntoIterator<Item = Self>) -> Self {
        let mut steps: Vec<Self> = steps.into_iter().collect();
        if steps.len() == 1 { steps.remove(0) } else { Self::All(steps) }
    }

    /// Runs only on the lines that match the superset and not the subset.
    pub fn between(mut self, subset: Option<Self>, superset: Option<Self>) -> Self {
        if let Some(superset) = superset {
            self =
                Self::All(vec![superset.titled("Keep the lines that match a close regular superset"), self]);
        }
        match subset {
            Some(subset) => {
                Self::Either(Box::new([subset.titled("Accept the lines that match a regular subset"), self]))
            }
            None => self,
        }
    }

    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn titled(self, title: &'static str) -> Self {
        Self::Titled(title, Box::new(self))
    }
}
