//! The body of the fuzz target for files as they are saved and packed.

use super::compression::Compression;
use super::encoding::Decoding;
use std::io::{Cursor, Read};

/// An archive may be a bomb.
const MOST_UNPACKED: u64 = 1 << 20;

/// Unpacks and decodes any bytes. That must end, and a text that was decoded must be UTF-8.
pub fn saved_file(data: &[u8]) {
    let mut bytes = data.to_vec();
    if let Some(compression) = Compression::of(data) {
        let archive = Box::new(Cursor::new(std::mem::take(&mut bytes)));
        // Most of these are damaged, and what comes before the damage is searched.
        _ = compression.decompressor(archive).take(MOST_UNPACKED).read_to_end(&mut bytes);
    }
    let form = Decoding { cr_ends_lines: true, guesses_code_page: true, ..Decoding::GUESS }.form_of(&bytes);
    let text = form.decode(&bytes);
    assert!(form.charset.is_none() || str::from_utf8(&text).is_ok());
    if form.charset.is_none() && form.code_page.is_none() {
        assert_eq!(form.encode(&text), Some(bytes.clone()));
    }
}
