//! What the help and the manual page say besides the options.

use super::vocabulary::Vocabulary;
use crate::cli::args::Manual;

pub struct Page {
    pub name: &'static str,
    pub vocabulary: Vocabulary,
    pub about: &'static str,
    pub usage: &'static str,
    /// The help up to the options, as clap's template. `{examples}` stands for those.
    pub opening: &'static str,
    pub examples: &'static str,
    /// Introduces the options that the help only lists.
    pub others: &'static str,
    pub details: &'static str,
    /// Each variable with its meaning.
    pub environment: &'static [(&'static str, &'static str)],
}

pub fn page(manual: Manual) -> &'static Page {
    match manual {
        Manual::Kgrep => &KGREP,
        Manual::Grep => &GREP,
        Manual::Ripgrep => &RIPGREP,
    }
}

const KGREP: Page = Page {
    name: "kgrep",
    vocabulary: Vocabulary::KGREP,
    about: ABOUT,
    usage: "kgrep [OPTIONS] PATTERN [PATH]...\n       kgrep [OPTIONS] --rule TEXT [PATH]...",
    opening: "{about}\n\n{usage-heading} {usage}\n\nExamples:\n{examples}",
    examples: EXAMPLES,
    others: "These options of ripgrep's work too, with their negations; see kgrep --compat=rg --help:",
    details: DETAILS,
    environment: ENVIRONMENT,
};

const GREP: Page = Page {
    vocabulary: Vocabulary::GREP,
    usage: "grep [OPTION]... PATTERNS [FILE]...",
    opening: "Usage: {usage}\nThis is kgrep, behaving as GNU grep. Its own options work too.",
    others: "",
    details: "",
    ..KGREP
};

const RIPGREP: Page = Page {
    name: "rg",
    vocabulary: Vocabulary::RIPGREP,
    about: "Search folders for lines that match a pattern. This is kgrep, behaving as ripgrep 15",
    usage: "rg [OPTIONS] PATTERN [PATH]...\n       rg [OPTIONS] --files [PATH]...",
    examples: r"  rg -w parse                  search this folder
  rg -t rust -C2 'fn \w+'      search Rust files, and show two lines around each match
  rg -or '$1' 'user=(\w+)'     cut a field out",
    others: "Each of these undoes the option that it names, or is an old spelling or has no effect:",
    details: "\
What is ignored, hidden or binary is left out, unless it is named. Files come in the order of their
paths. The exit status is 0 if a line was selected, 1 if none was, and 2 after an error.",
    environment: &[
        ("RIPGREP_CONFIG_PATH", "A file of default options, with one argument on each line."),
        ("NO_COLOR", "If it is set, a terminal gets no colour."),
        ("TERM", "If it is dumb or not set, a terminal gets no colour."),
    ],
    ..KGREP
};

const ABOUT: &str = "Search files for lines that match a regular expression or a context-free grammar";

const EXAMPLES: &str = r#"  kgrep -w parse                           search this folder, as code
  kgrep -i 'timeout|refused' app.log       search a file, in any case
  kgrep -t rust unsafe --not SAFETY src    Rust lines with one word but not the other
  kgrep -oP 'user=\K\w+' app.log           cut a field out
  kgrep -o --rule '"malloc" parens' src    each call, however its parentheses nest
  kgrep --explain '\w+@\w+\.com'           how a search would run"#;

const DETAILS: &str = "\
A folder is searched as code: without what is ignored, hidden or binary. With no PATH, kgrep reads
standard input if that is a pipe or a file, and otherwise the current folder.

The views of --explain are plan and examples; for a pattern, nfa, dfa, min, regex and backtracking;
for a grammar, clean, cnf, gnf and pda; and for each line that it selects, table, tree, count and
likely.

The exit status is 0 if a line was selected, 1 if none was, and 2 after an error.

Limits: a repeat count is at most 32,767, nesting at most 1,000 deep, and a pattern at most 20
million states once its repeats are written out. Backtracking or a grammar gets --budget steps on
each line, by default 500 million. A line must fit in memory, and so must a stretch that
--multiline cannot cut. Otherwise files, pipes and folders may be of any size.";

const ENVIRONMENT: &[(&str, &str)] = &[
    ("KGREP_CONFIG_PATH", "A file of default options, with one argument on each line."),
    ("LC_ALL", "If it is C or POSIX, a character is a byte. As grep, LC_CTYPE and LANG count too."),
    ("GREP_COLORS", "The colours, as for GNU grep."),
    ("NO_COLOR", "If it is not empty, a terminal gets no colour."),
    ("TERM", "If it is dumb, a terminal gets no colour and no progress line."),
    ("POSIXLY_CORRECT", "If it is set, options end at the first operand."),
];
