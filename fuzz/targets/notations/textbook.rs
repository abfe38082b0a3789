#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| kgrep::fuzzing::notation(kgrep::Notation::Textbook, data));
