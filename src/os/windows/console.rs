//! The console, which takes characters and not bytes, and obeys escape sequences only when asked to.

use encoding_rs::{Decoder, UTF_8};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Deref;
use std::os::windows::io::AsRawHandle;
use std::sync::{LazyLock, Mutex, PoisonError};
use windows_sys::Win32::System::Console::*;

/// Sets up the console, if there is one. False only for one from before Windows 10.
static OBEYS_ESCAPES: LazyLock<bool> =
    LazyLock::new(|| enable_escapes(io::stdout()) & enable_escapes(io::stderr()));

/// Standard output. A console gets it as UTF-8 whatever its code page is, and anything else gets the bytes.
pub struct Stdout {
    file: File,
    /// Only for a console. It keeps the start of a character at which a write has ended.
    decoder: Option<Mutex<Decoder>>,
}

pub fn stdout(file: File) -> Stdout {
    LazyLock::force(&OBEYS_ESCAPES);
    let decoder = mode(&file).map(|_| Mutex::new(UTF_8.new_decoder_without_bom_handling()));
    Stdout { file, decoder }
}

impl Deref for Stdout {
    type Target = File;

    fn deref(&self) -> &File {
        &self.file
    }
}

impl Write for &Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(decoder) = &self.decoder else { return (&self.file).write(bytes) };
        // The standard library converts for the console, but refuses what is not UTF-8.
        let mut text = String::with_capacity(16 << 10);
        let is_last = false;
        let (_, len, _) = decoder
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .decode_to_string(bytes, &mut text, is_last);
        let mut console = io::stdout().lock();
        console.write_all(text.as_bytes())?;
        console.flush()?;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A console sets no `TERM`, so it is named by what it can do.
pub fn terminal_type() -> Option<OsString> {
    let own = if *OBEYS_ESCAPES { "xterm" } else { "dumb" };
    Some(std::env::var_os("TERM").unwrap_or_else(|| own.into()))
}

pub fn terminal_asks_for_a_password() -> bool {
    let keyboard = File::options().read(true).write(true).open("CONIN$");
    let mode = keyboard.ok().and_then(|keyboard| mode(&keyboard));
    mode.is_some_and(|mode| mode & (ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT) == ENABLE_LINE_INPUT)
}

/// Only a console has one.
fn mode(stream: &impl AsRawHandle) -> Option<CONSOLE_MODE> {
    let mut mode = 0;
    // SAFETY: the call takes any handle, and writes one number.
    (unsafe { GetConsoleMode(stream.as_raw_handle(), &mut mode) } != 0).then_some(mode)
}

/// Returns false for a console that refuses.
fn enable_escapes(stream: impl AsRawHandle) -> bool {
    let wanted = ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING;
    // SAFETY: the handle is a console's.
    mode(&stream).is_none_or(|mode| unsafe { SetConsoleMode(stream.as_raw_handle(), mode | wanted) } != 0)
}
