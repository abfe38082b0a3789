//! A syntax tree, written back as an ERE with no more parentheses than it needs.
//!
//! What an ERE cannot say, such as a lookaround or a lazy repeat, is written as Perl writes it.

use super::set_notation::{ere_set, literal, write_set};
use crate::syntax::{Ast, CharSet, Classes, Encoding, Look, Options, Sides};
use foldhash::HashMap;

pub fn write_ere(ast: &Ast, encoding: Encoding) -> String {
    // A parenthesis that is only there for precedence must not renumber the groups.
    let has_backref = ast.nodes().any(|node| matches!(node, Ast::Backref { .. }));
    let bare_group = if has_backref { "(?:" } else { "(" };
    let mut writer = Writer { out: String::new(), encoding, bare_group, sets: HashMap::default() };
    writer.write(ast);
    if writer.out.is_empty() { "()".into() } else { writer.out }
}

struct Writer {
    out: String,
    encoding: Encoding,
    bare_group: &'static str,
    sets: HashMap<CharSet, String>,
}

impl Writer {
    fn write(&mut self, ast: &Ast) {
        let encoding = self.encoding;
        match ast {
            Ast::Empty => {}
            Ast::Char(c) => self.out += &literal(*c, encoding),
            Ast::Class(set) => {
                let written = self.sets.entry(set.clone()).or_insert_with(|| ere_set(set, encoding));
                match written.strip_prefix('(') {
                    Some(inside) => self.out.extend([self.bare_group, inside]),
                    None => self.out += written,
                }
            }
            Ast::Look(look) => self.out += &write_look(look, encoding),
            Ast::Concat(parts) => {
                for part in parts {
                    match part {
                        Ast::Alternate(_) => self.enclose(self.bare_group, part),
                        _ => self.write(part),
                    }
                }
            }
            Ast::Alternate(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    self.out += if index == 0 { "" } else { "|" };
                    self.write(branch);
                }
            }
            // Nobody writes `hel{2}o`.
            Ast::Repeat { sub, min: 2, max: Some(2), greedy: true } if matches!(**sub, Ast::Char(_)) => {
                self.write(sub);
                self.write(sub);
            }
            Ast::Repeat { sub, min, max, greedy } => {
                self.repeat(sub, *min, *max);
                self.out += if *greedy { "" } else { "?" };
            }
            Ast::Group { sub, .. } => self.enclose("(", sub),
            Ast::Backref { group, .. } => self.out += &backref(*group),
            Ast::Around { ahead: true, negated: false, sub, .. } => self.enclose("(?=", sub),
            Ast::Around { ahead: true, negated: true, sub, .. } => self.enclose("(?!", sub),
            Ast::Around { ahead: false, negated: false, sub, .. } => self.enclose("(?<=", sub),
            Ast::Around { ahead: false, negated: true, sub, .. } => self.enclose("(?<!", sub),
            Ast::Atomic(sub) => self.enclose("(?>", sub),
            Ast::KeepOut => self.out += r"\K",
            Ast::Control(node) => {
                let (operand, routines) = node.operands.split_first().unwrap_or((&Ast::Empty, &[]));
                self.enclose(&format!("({}", node.operator.spelling()), operand);
                for (index, routine) in routines.iter().enumerate() {
                    self.enclose(&format!("(?(DEFINE)(?<r{index}>"), routine);
                    self.out.push(')');
                }
            }
        }
    }

    fn enclose(&mut self, open: &str, ast: &Ast) {
        self.out += open;
        self.write(ast);
        self.out.push(')');
    }

    fn repeat(&mut self, sub: &Ast, min: u32, max: Option<u32>) {
        match sub {
            Ast::Char(_) | Ast::Class(_) | Ast::Group { .. } | Ast::Backref { .. } | Ast::Control(_) => {
                self.write(sub)
            }
            _ => self.enclose(self.bare_group, sub),
        }
        match (min, max) {
            (0, None) => self.out.push('*'),
            (1, None) => self.out.push('+'),
            (0, Some(1)) => self.out.push('?'),
            (_, None) => self.out += &format!("{{{min},}}"),
            (_, Some(max)) if max == min => self.out += &format!("{{{min}}}"),
            (_, Some(max)) => self.out += &format!("{{{min},{max}}}"),
        }
    }
}

fn backref(group: u32) -> String {
    if group <= 9 { format!(r"\{group}") } else { format!(r"\g{{{group}}}") }
}

pub fn write_look(Look { set, sides }: &Look, encoding: Encoding) -> String {
    let is_line = set.union(&CharSet::single('\n'.into())) == CharSet::everything();
    let is_word = || {
        [Classes::Unicode, Classes::Glibc]
            .into_iter()
            .any(|classes| *set == Options { encoding, classes, ..Options::default() }.word_chars())
    };
    let around = |open: &str| format!("{open}{})", write_set(set, encoding));
    match *sides {
        Sides::NOT_BEHIND if is_line => "^".into(),
        Sides::NOT_AHEAD if is_line => "$".into(),
        Sides::DIFFER if is_word() => r"\b".into(),
        Sides::AGREE if is_word() => r"\B".into(),
        Sides::ONLY_AHEAD if is_word() => r"\<".into(),
        Sides::ONLY_BEHIND if is_word() => r"\>".into(),
        Sides::BEHIND => around("(?<="),
        Sides::NOT_BEHIND => around("(?<!"),
        Sides::AHEAD => around("(?="),
        Sides::NOT_AHEAD => around("(?!"),
        // Any other is spelled out as the rows of its truth table that hold.
        _ => {
            let mut written = Vec::new();
            for (behind, open_behind) in [(false, "(?<!"), (true, "(?<=")] {
                for (ahead, open_ahead) in [(false, "(?!"), (true, "(?=")] {
                    if sides.allow(behind, ahead) {
                        written.push(around(open_behind) + &around(open_ahead));
                    }
                }
            }
            format!("(?:{})", written.join("|"))
        }
    }
}
