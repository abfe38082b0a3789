//! One tool on one workload: its command line, its times, and what it printed.

use crate::workload::{Pipe, Workload};
use serde::Deserialize;
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use wait_timeout::ChildExt;
use xxhash_rust::xxh3::xxh3_64;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Tool {
    #[serde(skip)]
    Kgrep,
    #[serde(skip)]
    KgrepOneThread,
    #[serde(skip)]
    KgrepAsRipgrep,
    Ripgrep,
    #[serde(skip)]
    RipgrepOneThread,
    Ugrep,
    Grep,
}

impl Tool {
    pub fn is_peer(self) -> bool {
        !matches!(self, Self::Kgrep | Self::KgrepOneThread | Self::KgrepAsRipgrep)
    }

    /// The name that it is run under.
    pub fn called(self) -> &'static str {
        match self {
            Self::Kgrep | Self::KgrepOneThread => "kgrep",
            Self::KgrepAsRipgrep | Self::Ripgrep | Self::RipgrepOneThread => "rg",
            Self::Ugrep => "ugrep",
            Self::Grep => "grep",
        }
    }
}

/// What all runs share.
pub struct Track {
    pub kgrep: PathBuf,
    pub corpus: PathBuf,
}

impl Track {
    fn command(&self, tool: Tool) -> Command {
        let mut command = Command::new(if tool.is_peer() { Path::new(tool.called()) } else { &self.kgrep });
        command.arg0(tool.called()).current_dir(&self.corpus).env("LC_ALL", "C.UTF-8");
        // An index of the tree would spare kgrep the work.
        command.env("XDG_CACHE_HOME", self.corpus.join("no-cache"));
        command
    }

    /// The number in a tool's `--version`, if it is installed.
    pub fn version(&self, tool: Tool) -> Option<String> {
        let output = self.command(tool).arg("--version").output().ok()?;
        let is_number = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit());
        String::from_utf8_lossy(&output.stdout).split_whitespace().find(is_number).map(Into::into)
    }
}

/// Why an entrant has no time.
#[derive(Clone, Copy)]
pub enum Problem {
    Failed,
    EndedAfter(Duration),
}

pub struct Entrant<'w> {
    pub tool: Tool,
    workload: &'w Workload,
    track: &'w Track,
    arguments: Vec<String>,
    times: Vec<Duration>,
    /// Of the lines that it printed, in any order.
    pub digest: Option<u64>,
    pub problem: Option<Problem>,
}

impl<'w> Entrant<'w> {
    pub fn new(tool: Tool, workload: &'w Workload, track: &'w Track) -> io::Result<Self> {
        let arguments = workload.arguments(tool, &track.corpus)?;
        Ok(Self { tool, workload, track, arguments, times: Vec::new(), digest: None, problem: None })
    }

    /// Of two middle times it is the lesser, as a busy machine only adds.
    pub fn median(&self) -> Option<Duration> {
        let mut times = self.times.clone();
        times.sort();
        times.get(times.len().checked_sub(1)? / 2).copied().filter(|_| self.problem.is_none())
    }

    pub fn time_spent(&self) -> Duration {
        self.times.iter().sum()
    }

    pub fn run(&mut self, limit: Duration) -> io::Result<()> {
        // Output goes to a file, since two of the tools stop at the first match on the null device.
        let in_memory = fs::exists("/dev/shm")?;
        let mut output = if in_memory { tempfile::tempfile_in("/dev/shm") } else { tempfile::tempfile() }?;
        let repeat = self.workload.repeat.unwrap_or(1);
        let start = Instant::now();
        for _ in 0..repeat {
            if self.problem.is_none() {
                self.problem = self.run_once(&output, limit)?;
            }
        }
        self.times.push(start.elapsed() / repeat);
        if self.digest.is_none() && self.problem.is_none() {
            self.digest = Some(digest(&mut output)?);
        }
        Ok(())
    }

    fn run_once(&self, output: &File, limit: Duration) -> io::Result<Option<Problem>> {
        let mut command = self.track.command(self.tool);
        command.args(&self.arguments).stdin(Stdio::null()).stdout(output.try_clone()?).stderr(Stdio::null());
        let cat = match self.workload.pipe {
            None => None,
            Some(Pipe::In) => {
                let (reader, writer) = io::pipe()?;
                command.stdin(reader);
                let input = self.track.corpus.join(&self.workload.input);
                Some(Command::new("cat").arg(input).stdout(writer).spawn()?)
            }
            Some(Pipe::Out) => {
                let (reader, writer) = io::pipe()?;
                command.stdout(writer);
                Some(Command::new("cat").stdin(reader).stdout(output.try_clone()?).spawn()?)
            }
        };
        let mut child = command.spawn()?;
        // It holds an end of the pipe, for whose closing `cat` waits.
        drop(command);

        let problem = match child.wait_timeout(limit)? {
            Some(status) if matches!(status.code(), Some(0 | 1)) => None,
            Some(_) => Some(Problem::Failed),
            None => {
                child.kill()?;
                child.wait()?;
                Some(Problem::EndedAfter(limit))
            }
        };
        cat.map(|mut cat| cat.wait()).transpose()?;
        Ok(problem)
    }
}

/// Leaves out what is each tool's own affair: its colours, its line ends, the times in its JSON, and
/// whether it prints a count of none.
fn digest(output: &mut File) -> io::Result<u64> {
    let mut bytes = Vec::new();
    output.rewind()?;
    output.read_to_end(&mut bytes)?;
    let has_a_time = memchr::memmem::Finder::new(r#""elapsed":"#);
    let plain = if bytes == b"0\n" { Vec::new() } else { without_colours(&bytes) };
    let lines = plain.split(|&byte| byte == b'\n').filter(|line| has_a_time.find(line).is_none());
    let lines = lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    Ok(lines.map(xxh3_64).fold(0, u64::wrapping_add))
}

fn without_colours(mut text: &[u8]) -> Vec<u8> {
    const ESCAPE: u8 = 0x1B;
    let mut plain = Vec::with_capacity(text.len());
    while let Some(start) = memchr::memchr(ESCAPE, text) {
        plain.extend_from_slice(&text[..start]);
        // A control sequence ends with its first letter.
        let last = text[start..].iter().position(u8::is_ascii_alphabetic);
        text = last.map_or(&[], |last| &text[start + last + 1..]);
    }
    plain.extend_from_slice(text);
    plain
}
