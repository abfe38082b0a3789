//! The rules of one of git's ignore files, matched as git does it: byte by byte, the last rule first.
//!
//! Nothing is compiled, so a file costs little more than reading it.

use gix_glob::Pattern;
use gix_glob::pattern::{Case, Mode};
use gix_glob::wildmatch;

pub struct GitGlobs {
    rules: Vec<Pattern>,
    /// For each rule. They lie apart from the rules, so that a scan of them stays in a few cache lines.
    edges: Vec<Edges>,
    case: Case,
}

/// The first and the last byte of each name that a rule matches, in lower case. Most rules fail by these.
#[derive(Clone, Copy)]
struct Edges {
    first: Option<u8>,
    last: Option<u8>,
}

impl Edges {
    fn of(rule: &Pattern) -> Self {
        let plain =
            |byte: Option<&u8>| byte.filter(|byte| !br"*?[]\/".contains(byte)).map(u8::to_ascii_lowercase);
        // With a slash in it, a rule's first byte is not that of the name.
        let is_one_name = rule.mode.contains(Mode::NO_SUB_DIR);
        Self { first: plain(rule.text.first()).filter(|_| is_one_name), last: plain(rule.text.last()) }
    }

    fn admit(self, first: u8, last: u8) -> bool {
        self.first.is_none_or(|own| own == first) && self.last.is_none_or(|own| own == last)
    }
}

impl GitGlobs {
    pub fn parse(text: &[u8], case: Case) -> Self {
        // To git, `$` starts no special kind of rule.
        let has_precious_rules = false;
        let mut rules: Vec<Pattern> =
            gix_ignore::parse(text, has_precious_rules).map(|(rule, ..)| rule).collect();
        if case == Case::Fold {
            rules.iter_mut().for_each(|rule| drop_reversed_ranges(&mut rule.text));
        }
        Self { edges: rules.iter().map(Edges::of).collect(), rules, case }
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// The rule that decides on a path, which starts from the ignore file's folder.
    pub fn last_match(&self, path: &[u8], is_folder: Option<bool>) -> Option<&Pattern> {
        let name_start = memchr::memrchr(b'/', path).map(|slash| slash + 1);
        let first = path.get(name_start.unwrap_or(0))?.to_ascii_lowercase();
        let last = path.last()?.to_ascii_lowercase();
        let admitted = self.edges.iter().zip(&self.rules).filter(|(edges, _)| edges.admit(first, last));
        let mode = wildmatch::Mode::NO_MATCH_SLASH_LITERAL;
        admitted.map(|(_, rule)| rule).rfind(|rule| {
            rule.matches_repo_relative_path(path.into(), name_start, is_folder, self.case, mode)
        })
    }
}

/// To git, `[y-x]` is just `[y]`. Where case is ignored, gitoxide would take it for `[x-y]`.
fn drop_reversed_ranges(glob: &mut Vec<u8>) {
    let mut is_in_bracket = false;
    let mut at = 0;
    while at < glob.len() {
        match glob[at..] {
            [b'\\', ..] => at += 1,
            [from, b'-', to, ..]
                if is_in_bracket && from.is_ascii_alphanumeric() && to.is_ascii_alphanumeric() =>
            {
                if from > to {
                    glob.drain(at + 1..at + 3);
                } else {
                    at += 2;
                }
            }
            [b'[', ..] => is_in_bracket = true,
            [b']', ..] => is_in_bracket = false,
            _ => {}
        }
        at += 1;
    }
}

/// Whether ripgrep could read some rule otherwise than git: it has braces, a bracket that is more
/// than a plain list, or a backslash at its end.
pub fn is_disputed(text: &[u8]) -> bool {
    let is_plain_list = |rest: &[u8]| {
        let len =
            rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(byte)).count();
        len > 0 && rest.get(len) == Some(&b']')
    };
    let mut rules = text.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b"#"));
    rules.any(|rule| {
        memchr::memchr2(b'{', b'}', rule).is_some()
            || rule.trim_ascii_end().ends_with(br"\")
            || !memchr::memchr_iter(b'[', rule).all(|at| is_plain_list(&rule[at + 1..]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edges_pass_over_no_rule_that_matches() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut spell = |parts: &[&str], most| -> String {
            (0..random.usize(1..=most)).map(|_| parts[random.usize(..parts.len())]).collect()
        };
        let mut matches = 0;
        for case in [Case::Sensitive, Case::Fold].repeat(2_000) {
            let text = spell(&["a", "B", "*", "**", "?", "/", "[ab]", "]", r"\", "!", "\n"], 6);
            let globs = GitGlobs::parse(text.as_bytes(), case);
            let anything = Edges { first: None, last: None };
            let plain =
                GitGlobs { edges: vec![anything; globs.rules.len()], rules: globs.rules.clone(), case };
            for _ in 0..10 {
                let path = spell(&["a", "b", "B", "]", "a/b", "B/a"], 2);
                let expected = plain.last_match(path.as_bytes(), Some(true));
                assert_eq!(globs.last_match(path.as_bytes(), Some(true)), expected, "{text:?} on {path}");
                matches += usize::from(expected.is_some());
            }
        }
        assert!(matches > 1_000);
    }
}
