//! What parsing yields: a tree, and what only the text of the pattern could tell.

use super::chars::CharSet;
use super::final_cr::hide_final_cr;
use super::options::Options;
use super::tree::Ast;

/// A list of patterns, read as their union.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub ast: Ast,
    /// What `-o` and colour show, where GNU grep shows something other than what it selects by:
    /// there it drops an operator that has nothing to repeat, such as the brace of `{1`.
    pub shown: Option<Ast>,
    /// The name, if any, of each capture group from 1 on.
    pub groups: Vec<Option<String>>,
    /// As they apply to the tree. Rust's syntax may turn out to need bytes, or only single lines.
    pub options: Options,
    /// The pattern must see the CR of a CRLF. One that only excludes CR, as `[^\r]` does, need not.
    pub names_cr: bool,
    /// The pattern spells out a capital letter, or in some other way asks for case to matter.
    pub names_capital: bool,
    /// The pattern asks for a character that Windows-1252 lacks.
    pub names_foreign_char: bool,
    pub(super) sets_with_cr: Vec<CharSet>,
}

impl Pattern {
    /// For lines that end in CR where a file has CRLF: makes that CR a part of the line's end again
    /// for all but the parts of the pattern that name it.
    pub fn hide_final_cr(&mut self) {
        if !self.sets_with_cr.is_empty() {
            self.ast = hide_final_cr(&self.ast, &self.sets_with_cr, &self.options);
        }
    }
}
