use super::*;
use std::io::Read;

const RUSSIAN: &str = "Этот файл сохранён в старой кодировке.\nПрограмма пишет привет и завершает работу.\n";
const JAPANESE: &str = "このファイルは古い文字コードで保存されています。\n設定を読み込んでから接続します。\n";

const EVERY_GUESS: Decoding = Decoding { cr_ends_lines: true, guesses_code_page: true, ..Decoding::GUESS };

fn saved(text: &str, label: &str) -> Vec<u8> {
    Charset::for_label(label.as_bytes()).unwrap().encode(text).unwrap()
}

#[test]
fn a_form_decodes_its_file_and_gives_it_back() {
    let cases = [
        (RUSSIAN, "\u{FEFF}", "utf-32le"),
        (JAPANESE, "\u{FEFF}", "utf-32be"),
        (RUSSIAN, "\u{FEFF}", "utf-16le"),
        (RUSSIAN, "", "utf-16be"),
        (RUSSIAN, "\u{FEFF}", "utf-8"),
        (RUSSIAN, "", "windows-1251"),
        (JAPANESE, "", "shift_jis"),
    ];
    for (text, mark, label) in cases {
        for ending in ["\n", "\r"] {
            let file = saved(&format!("{mark}{}", text.replace('\n', ending)), label);
            let form = EVERY_GUESS.form_of(&file);
            assert_eq!(form.decode(&file), text.as_bytes(), "{label}, {ending:?}");
            assert_eq!(form.encode(text.as_bytes()), Some(file), "{label}, {ending:?}");
            assert_eq!(form.is_own_bytes(), label == "utf-8" && ending == "\n");
        }
    }
}

#[test]
fn a_code_page_cannot_hold_every_text() {
    let form = EVERY_GUESS.form_of(&saved(RUSSIAN, "windows-1251"));
    assert_eq!(form.encode(JAPANESE.as_bytes()), None);
}

#[test]
fn lines_in_utf8_survive_among_those_of_a_code_page() {
    for (text, label) in [(RUSSIAN, "windows-1251"), (JAPANESE, "shift_jis")] {
        let file = [text.as_bytes(), &saved(text, label), text.as_bytes()].concat();
        assert_eq!(EVERY_GUESS.form_of(&file).decode(&file), text.repeat(3).as_bytes());
    }
}

/// Gives a few bytes at a time.
struct Trickle(std::io::Cursor<Vec<u8>>, fastrand::Rng);

impl Read for Trickle {
    fn read(&mut self, space: &mut [u8]) -> std::io::Result<usize> {
        let len = self.1.usize(1..9).min(space.len());
        self.0.read(&mut space[..len])
    }
}

#[test]
fn decoding_piece_by_piece_equals_decoding_the_whole() {
    let mut random = fastrand::Rng::with_seed(1);
    let code_page = CodePage(encoding_rs::SHIFT_JIS);
    let utf32 = Charset::for_label(b"utf-32").unwrap();
    for _ in 0..500 {
        let alphabet = b"\0\0\0a\n\x82\xA0\xC3\xA9";
        let bytes: Vec<u8> = (0..random.usize(..40)).map(|_| *random.choice(alphabet).unwrap()).collect();
        let mut trickle = || Box::new(Trickle(std::io::Cursor::new(bytes.clone()), random.fork()));
        let pairs = [
            (code_page.reader(trickle()), code_page.whole(&bytes)),
            (utf32.decoder(trickle()), utf32.decode(&bytes)),
        ];
        for (mut reader, whole) in pairs {
            let mut pieces = Vec::new();
            reader.read_to_end(&mut pieces).unwrap();
            assert_eq!(pieces, whole, "{bytes:?}");
        }
    }
}

#[test]
fn utf_16_is_read_as_the_web_reads_it_wherever_the_reads_end() {
    let mut random = fastrand::Rng::with_seed(1);
    for encoding in [encoding_rs::UTF_16LE, encoding_rs::UTF_16BE].repeat(1_000) {
        let rarity = [2, 20, 200][random.usize(..3)];
        let mut bytes = Vec::new();
        for _ in 0..random.usize(..300) {
            let unusual: u16 = [0x80, 0xE9, 0x100, 0x4E00, 0xD83D, 0xD83D, 0xDE00, 0xDE00][random.usize(..8)];
            let unit = if random.usize(..rarity) == 0 { unusual } else { random.u16(..0x80) };
            bytes.extend(if encoding == encoding_rs::UTF_16LE {
                unit.to_le_bytes()
            } else {
                unit.to_be_bytes()
            });
        }
        bytes.truncate(bytes.len().saturating_sub(random.usize(..2)));
        let (first, second) = bytes.split_at(random.usize(..=bytes.len()));
        let reader = std::io::Cursor::new(first.to_vec()).chain(std::io::Cursor::new(second.to_vec()));
        let mut decoded = String::new();
        Charset::Web(encoding).decoder(Box::new(reader)).read_to_string(&mut decoded).unwrap();
        assert_eq!(decoded, encoding.decode_without_bom_handling(&bytes).0, "{bytes:?}");
    }
}
