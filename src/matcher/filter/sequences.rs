//! A few [factors](super::factors) as sequences of byte sets, which vector probes can find.

use super::factors::{Aim, Factor, factors};
use crate::automata::LineEnding;
use crate::matcher::config::Config;
use crate::matcher::lines::{BoxedSelector, LineMatches, Selector, line_end};
use crate::scan::{ByteSet, Isa, Probes, Text};
use crate::syntax::{Ast, Char, CharSet, Encoding, INVALID_BYTES};
use memchr::memmem;

/// With more sequences than this, too many share each flag of a probe.
const MOST_SEQUENCES: usize = 48;

/// A larger class says too little about a position.
const LARGEST_CLASS: usize = 256;

/// A class may have this many *wide* members, whose UTF-8 is longer than its shortest, like the
/// Kelvin sign among the cases of k. They are looked for on their own.
const MOST_WIDE_MEMBERS: usize = 4;

type Sequence = Vec<ByteSet>;

pub struct Sequences {
    all: List,
    /// Those that can occur in ASCII, if some can and some cannot. Without its wide members, a word in
    /// any case is one sequence, and takes a quicker kind of probe.
    in_ascii: Option<List>,
    /// The factors, for people.
    pub spellings: Vec<String>,
}

struct List {
    sequences: Vec<Sequence>,
    /// This many come first that are whole matches.
    exact: usize,
}

impl Sequences {
    pub fn new(ast: &Ast, config: &Config) -> Option<Self> {
        let is_long_list = |node: &Ast| matches!(node, Ast::Alternate(all) if all.len() > 4 * MOST_SEQUENCES);
        if ast.nodes().any(is_long_list) {
            return None;
        }
        let factors = factors(ast, &|leaf| can_be_probed(leaf, config.encoding()), Aim::Few)?;
        if factors.all.len() > MOST_SEQUENCES {
            return None;
        }

        let mut encoder = Encoder { config, wide: Default::default() };
        let mut exact = Vec::new();
        let mut inexact = Vec::new();
        for factor in &factors.all {
            let encoded = encoder.factor(factor);
            if factors.is_exact && encoded.is_exact { &mut exact } else { &mut inexact }
                .push(encoded.sequence);
        }
        let wide = encoder.wide.into_iter().filter(|sequence| !sequence.is_empty());
        let all =
            List { exact: exact.len(), sequences: exact.into_iter().chain(inexact).chain(wide).collect() };
        Some(Self { in_ascii: all.in_ascii(), all, spellings: factors.all.iter().map(spelling).collect() })
    }

    /// Whether finding a factor proves a match.
    pub fn decides(&self) -> bool {
        self.all.exact >= self.spellings.len()
    }

    /// Whether that holds for the wide members of their classes too.
    pub fn are_all_matches(&self) -> bool {
        self.all.exact == self.all.sequences.len()
    }

    pub fn selector(&self, sample: &[u8], config: &Config) -> BoxedSelector<'_> {
        Box::new(SequenceSelector {
            for_all: self.all.selector(sample, config),
            for_ascii: self.in_ascii.as_ref().map(|list| list.selector(sample, config)),
        })
    }

    pub fn scanner(&self, sample: &[u8], config: &Config) -> Scanner<'_> {
        // memchr is quicker to set out than the probes, which counts if the texts are as short as this one.
        let is_short = sample.len() < config.tuning.shortest_for_windows;
        let for_short_texts = is_short.then(|| self.all.string_scanner()).flatten();
        for_short_texts.unwrap_or_else(|| self.all.scanner(sample, config))
    }
}

impl List {
    fn in_ascii(&self) -> Option<Self> {
        let fits = |sequence: &&Sequence| sequence.iter().all(|set| set.bytes().any(|byte| byte.is_ascii()));
        let sequences: Vec<Sequence> = self.sequences.iter().filter(fits).cloned().collect();
        let exact = self.sequences[..self.exact].iter().filter(fits).count();
        (!sequences.is_empty() && sequences.len() < self.sequences.len()).then_some(Self { sequences, exact })
    }

    fn selector(&self, sample: &[u8], config: &Config) -> ListSelector<'_> {
        ListSelector { scanner: self.scanner(sample, config), exact: self.exact, ending: config.ending }
    }

    fn scanner(&self, sample: &[u8], config: &Config) -> Scanner<'_> {
        // memchr has vector code for more processors than the probes have.
        if matches!(config.isa, Isa::Portable)
            && let Some(scanner) = self.string_scanner()
        {
            return scanner;
        }
        let patience = config.tuning.false_candidates_borne;
        Scanner::Probes(Box::new(Probes::new(&self.sequences, sample, patience, config.isa)))
    }

    /// There is one if the list is a single string.
    fn string_scanner(&self) -> Option<Scanner<'_>> {
        let [sequence] = &self.sequences[..] else { return None };
        let only_byte = |set: &ByteSet| set.bytes().next().filter(|_| set.len() == 1);
        let string: Vec<u8> = sequence.iter().map(only_byte).collect::<Option<_>>()?;
        Some(Scanner::String(Box::new(memmem::Finder::new(&string).into_owned())))
    }
}

fn can_be_probed(leaf: &Ast, encoding: Encoding) -> bool {
    match leaf {
        Ast::Char(c) => !INVALID_BYTES.contains(c),
        Ast::Class(set) if set.len() > LARGEST_CLASS || set.has_invalid_bytes() => false,
        Ast::Class(set) => {
            // Members ascend, so the first is among the shortest.
            let shortest = set.chars().next().map_or(1, |c| encoded(c, encoding).len());
            set.chars().filter(|&c| encoded(c, encoding).len() > shortest).count() <= MOST_WIDE_MEMBERS
        }
        _ => true,
    }
}

/// Turns characters into bytes.
struct Encoder<'c> {
    config: &'c Config,
    /// For each length in bytes, one sequence for all the wide members of that length.
    wide: [Sequence; 5],
}

struct Encoded {
    sequence: Sequence,
    /// It matches no text that its source does not.
    is_exact: bool,
}

impl Encoder<'_> {
    fn factor(&mut self, factor: &Factor) -> Encoded {
        let mut whole = Encoded { sequence: Vec::new(), is_exact: true };
        for class in factor.iter().filter_map(|leaf| leaf.as_set()) {
            let part = self.class(&class);
            whole.sequence.extend(part.sequence);
            whole.is_exact &= part.is_exact;
        }
        whole
    }

    /// Returns the bytes of a class's shortest members, and sets the wide ones aside.
    fn class(&mut self, class: &CharSet) -> Encoded {
        let Config { ending, options, .. } = *self.config;
        let members: Vec<Vec<u8>> = class.chars().map(|c| encoded(c, options.encoding)).collect();
        let shortest = members.first().map_or(1, Vec::len);
        let mut sequence = vec![ByteSet::default(); shortest];
        let mut narrow_members = 0;
        for member in &members {
            if member.len() == shortest {
                add_member(&mut sequence, member);
                narrow_members += 1;
            } else {
                add_member(&mut self.wide[member.len()], member);
            }
        }
        // Each position is tested alone, so the bytes of two members can pass as a third.
        let admits_mixtures = sequence.iter().map(ByteSet::len).product::<usize>() > narrow_members;
        let may_be_line_end = ending == LineEnding::CrLf && sequence[0].contains(b'\r');
        if !options.multiline {
            sequence[0].remove(ending.terminator());
        }
        Encoded { sequence, is_exact: !admits_mixtures && !may_be_line_end }
    }
}

fn add_member(sequence: &mut Sequence, member: &[u8]) {
    sequence.resize(member.len(), ByteSet::default());
    sequence.iter_mut().zip(member).for_each(|(set, &byte)| set.insert(byte));
}

fn encoded(c: Char, encoding: Encoding) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoding.push(c, &mut bytes);
    bytes
}

fn spelling(factor: &Factor) -> String {
    let show = |c: Char| char::from_u32(c).unwrap_or(char::REPLACEMENT_CHARACTER).escape_debug().to_string();
    let range = |&(from, to): &(Char, Char)| {
        if from == to { show(from) } else { format!("{}-{}", show(from), show(to)) }
    };
    let leaf = |leaf: &&Ast| match leaf {
        Ast::Char(c) => show(*c),
        _ => format!("[{}]", leaf.as_set().iter().flat_map(CharSet::ranges).map(range).collect::<String>()),
    };
    factor.iter().map(leaf).collect()
}

pub enum Scanner<'m> {
    Probes(Box<Probes<'m>>),
    String(Box<memmem::Finder<'static>>),
}

impl Scanner<'_> {
    /// A position inside the first occurrence.
    #[inline]
    pub fn first(&mut self, text: &[u8]) -> Option<usize> {
        let mut first = None;
        self.scan(text, |at, _| {
            first = Some(at);
            text.len()
        });
        first
    }

    /// As [`Probes::scan`].
    #[inline]
    pub fn scan(&mut self, text: &[u8], found: impl FnMut(usize, usize) -> usize) {
        match self {
            Self::Probes(probes) => probes.scan(text, found),
            Self::String(finder) => scan_for_string(finder, text, found),
        }
    }
}

#[inline]
fn scan_for_string(finder: &memmem::Finder, text: &[u8], mut found: impl FnMut(usize, usize) -> usize) {
    let mut at = 0;
    while let Some(skipped) = text.get(at..).and_then(|rest| finder.find(rest)) {
        at = found(at + skipped, 0);
    }
}

struct SequenceSelector<'m> {
    for_all: ListSelector<'m>,
    for_ascii: Option<ListSelector<'m>>,
}

impl Selector for SequenceSelector<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        self.for_ascii.as_mut().filter(|_| text.is_ascii).unwrap_or(&mut self.for_all).select(text, lines);
    }
}

struct ListSelector<'m> {
    scanner: Scanner<'m>,
    exact: usize,
    ending: LineEnding,
}

impl ListSelector<'_> {
    fn select(&mut self, text: Text, lines: &mut LineMatches) {
        let mut push = |end: usize, sequence: usize| {
            if sequence < self.exact { &mut lines.matched } else { &mut lines.undecided }.push(end);
        };
        match &mut self.scanner {
            Scanner::Probes(probes) => probes.scan_lines(text.bytes, self.ending.terminator(), push),
            Scanner::String(finder) => scan_for_string(finder, text.bytes, |at, sequence| {
                let end = line_end(text.bytes, at, self.ending);
                push(end, sequence);
                end + 1
            }),
        }
    }
}
