//! What a search wants to know of an index.

use crate::index::format::grams::{self, Gram};
use crate::matcher::{Case, Required};

/// No more of a literal's grams are asked for, as a few already rule out nearly all that they can.
const MOST_OF_A_LITERAL: usize = 48;

/// Asking for more grams than this would take longer than reading the files.
const MOST_GRAMS: usize = 50_000;

/// With fewer grams than this for each, one of so many literals would seem to be in every file.
const FEWEST_OF_A_LITERAL: usize = 8;

pub struct Question<'q> {
    /// A file without this has no line to select. It is worked out only if there is an index.
    pub required: Box<dyn Fn() -> Required + Sync + 'q>,
    pub demand: Demand,
    /// A binary file has no effect on the output.
    pub skips_binary: bool,
    /// If output goes to a file that must not be searched: when that last changed.
    pub output_changed: Option<i128>,
}

/// What a search must still learn of the files that it does not read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    Nothing,
    /// How many there are, and their size.
    Totals,
    /// Each by its path, as `-L` must.
    EachFile,
}

/// [`Required`], with grams in place of literals.
pub enum Formula {
    /// With none, it holds for every file.
    Grams(Vec<Gram>),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl Formula {
    const TRUE: Self = Self::Grams(Vec::new());

    pub fn of(required: &Required) -> Self {
        let share = MOST_GRAMS / literal_count(required).max(1);
        match required {
            _ if share >= FEWEST_OF_A_LITERAL => Self::with_share(required, share.min(MOST_OF_A_LITERAL)),
            // Beside a huge list there may be a short condition.
            Required::All(operands) if operands.len() <= FEWEST_OF_A_LITERAL => {
                Self::All(operands.iter().map(Self::of).collect())
            }
            _ => Self::TRUE,
        }
    }

    /// Takes at most `share` grams of each literal.
    fn with_share(required: &Required, share: usize) -> Self {
        let each =
            |operands: &[Required]| operands.iter().map(|operand| Self::with_share(operand, share)).collect();
        match required {
            Required::Anything => Self::TRUE,
            Required::All(operands) => Self::All(each(operands)),
            Required::Any(operands) => Self::Any(each(operands)),
            Required::Text(literal) => {
                let mut grams = Vec::new();
                grams::of_any_case(&literal.text, &mut grams);
                if literal.case == Case::Exact {
                    grams::of_exact_case(&literal.text, &mut grams);
                }
                // The order of their hashes picks grams from all over the literal.
                grams.sort_unstable();
                grams.dedup();
                grams.truncate(share);
                Self::Grams(grams)
            }
        }
    }

    pub fn is_true(&self) -> bool {
        match self {
            Self::Grams(grams) => grams.is_empty(),
            Self::All(operands) => operands.iter().all(Self::is_true),
            Self::Any(operands) => operands.iter().any(Self::is_true),
        }
    }

    pub fn gram_count(&self) -> usize {
        match self {
            Self::Grams(grams) => grams.len(),
            Self::All(operands) | Self::Any(operands) => operands.iter().map(Self::gram_count).sum(),
        }
    }
}

fn literal_count(required: &Required) -> usize {
    match required {
        Required::Anything => 0,
        Required::Text(_) => 1,
        Required::All(operands) | Required::Any(operands) => operands.iter().map(literal_count).sum(),
    }
}

/// A sentence for `--explain`.
pub fn describe_question(required: &Required) -> String {
    if !Formula::of(required).is_true() {
        format!("With an index, read only the files that may hold {required}.")
    } else if literal_count(required) * FEWEST_OF_A_LITERAL > MOST_GRAMS {
        "An index would spare no file, as there are too many strings to ask it for.".into()
    } else {
        "An index would spare no file, as no text of three bytes or more is required.".into()
    }
}
