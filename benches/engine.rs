//! The parts of a search, each on its own: compiling a pattern, the DFA's loop, and the scans.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use kgrep::{RegexBuilder, Syntax};
use std::hint::black_box;
use std::process::ExitCode;
use tempfile::NamedTempFile;

const TEXT_LEN: usize = 16 << 20;

fn word(random: &mut Rng, len: usize) -> String {
    (0..len).map(|_| random.lowercase()).collect()
}

fn file_of(text: &str) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

/// Lines of ten short words. None of the patterns below matches one.
fn prose() -> NamedTempFile {
    let random = &mut Rng::with_seed(1);
    let mut text = String::new();
    while text.len() < TEXT_LEN {
        for place in 0..10 {
            let len = random.usize(1..10);
            text += &word(random, len);
            text.push(if place < 9 { ' ' } else { '\n' });
        }
    }
    file_of(&text)
}

/// Automata are built on demand, so this includes a first short search.
fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    for (name, syntax, pattern) in [
        ("literal", Syntax::Extended, "needle"),
        ("address", Syntax::Extended, r"([0-9]{1,3}\.){3}[0-9]{1,3}"),
        ("Unicode words", Syntax::Extended, r"(?i)\b\w+\s+\w{5,20}\b"),
        ("lookaround", Syntax::Perl, r"(?<=id=)\d+(?!\.\d)"),
    ] {
        let compile = || RegexBuilder::new(black_box(pattern)).syntax(syntax).build().unwrap();
        group.bench_function(name, |bencher| bencher.iter(|| compile().is_match("a short line").unwrap()));
    }
}

/// Times the program on one thread, inside this process.
fn searches(criterion: &mut Criterion, title: &str, cases: &[(&str, &[&str])]) {
    let text = prose();
    let mut group = criterion.benchmark_group(title);
    group.sample_size(20).throughput(Throughput::Bytes(TEXT_LEN as u64));
    for (name, options) in cases {
        let arguments = [&["kgrep", "-qj1"], *options, &[text.path().to_str().unwrap()]].concat();
        group.bench_function(*name, |bencher| {
            bencher.iter(|| assert_eq!(kgrep::run(&arguments), ExitCode::from(1)))
        });
    }
}

fn dfa_loop(criterion: &mut Criterion) {
    let cases: [(&str, &[&str]); 3] = [
        ("few states", &["--engine=dfa", "[a-z]{12}"]),
        ("many states", &["--engine=dfa", "[a-m].{11}!"]),
        ("flushing", &["--engine=dfa", "--dfa-cache=64K", "e.{16}!"]),
    ];
    searches(criterion, "DFA", &cases);
}

fn scans(criterion: &mut Criterion) {
    let random = &mut Rng::with_seed(2);
    let list = file_of(&(0..5_000).map(|_| word(random, 8) + "\n").collect::<String>());
    let cases: [(&str, &[&str]); 4] = [
        ("probes, one literal", &["haystack"]),
        ("probes, five without case", &["-i", "saturday|thursday|november|december|february"]),
        ("bit streams", &["[a-z]{12}"]),
        ("dictionary of 5,000", &["-Ff", list.path().to_str().unwrap()]),
    ];
    searches(criterion, "scan", &cases);
}

criterion_group!(benches, compiling, dfa_loop, scans);
criterion_main!(benches);
