//! How grammar mode scales: linearly on JSON, and far ahead of the textbook on ambiguous grammars.

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use std::path::Path;
use std::process::Command;
use tempfile::NamedTempFile;

fn file_of(line: &str) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("{line}\n")).unwrap();
    file
}

/// Runs kgrep on a file of one line, and checks its answer.
fn select(args: &[&str], path: &Path, is_in_language: bool) {
    let output = Command::new(env!("CARGO_BIN_EXE_kgrep")).arg("-cx").args(args).arg(path).output().unwrap();
    assert_eq!(
        output.status.code(),
        Some(i32::from(!is_in_language)),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

fn one_json_line(criterion: &mut Criterion) {
    // It nests too deep for the regular subset, so Earley's parser reads every byte.
    let record = r#"{"id": 17, "tags": ["a", "b"], "tree": [[[[[[[[{"leaf": null}]]]]]]]]}, "#;
    let mut group = criterion.benchmark_group("one JSON line");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, bytes) in [("100 KB", 100_000), ("1 MB", 1_000_000), ("10 MB", 10_000_000)] {
        let file = file_of(&format!("[{}0]", record.repeat(bytes / record.len())));
        group.throughput(Throughput::Bytes(bytes as u64));
        group.bench_function(name, |bencher| bencher.iter(|| select(&["--rule", "json"], file.path(), true)));
    }
}

/// The first grammar simplifies to `a+`. The second derives only odd lengths, and no regular bound
/// rejects an even one, so it fills half of its table.
fn ambiguous(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("ambiguous");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let file = file_of(&"a".repeat(2_000));
    for (rule, is_in_language) in [("S -> SS | a", true), ("S -> SSS | a", false)] {
        for engine in ["auto", "cyk"] {
            let args = ["--rule", rule, "--engine", engine, "--budget", "100000000000"];
            group.bench_function(BenchmarkId::new(rule, engine), |bencher| {
                bencher.iter(|| select(&args, file.path(), is_in_language))
            });
        }
    }
}

criterion_group!(benches, one_json_line, ambiguous);
criterion_main!(benches);
