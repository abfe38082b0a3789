//! The world goes wrong during a search. The file at fault is named, and the others are searched.

#![cfg(target_os = "linux")]

mod common;

use common::{KGREP, Sandbox};
use std::fs;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Output, Stdio};

#[track_caller]
fn assert_outcome(output: &Output, stdout: &str, stderr: &str, status: i32) {
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert_eq!((&*out, &*err, output.status.code()), (stdout, stderr, Some(status)));
}

/// Runs a script beside a file `ok` that holds `x`.
#[track_caller]
fn script(text: &str, stdout: &str, stderr: &str, status: i32) {
    let sandbox = Sandbox::new();
    sandbox.write("ok", "x\n");
    assert_outcome(&sandbox.command("bash").args(["-c", text]).output().unwrap(), stdout, stderr, status);
}

/// Searches a folder of `big`, `later` and `ok`, and calls `change` while the output of `big` waits
/// to be read. Returns the outcome with only the last line of output.
fn with_a_change_halfway(change: impl FnOnce(&Sandbox)) -> Output {
    let sandbox = Sandbox::new();
    sandbox.write("big", "x-------\n".repeat(2_000_000));
    sandbox.write("later", "x\n");
    sandbox.write("ok", "x\n");
    let mut kgrep = sandbox.command(KGREP);
    let mut child = kgrep.args(["-j1", "x"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 13]).unwrap();
    change(&sandbox);
    let mut output = child.wait_with_output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.lines().all(|line| ["big:x-------", "later:x", "ok:x"].contains(&line)));
    output.stdout = text.lines().last().unwrap().into();
    output
}

#[test]
#[cfg(not(feature = "portable"))]
fn a_mapped_file_shrinks() {
    let output = with_a_change_halfway(|sandbox| sandbox.write("big", ""));
    assert_outcome(&output, "ok:x", "kgrep: big: the file shrank while it was being searched\n", 2);
}

#[test]
#[cfg(not(feature = "portable"))]
fn a_mapped_file_shrinks_inside_its_last_page() {
    let output = with_a_change_halfway(|sandbox| {
        let big = fs::OpenOptions::new().write(true).open(sandbox.folder().join("big")).unwrap();
        big.set_len(big.metadata().unwrap().len() - 4).unwrap();
    });
    assert_outcome(&output, "ok:x", "kgrep: big: the file shrank while it was being searched\n", 2);
}

#[test]
#[cfg(not(feature = "portable"))]
fn a_mapped_file_shrinks_while_one_of_its_blocks_is_half_printed() {
    // With so long a name, the second block's output is passed on in many parts.
    let file = "big=$(printf %060d 0); yes x 2> /dev/null | head -2000000 > $big";
    let shrink = "{ head -c 5000000 > /dev/null; : > $big; tr -cd '\\0' | wc -c; }";
    script(
        &format!("{file}; kgrep -j1 -H x $big 2> errors | {shrink}; grep -c shrank errors"),
        "0\n1\n",
        "",
        0,
    );
}

#[test]
fn a_mapped_file_grows() {
    let grow = "{ read -r; echo ' a line' >> log; echo more >> log; tail -3; }";
    let search = format!("kgrep -j1 -n -B1 '^[0-9]*[02468]$|line|more' log | {grow}");
    let last_lines = "3000001-3000001\n3000002:half a line\n3000003:more\n";
    script(&format!("seq 3000001 > log; printf half >> log; {search}"), last_lines, "", 0);
}

#[test]
fn the_input_is_non_blocking() {
    let archive = zstd::encode_all(&b"x\n"[..], 1).unwrap();
    let cases =
        [(&["--search-zip", "x"][..], &archive[..]), (&["-h", "x", "--files-from", "-"], b"./././././ok\n")];
    for (arguments, input) in cases {
        let sandbox = Sandbox::new();
        sandbox.write("ok", "x\n");
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let mut kgrep = sandbox.command(KGREP);
        let child =
            kgrep.args(arguments).stdin(OwnedFd::from(theirs)).stdout(Stdio::piped()).spawn().unwrap();
        for byte in input {
            // The pause only makes it likely that the reader finds nothing there.
            std::thread::sleep(std::time::Duration::from_millis(10));
            ours.write_all(&[*byte]).unwrap();
        }
        drop(ours);
        assert_outcome(&child.wait_with_output().unwrap(), "x\n", "", 0);
    }
}

#[test]
fn a_file_vanishes() {
    let output = with_a_change_halfway(|sandbox| fs::remove_file(sandbox.folder().join("later")).unwrap());
    assert_outcome(&output, "ok:x", "kgrep: later: No such file or directory\n", 2);
}

#[test]
fn a_read_fails_halfway() {
    let sandbox = Sandbox::new();
    sandbox.write("ok", "x\n");
    // A socket that is closed with unread data fails its peer's read, after what it had sent.
    let (mut ours, mut theirs) = UnixStream::pair().unwrap();
    theirs.write_all(b"unread").unwrap();
    ours.write_all(b"x1\nx2\n").unwrap();
    drop(ours);
    let output =
        sandbox.command(KGREP).args(["-h", "x", "-", "ok"]).stdin(OwnedFd::from(theirs)).output().unwrap();
    assert_outcome(&output, "x1\nx2\nx\n", "kgrep: (standard input): Connection reset by peer\n", 2);
}

#[test]
fn the_disk_is_full() {
    script("kgrep x ok > /dev/full", "", "kgrep: write error: No space left on device\n", 2);
    script("yes | kgrep y > /dev/full", "", "kgrep: write error: No space left on device\n", 2);
}

#[test]
fn the_output_grows_past_its_limit() {
    script("ulimit -f 1; seq 9999 | kgrep . > out", "", "kgrep: write error: File too large\n", 2);
}

#[test]
fn the_reader_goes_away() {
    let status = |command| format!("yes 2> /dev/null | {command} y | true; echo ${{PIPESTATUS[1]}}");
    script(&status("kgrep"), "0\n", "", 0);
    script(&status("grep"), "141\n", "", 0);
    script(&format!("trap '' PIPE; {}", status("grep")), "2\n", "grep: write error: Broken pipe\n", 0);
}

#[test]
fn descriptors_run_short() {
    let tree = "for n in {1..60}; do mkdir -p t/$n/a/b/c/d/e/f; cp ok t/$n/a/b/c/d/e/f; done";
    script(&format!("{tree}; (ulimit -n 12; kgrep -j8 x t) | wc -l"), "60\n", "", 0);
}

#[test]
fn no_thread_can_be_started() {
    // A thread's stack would not fit.
    script("seq 400000 > many; ulimit -d 4000; kgrep -j4 -c 7$ many", "40000\n", "", 0);
}

#[test]
fn memory_runs_out_for_one_line() {
    let cause = "out of memory: a line, or with --multiline the file, is too long";
    let endless = "(ulimit -d 60000; kgrep -a x - ok) < /dev/zero";
    script(endless, "ok:x\n", &format!("kgrep: (standard input): {cause}\n"), 2);
    let long = "head -c 40000000 /dev/zero | tr '\\0' x > long; ulimit -d 60000; kgrep --replace y x long ok";
    script(long, "ok:y\n", &format!("kgrep: long: {cause}\n"), 2);
}

#[test]
fn a_fifo_or_device_is_read_only_if_it_is_named() {
    let folder = "mkdir d; mkfifo d/fifo; ln -s /dev/zero d/zero; cp ok d";
    script(&format!("{folder}; kgrep --follow x d; kgrep -r x d"), "d/ok:x\nd/ok:x\n", "", 0);
    script("mkfifo fifo; echo x1 > fifo & kgrep x fifo /dev/null ok", "fifo:x1\nok:x\n", "", 0);
}

#[test]
fn links_loop_or_lead_nowhere() {
    let links = "mkdir d; ln -s . d/again; ln -s nowhere d/broken; ln -s self d/self; cp ok d/z";
    let messages = "kgrep: d/again: warning: recursive directory loop\n\
                    kgrep: d/broken: No such file or directory\n\
                    kgrep: d/self: Too many levels of symbolic links\n";
    script(&format!("{links}; kgrep --follow x d"), "d/z:x\n", messages, 2);
    script(&format!("{links}; kgrep --follow --files d"), "d/z\n", messages, 2);
}

#[test]
fn a_sparse_file_is_searched_past_its_holes() {
    let file = |size| {
        format!("echo x > sparse; truncate -s {size} sparse; echo x >> sparse; truncate -s +{size} sparse")
    };
    let size = if cfg!(feature = "portable") { "10M" } else { "100G" };
    script(&format!("{}; kgrep -c x sparse", file(size)), "2\n", "", 0);
    // Each NUL ends a line.
    script(
        &format!("{}; kgrep -c '^$' sparse; kgrep -cv x sparse", file("3000002")),
        "6000002\n6000002\n",
        "",
        0,
    );
}

#[test]
fn a_stated_size_is_wrong() {
    script("kgrep -c ^Name: /proc/self/status", "1\n", "", 0);
    // This file gives a page for each read.
    script("cd /proc/$$; kgrep -r --max-depth 1 --include smaps -h '\\[stack\\]' . | wc -l", "1\n", "", 0);
}

#[test]
#[cfg(not(feature = "portable"))]
fn a_path_is_longer_than_the_system_allows() {
    let deep = "n=$(printf %0200d 0); (for i in {1..30}; do mkdir $n; cd $n; done; echo y > f)";
    let search = "kgrep -l y | wc -c; (ulimit -n 12; kgrep -l y) | wc -c; kgrep y $(kgrep -l y)";
    script(&format!("{deep}; {search}"), "6032\n6032\ny\n", "", 0);
}

#[test]
fn a_name_is_not_utf_8() {
    script("mkdir d; cp ok d/$'\\xff\\n'; kgrep -lZ x d | xargs -0 cat", "x\n", "", 0);
    script("kgrep x $'\\x1b' ok", "ok:x\n", "kgrep: \\x1B: No such file or directory\n", 2);
}

#[test]
#[cfg(not(feature = "portable"))]
fn one_locale_variable_names_no_locale() {
    let count = |time| format!("echo é | env -u LC_ALL LANG=C.UTF-8 LC_TIME={time} grep -c '^.$'");
    script(&count("C"), "1\n", "", 0);
    script(&count("xx_YY.UTF-8"), "0\n", "", 1);
}
