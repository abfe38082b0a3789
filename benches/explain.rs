//! How minimization scales, on the pattern whose minimal DFA doubles with each letter.

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use std::process::Command;

/// Times the whole program: the subset construction, Hopcroft's algorithm, and printing each state.
fn minimize(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("minimize");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for letters in [11, 13, 15] {
        let pattern = format!("[ab]*a[ab]{{{letters}}}");
        let states = 2 << letters;
        let mut kgrep = Command::new(env!("CARGO_BIN_EXE_kgrep"));
        kgrep.args(["--explain=min", &pattern]);
        let heading = format!("{states} states");
        group.throughput(Throughput::Elements(states));
        group.bench_function(&heading, |bencher| {
            bencher.iter(|| assert!(kgrep.output().unwrap().stdout.starts_with(heading.as_bytes())))
        });
    }
}

criterion_group!(benches, minimize);
criterion_main!(benches);
