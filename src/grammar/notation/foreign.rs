//! The input files of parser generators, which are refused by name.
//!
//! Their rules look like a grammar, but the language also hangs on a lexer, on precedence or on the
//! order of alternatives. To read the rules alone would give another language without a word.

use super::draft::Text;
use crate::grammar::error::Error;

#[derive(Clone, Copy)]
enum Tool {
    Yacc,
    Antlr,
    Lark,
    Peg,
}

pub fn by_name(file: &Text) -> Option<Error> {
    let tool = match file.extension().as_str() {
        "y" | "yy" | "ypp" | "yacc" | "jison" => Tool::Yacc,
        "g4" => Tool::Antlr,
        "lark" => Tool::Lark,
        "peg" | "pegjs" | "peggy" | "pest" | "leg" | "gram" => Tool::Peg,
        _ => return None,
    };
    Some(refusal(file, tool))
}

/// Only for a text that no notation reads.
pub fn by_looks(text: &Text) -> Option<Error> {
    let lines = text.lines();
    let opens_a_line =
        |marks: &[&str]| lines.iter().any(|line| marks.iter().any(|mark| line.starts_with(mark)));
    let follows_a_name = |sign: &str| {
        lines.iter().any(|line| {
            let name = line.trim_start_matches(['?', '!']);
            let rest = name.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
            let after_sign = rest.trim_start().strip_prefix(sign);
            rest.len() < name.len() && after_sign.is_some_and(|after| !after.starts_with([':', '=']))
        })
    };
    let has_colon_rules = (follows_a_name(":") || opens_a_line(&[": "])) && !text.contains("::=");
    let closes_rules = lines.iter().any(|line| line.ends_with(';'));
    let has_postfix = ["]*", "]+", ")*", ")+", ")?", "\"?"].iter().any(|repeat| text.contains(repeat));

    let tool = if opens_a_line(&["%%", "%token", "%left", "%right", "%union"]) {
        Tool::Yacc
    } else if has_colon_rules && opens_a_line(&["grammar ", "lexer grammar ", "parser grammar ", "fragment "])
    {
        Tool::Antlr
    } else if opens_a_line(&["%import", "%ignore", "%declare"])
        || has_colon_rules && !closes_rules && text.contains("\"")
    {
        Tool::Lark
    } else if has_colon_rules && closes_rules {
        if has_postfix { Tool::Antlr } else { Tool::Yacc }
    } else if follows_a_name("<-")
        || follows_a_name("←")
        || text.contains("{ return ")
        || text.contains(" ~ ") && text.contains("= {")
        || text.contains(" / ") && has_postfix && !text.contains("|")
    {
        Tool::Peg
    } else {
        return None;
    };
    Some(refusal(text, tool))
}

fn refusal(text: &Text, tool: Tool) -> Error {
    let (name, reason) = match tool {
        Tool::Yacc => {
            ("a yacc or Bison grammar", "its tokens come from a lexer, and precedence decides its conflicts")
        }
        Tool::Antlr => ("an ANTLR grammar", "its tokens come from a lexer, with rules of its own"),
        Tool::Lark => ("a Lark grammar", "its tokens come from a lexer, with rules of its own"),
        Tool::Peg => {
            ("a PEG", "its choices are ordered and its repeats greedy, unlike a context-free grammar's")
        }
    };
    text.error(
        0,
        format!("this looks like {name}, which kgrep does not read: {reason}. Write the rules in EBNF"),
    )
}
