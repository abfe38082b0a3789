//! `kgrep::Regex` beside the `regex` crate.
//!
//! ```text
//! cargo bench --bench library [-- WORD…]
//! ```
//!
//! Each kind of work is done with each pattern, on one thread and then on two that share the compiled
//! pattern. The short strings are the lines of the large text, which is a seeded mix of prose and log.
//! A figure is the crate's time over kgrep's, each the best of a few runs taken in turn. Only the rows
//! and columns whose names hold all the words are run.

use fastrand::Rng;
use std::hint::black_box;
use std::time::{Duration, Instant};

const TEXT_LEN: usize = 2 << 20;
const RUNS: usize = 9;

const PATTERNS: &[(&str, &str)] = &[
    ("rare word", "Hudson"),
    ("common word", "the"),
    ("any case", "(?i)holmes"),
    ("five names", "Holmes|Watson|Hudson|Lestrade|Moriarty"),
    ("Cyrillic", "[а-я]+ет"),
    ("words", r"\w+"),
    ("suffix", r"\b[a-z]+ing\b"),
    ("two capitals", r"([A-Z][a-z]+)\s+([A-Z][a-z]+)"),
    ("mail", r"([\w.]+)@([\w.]+)"),
    ("date", r"(\d{4})-(\d\d)-(\d\d)"),
    ("address", r"(?:[0-9]{1,3}\.){3}[0-9]{1,3}"),
    ("quoted", r#""[^"\n]*""#),
    ("log line", r"^(\S+) (INFO|WARN|ERROR) (.*)$"),
];

struct Rivals {
    ours: kgrep::Regex,
    theirs: regex::Regex,
}

/// Each side returns a checksum of what it has found.
struct Work {
    name: &'static str,
    ours: fn(&kgrep::Regex, &Input) -> usize,
    theirs: fn(&regex::Regex, &Input) -> usize,
}

struct Input<'t> {
    text: &'t str,
    lines: Vec<&'t str>,
}

const WORKS: &[Work] = &[
    Work {
        name: "short is_match",
        ours: |regex, input| input.lines.iter().filter(|line| regex.is_match(line).unwrap()).count(),
        theirs: |regex, input| input.lines.iter().filter(|line| regex.is_match(line)).count(),
    },
    Work {
        name: "short find",
        ours: |regex, input| {
            input.lines.iter().filter_map(|line| Some(regex.find(line).unwrap()?.end())).sum()
        },
        theirs: |regex, input| input.lines.iter().filter_map(|line| Some(regex.find(line)?.end())).sum(),
    },
    Work {
        name: "short captures",
        ours: |regex, input| {
            input.lines.iter().filter_map(|line| Some(regex.captures(line).unwrap()?.get(1)?.end())).sum()
        },
        theirs: |regex, input| {
            input.lines.iter().filter_map(|line| Some(regex.captures(line)?.get(1)?.end())).sum()
        },
    },
    Work {
        name: "large find_lazily",
        ours: |regex, input| regex.find_lazily(input.text).map(|found| found.unwrap().end()).sum(),
        theirs: |regex, input| regex.find_iter(input.text).map(|found| found.end()).sum(),
    },
    Work {
        name: "large find_at",
        ours: |regex, input| each_end(|at| Some(regex.find_at(input.text, at).unwrap()?.end())),
        theirs: |regex, input| each_end(|at| Some(regex.find_at(input.text, at)?.end())),
    },
    Work {
        name: "large captures_iter",
        ours: |regex, input| {
            regex.captures_iter(input.text).filter_map(|all| Some(all.unwrap().get(1)?.end())).sum()
        },
        theirs: |regex, input| {
            regex.captures_iter(input.text).filter_map(|all| Some(all.get(1)?.end())).sum()
        },
    },
    Work {
        name: "large replace_all",
        ours: |regex, input| regex.replace_all(input.text, "<$0>").unwrap().len(),
        theirs: |regex, input| regex.replace_all(input.text, "<$0>").len(),
    },
];

/// No pattern here matches the empty string.
fn each_end(next: impl Fn(usize) -> Option<usize>) -> usize {
    std::iter::successors(next(0), |&end| next(end)).sum()
}

fn sentence(random: &mut Rng) -> String {
    const COMMON: &str = "the of and to a in that it was he his with is you had have as for at which my there \
        been upon said from would very what one were when man into little could then should before nothing morning";
    const RARE: &str = "Holmes Watson Baker Street London \"Indeed\" window looking strange evening question \
        possible remarkable understand gentleman café 221 знает ответ";
    let words = (0..random.usize(4..14)).map(|_| {
        let list = match random.usize(..2_000) {
            0 => "Hudson Lestrade Moriarty",
            1..400 => RARE,
            _ => COMMON,
        };
        // The lesser of two draws makes the first words the commonest.
        let count = list.split(' ').count();
        list.split(' ').nth(random.usize(..count).min(random.usize(..count))).expect("it is in the list")
    });
    words.collect::<Vec<_>>().join(" ") + "."
}

fn log_line(random: &mut Rng) -> String {
    let date = format!("20{}-{:02}-{:02}", random.u8(10..40), random.u8(1..13), random.u8(1..29));
    let level = ["INFO", "INFO", "INFO", "WARN", "ERROR"][random.usize(..5)];
    let event = match random.u8(..3) {
        0 => format!("login user{}@example.org", random.u16(..)),
        1 => format!("request from 10.{}.{}.{}", random.u8(..), random.u8(..), random.u8(..)),
        _ => format!("\"GET /items/{}\" took {} ms", random.u32(..), random.u8(..)),
    };
    format!("{date} {level} {event}")
}

fn text() -> String {
    let random = &mut Rng::with_seed(1);
    let mut text = String::new();
    while text.len() < TEXT_LEN {
        text += &if random.u8(..5) == 0 { log_line(random) } else { sentence(random) };
        text.push('\n');
    }
    text
}

/// Each of the threads does all of the work. Its first run, which warms its caches, is not timed.
fn time(threads: usize, work: impl Fn() -> usize + Sync) -> Duration {
    let warm = std::sync::Barrier::new(threads);
    let timed = || {
        black_box(work());
        warm.wait();
        let start = Instant::now();
        black_box(work());
        start.elapsed()
    };
    std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(timed)).collect();
        let own = timed();
        others.into_iter().map(|other| other.join().expect("it does not panic")).fold(own, Duration::max)
    })
}

fn ratio(work: &Work, rivals: &Rivals, input: &Input, threads: usize) -> f64 {
    let ours = || (work.ours)(&rivals.ours, input);
    let theirs = || (work.theirs)(&rivals.theirs, input);
    assert_eq!(ours(), theirs(), "{} of {} differs", work.name, rivals.theirs);
    let mut our_best = Duration::MAX;
    let mut their_best = Duration::MAX;
    for _ in 0..RUNS {
        our_best = our_best.min(time(threads, ours));
        their_best = their_best.min(time(threads, theirs));
    }
    their_best.div_duration_f64(our_best)
}

fn summary(ratios: &[f64]) -> String {
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    format!("geometric mean {mean:.2}×, least {least:.2}×")
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let text = text();
    let input = Input { text: &text, lines: text.lines().collect() };
    let compile = |&(name, pattern): &(&'static str, &str)| {
        let ours = kgrep::RegexBuilder::new(pattern).syntax(kgrep::Syntax::Rust).build().unwrap();
        let theirs = regex::RegexBuilder::new(pattern).multi_line(true).build().unwrap();
        (name, Rivals { ours, theirs })
    };
    let patterns: Vec<_> = PATTERNS.iter().map(compile).collect();

    let mut all = Vec::new();
    for (threads, title) in [(1, "one thread"), (2, "two threads")] {
        println!("{title}: {}", Vec::from_iter(patterns.iter().map(|(name, _)| *name)).join(", "));
        for work in WORKS {
            let is_asked =
                |name| words.iter().all(|word| format!("{title} {} {name}", work.name).contains(word));
            let asked = patterns.iter().filter(|(name, _)| is_asked(name));
            let ratios: Vec<f64> = asked.map(|(_, rivals)| ratio(work, rivals, &input, threads)).collect();
            if !ratios.is_empty() {
                let cells: String = ratios.iter().map(|ratio| format!("{ratio:6.2}")).collect();
                println!("{:20}{cells}   {}", work.name, summary(&ratios));
            }
            all.extend(ratios);
        }
    }
    println!("all {}: {}", all.len(), summary(&all));
}
