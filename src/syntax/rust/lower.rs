//! From the tree of `regex-syntax` to ours.

use crate::syntax::chars::{Char, CharSet, Encoding, LineEnding};
use crate::syntax::classes::{Classes, word_chars};
use crate::syntax::tree::{Ast, Look, Sides};
use regex_syntax::hir::{self, Class, Hir, HirKind};
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

pub struct Lowering {
    pub encoding: Encoding,
    pub ending: LineEnding,
    /// The text is many lines with their endings. Otherwise it is one line without.
    pub multiline: bool,
}

fn look(set: CharSet, sides: Sides) -> Ast {
    Ast::Look(Look::new(set, sides))
}

impl Lowering {
    pub fn tree(&self, hir: &Hir) -> Ast {
        let each = |subs: &[Hir]| subs.iter().map(|sub| self.tree(sub)).collect();
        match hir.kind() {
            HirKind::Empty => Ast::Empty,
            HirKind::Literal(literal) => {
                Ast::concat(self.encoding.chars(&literal.0).map(|(_, c)| Ast::Char(c)).collect())
            }
            HirKind::Class(Class::Unicode(class)) => self.unicode_class(self.within_line(class.into())),
            HirKind::Class(Class::Bytes(class)) => Ast::class(self.within_line(CharSet::new(
                class.iter().map(|range| (range.start().into(), range.end().into())),
            ))),
            HirKind::Look(assertion) => self.assertion(*assertion),
            HirKind::Repetition(hir::Repetition { min, max, greedy, sub }) => {
                match self.tree(sub).repeat(*min, *max) {
                    // If it is one round, what comes back is the inner repeat, whose greed is its own.
                    Ast::Repeat { sub, min: own_min, max: own_max, .. } if (*min, *max) != (1, Some(1)) => {
                        Ast::Repeat { sub, min: own_min, max: own_max, greedy: *greedy }
                    }
                    other => other,
                }
            }
            HirKind::Capture(capture) => {
                Ast::Group { index: capture.index, sub: Box::new(self.tree(&capture.sub)) }
            }
            HirKind::Concat(parts) => Ast::concat(each(parts)),
            HirKind::Alternation(branches) => Ast::alternate(each(branches)),
        }
    }

    /// Where CRLF ends lines, no class matches a CR, even in the middle of one.
    fn within_line(&self, set: CharSet) -> CharSet {
        if self.ending == LineEnding::CrLf && !self.multiline {
            set.minus(&CharSet::of_chars("\r"))
        } else {
            set
        }
    }

    fn unicode_class(&self, set: CharSet) -> Ast {
        if self.encoding == Encoding::Utf8 {
            return Ast::class(set);
        }
        let as_char = |c: Char| char::from_u32(c).expect("a Unicode class has no surrogates");
        let sequences =
            set.ranges().iter().flat_map(|&(from, to)| Utf8Sequences::new(as_char(from), as_char(to)));
        let bytes = |sequence: Utf8Sequence| {
            let classes = sequence
                .as_slice()
                .iter()
                .map(|range| CharSet::new([(range.start.into(), range.end.into())]));
            Ast::concat(classes.map(Ast::class).collect())
        };
        Ast::alternate(sequences.map(bytes).collect())
    }

    fn assertion(&self, assertion: hir::Look) -> Ast {
        use hir::Look::*;
        let ascii_word = |sides| look(word_chars(Classes::Ascii), sides);
        match assertion {
            Start => look(CharSet::everything(), Sides::NOT_BEHIND),
            End => look(CharSet::everything(), Sides::NOT_AHEAD),
            StartLF => self.lf_anchor(Sides::NOT_BEHIND),
            EndLF => self.lf_anchor(Sides::NOT_AHEAD),
            StartCRLF => self.crlf_anchor(Sides::NOT_BEHIND),
            EndCRLF => self.crlf_anchor(Sides::NOT_AHEAD),
            WordAscii => ascii_word(Sides::DIFFER),
            WordAsciiNegate => ascii_word(Sides::AGREE),
            WordStartAscii => ascii_word(Sides::ONLY_AHEAD),
            WordEndAscii => ascii_word(Sides::ONLY_BEHIND),
            WordStartHalfAscii => ascii_word(Sides::NOT_BEHIND),
            WordEndHalfAscii => ascii_word(Sides::NOT_AHEAD),
            WordUnicode => self.unicode_word(Sides::DIFFER),
            WordUnicodeNegate => self.unicode_word(Sides::AGREE),
            WordStartUnicode => self.unicode_word(Sides::ONLY_AHEAD),
            WordEndUnicode => self.unicode_word(Sides::ONLY_BEHIND),
            WordStartHalfUnicode => self.unicode_word(Sides::NOT_BEHIND),
            WordEndHalfUnicode => self.unicode_word(Sides::NOT_AHEAD),
        }
    }

    /// It holds at each LF even where NUL ends lines.
    fn lf_anchor(&self, sides: Sides) -> Ast {
        let may_meet_lf = self.multiline || self.ending == LineEnding::Nul;
        look(if may_meet_lf { CharSet::of_chars("\n").inverse() } else { CharSet::everything() }, sides)
    }

    /// It holds at each CR and each LF, but never between the two of a CRLF.
    fn crlf_anchor(&self, sides: Sides) -> Ast {
        let at_either = look(CharSet::of_chars("\r\n").inverse(), sides);
        if !self.multiline && self.ending != LineEnding::Nul {
            return at_either;
        }
        let not_inside = Ast::alternate(vec![
            look(CharSet::of_chars("\r"), Sides::NOT_BEHIND),
            look(CharSet::of_chars("\n"), Sides::NOT_AHEAD),
        ]);
        Ast::concat(vec![at_either, not_inside])
    }

    fn unicode_word(&self, sides: Sides) -> Ast {
        let word = word_chars(Classes::Unicode);
        if self.encoding == Encoding::Utf8 {
            return look(word, sides);
        }
        // A letter may be several bytes, so each row of the truth table takes two lookarounds.
        let letter = Box::new(self.unicode_class(word));
        let row = |(is_behind, is_ahead): (bool, bool)| {
            let behind = Ast::Around { id: 0, ahead: false, negated: !is_behind, sub: letter.clone() };
            let ahead = Ast::Around { id: 1, ahead: true, negated: !is_ahead, sub: letter.clone() };
            sides.allow(is_behind, is_ahead).then(|| Ast::concat(vec![behind, ahead]))
        };
        let rows = [(false, false), (false, true), (true, false), (true, true)];
        Ast::alternate(rows.into_iter().filter_map(row).collect())
    }
}
