//! The n-grams by which a text is indexed.
//!
//! Whether some bytes are a gram depends on those bytes alone. So a file that holds a literal has
//! all of the literal's grams, and that is all that an index relies on.
//!
//! | kind | of | is for |
//! |---|---|---|
//! | each 3 bytes | the text with its case folded | any literal, in any case |
//! | 6 bytes within a word, or with a word starting at the fourth | the same | names and phrases, whose trigrams are in most large files |
//! | each 3 bytes with an ASCII capital | the text as it is | telling `_SUSPEND` from `_suspend` |

use crate::syntax::{Encoding, fold_char};

/// The hash of a gram. It is short enough for a set of grams to be a bitmap.
pub type Gram = u32;

pub const GRAM_BITS: u32 = 24;

/// The length of the longest, in bytes.
pub const LONGEST: usize = 6;

/// Takes a gram at every position, with whether there really is one. Most of the time goes into
/// these calls, and so they need no branch that depends on the text.
pub trait Sink {
    fn offer(&mut self, gram: Gram, is_real: bool);
}

impl Sink for Vec<Gram> {
    fn offer(&mut self, gram: Gram, is_real: bool) {
        self.extend(is_real.then_some(gram));
    }
}

/// Each kind has its own bits above the window's, so that their hashes differ.
const SHORT: u64 = 1 << 56;
const LONG: u64 = 2 << 56;
const CASED: u64 = 3 << 56;

fn hash(window: u64, len: usize, kind: u64) -> Gram {
    let bytes = window & !(u64::MAX << (8 * len));
    ((bytes | kind).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - GRAM_BITS)) as Gram
}

/// The grams that are there whatever the text's case.
pub fn of_any_case(text: &str, sink: &mut impl Sink) {
    if text.is_ascii() {
        return of_folded(text.as_bytes(), sink);
    }
    let fold = |c: char| char::from_u32(fold_char(c.into(), Encoding::Utf8)).unwrap_or(c);
    of_folded(text.chars().map(fold).collect::<String>().as_bytes(), sink);
}

/// Takes a text in which all but ASCII is folded.
fn of_folded(text: &[u8], sink: &mut impl Sink) {
    // The last bytes, the latest lowest; and for each a bit: that it is in a line, and in a word.
    let mut window = 0u64;
    let mut in_line = 0u32;
    let mut in_word = 0u32;
    for &byte in text {
        window = window << 8 | u64::from(byte.to_ascii_lowercase());
        in_line = in_line << 1 | u32::from(byte != b'\n');
        in_word = in_word << 1 | u32::from(IS_IN_WORD[usize::from(byte)]);
        sink.offer(hash(window, 3, SHORT), in_line & 0b111 == 0b111);

        let is_one_word = in_word & 0b111_111 == 0b111_111;
        let has_word_start = (in_word & 0b001_100 == 0b000_100) & (in_line & 0b111_111 == 0b111_111);
        sink.offer(hash(window, LONGEST, LONG), is_one_word | has_word_start);
    }
}

const IS_IN_WORD: [bool; 256] = {
    let mut table = [true; 256];
    let mut byte = 0u8;
    while byte < 0x80 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// The further grams of a text in just its own case.
pub fn of_exact_case(text: &str, sink: &mut impl Sink) {
    let mut window = 0u64;
    let mut in_line = 0u32;
    let mut is_capital = 0u32;
    for &byte in text.as_bytes() {
        window = window << 8 | u64::from(byte);
        in_line = in_line << 1 | u32::from(byte != b'\n');
        is_capital = is_capital << 1 | u32::from(byte.is_ascii_uppercase());
        sink.offer(hash(window, 3, CASED), (in_line & 0b111 == 0b111) & (is_capital & 0b111 != 0));
    }
}

/// The distinct grams of a text.
pub struct GramSet {
    is_member: Vec<u64>,
    members: Vec<Gram>,
    /// Room for the grams of the text at hand, with their repeats.
    room: Vec<Gram>,
}

impl GramSet {
    pub fn new() -> Self {
        Self { is_member: vec![0; (1 << GRAM_BITS) / 64], members: Vec::new(), room: Vec::new() }
    }

    /// Lists the grams first, and looks them up afterwards. Then no step of either loop waits for
    /// the memory that the last has asked for.
    pub fn add_text(&mut self, text: &str) {
        // There are three offers for a byte, and folding makes no character twice as long.
        self.room.resize(self.room.len().max(6 * text.len() + 1), 0);
        let mut list = List { room: &mut self.room, len: 0 };
        of_any_case(text, &mut list);
        of_exact_case(text, &mut list);

        for &gram in &list.room[..list.len] {
            let word = &mut self.is_member[gram as usize / 64];
            if *word >> (gram % 64) & 1 == 0 {
                *word |= 1 << (gram % 64);
                self.members.push(gram);
            }
        }
    }

    pub fn grams(&self) -> &[Gram] {
        &self.members
    }

    pub fn clear(&mut self) {
        for gram in self.members.drain(..) {
            self.is_member[gram as usize / 64] = 0;
        }
    }
}

struct List<'r> {
    room: &'r mut [Gram],
    len: usize,
}

impl Sink for List<'_> {
    /// One that is not real is overwritten by the next.
    #[inline(always)]
    fn offer(&mut self, gram: Gram, is_real: bool) {
        self.room[self.len] = gram;
        self.len += usize::from(is_real);
    }
}
