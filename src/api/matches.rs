//! What a search finds.

use crate::matcher::Found;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// A part of a text that has matched.
///
/// ```
/// let found = kgrep::Regex::new("[0-9]+")?.find("room 101")?.expect("there is a number");
/// assert_eq!((found.start(), found.as_str()), (5, "101".into()));
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Match<'t> {
    bytes: &'t [u8],
    start: usize,
}

impl<'t> Match<'t> {
    #[inline]
    pub(super) fn new(text: &'t [u8], range: Range<usize>) -> Self {
        Self { start: range.start, bytes: &text[range] }
    }

    /// The offset of its first byte in the text.
    ///
    /// ```
    /// assert_eq!(kgrep::Regex::new("b+")?.find("abbc")?.map(|found| found.start()), Some(1));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset just after its last byte.
    ///
    /// ```
    /// assert_eq!(kgrep::Regex::new("b+")?.find("abbc")?.map(|found| found.end()), Some(3));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    #[inline]
    pub fn end(&self) -> usize {
        self.start + self.bytes.len()
    }

    /// Its byte offsets in the text. They fall between characters, so they can slice a `str`.
    ///
    /// ```
    /// let text = "un été chaud";
    /// let found = kgrep::Regex::new("é.é")?.find(text)?.expect("it is there");
    /// assert_eq!(&text[found.range()], "été");
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    /// What has matched.
    ///
    /// ```
    /// let found = kgrep::Regex::new("PNG")?.find(b"\x89PNG\r\n")?.expect("it is there");
    /// assert_eq!(found.as_bytes(), b"PNG");
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    #[inline]
    pub fn as_bytes(&self) -> &'t [u8] {
        self.bytes
    }

    /// What has matched, as text. A match in a `str` is always borrowed. In other bytes, those that
    /// are not UTF-8 become U+FFFD.
    ///
    /// ```
    /// let found = kgrep::Regex::new("[0-9]+")?.find("room 101")?.expect("there is a number");
    /// assert_eq!(found.as_str(), "101");
    /// assert_eq!(found.as_str().parse(), Ok(101));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn as_str(&self) -> Cow<'t, str> {
        String::from_utf8_lossy(self.bytes)
    }
}

/// The successive matches in a text. None overlap, and no empty one touches the one before it.
///
/// ```
/// let matches: kgrep::Matches = kgrep::Regex::new("a*")?.find_iter("baab")?;
/// assert_eq!(Vec::from_iter(matches.map(|found| found.range())), [0..0, 1..3, 4..4]);
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matches<'t> {
    text: &'t [u8],
    ranges: std::vec::IntoIter<Range<usize>>,
}

impl<'t> Matches<'t> {
    pub(super) fn new(text: &'t [u8], ranges: Vec<Range<usize>>) -> Self {
        Self { text, ranges: ranges.into_iter() }
    }
}

impl<'t> Iterator for Matches<'t> {
    type Item = Match<'t>;

    #[inline]
    fn next(&mut self) -> Option<Match<'t>> {
        Some(Match::new(self.text, self.ranges.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ranges.size_hint()
    }
}

/// The name, if any, of each group from 1 on.
pub(super) type Names = Arc<[Option<String>]>;

/// A match, and what each group holds in it. A grammar's groups are its rules.
///
/// ```
/// let time = kgrep::Regex::new("([0-9]+):([0-9]+)")?;
/// let captures: kgrep::Captures = time.captures("at 9:41")?.expect("there is a time");
/// assert_eq!(captures.get(2).map(|minutes| minutes.range()), Some(5..7));
/// # Ok::<(), kgrep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Captures<'t> {
    text: &'t [u8],
    whole: Range<usize>,
    groups: Vec<Option<Range<usize>>>,
    names: Names,
}

impl<'t> Captures<'t> {
    pub(super) fn new(
        text: &'t [u8],
        whole: Range<usize>,
        groups: Vec<Option<Range<usize>>>,
        names: &Names,
    ) -> Self {
        Self { text, whole, groups, names: names.clone() }
    }

    /// Those of one among the matches that were found with their groups.
    pub(super) fn of_match(text: &'t [u8], found: &Found, index: usize, names: &Names) -> Self {
        let groups = &found.groups[index * names.len()..][..names.len()];
        Self::new(text, found.spans[index].clone(), groups.to_vec(), names)
    }

    /// The group with this number, if it took part. Group 0 is the whole match.
    ///
    /// ```
    /// let captures = kgrep::Regex::new("(-)?([0-9]+)")?.captures("42")?.expect("it matches");
    /// assert_eq!(captures.get(1), None);
    /// assert_eq!(captures.get(2), captures.get(0));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn get(&self, number: usize) -> Option<Match<'t>> {
        let range = if number == 0 { &self.whole } else { self.groups.get(number - 1)?.as_ref()? };
        Some(Match::new(self.text, range.clone()))
    }

    /// The group with this name, if it took part. Of several with one name, it is the first that did.
    ///
    /// ```
    /// let setting = kgrep::RegexBuilder::new(r"(?<key>\w+)=").syntax(kgrep::Syntax::Perl).build()?;
    /// let captures = setting.captures("wait=40")?.expect("it matches");
    /// assert_eq!(captures.name("key").map(|key| key.as_str()), Some("wait".into()));
    /// # Ok::<(), kgrep::Error>(())
    /// ```
    pub fn name(&self, name: &str) -> Option<Match<'t>> {
        let numbered = (1..).zip(self.names.iter());
        numbered.filter(|(_, known)| known.as_deref() == Some(name)).find_map(|(number, _)| self.get(number))
    }
}
