//! Runs the shell sessions in `tests/transcripts/`, and the `console` blocks of the documentation.
//!
//! ```text
//! # A comment, which only a `.t` file can have.
//! $ a command for bash,
//! > which may go on
//! what it prints, on standard output and standard error together
//! [2]
//! ```
//!
//! The last line is the exit status. A `.t` file must give it unless it is 0, and the documentation
//! may leave it out. The commands of one file share a scratch folder, with a copy of `examples/`.

#![cfg(unix)]

mod common;

use common::Sandbox;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

struct Step {
    line_number: usize,
    command: String,
    output: String,
    status: Option<i32>,
}

impl Step {
    /// Under QEMU a limit on memory binds the emulator, and a program that is missing seems to start.
    fn can_run(&self) -> bool {
        let is_emulated = option_env!("KGREP_UNDER_TEST").is_some();
        !is_emulated || !["ulimit -d", "--pre ./nonesuch"].iter().any(|words| self.command.contains(words))
    }
}

fn parse<'t>(lines: impl Iterator<Item = (usize, &'t str)>, usual_status: Option<i32>) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for (line_number, line) in lines {
        if let Some(command) = line.strip_prefix("$ ") {
            steps.push(Step {
                line_number,
                command: command.into(),
                output: String::new(),
                status: usual_status,
            });
            continue;
        }
        let Some(step) = steps.last_mut() else {
            assert!(line.is_empty(), "line {line_number} comes before any command");
            continue;
        };
        match line {
            _ if step.output.is_empty() && line.starts_with("> ") => {
                step.command += &format!("\n{}", &line[2..])
            }
            "[1]" => step.status = Some(1),
            "[2]" => step.status = Some(2),
            _ => step.output += &format!("{line}\n"),
        }
    }
    steps
}

/// Blank lines before a comment set it off, and are not output.
fn steps_of_transcript(text: &str) -> Vec<Step> {
    let lines: Vec<&str> = text.lines().collect();
    let is_comment = |index: usize| lines.get(index).is_some_and(|line| line.starts_with("# "));
    let is_layout = |index: usize| is_comment(index) || (lines[index].is_empty() && is_comment(index + 1));
    parse((0..lines.len()).filter(|&index| !is_layout(index)).map(|index| (index + 1, lines[index])), Some(0))
}

fn steps_of_page(text: &str) -> Vec<Step> {
    let mut is_inside = false;
    let in_console_blocks = (1..).zip(text.lines()).filter(|(_, line)| {
        let is_fence = line.starts_with("```");
        if is_fence {
            is_inside = *line == "```console";
        }
        is_inside && !is_fence
    });
    parse(in_console_blocks, None)
}

/// Returns a report of the step, if it does not go as written.
fn run(step: &Step, sandbox: &Sandbox) -> Option<String> {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut bash = sandbox.command("bash");
    bash.args(["-c", &step.command]).stdout(writer.try_clone().unwrap()).stderr(writer);
    let mut child = bash.spawn().expect("bash is installed");
    // The pipe ends only when this side has let go of it too.
    drop(bash);
    let mut output = Vec::new();
    reader.read_to_end(&mut output).unwrap();
    let status = child.wait().unwrap().code();
    let is_right = output == step.output.as_bytes() && (step.status.is_none() || status == step.status);
    (!is_right).then(|| {
        let Step { command, output: expected, .. } = step;
        let output = String::from_utf8_lossy(&output);
        format!(
            "$ {command}\n--- expected, status {:?}\n{expected}--- got, status {status:?}\n{output}",
            step.status
        )
    })
}

fn failures(path: &Path, steps: &[Step]) -> String {
    let sandbox = Sandbox::new();
    let copied = sandbox.command("cp").arg("-R").arg(project().join("examples")).arg(".").status().unwrap();
    assert!(copied.success());
    let report =
        |step: &Step| Some(format!("\n{}:{}\n{}", path.display(), step.line_number, run(step, &sandbox)?));
    steps.iter().filter(|step| step.can_run()).filter_map(report).collect()
}

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(project().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
}

/// Runs the files side by side.
fn check(paths: &[PathBuf], read_steps: fn(&str) -> Vec<Step>) {
    let files: Vec<_> =
        paths.iter().map(|path| (path, read_steps(&fs::read_to_string(path).unwrap()))).collect();
    assert!(files.iter().any(|(_, steps)| !steps.is_empty()), "no command was found");
    let report: String = std::thread::scope(|scope| {
        let runs: Vec<_> = files.iter().map(|(path, steps)| scope.spawn(|| failures(path, steps))).collect();
        runs.into_iter().map(|run| run.join().unwrap()).collect()
    });
    assert!(report.is_empty(), "{report}");
}

#[test]
fn the_transcripts_hold() {
    check(&files_in("tests/transcripts", "t"), steps_of_transcript);
}

#[test]
fn the_examples_in_the_documentation_hold() {
    check(&[vec![project().join("README.md")], files_in("docs", "md")].concat(), steps_of_page);
}
