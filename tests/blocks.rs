//! Blocks, threads, mapping and pipes leave no trace: output equals that of a plain loop over lines.

#![cfg(unix)]

mod common;

use common::{KGREP, Sandbox};
use fastrand::Rng;
use std::fmt::Write;

struct Options {
    before: usize,
    after: usize,
    invert: bool,
    max_count: usize,
}

/// What `-nb` prints for the lines that hold `needle`.
fn plain_search(text: &str, needle: &str, options: &Options) -> String {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let mut marks = vec![None; lines.len()];
    let mut left = options.max_count;
    for (index, line) in lines.iter().enumerate() {
        if left > 0 && line.contains(needle) != options.invert {
            let around = index.saturating_sub(options.before)..lines.len().min(index + options.after + 1);
            marks[around].iter_mut().for_each(|mark| _ = mark.get_or_insert('-'));
            (marks[index], left) = (Some(':'), left - 1);
        }
    }
    let mut out = String::new();
    let mut offset = 0;
    for (index, line) in lines.iter().enumerate() {
        if let Some(mark) = marks[index] {
            if !out.is_empty() && marks[index - 1].is_none() {
                out += "--\n";
            }
            writeln!(out, "{}{mark}{offset}{mark}{}", index + 1, line.trim_end_matches('\n')).unwrap();
        }
        offset += line.len();
    }
    out
}

#[test]
fn every_way_of_reading_prints_the_same() {
    let random = &mut Rng::with_seed(1);
    let mut text = String::new();
    while text.len() < 7 << 20 {
        // Now and then a line is longer than a piece, or than a block.
        let padding = if random.u32(..60_000) == 0 { random.usize(..600_000) } else { random.usize(..60) };
        writeln!(text, "{}{:05}", "é".repeat(padding / 2), random.u32(..100_000)).unwrap();
    }
    text.pop();
    let sandbox = Sandbox::new();
    sandbox.write("text", &text);

    for (needle, before, after, invert, max_count) in [
        ("1", 0, 0, false, usize::MAX),
        ("12", 2, 3, false, usize::MAX),
        ("0", 1, 0, true, 60_000),
        ("1234", 9_000, 1, false, usize::MAX),
        ("777", 0, 5_000, false, 200),
    ] {
        let expected = plain_search(&text, needle, &Options { before, after, invert, max_count });
        let flags = format!(
            "-nb{} -B{before} -A{after} -m{} {needle}",
            ["", "v"][usize::from(invert)],
            max_count.min(1 << 30)
        );
        for way in ["$0 -j1 $1 text", "$0 -j5 $1 text", "$0 -j3 $1 < text", "cat text | $0 -j3 $1"] {
            let output = sandbox.command("bash").args(["-c", way, KGREP, &flags]).output().unwrap();
            assert!(output.stdout == expected.as_bytes(), "{way} with {flags}");
        }
    }
}

#[test]
fn matches_across_lines_are_the_same_in_one_block_as_in_many() {
    let sandbox = Sandbox::new();
    let random = &mut Rng::with_seed(3);
    sandbox.write("text", (0..900_000).map(|_| format!("{}\n", random.u32(..100_000))).collect::<String>());
    for (pattern, flags) in [
        (r"7\n+(\d*[05]\n)*1", "-nC1 --replace X"),
        (r"(12)3\n(?!\d*5\n)", "-ob --replace $1"),
        (r"(?s)1234\n.*?\n77", "-n -m30000"),
        // The end of this one is too rare to prove a cut point, and its start leaves most blocks barren.
        (r"(?s)^31415\n.*?^2718[12]\n", "-c"),
        (r"(?s)^31415\n.*^27182\n", "-vc"),
    ] {
        // No text is cut for a pattern that asks for its end.
        let uncut = format!(r"{pattern}|x\z");
        let ways =
            [("$0 $1 $2 text", &*uncut), ("$0 -j3 $1 $2 text", pattern), ("cat text | $0 $1 $2", pattern)];
        let [whole, blocks @ ..] = ways.map(|(way, pattern)| {
            let flags = format!("-P --multiline {flags}");
            sandbox.command("bash").args(["-fc", way, KGREP, &flags, pattern]).output().unwrap()
        });
        assert!(whole.status.success() && blocks.iter().all(|output| *output == whole), "{pattern}");
    }
}

/// Lines of all lengths up to several blocks, of words with the odd rarity among them.
fn long_lines(random: &mut Rng) -> String {
    let mut text = String::new();
    for len in [10, 300_000, 0, 4_500_000, 2_100_000, 50, 90_000, 1_200_000] {
        let end = text.len() + len;
        while text.len() < end {
            text += ["ab ", "abc, ", "é€ ", "c\r", "a1b ", "\"", "\" "][random.usize(..7)];
            text += if random.u32(..300_000) == 0 { "rare1 " } else { "" };
        }
        text += ".\n";
    }
    text.pop();
    text
}

#[test]
fn a_long_line_is_searched_as_a_whole_however_it_is_shared() {
    let text = long_lines(&mut Rng::with_seed(4));
    let sandbox = Sandbox::new();
    sandbox.write("text", &text);
    // Some have cut points, some only required text, and some neither.
    for pattern in [r"rare\d", r"\bc,? a1b ab\b", "rare1.*rare1", r#""ab ab ab[^"]*""#, r"^abc|rare1 a|\.$"] {
        let regex = regex::Regex::new(pattern).unwrap();
        let mut matches = String::new();
        let mut lines = String::new();
        let mut offset = 0;
        for (number, line) in (1..).zip(text.split('\n')) {
            for found in regex.find_iter(line) {
                writeln!(matches, "{number}:{}:{}", offset + found.start(), found.as_str()).unwrap();
            }
            if regex.is_match(line) {
                writeln!(lines, "{number}:{}", regex.replace_all(line, "\x1B[1m\x1B[K$0\x1B[m\x1B[K"))
                    .unwrap();
            }
            offset += line.len() + 1;
        }
        let unselected = format!("{}\n", text.split('\n').filter(|line| !regex.is_match(line)).count());
        for (flags, expected) in [("-nob", &matches), ("-n --color=always", &lines), ("-vc", &unselected)] {
            for way in
                [r#"$0 -j1 -P $1 "$2" text"#, r#"$0 -j4 -P $1 "$2" text"#, r#"cat text | $0 -P $1 "$2""#]
            {
                let mut command = sandbox.command("bash");
                command.env("GREP_COLORS", "mt=1:ln=:se=").args(["-c", way, KGREP, flags, pattern]);
                assert!(
                    command.output().unwrap().stdout == expected.as_bytes(),
                    "{way} with {flags} {pattern}"
                );
            }
        }
    }
}

#[test]
fn the_end_of_a_long_line_can_change_how_all_of_it_is_read() {
    let sandbox = Sandbox::new();
    let middle = vec![b' '; 5 << 20];
    sandbox.write("legacy", [b"caf\xC3\xA9 one", &middle[..], b"\xE9 \xE9\n"].concat());
    sandbox.write("binary", [b"one", &middle[..], b"\0\n"].concat());
    let run = |args: &[&str]| sandbox.command(KGREP).args(args).output().unwrap().stdout;
    assert_eq!(run(&["-c", "café", "legacy"]), b"0\n");
    assert_eq!(run(&["-o", "fÃ©", "legacy"]), b"f\xC3\xA9\n");
    assert_eq!(run(&["-o", "one", "binary"]), b"");
    assert_eq!(run(&["-ao", "one", "binary"]), b"one\n");
}

#[test]
fn a_tree_of_small_and_large_files_is_printed_in_order() {
    let sandbox = Sandbox::new();
    let random = &mut Rng::with_seed(2);
    let mut expected = String::new();
    for number in 0..600 {
        let path = format!("{}/{}/{number:03}", number / 100, number / 7 + 100);
        let lines = if number % 170 == 3 { 300_000 } else { random.usize(..300) };
        let text: String = (0..lines).map(|line| format!("{line:09}\n")).collect();
        text.lines()
            .filter(|line| line.ends_with("77"))
            .for_each(|line| expected += &format!("{path}:{line}\n"));
        sandbox.write(path, text);
    }
    for threads in ["-j1", "-j2", "-j9"] {
        let output = sandbox.command(KGREP).args([threads, "77$"]).output().unwrap();
        assert!(output.stdout == expected.as_bytes(), "{threads}");
    }
}
