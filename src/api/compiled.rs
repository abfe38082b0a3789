//! What [`Regex`](super::Regex) and [`Grammar`](super::Grammar) have in common: a matcher with a
//! scratch value for each thread, so that callers need not carry one and threads share nothing that changes.

use super::matches::Names;
use super::{Captures, Error, Match, Matches};
use crate::automata::Span;
use crate::matcher::{Config, Cursor, Found, Matcher, Scratch, Wanted};
use crate::syntax::Options;
use std::cell::RefCell;
use std::sync::Arc;
use thread_local::ThreadLocal;

/// It is aligned so that no two threads write to the same cache line.
#[repr(align(128))]
struct PerThread<'m>(RefCell<(Scratch<'m>, Found)>);

type Threads<'m> = ThreadLocal<PerThread<'m>>;

self_cell::self_cell!(
    struct WithScratch {
        owner: Matcher,
        #[not_covariant]
        dependent: Threads,
    }
);

#[derive(Clone)]
pub struct Compiled(Arc<WithScratch>);

/// A text is searched as one piece, in which `^` and `$` match at each line's edges.
pub fn whole_text_config() -> Config {
    Config { options: Options { multiline: true, ..Options::default() }, ..Config::default() }
}

/// The same configuration for a text that is searched a line at a time.
pub fn by_lines(config: &Config) -> Config {
    Config { options: Options { multiline: false, ..config.options }, ..*config }
}

impl Compiled {
    pub fn new(matcher: Matcher) -> Self {
        Self(Arc::new(WithScratch::new(matcher, |_| Threads::new())))
    }

    pub fn matcher(&self) -> &Matcher {
        self.0.borrow_owner()
    }

    /// Lends this thread's scratch, and a buffer for matches. `work` must not call the user's code,
    /// which might search again.
    #[inline]
    pub fn with_scratch<R>(&self, work: impl FnOnce(&mut Scratch, &mut Found) -> R) -> R {
        self.0.with_dependent(|matcher, threads| {
            let own = threads.get_or(|| PerThread(RefCell::new((matcher.scratch(), Found::default()))));
            let (scratch, found) = &mut *own.0.borrow_mut();
            work(scratch, found)
        })
    }

    #[inline]
    fn first(&self, text: &[u8], start: usize, wanted: Wanted) -> Result<Option<Span>, Error> {
        self.with_scratch(|scratch, found| scratch.find_first(text, start, wanted, found))
            .map_err(Error::of_search)
    }

    pub fn is_match(&self, text: &[u8]) -> Result<bool, Error> {
        Ok(self.first(text, 0, Wanted::Any)?.is_some())
    }

    pub fn find_at<'t>(&self, text: &'t [u8], start: usize) -> Result<Option<Match<'t>>, Error> {
        Ok(self.first(text, start, Wanted::First)?.map(|span| Match::new(text, span)))
    }

    pub fn captures<'t>(&self, text: &'t [u8], names: &Names) -> Result<Option<Captures<'t>>, Error> {
        self.with_scratch(|scratch, found| {
            let outcome = scratch.find_next(text, &mut Cursor::at(0), Wanted::FirstWithGroups, found);
            outcome.map_err(Error::of_search)?;
            Ok((!found.spans.is_empty()).then(|| Captures::of_match(text, found, 0, names)))
        })
    }

    pub fn all<'t>(&self, text: &'t [u8]) -> Result<Matches<'t>, Error> {
        self.with_scratch(|scratch, found| {
            let mut cursor = Cursor::at(0);
            let mut spans = Vec::new();
            while !cursor.is_past(text) {
                scratch.find_next(text, &mut cursor, Wanted::Spans, found).map_err(Error::of_search)?;
                spans.extend_from_slice(&found.spans);
            }
            Ok(Matches::new(text, spans))
        })
    }
}
