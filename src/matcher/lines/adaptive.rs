//! Keeps a shortcut only while it pays.
//!
//! Whether a prefilter is worth running depends on the text, so it is not guessed but timed. There
//! are two routes: through the shortcut, or straight to what lies behind it. The faster does the work.
//! Now and then the other gets a short trial, and takes over if it wins. Trials get a fixed small share
//! of the time. Both routes give the same answers, so the clock never shows in the output.

use super::combine::OnSomeLines;
use super::selector::{BoxedSelector, LineMatches, Selector, line_end};
use crate::automata::{CacheStats, LineEnding};
use crate::matcher::config::{Config, Tuning};
use crate::matcher::routes::{Facts, Route, Routes, Shortcut};
use crate::scan::Text;
use std::time::Instant;

/// The current route is timed over at least this many nanoseconds, since less is mostly noise.
const SHORTEST_MEASUREMENT: f32 = 20_000.0;

/// A trial that has taken this long is over, however few bytes it has had.
const LONGEST_TRIAL: f32 = 8.0 * SHORTEST_MEASUREMENT;

/// A route whose bytes cost more nanoseconds than this gets little text at a time, so that it can
/// be replaced soon.
const SLOW: f32 = 3.0;

/// No trial is made on more bytes than this.
const HUGE_PIECE: usize = 1 << 20;

/// A route on trial must cost less than this share of the current one, so that noise changes nothing.
const CLEAR_WIN: f32 = 0.9;

/// Builds a shortcut if it applies, given a sample of the text.
type Build<'m> = Box<dyn FnOnce(&[u8]) -> Option<BoxedSelector<'m>> + Send + 'm>;

enum LazyShortcut<'m> {
    /// It is built when it is first to run.
    Unbuilt(Build<'m>),
    Built(BoxedSelector<'m>),
    DoesNotApply,
}

impl<'m> LazyShortcut<'m> {
    fn get(&mut self, sample: &[u8]) -> Option<&mut BoxedSelector<'m>> {
        *self = match std::mem::replace(self, Self::DoesNotApply) {
            Self::Unbuilt(build) => build(sample).map_or(Self::DoesNotApply, Self::Built),
            settled => settled,
        };
        if let Self::Built(selector) = self { Some(selector) } else { None }
    }
}

pub struct Adaptive<'m> {
    shortcut: LazyShortcut<'m>,
    direct: OnSomeLines<'m>,
    /// None if the shortcut is pinned.
    timer: Option<Timer>,
    ending: LineEnding,
    tuning: &'static Tuning,
    bytes_seen: usize,
    piece_lines: LineMatches,
    candidates: Vec<usize>,
}

impl<'m> Adaptive<'m> {
    /// Puts a shortcut before `direct`, unless the configuration's routes leave it out.
    pub fn before(
        direct: BoxedSelector<'m>,
        kind: Shortcut,
        build: impl FnOnce(&[u8]) -> Option<BoxedSelector<'m>> + Send + 'm,
        config: &Config,
    ) -> BoxedSelector<'m> {
        if !config.routes.allow(kind) {
            return direct;
        }
        Box::new(Self {
            shortcut: LazyShortcut::Unbuilt(Box::new(build)),
            direct: OnSomeLines::new(direct, config.ending),
            timer: (config.routes == Routes::Timed).then(|| Timer::new(kind, config.tuning)),
            ending: config.ending,
            tuning: config.tuning,
            bytes_seen: 0,
            piece_lines: LineMatches::default(),
            candidates: Vec::new(),
        })
    }

    /// Where the piece of `text` ends that starts at `start` and is to take one route.
    fn piece_end(&self, text: &[u8], start: usize) -> usize {
        let little = self.tuning.trial_bytes;
        if self.timer.as_ref().is_some_and(Timer::wants_little_text) && start + 2 * little < text.len() {
            text.len().min(line_end(text, start + little, self.ending) + 1)
        } else {
            text.len()
        }
    }

    /// Selects in one piece, by the route whose turn it is, and tells the timer what that took.
    fn select_piece(&mut self, piece: Text, sample: &[u8], lines: &mut LineMatches) {
        let mut route = self.timer.as_ref().map_or(Route::Shortcut, Timer::route);
        // A trial cannot be broken off within a line, so one that is huge goes the proven way.
        let is_huge = piece.bytes.len() > HUGE_PIECE;
        if let Some(timer) = self.timer.as_ref().filter(|_| is_huge) {
            route = timer.current;
        }
        let shortcut = if route == Route::Shortcut { self.shortcut.get(sample) } else { None };
        let started = Instant::now();
        match shortcut {
            Some(shortcut) => {
                shortcut.select(piece, lines);
                self.candidates.clear();
                std::mem::swap(&mut self.candidates, &mut lines.undecided);
                self.direct.select(piece, &self.candidates, lines);
            }
            None => self.direct.selector.select(piece, lines),
        }
        if let Some(timer) = self.timer.as_mut().filter(|timer| timer.route() == route) {
            timer.record(piece.bytes.len(), started.elapsed().as_nanos() as f32);
        }
    }
}

impl Selector for Adaptive<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        self.bytes_seen += text.bytes.len();
        let is_warming_up = self.timer.is_some() && self.bytes_seen <= self.tuning.warm_up_bytes;
        if is_warming_up || matches!(self.shortcut, LazyShortcut::DoesNotApply) {
            return self.direct.selector.select(text, lines);
        }

        // The first piece is usually the whole text, and its offsets need no change.
        let sample = &text.bytes[..text.bytes.len().min(self.tuning.trial_bytes)];
        let mut start = self.piece_end(text.bytes, 0);
        self.select_piece(text.slice(0..start), sample, lines);
        while start < text.bytes.len() {
            let end = self.piece_end(text.bytes, start);
            let mut piece_lines = std::mem::take(&mut self.piece_lines);
            self.select_piece(text.slice(start..end), sample, &mut piece_lines);
            lines.matched.extend(piece_lines.matched.drain(..).map(|at| start + at));
            lines.undecided.extend(piece_lines.undecided.drain(..).map(|at| start + at));
            self.piece_lines = piece_lines;
            start = end;
        }
    }

    fn cache_stats(&self) -> CacheStats {
        match &self.shortcut {
            LazyShortcut::Built(shortcut) => shortcut.cache_stats() + self.direct.selector.cache_stats(),
            _ => self.direct.selector.cache_stats(),
        }
    }
}

/// Times the routes, and says which runs next. A *cost* is in nanoseconds a byte.
struct Timer {
    tuning: &'static Tuning,
    /// As in [`Facts`].
    usual: Route,
    others_least_cost: f32,
    current: Route,
    /// The current route's last two measurements. The lesser counts, as a busy machine only adds.
    costs: [f32; 2],
    is_trial: bool,
    /// The bytes and the time of the measurement that is under way.
    bytes: usize,
    time: f32,
    time_to_trial: f32,
}

impl Timer {
    fn new(kind: Shortcut, tuning: &'static Tuning) -> Self {
        let Facts { usual, others_least_cost, .. } = kind.facts();
        Self {
            tuning,
            usual,
            others_least_cost,
            current: usual,
            costs: [f32::MAX; 2],
            is_trial: false,
            bytes: 0,
            time: 0.0,
            time_to_trial: 4.0 * SHORTEST_MEASUREMENT,
        }
    }

    fn current_cost(&self) -> f32 {
        self.costs[0].min(self.costs[1])
    }

    fn route(&self) -> Route {
        match (self.current, self.is_trial) {
            (current, false) => current,
            (Route::Direct, true) => Route::Shortcut,
            (Route::Shortcut, true) => Route::Direct,
        }
    }

    fn wants_little_text(&self) -> bool {
        self.is_trial || self.current_cost() > SLOW
    }

    fn record(&mut self, bytes: usize, time: f32) {
        self.bytes += bytes;
        self.time += time;
        let is_complete = match self.is_trial {
            true => self.bytes >= self.tuning.trial_bytes || self.time >= LONGEST_TRIAL,
            false => self.time >= SHORTEST_MEASUREMENT,
        };
        if !is_complete {
            return;
        }
        let cost = self.time / self.bytes as f32;
        if self.is_trial {
            self.end_trial(cost)
        } else {
            self.end_measurement(cost)
        }
        self.bytes = 0;
        self.time = 0.0;
    }

    fn end_trial(&mut self, cost: f32) {
        // The next trial will give the slower route as many bytes as this one had. Waiting a fixed
        // multiple of what that takes keeps trials to a fixed share of the time.
        let next_trial = self.bytes as f32 * cost.max(self.current_cost());
        self.time_to_trial = self.tuning.trial_spacing * next_trial;
        if cost < CLEAR_WIN * self.current_cost() {
            self.current = self.route();
            self.costs = [cost; 2];
        }
        self.is_trial = false;
    }

    fn end_measurement(&mut self, cost: f32) {
        self.costs = [self.costs[1], cost];
        self.time_to_trial -= self.time;
        let other_could_win = self.current != self.usual || self.current_cost() > self.others_least_cost;
        self.is_trial = self.time_to_trial <= 0.0 && other_could_win;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of the bytes that the shortcut gets, at given costs for each route.
    fn share(timer: &mut Timer, shortcut_cost: f32, direct_cost: f32) -> f32 {
        let mut by_shortcut = 0;
        let mut total = 0;
        for _ in 0..5_000 {
            let is_shortcut = timer.route() == Route::Shortcut;
            let len = if timer.wants_little_text() { timer.tuning.trial_bytes } else { 100_000 };
            by_shortcut += if is_shortcut { len } else { 0 };
            total += len;
            timer.record(len, len as f32 * if is_shortcut { shortcut_cost } else { direct_cost });
        }
        by_shortcut as f32 / total as f32
    }

    #[test]
    fn the_faster_route_does_the_work_as_the_text_changes() {
        let mut timer = Timer::new(Shortcut::Probes, &Tuning::SHIPPED);
        assert_eq!(share(&mut timer, 0.04, 0.5), 1.0);
        assert!(share(&mut timer, 2.0, 0.5) < 0.02);
        assert!(share(&mut timer, 0.2, 0.5) > 0.98);
    }
}
