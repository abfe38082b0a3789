//! The formats that speak once for each file.

use super::style::Style;
use crate::automata::OverBudget;
use crate::search::{Event, FileInfo, Format, Output, Summary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Nothing,
    Count,
    NameIfSelected,
    NameUnlessSelected,
}

pub struct Tally {
    pub report: Report,
    pub style: Style,
}

impl Format for Tally {
    fn line(&self, _: &FileInfo, _: &Event, _: &mut Output) -> Result<(), OverBudget> {
        Ok(())
    }

    fn end(&self, file: &FileInfo, summary: &Summary, out: &mut Output) {
        let out = &mut out.bytes;
        let count = summary.lines_selected;
        let was_skipped = file.is_code && summary.binary_offset.is_some();
        match self.report {
            Report::Count if count > 0 || !file.is_code => {
                self.style.prefix(file, None, out);
                out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
                out.push(b'\n');
            }
            Report::NameIfSelected if count > 0 => self.style.name(file, b'\n', out),
            Report::NameUnlessSelected if count == 0 && !was_skipped => {
                self.style.name(file, b'\n', out);
            }
            _ => {}
        }
    }
}
