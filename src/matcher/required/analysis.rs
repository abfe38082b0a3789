//! From a syntax tree to its required text, after Cox's "Regular Expression Matching with a Trigram
//! Index".
//!
//! Each node is summed up by the few strings that it matches, or failing that by how its matches
//! start and end. Concatenation joins the ends that meet, so `ab[cd]e+` needs `abce` or `abde`. A set
//! that would grow too large is first written into the formula, and then cut down to what is nearest
//! to the seam. So each node takes bounded work, and no more is lost than text that spans a cut.

use super::formula::{Case, Required};
use crate::syntax::{Ast, Char, CharSet, Encoding, fold_char};

/// The most strings in one set.
const MOST_STRINGS: usize = 64;

/// A class with more members than this, all cases of a letter being one, stands for any text.
const LARGEST_CLASS: usize = 16;

/// A set that is cut down keeps at most this many characters of each string.
const LONGEST_STUB: usize = 3;

/// A repeat is written out only until its strings are this long.
const LONGEST_REPEAT: usize = 32;

/// What every text holds in which `ast` matches.
pub fn required_text(ast: &Ast, encoding: Encoding) -> Required {
    let analysis = Analysis { encoding };
    analysis.finish(analysis.summary(ast))
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Spelling {
    chars: Vec<Char>,
    /// If one of the characters may have any case, so may all.
    case: Case,
}

#[derive(Clone)]
struct Strings {
    spellings: Vec<Spelling>,
    /// The formula already implies that one of them occurs.
    is_recorded: bool,
}

#[derive(Clone, Copy)]
enum Side {
    Start,
    End,
}

#[derive(Clone)]
enum Shape {
    /// Every match is one of these.
    Exact(Strings),
    /// Every match starts with one of the prefixes, and ends with one of the suffixes.
    Open { prefixes: Strings, suffixes: Strings },
}

struct Summary {
    shape: Shape,
    /// What else is known. All of it holds.
    required: Vec<Required>,
}

impl Strings {
    fn new(spellings: Vec<Spelling>) -> Self {
        Self { spellings, is_recorded: false }
    }

    /// Just the empty string.
    fn epsilon() -> Self {
        Self::new(vec![Spelling { chars: Vec::new(), case: Case::Exact }])
    }

    fn len(&self) -> usize {
        self.spellings.len()
    }

    fn longest(&self) -> usize {
        self.spellings.iter().map(|spelling| spelling.chars.len()).max().unwrap_or(0)
    }

    fn fits_with(&self, other: &Self) -> bool {
        self.len() * other.len() <= MOST_STRINGS
    }

    /// Each of these strings, followed by each of `others`.
    fn cross(self, others: &Self) -> Self {
        let is_recorded = self.is_recorded && others.longest() == 0;
        let mut spellings = Vec::with_capacity(self.len() * others.len());
        for head in self.spellings {
            // The last copy is the head itself, so a long literal grows in place.
            for (mut joined, tail) in std::iter::repeat_n(head, others.len()).zip(&others.spellings) {
                joined.chars.extend(&tail.chars);
                joined.case = joined.case.max(tail.case);
                spellings.push(joined);
            }
        }
        Self { spellings, is_recorded }
    }

    /// Keeps as much of one side of each string as leaves at most `most` different ones.
    fn cut_down(mut self, kept: Side, most: usize) -> Self {
        for len in (1..=LONGEST_STUB).rev() {
            for Spelling { chars, .. } in &mut self.spellings {
                match kept {
                    Side::Start => chars.truncate(len),
                    Side::End => drop(chars.drain(..chars.len().saturating_sub(len))),
                }
            }
            self.spellings.sort_unstable();
            self.spellings.dedup();
            if self.len() <= most {
                return self;
            }
        }
        Self::epsilon()
    }
}

impl Shape {
    fn unknown() -> Self {
        Self::Open { prefixes: Strings::epsilon(), suffixes: Strings::epsilon() }
    }

    fn side(&self, side: Side) -> &Strings {
        match (self, side) {
            (Self::Exact(strings), _) => strings,
            (Self::Open { prefixes, .. }, Side::Start) => prefixes,
            (Self::Open { suffixes, .. }, Side::End) => suffixes,
        }
    }

    /// Forgets that the strings are whole matches.
    fn opened(self) -> Self {
        match self {
            Self::Exact(strings) => Self::Open { prefixes: strings.clone(), suffixes: strings },
            open => open,
        }
    }
}

impl From<Shape> for Summary {
    fn from(shape: Shape) -> Self {
        Self { shape, required: Vec::new() }
    }
}

struct Analysis {
    encoding: Encoding,
}

impl Analysis {
    fn summary(&self, ast: &Ast) -> Summary {
        let empty = || Shape::Exact(Strings::epsilon());
        match ast {
            Ast::Empty | Ast::Look(_) | Ast::KeepOut | Ast::Around { negated: true, .. } => empty().into(),
            Ast::Around { sub, .. } => {
                Summary { shape: empty(), required: vec![self.finish(self.summary(sub))] }
            }
            Ast::Char(c) => {
                Shape::Exact(Strings::new(vec![Spelling { chars: vec![*c], case: Case::Exact }])).into()
            }
            Ast::Class(set) => self.members(set).map_or_else(Shape::unknown, Shape::Exact).into(),
            Ast::Group { sub, .. } | Ast::Atomic(sub) => self.summary(sub),
            Ast::Backref { .. } | Ast::Control(_) => Shape::unknown().into(),
            Ast::Concat(parts) => {
                parts.iter().fold(empty().into(), |before, part| self.concat(before, self.summary(part)))
            }
            Ast::Alternate(branches) => {
                self.alternate(branches.iter().map(|branch| self.summary(branch)).collect())
            }
            Ast::Repeat { sub, min: 0, max: Some(1), .. } => {
                self.alternate(vec![self.summary(sub), empty().into()])
            }
            Ast::Repeat { min: 0, .. } => Shape::unknown().into(),
            Ast::Repeat { sub, min, max, .. } => self.repeat(self.summary(sub), *min, *max),
        }
    }

    /// The members of a small class. Those that differ only in case are one string.
    fn members(&self, set: &CharSet) -> Option<Strings> {
        // No letter has more than four cases.
        set.chars().nth(4 * LARGEST_CLASS).is_none().then_some(())?;
        let fold = |&c: &Char| fold_char(c, self.encoding);
        let mut members: Vec<Char> = set.chars().collect();
        members.sort_by_key(fold);
        let spelling = |cases: &[Char]| Spelling {
            chars: vec![cases[0]],
            case: if cases.len() > 1 { Case::Folded } else { Case::Exact },
        };
        let strings = Strings::new(members.chunk_by(|a, b| fold(a) == fold(b)).map(spelling).collect());
        (strings.len() <= LARGEST_CLASS).then_some(strings)
    }

    fn concat(&self, first: Summary, second: Summary) -> Summary {
        let mut required = first.required;
        required.extend(second.required);
        let shape = match (first.shape, second.shape) {
            (Shape::Exact(left), Shape::Exact(right)) if left.fits_with(&right) => {
                Shape::Exact(left.cross(&right))
            }
            (Shape::Exact(left), Shape::Exact(right)) => {
                let suffixes = self.append(left.clone(), &right, &mut required);
                Shape::Open { prefixes: left, suffixes }
            }
            (Shape::Open { prefixes, suffixes }, Shape::Exact(right)) => {
                Shape::Open { prefixes, suffixes: self.append(suffixes, &right, &mut required) }
            }
            (Shape::Exact(left), Shape::Open { prefixes, suffixes }) => {
                Shape::Open { prefixes: self.prepend(left, prefixes, &mut required), suffixes }
            }
            (Shape::Open { prefixes, suffixes: left }, Shape::Open { prefixes: right, suffixes }) => {
                let seam = self.append(left, &right, &mut required);
                self.record(&seam, &mut required);
                Shape::Open { prefixes, suffixes }
            }
        };
        Summary { shape, required }
    }

    /// The suffixes of a text that ends in one of `suffixes` and then one of `more`.
    fn append(&self, mut suffixes: Strings, more: &Strings, required: &mut Vec<Required>) -> Strings {
        if !suffixes.fits_with(more) {
            self.record(&suffixes, required);
            suffixes = suffixes.cut_down(Side::End, MOST_STRINGS / more.len());
        }
        suffixes.cross(more)
    }

    /// The prefixes of a text that starts with one of `more` and then one of `prefixes`.
    fn prepend(&self, more: Strings, mut prefixes: Strings, required: &mut Vec<Required>) -> Strings {
        if !prefixes.fits_with(&more) {
            self.record(&prefixes, required);
            prefixes = prefixes.cut_down(Side::Start, MOST_STRINGS / more.len());
        }
        more.cross(&prefixes)
    }

    fn alternate(&self, branches: Vec<Summary>) -> Summary {
        let union = |side| {
            let spellings = branches.iter().flat_map(|branch| &branch.shape.side(side).spellings);
            Strings::new(spellings.cloned().collect())
        };
        let prefixes = union(Side::Start);
        if prefixes.len() <= MOST_STRINGS
            && branches.iter().all(|branch| matches!(branch.shape, Shape::Exact(_)))
        {
            let required = Required::any(branches.into_iter().map(|branch| Required::all(branch.required)));
            return Summary { shape: Shape::Exact(prefixes), required: vec![required] };
        }
        // The formula gets each branch whole, which says more than the union of their ends does.
        let bounded = |strings: Strings, side| {
            let strings =
                if strings.len() > MOST_STRINGS { strings.cut_down(side, MOST_STRINGS) } else { strings };
            Strings { is_recorded: true, ..strings }
        };
        let shape = Shape::Open {
            prefixes: bounded(prefixes, Side::Start),
            suffixes: bounded(union(Side::End), Side::End),
        };
        Summary {
            shape,
            required: vec![Required::any(branches.into_iter().map(|branch| self.finish(branch)))],
        }
    }

    /// A match of `x{min,max}` starts and ends with one of `x{n}`, for any `n` up to `min`.
    fn repeat(&self, once: Summary, min: u32, max: Option<u32>) -> Summary {
        let round = once.shape.clone();
        let most_rounds = match &round {
            Shape::Exact(strings) => LONGEST_REPEAT / strings.longest().max(1),
            // A second round shows the seam between two, and a third would show nothing new.
            Shape::Open { .. } => 2,
        };
        let rounds = min.min(most_rounds.max(1) as u32);
        let all = (1..rounds).fold(once, |before, _| self.concat(before, round.clone().into()));
        if max == Some(rounds) { all } else { Summary { shape: all.shape.opened(), ..all } }
    }

    /// Adds to the formula that one of the strings occurs.
    fn record(&self, strings: &Strings, required: &mut Vec<Required>) {
        let text = |spelling: &Spelling| {
            let mut bytes = Vec::new();
            spelling.chars.iter().for_each(|&c| self.encoding.push(c, &mut bytes));
            Required::text(&bytes, spelling.case)
        };
        if !strings.is_recorded {
            required.push(Required::any(strings.spellings.iter().map(text)));
        }
    }

    fn finish(&self, summary: Summary) -> Required {
        let mut required = Vec::new();
        self.record(summary.shape.side(Side::Start), &mut required);
        required.extend(summary.required);
        if let Shape::Open { suffixes, .. } = &summary.shape {
            self.record(suffixes, &mut required);
        }
        Required::all(required)
    }
}
