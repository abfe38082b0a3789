//! Parse trees for programs.

use super::Match;
use super::matches::Names;
use crate::grammar::forest::Use;
use std::fmt;
use std::sync::Arc;

/// One use of a rule in a parse, with the uses of other rules inside it. It is cheap to clone.
///
/// Terminals have no trees: they are the text between the children. A built-in rule has no children.
///
/// ```
/// fn depth(tree: kgrep::Tree) -> usize {
///     1 + tree.children().map(depth).max().unwrap_or(0)
/// }
/// let nested = kgrep::Grammar::new("S -> (S) | x")?;
/// assert_eq!(nested.parse("((x))")?.map(depth), Some(3));
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree<'t> {
    text: &'t [u8],
    names: Names,
    /// All of the parse. It may be as deep as the text is long, so it is flat.
    uses: Arc<[Use]>,
    index: usize,
}

impl<'t> Tree<'t> {
    pub(super) fn new(text: &'t [u8], uses: Vec<Use>, names: &Names) -> Self {
        Self { text, names: names.clone(), uses: uses.into(), index: 0 }
    }

    /// The rule's name.
    ///
    /// ```
    /// let tree = kgrep::Grammar::new("greeting = 'hi' | 'hello'")?.parse("oh, hi")?.expect("it matches");
    /// assert_eq!(tree.rule(), "greeting");
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn rule(&self) -> &str {
        self.names[self.uses[self.index].name].as_deref().unwrap_or_default()
    }

    /// The text that it derives.
    ///
    /// ```
    /// let tree = kgrep::Grammar::new("greeting = 'hi' | 'hello'")?.parse("oh, hi")?.expect("it matches");
    /// assert_eq!(tree.matched().range(), 4..6);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn matched(&self) -> Match<'t> {
        Match::new(self.text, self.uses[self.index].span.clone())
    }

    /// The rules that it uses directly, from left to right.
    ///
    /// ```
    /// let sum = kgrep::Grammar::new("sum = term ('+' term)* ; term = /[0-9]+/")?;
    /// let tree = sum.parse("1+20")?.expect("it matches");
    /// assert_eq!(Vec::from_iter(tree.children().map(|term| term.matched().as_str())), ["1", "20"]);
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn children(&self) -> impl Iterator<Item = Self> + use<'t> {
        let parent = self.clone();
        let mut next = self.index + 1;
        std::iter::from_fn(move || {
            let index = Some(next).filter(|&index| index < parent.uses[parent.index].after)?;
            next = parent.uses[index].after;
            Some(Self { index, ..parent.clone() })
        })
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = self.matched().range();
        f.debug_struct("Tree").field("rule", &self.rule()).field("range", &range).finish_non_exhaustive()
    }
}
