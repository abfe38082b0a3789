//! The engines, and how one is timed.
//!
//! Every run is a new process, so nothing is cached, and one that hangs or crashes harms no other.
//! It gets the names of two files, the pattern and the text, and so never sees either as code.

use crate::Result;
use crate::outcome::Outcome;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;
use wait_timeout::ChildExt;

/// Makes this benchmark's own program the driver of kgrep's library.
pub const AS_LIBRARY: &str = "--as-library";

// Each driver reads its files, then times compiling and matching. It prints the count and the seconds.
const PERL: &str = r#"use Time::HiRes 'clock_gettime', 'CLOCK_MONOTONIC';
    my ($pattern, @lines) = map { chomp; utf8::decode($_); $_ } <<>>;
    my $start = clock_gettime(CLOCK_MONOTONIC);
    my $regex = qr/$pattern/;
    my $count = grep { $_ =~ $regex } @lines;
    print $count, ' ', clock_gettime(CLOCK_MONOTONIC) - $start;"#;
const PYTHON: &str = r#"import re, sys, time
pattern, *lines = (line.removesuffix(b"\n").decode(errors="replace") for path in sys.argv[1:] for line in open(path, "rb"))
start = time.perf_counter()
count = sum(map(bool, map(re.compile(pattern).search, lines)))
print(count, time.perf_counter() - start)"#;
const NODE: &str = r#"const read = path => fs.readFileSync(path, "utf8").match(/[^\n]*\n|[^\n]+/g) ?? [];
    const [pattern, ...lines] = process.argv.slice(1).flatMap(read).map(line => line.replace("\n", ""));
    process.hrtime.bigint();
    try {
        const start = process.hrtime.bigint(), regex = new RegExp(pattern);
        const count = lines.filter(line => regex.test(line)).length;
        const seconds = Number(process.hrtime.bigint() - start) / 1e9;
        console.log(`${count} ${seconds}`);
    } catch (error) { console.error(String(error)); process.exitCode = 2; }"#;

pub fn drive_library(pattern: &OsStr, text: &OsStr) -> Result<()> {
    fn content(line: &[u8]) -> &[u8] {
        line.strip_suffix(b"\n").unwrap_or(line)
    }
    let pattern = fs::read(pattern)?;
    let text = fs::read(text)?;
    let pattern = str::from_utf8(content(&pattern))?;
    let lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n').map(content).collect();
    let start = Instant::now();
    let mut count = 0;
    let regex = kgrep::RegexBuilder::new(pattern).syntax(kgrep::Syntax::Perl).build()?;
    for line in lines {
        count += u64::from(regex.is_match(line)?);
    }
    let seconds = start.elapsed().as_secs_f64();
    println!("{count} {seconds}");
    Ok(())
}

/// A run is repeated, and its best time kept, unless it has taken longer than this.
const REPEATS: usize = 3;
const WORTH_REPEATING: f64 = 0.05;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    /// A driver times the engine alone.
    Inside,
    /// It is a program like grep, timed from its start to its exit.
    Outside,
}

pub struct Contender {
    pub name: &'static str,
    pub clock: Clock,
    pub colour: u32,
    program: OsString,
    args: Vec<&'static str>,
    /// How long a whole run takes on a trivial case. The limit on a run is longer by this.
    start_up: Duration,
}

/// The contenders that work on this machine. Prints which do, and which do not.
pub fn installed() -> Result<Vec<Contender>> {
    let contender = |name, colour, clock, program: &OsStr, args: &[&'static str]| Contender {
        name,
        clock,
        colour,
        program: program.into(),
        args: args.into(),
        start_up: Duration::ZERO,
    };
    let driver =
        |name, colour, program: &str, args| contender(name, colour, Clock::Inside, program.as_ref(), args);
    let grep =
        |name, colour, program: &str, args| contender(name, colour, Clock::Outside, program.as_ref(), args);
    let kgrep = env!("CARGO_BIN_EXE_kgrep");
    let all = [
        contender("kgrep library", 0x0B4FD8, Clock::Inside, std::env::current_exe()?.as_ref(), &[AS_LIBRARY]),
        grep("kgrep -P", 0x0B4FD8, kgrep, &["-j1", "-acUPf"]),
        grep("kgrep dfa", 0x56B4E9, kgrep, &["-j1", "--engine=dfa", "-acUPf"]),
        grep("kgrep nfa", 0x00A6A6, kgrep, &["-j1", "--engine=nfa", "-acUPf"]),
        grep("kgrep backtrack", 0x8A8A8A, kgrep, &["-j1", "--engine=backtrack", "-acUPf"]),
        driver("Perl", 0xD62728, "perl", &["-e", PERL]),
        driver("Python", 0xE69F00, "python3", &["-I", "-c", PYTHON]),
        driver("Node", 0x3A9A2E, "node", &["-e", NODE]),
        grep("grep -P", 0xB04AB8, "grep", &["-acUPf"]),
    ];

    let trivial = Files::new("a", b"a\nb\n")?;
    let mut found = Vec::new();
    for mut contender in all {
        let name = contender.name;
        match contender.try_out(&trivial) {
            Ok(()) => {
                let start_up = crate::table::time(contender.start_up.as_secs_f64());
                let counted = if contender.clock == Clock::Outside { "included" } else { "left out" };
                println!("{name:16} start-up {start_up:>8}, {counted}  {}", contender.version()?);
                found.push(contender);
            }
            Err(error) if contender.is_kgrep() => return Err(format!("{name}: {error}").into()),
            Err(error) => println!("{name:16} not found: {error}"),
        }
    }
    Ok(found)
}

impl Contender {
    pub fn is_kgrep(&self) -> bool {
        self.name.starts_with("kgrep")
    }

    /// Checks that it finds the one matching line, and notes its start-up time.
    fn try_out(&mut self, trivial: &Files) -> Result<()> {
        let mut best = Duration::MAX;
        for _ in 0..REPEATS {
            let (outcome, elapsed) = self.run(trivial, Duration::from_secs(20))?;
            if outcome.lines() != Some(1) {
                return Err(outcome.complaint().unwrap_or("it fails on a trivial case".into()).into());
            }
            best = best.min(elapsed);
        }
        self.start_up = best;
        Ok(())
    }

    fn version(&self) -> Result<String> {
        if self.is_kgrep() {
            return Ok(env!("CARGO_PKG_VERSION").into());
        }
        let output = Command::new(&self.program).arg("--version").output()?;
        Ok(String::from_utf8_lossy(&output.stdout).trim().lines().next().unwrap_or_default().into())
    }

    pub fn measure(&self, files: &Files, limit: Duration) -> Result<Outcome> {
        let mut best = self.run(files, limit)?.0;
        for _ in 1..REPEATS {
            let Some(to_beat) = best.seconds().filter(|&seconds| seconds < WORTH_REPEATING) else { break };
            let again = self.run(files, limit)?.0;
            if again.seconds().is_some_and(|seconds| seconds < to_beat) {
                best = again;
            }
        }
        Ok(best)
    }

    /// Also returns how long the process has lived.
    fn run(&self, files: &Files, limit: Duration) -> Result<(Outcome, Duration)> {
        let [pattern, text, out, err] =
            ["pattern", "text", "out", "err"].map(|name| files.0.path().join(name));
        let mut command = Command::new(&self.program);
        command.args(&self.args).args([pattern, text]).env("LC_ALL", "C.UTF-8");
        command.stdin(Stdio::null()).stdout(File::create(&out)?).stderr(File::create(&err)?);

        let start = Instant::now();
        let mut child = command.spawn()?;
        let status = child.wait_timeout(limit + self.start_up)?;
        let elapsed = start.elapsed();
        let Some(status) = status else {
            child.kill()?;
            child.wait()?;
            return Ok((Outcome::TimedOut, elapsed));
        };

        let out = fs::read_to_string(out)?;
        let mut words = out.split_whitespace();
        let lines = words.next().and_then(|word| word.parse().ok());
        let seconds = match (self.clock, status.code()) {
            (_, None) => return Ok((Outcome::Crashed(status.to_string()), elapsed)),
            (Clock::Inside, Some(0)) => words.next().and_then(|word| word.parse().ok()),
            (Clock::Outside, Some(0 | 1)) => Some(elapsed.as_secs_f64()),
            _ => None,
        };
        let outcome = match lines.zip(seconds) {
            Some((lines, seconds)) => Outcome::Answered { lines, seconds },
            None => Outcome::Refused(files.gist(&String::from_utf8_lossy(&fs::read(err)?))),
        };
        Ok((outcome, elapsed))
    }
}

/// A scratch folder that holds one case.
pub struct Files(TempDir);

impl Files {
    pub fn new(pattern: &str, text: &[u8]) -> Result<Self> {
        let folder = TempDir::new()?;
        fs::write(folder.path().join("pattern"), format!("{pattern}\n"))?;
        fs::write(folder.path().join("text"), text)?;
        Ok(Self(folder))
    }

    /// The line of a message that says what is wrong: past any traceback, and without this folder's name.
    fn gist(&self, message: &str) -> String {
        let line = message.lines().find(|line| !line.starts_with(' ') && !line.starts_with("Traceback"));
        let folder = self.0.path().join("");
        line.unwrap_or("no message").replace(&*folder.to_string_lossy(), "").chars().take(120).collect()
    }
}
