//! A string as the pumping lemmas cut it.

/// Three parts or five, of which every second one is pumped.
pub struct Cut<'s> {
    pub parts: Vec<&'s [u8]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoCut {
    /// No state or variable repeats, which can happen only below the pumping length.
    TooShort,
    /// A match may hang on the text around it.
    NotInLanguage,
}

impl<'s> Cut<'s> {
    /// The offsets are in order.
    pub fn new(string: &'s [u8], offsets: &[usize]) -> Self {
        let bounds = [&[0], offsets, &[string.len()]].concat();
        Self { parts: bounds.windows(2).map(|part| &string[part[0]..part[1]]).collect() }
    }

    /// The letters that the lemma gives the parts.
    pub fn names(&self) -> &'static [&'static str] {
        if self.parts.len() == 3 { &["x", "y", "z"] } else { &["u", "v", "w", "x", "y"] }
    }

    pub fn pumped(&self, times: usize) -> Vec<u8> {
        let counts = [1, times].into_iter().cycle();
        self.parts.iter().zip(counts).flat_map(|(part, count)| part.repeat(count)).collect()
    }
}
