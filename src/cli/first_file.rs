//! A search on the side, which prints nothing and ends at the first file that meets its goal.

use crate::automata::OverBudget;
use crate::matcher::Matcher;
use crate::print::visible_path;
use crate::search::{
    Event, FileInfo, Format, Goal, Output, Problem, Search, Settings, Sink, Summary, Totals,
};
use crate::walk::Operand;
use std::io;
use std::path::Path;
use std::time::Instant;

pub struct FirstFile {
    deadline: Option<Instant>,
}

impl FirstFile {
    pub fn any() -> Self {
        Self { deadline: None }
    }

    /// It gives up at the end of the first file after the deadline.
    pub fn before(deadline: Instant) -> Self {
        Self { deadline: Some(deadline) }
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    /// Returns the file's name, fit for a message.
    pub fn find(&self, settings: &Settings, matcher: &Matcher, operands: Vec<Operand>) -> Option<String> {
        let format = NameOfFirst { limits: self, goal: settings.goal };
        let mut name = Collected::default();
        Search { settings, matcher, format: &format, totals: &Totals::default() }
            .run(operands, &mut name)
            .ok()?;
        String::from_utf8(name.0).ok().filter(|name| !name.is_empty())
    }
}

struct NameOfFirst<'a> {
    limits: &'a FirstFile,
    goal: Goal,
}

impl Format for NameOfFirst<'_> {
    fn line(&self, _: &FileInfo, _: &Event, _: &mut Output) -> Result<(), OverBudget> {
        Ok(())
    }

    fn end(&self, file: &FileInfo, summary: &Summary, out: &mut Output) {
        let meets_goal = self.goal == Goal::Name || summary.lines_selected > 0;
        if meets_goal {
            out.bytes.extend(visible_path(&file.path).bytes());
        }
        if meets_goal || self.limits.is_late() {
            out.end_search();
        }
    }
}

#[derive(Default)]
struct Collected(Vec<u8>);

impl Sink for Collected {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    /// Nobody asked for these files, so their faults are nobody's concern.
    fn report(&mut self, _: &Path, _: Problem) {}
}
