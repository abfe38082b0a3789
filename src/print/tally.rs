//! The formats that speak once for each file.

use super::style::Style;
use crate::automata::OverBudget;
use crate::search::{Event, FileInfo, Format, Output, Summary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Nothing,
    Count(Counted, Zeros),
    NameIfSelected,
    NameUnlessSelected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counted {
    Lines,
    Matches,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zeros {
    Shown,
    OmittedInCodeSearch,
    Omitted,
}

pub struct Tally {
    pub report: Report,
    pub style: Style,
}

impl Format for Tally {
    fn line(&self, _: &FileInfo, _: &Event, _: &mut Output) -> Result<(), OverBudget> {
        Ok(())
    }

    fn prints_matches_apart(&self) -> bool {
        true
    }

    fn end(&self, file: &FileInfo, summary: &Summary, out: &mut Output) {
        let out = &mut out.bytes;
        let is_selected = summary.lines_selected > 0;
        let was_skipped = file.is_code && summary.is_cut_short;
        match self.report {
            Report::Count(counted, zeros) => {
                let shows_zero =
                    zeros == Zeros::Shown || (zeros == Zeros::OmittedInCodeSearch && !file.is_code);
                if is_selected || (shows_zero && !was_skipped) {
                    let count =
                        if counted == Counted::Matches { summary.matches } else { summary.lines_selected };
                    self.style.prefix(file, None, out);
                    out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
                    out.extend_from_slice(self.style.line_end);
                }
            }
            Report::NameIfSelected if is_selected => self.style.name_alone(file, out),
            Report::NameUnlessSelected if !is_selected && !was_skipped => self.style.name_alone(file, out),
            _ => {}
        }
    }
}
