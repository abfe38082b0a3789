//! From a plan to the selector that carries it out on one thread.

use super::language::{Language, Plan};
use crate::automata::CacheStats;
use crate::matcher::config::Config;
use crate::matcher::lines::{
    Adaptive, Both, BoxedSelector, Candidates, Converting, Either, LineMatches, Not, Selector, is_legacy,
};
use crate::matcher::routes::Shortcut;
use crate::matcher::spans::{AcrossLines, Prefilter};
use crate::scan::Text;

impl<'m> Plan<'m> {
    pub fn selector(&self, config: &Config) -> BoxedSelector<'m> {
        let ending = config.ending;
        match self {
            Self::Regular(regular) => regular.selector(),
            Self::Engine(language) => language.engine(),
            Self::AcrossLines { prefilter, language } => {
                let shows_in_output = language.can_give_up();
                let prefilter =
                    prefilter.map(|regular| Prefilter { selector: regular.literal_scan(), shows_in_output });
                Box::new(AcrossLines::new(prefilter, language.finder(), config))
            }
            Self::All(steps) => {
                let selectors = steps.iter().map(|step| step.selector(config));
                selectors
                    .reduce(|first, second| Box::new(Both::new(first, second, ending)))
                    .expect("there is a step")
            }
            Self::Either(steps) => {
                Box::new(Either::new(steps[0].selector(config), steps[1].selector(config), ending))
            }
            Self::Not(plan) => Box::new(Not { selector: plan.selector(config), ending }),
            Self::Converting { plan, prefilter_of } => Box::new(ByEncoding {
                plan: (**plan).clone(),
                prefilter_of: *prefilter_of,
                config: *config,
                bytes_checked: 0,
                for_utf8: None,
                for_legacy: None,
            }),
            Self::Titled(_, plan) => plan.selector(config),
        }
    }
}

/// Runs a plan as it is on UTF-8, and behind a conversion on other text. Most searches meet only one
/// kind, so each selector is built on first use.
///
/// To check that a text is UTF-8 takes as long as to scan it for a literal. So once there has been much
/// to check, all text beyond ASCII goes the second way, where only a prefilter's candidates are checked.
struct ByEncoding<'m> {
    plan: Plan<'m>,
    prefilter_of: Option<&'m dyn Language>,
    config: Config,
    bytes_checked: usize,
    for_utf8: Option<BoxedSelector<'m>>,
    for_legacy: Option<BoxedSelector<'m>>,
}

impl Selector for ByEncoding<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        self.bytes_checked += if text.is_ascii { 0 } else { text.bytes.len() };
        let filters_first = self.bytes_checked > self.config.tuning.utf8_checked_whole;
        let may_be_legacy = if filters_first { !text.is_ascii } else { is_legacy(text) };
        let selector = if may_be_legacy {
            self.for_legacy.get_or_insert_with(|| converting(&self.plan, self.prefilter_of, &self.config))
        } else {
            self.for_utf8.get_or_insert_with(|| self.plan.selector(&self.config))
        };
        selector.select(text, lines);
    }

    fn cache_stats(&self) -> CacheStats {
        self.for_utf8.iter().chain(&self.for_legacy).map(|selector| selector.cache_stats()).sum()
    }
}

/// Converting takes longer than most searches do, so a prefilter comes first.
fn converting<'m>(
    plan: &Plan<'m>,
    prefilter_of: Option<&'m dyn Language>,
    config: &Config,
) -> BoxedSelector<'m> {
    let build_prefilter = move |_: &[u8]| -> Option<BoxedSelector<'m>> {
        Some(Box::new(Candidates(prefilter_of?.legacy_prefilter()?.selector())))
    };
    Adaptive::before(
        Box::new(Converting::new(plan.selector(config), config)),
        Shortcut::Legacy,
        build_prefilter,
        config,
    )
}
