//! What a person sees: the program, driven through a pseudo-terminal.

#![cfg(target_os = "linux")]

mod common;

use common::Sandbox;
use std::ffi::CStr;
use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// A guard against hanging for ever, which no test comes near.
const PATIENCE: Duration = Duration::from_secs(120);

const CLEAR_LINE: &str = "\r\x1B[K";

/// Returns the side that a terminal emulator would hold, and the side for the program.
fn open_pseudo_terminal() -> (File, File) {
    let open = |path: &str| OpenOptions::new().read(true).write(true).custom_flags(libc::O_NOCTTY).open(path);
    let screen = open("/dev/ptmx").unwrap();
    let mut name = [0u8; 64];
    // SAFETY: the descriptor is open, and `name` is as long as is stated.
    unsafe {
        assert_eq!(libc::unlockpt(screen.as_raw_fd()), 0);
        assert_eq!(libc::ptsname_r(screen.as_raw_fd(), name.as_mut_ptr().cast(), name.len()), 0);
    }
    (screen, open(CStr::from_bytes_until_nul(&name).unwrap().to_str().unwrap()).unwrap())
}

/// A program whose standard output and standard error are a terminal.
struct Run {
    child: Child,
    chunks: Receiver<Vec<u8>>,
    seen: Vec<u8>,
}

impl Run {
    fn start(mut command: Command) -> Self {
        let (mut screen, terminal) = open_pseudo_terminal();
        let child = command.stdout(terminal.try_clone().unwrap()).stderr(terminal).spawn().unwrap();
        let (sender, chunks) = mpsc::channel();
        std::thread::spawn(move || {
            let mut chunk = [0; 4096];
            // A read fails once nobody holds the other side.
            while let Ok(len @ 1..) = screen.read(&mut chunk) {
                _ = sender.send(chunk[..len].to_vec());
            }
        });
        Self { child, chunks, seen: Vec::new() }
    }

    /// Returns false at the end of the output.
    fn read_more(&mut self) -> bool {
        let chunk = self.chunks.recv_timeout(PATIENCE);
        assert_ne!(chunk, Err(RecvTimeoutError::Timeout), "nothing came after {:?}", self.text());
        chunk.map(|chunk| self.seen.extend(chunk)).is_ok()
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.seen).replace("\r\n", "\n")
    }

    fn finish(mut self) -> String {
        while self.read_more() {}
        self.child.wait().unwrap();
        self.text()
    }
}

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "one\na pin here\n");
    sandbox.write("b/c.txt", "pin\n");
    sandbox
}

/// What a shell command leaves on the screen, without any progress line that a busy machine adds.
fn screen(sandbox: &Sandbox, script: &str) -> String {
    let mut bash = sandbox.command("bash");
    bash.args(["-c", script]);
    let text = Run::start(bash).finish();
    text.split(CLEAR_LINE).filter(|part| !part.starts_with("kgrep: searching")).collect()
}

#[test]
fn a_terminal_gets_headings_numbers_and_colour() {
    let name = |name| format!("\x1B[35m{name}\x1B[0m");
    let number = |number| format!("\x1B[32m{number}\x1B[0m");
    let pin = "\x1B[1m\x1B[31mpin\x1B[0m";
    let expected = format!(
        "{}\n{}:a {pin} here\n\n{}\n{}:{pin}\n",
        name("a.txt"),
        number(2),
        name("b/c.txt"),
        number(1)
    );
    assert_eq!(screen(&project(), "kgrep pin"), expected);
}

#[test]
fn colour_can_be_turned_off_in_three_ways() {
    for script in ["NO_COLOR=1 kgrep pin", "TERM=dumb kgrep pin", "kgrep --color=never pin"] {
        assert_eq!(screen(&project(), script), "a.txt\n2:a pin here\n\nb/c.txt\n1:pin\n", "{script}");
    }
}

#[test]
fn colour_that_is_asked_for_overrules_the_environment() {
    let shown = screen(&project(), "NO_COLOR=1 GREP_COLORS=mt=4:ln=:se=:ne kgrep --color=always pin b/c.txt");
    assert_eq!(shown, "1:\x1B[4mpin\x1B[m\n");
}

#[test]
fn a_pipe_and_the_name_grep_get_plain_lines() {
    for script in ["kgrep pin | cat", "grep -r pin", "kgrep --color=never --no-heading --no-line-number pin"]
    {
        assert_eq!(screen(&project(), script), "a.txt:a pin here\nb/c.txt:pin\n", "{script}");
    }
    assert_eq!(screen(&project(), "grep --color pin b/c.txt"), "\x1B[01;31m\x1B[Kpin\x1B[m\x1B[K\n");
}

#[test]
fn no_line_and_no_name_can_drive_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("a\x1B[2J\n.txt", b"pin \x1B]0;title\x07\r\xC2\x9B\x9B\tend\n");
    let name = r"a\x1B[2J\x0A.txt";
    let line = "pin \\x1B]0;title\\x07\\x0D\\x9B\\x9B\tend";
    let shown = |options| screen(&sandbox, &format!("kgrep --color=never {options}"));
    assert_eq!(shown("pin"), format!("{name}\n1:{line}\n"));
    assert_eq!(shown("-o 'pin.*' --replace '<$0>'"), format!("{name}\n1:<{line}>\n"));
    assert_eq!(shown("--files"), format!("{name}\n"));
    assert_eq!(shown("-c pin"), format!("{name}:1\n"));
    assert_eq!(shown(r"pin $'gone\e[2J'"), "kgrep: gone\\x1B[2J: No such file or directory\n");
}

#[test]
fn a_common_mistake_earns_a_hint_on_a_terminal_alone() {
    let sandbox = project();
    sandbox.write("quiet/.ignore", "*\n");
    sandbox.write("quiet/d.txt", "pin\n");
    sandbox.write(".list", "pin\n\n");
    sandbox.write("code/call", "x = to_json(t)\n");
    sandbox.write("code/.env", "secret\n");
    sandbox.write("code/.ignore", "built\n");
    sandbox.write("code/built", "artefact\n");
    sandbox.write("code/program", "\0symbol\n");
    let cases = [
        ("kgrep 'to_json(t)'", "with -F there is a match, in code/call"),
        ("cat code/call | kgrep 'to_json(t)'", "add -F"),
        ("kgrep secret", "with --hidden there is a match, in code/.env"),
        ("kgrep artefact", "with --no-ignore there is a match, in code/built"),
        ("kgrep symbol", "with -a there is a match, in code/program"),
        (r"kgrep -o 'pi[^\n]*'", "add -P"),
        (r"kgrep '^[\w]+ pin'", "add -P"),
        ("kgrep 'x.*?y'", "add -P"),
        (r"kgrep 'pin\|one'", "add -G"),
        (r"kgrep 'one\na'", "add --multiline"),
        ("kgrep pin quiet", "--no-ignore"),
        ("kgrep pin -t rust", "--files"),
        ("kgrep -f .list", ".list:2: an empty pattern"),
    ];
    for (script, advice) in cases {
        let shown = screen(&sandbox, script);
        assert!(shown.contains("kgrep: hint: ") && shown.contains(advice), "{script}: {shown}");
        assert!(!screen(&sandbox, &format!("{script} 2>&1 | cat")).contains("hint"), "{script}");
    }
    for script in [
        "kgrep absent",
        "kgrep 'absent(t)'",
        r"kgrep -F '[\w]'",
        r"grep '^[\w]+' a.txt",
        r"kgrep -q '^[\w]+'",
    ] {
        assert_eq!(screen(&sandbox, script), "", "{script}");
    }
}

#[test]
fn a_silent_search_shows_its_progress_and_clears_it_before_any_output() {
    let sandbox = Sandbox::new();
    let mut kgrep = sandbox.command("kgrep");
    kgrep.args(["--color=never", "pin"]).stdin(Stdio::piped());
    let mut run = Run::start(kgrep);
    while !run.text().contains("kgrep: searching") {
        assert!(run.read_more());
    }
    run.child.stdin.take().unwrap().write_all(b"pin\n").unwrap();
    let text = run.finish();
    assert!(text.contains(&format!("MB\r{CLEAR_LINE}1:pin\n")), "{text:?}");
}
