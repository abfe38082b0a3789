//! A plan in words.

use super::language::Plan;
use super::regular::Role;

impl Plan<'_> {
    /// A sentence or a few for each step.
    pub fn describe(&self) -> Vec<String> {
        let mut steps = Vec::new();
        self.add_steps(Role::Decides, &mut steps);
        steps
    }

    fn add_steps(&self, role: Role, steps: &mut Vec<String>) {
        let lines_left =
            |steps: &[String]| if steps.is_empty() { "each line" } else { "the lines that are left" };
        match self {
            Self::Regular(regular) => {
                steps.extend(regular.describe_prefilters(role));
                steps.push(regular.describe_dfa(lines_left(steps)));
            }
            Self::Engine(language) => steps.push(language.describe_engine(lines_left(steps))),
            Self::AcrossLines { prefilter, language } => {
                steps.extend(prefilter.and_then(|regular| regular.describe_literal_scan()));
                let text = if steps.is_empty() {
                    "each stretch of text"
                } else {
                    "each stretch of text that is left"
                };
                steps.push(language.describe_engine(text));
            }
            Self::All(plans) => {
                for (index, plan) in plans.iter().enumerate() {
                    plan.add_steps(if index + 1 == plans.len() { role } else { Role::Filters }, steps);
                }
            }
            Self::Either(plans) => plans.iter().for_each(|plan| plan.add_steps(role, steps)),
            Self::Not(plan) => {
                plan.add_steps(Role::Decides, steps);
                steps.push("Keep the lines that this does not select.".into());
            }
            Self::Converting { plan, .. } => plan.add_steps(role, steps),
            Self::Titled(title, plan) => steps.push(format!("{title}: {}", plan.describe().join(" "))),
        }
    }

    /// The name of the last step that has had any text, on any thread.
    pub fn last_engine_run(&self) -> Option<&'static str> {
        let last_of = |plans: &[Self]| plans.iter().rev().find_map(Self::last_engine_run);
        match self {
            Self::Regular(regular) => regular.last_engine_run(),
            Self::Engine(language) => language.engine_name(),
            Self::AcrossLines { prefilter, language } => {
                language.engine_name().or_else(|| (*prefilter)?.last_engine_run())
            }
            Self::All(plans) => last_of(plans),
            Self::Either(plans) => last_of(&plans[..]),
            Self::Not(plan) | Self::Converting { plan, .. } | Self::Titled(_, plan) => plan.last_engine_run(),
        }
    }
}
