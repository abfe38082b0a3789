//! Why a search may have gone otherwise than its user meant. Only a terminal gets these.

use super::args::Args;
use super::setup::Query;
use crate::search::Totals;
use crate::syntax::Syntax;
use memchr::memmem::{find, find_iter};

pub fn hint(args: &Args, query: &Query, totals: &Totals) -> Option<String> {
    if totals.files_selected.get() > 0 {
        let place = query.patterns.empty_line_among_others().filter(|_| !args.whole_lines)?;
        return Some(format!("{place}an empty pattern matches every line"));
    }
    let hint = if totals.files.get() > 0 {
        query.patterns.all().into_iter().find_map(|pattern| about_pattern(pattern, args))?
    } else if totals.ignored.get() > 0 {
        "nothing was searched, as all files are ignored or hidden; try --no-ignore, --hidden or -r"
    } else if !(args.globs.is_empty() && args.types.is_empty() && args.file_names.is_empty()) {
        "nothing was searched, as the globs and types let no file through; --files lists what they do"
    } else {
        return None;
    };
    Some(hint.into())
}

fn about_pattern(pattern: &[u8], args: &Args) -> Option<&'static str> {
    let has = |part: &str| find(pattern, part.as_bytes()).is_some();
    let is_in_brackets =
        |at: usize| memchr::memrchr(b'[', &pattern[..at]) > memchr::memrchr(b']', &pattern[..at]);
    let has_in_brackets = |escape: &str| find_iter(pattern, escape).any(is_in_brackets);
    let is_posix = matches!(args.syntax(), Syntax::Basic | Syntax::Extended);
    Some(match args.syntax() {
        Syntax::Fixed => return None,
        _ if is_posix
            && [r"\w", r"\d", r"\s", r"\W", r"\D", r"\S", r"\t", r"\n"].into_iter().any(has_in_brackets) =>
        {
            r"in brackets a backslash is a plain character, so [\w] is \ or w; for Perl's meaning, add -P"
        }
        _ if is_posix && (has("*?") || has("+?")) => {
            "*? and +? are not lazy here; for Perl's meaning, add -P"
        }
        _ if is_posix && has(r"\K") => r"\K is a plain K here; for Perl's meaning, add -P",
        _ if has(r"\n") && !args.multiline && !args.null_data => {
            r"no line holds a \n; to match across lines, add --multiline"
        }
        Syntax::Extended if has(r"\|") => r"\| is a plain bar here; write | for a choice, or add -G",
        _ => return None,
    })
}
