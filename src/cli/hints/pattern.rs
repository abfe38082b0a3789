//! Mistakes that a pattern's text gives away.

use crate::cli::args::Args;
use crate::syntax::Syntax;
use memchr::memmem::{find, find_iter};
use memchr::memrchr;

/// What is legal in POSIX, but means something else to those who know Perl. Such a pattern often
/// matches, only not what was meant.
pub fn perl_habit(pattern: &[u8], args: &Args) -> Option<&'static str> {
    let is_in_brackets = |at: usize| {
        let before = &pattern[..at];
        memrchr(b'[', before)
            .is_some_and(|open| !is_escaped(pattern, open) && Some(open) > memrchr(b']', before))
    };
    let has_in_brackets =
        |part: &str| find_iter(pattern, part).any(|at| is_in_brackets(at) && !is_escaped(pattern, at));
    let has_operator =
        |part: &str| find_iter(pattern, part).any(|at| !is_in_brackets(at) && !is_escaped(pattern, at));
    if !matches!(args.syntax(), Syntax::Basic | Syntax::Extended) {
        None
    } else if [r"\w", r"\d", r"\s", r"\W", r"\D", r"\S", r"\t", r"\n", r"\r"].into_iter().any(has_in_brackets)
    {
        Some(r"in brackets a backslash is a plain character, so [\w] is \ or w; for Perl's meaning, add -P")
    } else if has_operator("*?") || has_operator("+?") {
        Some("*? and +? are not lazy here; for Perl's meaning, add -P")
    } else if has_operator(r"\K") {
        Some(r"\K is a plain K here; for Perl's meaning, add -P")
    } else {
        None
    }
}

/// What explains it when nothing is found.
pub fn slip(pattern: &[u8], args: &Args) -> Option<&'static str> {
    let has = |part: &str| find(pattern, part.as_bytes()).is_some();
    match args.syntax() {
        Syntax::Fixed => None,
        _ if has(r"\n") && !args.multiline && !args.null_data => {
            Some(r"no line holds a \n; to match across lines, add --multiline")
        }
        Syntax::Extended if has(r"\|") => Some(r"\| is a plain bar here; write | for a choice, or add -G"),
        _ => None,
    }
}

/// A call such as `to_json(t)`, whose parentheses group nothing that needs it.
pub fn pasted_code(pattern: &[u8], args: &Args) -> Option<&'static str> {
    let has_call = pattern.windows(2).any(|pair| pair[0].is_ascii_alphanumeric() && pair[1] == b'(');
    let has_other_operators = pattern.iter().any(|byte| br"\|?*+{".contains(byte));
    let groups = matches!(args.syntax(), Syntax::Extended | Syntax::Perl) && args.replace.is_none();
    (groups && has_call && !has_other_operators)
        .then_some("( and ) only group; to search for this very text, add -F")
}

fn is_escaped(pattern: &[u8], at: usize) -> bool {
    pattern[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}
