//! However a text has been saved or packed, it gives the matches of the clean file.

#![cfg(unix)]

mod common;

use common::Sandbox;
use std::io::Write;
use std::process::Output;

const PATTERN: &str = r"^[0-9]*0 DÉJÀ \w+ €$";

/// Long enough for several blocks, so that some character is cut by the end of a read.
const LINES: usize = 40_000;

fn clean_text() -> String {
    (0..LINES).map(|number| format!("{number} déjà vu €\n")).collect()
}

fn search(content: &[u8], options: &[&str]) -> Output {
    let sandbox = Sandbox::new();
    sandbox.write("file", content);
    let run = |script| {
        sandbox.command("bash").args(["-c", script, "-", "-i", PATTERN]).args(options).output().unwrap()
    };
    let named = run(r#"kgrep "$@" file"#);
    let piped = run(r#"cat file | kgrep "$@""#);
    assert!(named.status == piped.status && named.stdout == piped.stdout, "a pipe gives another answer");
    named
}

/// The numbers of the lines that are selected.
fn selected(content: &[u8], options: &[&str]) -> Vec<usize> {
    let output = search(content, &[options, &["-n"]].concat());
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .map(|line| line.split(':').next().unwrap().parse().unwrap())
        .collect()
}

fn every_tenth_line() -> Vec<usize> {
    (1..=LINES).step_by(10).collect()
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn utf32(text: &str, bytes_of: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes_of).collect()
}

#[test]
fn a_legacy_code_page_is_guessed_however_late_it_shows() {
    let cases = [
        (encoding_rs::WINDOWS_1251, "Программа пишет привет и завершает работу.", "привет"),
        (encoding_rs::KOI8_R, "Программа пишет привет и завершает работу.", "привет"),
        (encoding_rs::WINDOWS_1250, "Příliš žluťoučký kůň úpěl ďábelské ódy.", "kůň"),
        (encoding_rs::WINDOWS_1253, "Το πρόγραμμα διαβάζει το αρχείο ρυθμίσεων.", "αρχείο"),
        (encoding_rs::GBK, "程序读取配置文件，然后连接数据库。", "数据库"),
        (encoding_rs::BIG5, "程式讀取設定檔，然後連接資料庫。", "資料庫"),
        (encoding_rs::SHIFT_JIS, "設定を読み込んでから接続します。", "接続"),
        (encoding_rs::EUC_KR, "프로그램이 설정 파일을 읽고 연결합니다.", "파일"),
    ];
    let sandbox = Sandbox::new();
    for (encoding, line, word) in cases {
        // The longer file would be mapped, if its start did not leave its encoding open.
        for plain_lines in [0, 500_000] {
            let text = format!("{}{line}\n", "plain\n".repeat(plain_lines));
            sandbox.write("file", encoding.encode(&text).0);
            let script = format!("kgrep -n {word} file; cat file | kgrep -n {word}");
            let output = sandbox.command("bash").args(["-c", &script]).output().unwrap();
            let expected = format!("{}:{line}\n", plain_lines + 1).repeat(2);
            assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{}", encoding.name());
        }
    }
}

#[test]
fn every_encoding_and_line_end_gives_the_same_lines() {
    let clean = clean_text();
    for (ending, text) in [
        ("LF", &*clean),
        ("CRLF", &clean.replace('\n', "\r\n")),
        ("CR", &clean.replace('\n', "\r")),
        ("no last LF", clean.trim_end()),
    ] {
        let marked = format!("\u{FEFF}{text}");
        let saved = [
            ("UTF-8", text.into()),
            ("UTF-8 with a mark", marked.clone().into()),
            ("UTF-16LE", utf16(text, u16::to_le_bytes)),
            ("UTF-16BE", utf16(text, u16::to_be_bytes)),
            ("UTF-16LE with a mark", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
            ("UTF-32LE with a mark", utf32(&marked, u32::to_le_bytes)),
            ("UTF-32BE with a mark", utf32(&marked, u32::to_be_bytes)),
            ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into_owned()),
        ];
        for (encoding, content) in saved {
            assert!(selected(&content, &[]) == every_tenth_line(), "{encoding}, {ending}");
        }
    }
}

#[test]
fn a_named_encoding_is_decoded_and_printed_as_utf8() {
    let clean = clean_text();
    let output = search(&encoding_rs::GB18030.encode(&clean).0, &["--encoding", "gb18030"]);
    assert!(!output.stdout.is_empty() && output.stdout == search(clean.as_bytes(), &[]).stdout);
}

type Packer = fn(&[u8]) -> Vec<u8>;

fn written<W: Write>(mut encoder: W, bytes: &[u8]) -> W {
    encoder.write_all(bytes).unwrap();
    encoder
}

const PACKERS: [(&str, Packer); 4] = [
    ("gzip", |bytes| {
        written(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast()), bytes)
            .finish()
            .unwrap()
    }),
    ("bzip2", |bytes| {
        written(bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast()), bytes).finish().unwrap()
    }),
    ("xz", |bytes| liblzma::encode_all(bytes, 0).unwrap()),
    ("zstd", |bytes| {
        let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
        encoder.include_checksum(true).unwrap();
        written(encoder, bytes).finish().unwrap()
    }),
];

#[test]
fn members_of_an_archive_join_up_even_inside_a_character() {
    let text = utf16(&clean_text(), u16::to_le_bytes);
    for (format, pack) in PACKERS {
        let archive = [pack(b""), pack(&text[..1001]), pack(&text[1001..])].concat();
        assert!(selected(&archive, &["--search-zip"]) == every_tenth_line(), "{format}");
    }
}

#[test]
fn a_truncated_archive_gives_the_matches_so_far_and_an_error() {
    let clean = clean_text();
    let all_matches = search(clean.as_bytes(), &[]).stdout;
    for (format, pack) in PACKERS {
        let archive = pack(clean.as_bytes());
        let output = search(&archive[..archive.len() * 3 / 4], &["--search-zip"]);
        assert!(!output.stdout.is_empty() && all_matches.starts_with(&output.stdout), "{format}");
        assert!(output.stderr.starts_with(b"kgrep: file: "), "{format}");
        assert_eq!(output.status.code(), Some(2), "{format}");
    }
}

#[test]
fn damage_after_the_text_loses_no_line() {
    for (format, pack) in PACKERS {
        let archive = pack(clean_text().as_bytes());
        let with_garbage = [&archive[..], b"garbage garbage garbage"].concat();
        let mut with_wrong_end = archive.clone();
        with_wrong_end[archive.len() - 2] ^= 0xFF;
        for damaged in [with_garbage, with_wrong_end] {
            assert!(selected(&damaged, &["--search-zip"]) == every_tenth_line(), "{format}");
            assert_eq!(search(&damaged, &["--search-zip"]).status.code(), Some(2), "{format}");
        }
    }
}

#[test]
fn zeros_after_an_archive_are_no_error() {
    for (format, pack) in PACKERS {
        let padded = [pack("0 déjà vu €\n".as_bytes()), vec![0; 100_001]].concat();
        assert_eq!(search(&padded, &["--search-zip"]).status.code(), Some(0), "{format}");
    }
}

#[test]
fn a_plain_file_is_searched_as_it_is_among_archives() {
    assert!(selected(clean_text().as_bytes(), &["--search-zip"]) == every_tenth_line());
}
