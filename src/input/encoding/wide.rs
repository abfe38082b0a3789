//! UTF-16 and UTF-32, turned into UTF-8. What is not a character becomes U+FFFD.

use super::convert::Conversion;

/// A run of this many ASCII characters is narrowed at once, in a few vector instructions.
const RUN: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

pub struct Utf16(pub ByteOrder);

impl Utf16 {
    fn units(&self, input: &[u8]) -> Vec<u16> {
        let pairs = input.as_chunks().0.iter().copied();
        match self.0 {
            ByteOrder::Little => pairs.map(u16::from_le_bytes).collect(),
            ByteOrder::Big => pairs.map(u16::from_be_bytes).collect(),
        }
    }
}

/// Whether the last unit is the first half of a character.
fn ends_in_lead(units: &[u16]) -> bool {
    matches!(units, [.., 0xD800..0xDC00])
}

fn is_ascii(run: &[u16; RUN]) -> bool {
    run.iter().fold(0, |any, unit| any | unit) < 0x80
}

impl Conversion for Utf16 {
    fn complete_len(&self, input: &[u8], _seen: usize) -> usize {
        let even_len = input.len() - input.len() % 2;
        let last_unit = self.units(&input[even_len.saturating_sub(2)..]);
        if ends_in_lead(&last_unit) { even_len - 2 } else { even_len }
    }

    fn convert(&self, input: &[u8], output: &mut Vec<u8>) {
        let units = self.units(input);
        let mut rest = &units[..];
        while !rest.is_empty() {
            let runs = rest.as_chunks().0;
            let (ascii, after) = rest.split_at(RUN * runs.iter().take_while(|run| is_ascii(run)).count());
            output.extend(ascii.iter().map(|&unit| unit as u8));

            // The next run of ASCII cannot start inside a character.
            let mixed_runs = after.as_chunks().0.iter().take_while(|run| !is_ascii(run)).count();
            let mixed_len = if after.len() < RUN * (mixed_runs + 1) { after.len() } else { RUN * mixed_runs };
            let start = output.len();
            output.resize(start + 3 * mixed_len, 0);
            let written = encoding_rs::mem::convert_utf16_to_utf8(&after[..mixed_len], &mut output[start..]);
            output.truncate(start + written);
            rest = &after[mixed_len..];
        }
        // Half a character and half a unit are one fault together.
        if input.len() % 2 == 1 && !ends_in_lead(&units) {
            output.extend_from_slice("\u{FFFD}".as_bytes());
        }
    }
}

pub struct Utf32(pub ByteOrder);

impl Conversion for Utf32 {
    fn complete_len(&self, input: &[u8], _seen: usize) -> usize {
        input.len() - input.len() % 4
    }

    fn convert(&self, input: &[u8], output: &mut Vec<u8>) {
        let number = if self.0 == ByteOrder::Little { u32::from_le_bytes } else { u32::from_be_bytes };
        let (units, cut_short) = input.as_chunks();
        let characters = units.iter().map(|&unit| char::from_u32(number(unit)));
        for character in characters.chain((!cut_short.is_empty()).then_some(None)) {
            let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
            output.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}
