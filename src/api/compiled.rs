//! What [`Regex`](super::Regex) and [`Grammar`](super::Grammar) have in common: their options, and a
//! matcher with a pool of scratch values, so that callers need not carry one.

use super::{Error, Match, Matches};
use crate::matcher::{Config, Found, Matcher, Scratch, Wanted};
use crate::scan::Text;
use crate::syntax::Options;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

type Pool<'m> = Mutex<Vec<Scratch<'m>>>;

self_cell::self_cell!(
    struct Pooled {
        owner: Matcher,
        #[not_covariant]
        dependent: Pool,
    }
);

#[derive(Clone)]
pub struct Compiled(Arc<Pooled>);

/// A text is searched as one piece, in which `^` and `$` match at each line's edges.
pub fn config() -> Config {
    Config { options: Options { multiline: true, ..Options::default() }, ..Config::default() }
}

impl Compiled {
    pub fn new(matcher: Matcher) -> Self {
        Self(Arc::new(Pooled::new(matcher, |_| Pool::default())))
    }

    pub fn matcher(&self) -> &Matcher {
        self.0.borrow_owner()
    }

    pub fn find(&self, text: &[u8], wanted: Wanted) -> Result<Found, Error> {
        fn lock<'p, 'm>(pool: &'p Pool<'m>) -> MutexGuard<'p, Vec<Scratch<'m>>> {
            pool.lock().unwrap_or_else(PoisonError::into_inner)
        }
        self.0.with_dependent(|matcher, pool| {
            let mut scratch = lock(pool).pop().unwrap_or_else(|| matcher.scratch());
            let mut found = Found::default();
            let outcome = scratch.find_in_whole(Text::new(text), wanted, &mut found);
            lock(pool).push(scratch);
            outcome.map(|()| found).map_err(Error::of_search)
        })
    }

    pub fn is_match(&self, text: &[u8]) -> Result<bool, Error> {
        Ok(!self.find(text, Wanted::Any)?.spans.is_empty())
    }

    pub fn first<'t>(&self, text: &'t [u8]) -> Result<Option<Match<'t>>, Error> {
        Ok(Matches::new(text, self.find(text, Wanted::First)?.spans).next())
    }

    pub fn all<'t>(&self, text: &'t [u8]) -> Result<Matches<'t>, Error> {
        Ok(Matches::new(text, self.find(text, Wanted::Spans)?.spans))
    }
}

/// The searching methods of a type with a field `compiled`. A macro and not a trait, so that callers
/// need import nothing and find the methods on the type's own page.
macro_rules! search_methods {
    () => {
        /// Whether some part of the text matches.
        pub fn is_match(&self, text: &(impl AsRef<[u8]> + ?Sized)) -> Result<bool, Error> {
            self.compiled.is_match(text.as_ref())
        }

        /// The first match.
        pub fn find<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Option<Match<'t>>, Error> {
            self.compiled.first(text.as_ref())
        }

        /// All matches. They are found before this returns, so iterating cannot fail.
        pub fn find_iter<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Matches<'t>, Error> {
            self.compiled.all(text.as_ref())
        }
    };
}

/// The options of a builder with a field `config`.
macro_rules! option_methods {
    () => {
        /// Ignores case, as `-i` does.
        pub fn ignore_case(&mut self, yes: bool) -> &mut Self {
            self.config.options.ignore_case = yes;
            self
        }

        /// Matches only whole lines, as `-x` does.
        pub fn whole_line(&mut self, yes: bool) -> &mut Self {
            self.config.options.extent = if yes { Extent::Line } else { Extent::Anywhere };
            self
        }

        /// The steps that backtracking or parsing may take on one text. The default is a few seconds' worth.
        pub fn budget(&mut self, steps: u64) -> &mut Self {
            self.config.budget = steps;
            self
        }
    };
}

pub(super) use {option_methods, search_methods};
