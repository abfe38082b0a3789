//! What all threads of a search share.

use super::events::Format;
use super::settings::Settings;
use super::totals::Totals;
use crate::matcher::Matcher;

#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub settings: &'a Settings,
    pub matcher: &'a Matcher,
    pub format: &'a dyn Format,
    pub totals: &'a Totals,
}
