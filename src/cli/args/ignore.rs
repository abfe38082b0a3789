//! The options about ignore rules. The default obeys the usual ones.

use std::path::PathBuf;

#[derive(Clone, Default)]
pub struct IgnoreArgs {
    pub no_dot: bool,
    /// This covers the next two as well.
    pub no_vcs: bool,
    pub no_exclude: bool,
    pub no_global: bool,
    pub no_parent: bool,
    pub files: Vec<PathBuf>,
    pub no_files: bool,
    pub any_case: bool,
    pub without_git: bool,
    pub no_messages: bool,
}

impl IgnoreArgs {
    /// `--no-ignore`, which leaves only the files that are named.
    pub fn stop_looking_for_rules(&mut self) {
        self.found_rules().into_iter().for_each(|is_off| *is_off = true);
    }

    pub fn look_for_rules(&mut self) {
        self.found_rules().into_iter().for_each(|is_off| *is_off = false);
    }

    fn found_rules(&mut self) -> [&mut bool; 5] {
        [&mut self.no_dot, &mut self.no_vcs, &mut self.no_exclude, &mut self.no_global, &mut self.no_parent]
    }
}
