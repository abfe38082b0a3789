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
    // No text is cut for a pattern with a lookahead.
    let [whole, blocks @ ..] = [
        r"$0 $1 '7\n+(\d*[05]\n)*1(?=|xx)' text",
        r"$0 $1 '7\n+(\d*[05]\n)*1' text",
        r"cat text | $0 $1 '7\n+(\d*[05]\n)*1'",
    ]
    .map(|way| {
        sandbox.command("bash").args(["-c", way, KGREP, "-P --multiline -nC1 --replace X"]).output().unwrap()
    });
    assert!(whole.stdout.len() > 100_000 && blocks.iter().all(|output| *output == whole));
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
