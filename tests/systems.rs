//! What each system does its own way: pipes, the identity of files, paths and, on Windows, the console.

mod common;

use common::{Sandbox, link_to_folder, with_slashes};
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

/// All that a command prints, with slashes in its paths.
fn printed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    with_slashes(&String::from_utf8_lossy(&[output.stdout, output.stderr].concat()))
}

fn kgrep(sandbox: &Sandbox, args: &[&str]) -> String {
    printed(sandbox.command("kgrep").args(args))
}

#[test]
fn standard_input_is_searched_if_it_is_a_file_and_the_folder_if_it_is_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "one\n");
    let file = File::open(sandbox.folder().join("file")).unwrap();
    assert_eq!(printed(sandbox.command("kgrep").arg("one").stdin(file)), "one\n");
    assert_eq!(kgrep(&sandbox, &["one"]), "file:one\n");
}

#[test]
fn a_live_pipe_is_read_as_it_comes() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("kgrep");
    let mut child = command.arg("one").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let output = BufReader::new(child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
    for line in ["one", "another one"] {
        input.write_all(format!("two\n{line}\n").as_bytes()).unwrap();
        assert_eq!(lines.recv_timeout(Duration::from_secs(120)).unwrap(), line);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_reader_that_leaves_early_is_no_error() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "one\n".repeat(1 << 20));
    let mut command = sandbox.command("kgrep");
    let mut child =
        command.args(["one", "file"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn a_loop_of_links_is_noticed() {
    let sandbox = Sandbox::new();
    sandbox.write("a/file", "one\n");
    link_to_folder(&sandbox.folder().join("a"), &sandbox.folder().join("a/again")).unwrap();
    assert_eq!(
        kgrep(&sandbox, &["--follow", "one"]),
        "a/file:one\nkgrep: a/again: warning: recursive directory loop\n"
    );
}

#[test]
fn the_file_that_output_goes_to_is_not_searched() {
    let sandbox = Sandbox::new();
    sandbox.write("log", "one\n");
    let log = File::options().append(true).open(sandbox.folder().join("log")).unwrap();
    let complaint = printed(sandbox.command("kgrep").arg("one").stdout(log));
    assert_eq!(complaint, "kgrep: log: input file is also the output\n");
}

#[test]
fn a_folder_in_place_of_a_file_is_called_that() {
    let sandbox = Sandbox::new();
    sandbox.write("folder/file", "one\n");
    assert_eq!(printed(sandbox.command("grep").args(["one", "folder"])), "grep: folder: Is a directory\n");
}

#[test]
fn rules_and_globs_with_slashes_meet_the_paths_of_any_system() {
    let sandbox = Sandbox::new();
    sandbox.write(".git/HEAD", "");
    sandbox.write(".gitignore", "/a/b/ignored\nanywhere\n");
    sandbox.write(".ignore", "a/b/unwanted\n");
    for name in ["ignored", "anywhere", "unwanted", "globbed", "kept"] {
        sandbox.write(format!("a/b/{name}"), "one\n");
    }
    assert_eq!(kgrep(&sandbox, &["-l", "one", "-g", "!a/b/globbed"]), "a/b/kept\n");
    let operand = ["a", "b", "kept"].join(std::path::MAIN_SEPARATOR_STR);
    assert_eq!(kgrep(&sandbox, &["one", "--exclude=b/kept", &operand]), "");
}

/// Windows stops at 260 characters, unless it is asked in a special way.
fn long_path() -> String {
    format!("{}file", format!("{}/", "é".repeat(30)).repeat(10))
}

#[test]
fn a_long_path_is_searched_and_indexed() {
    let sandbox = Sandbox::new();
    let path = long_path();
    sandbox.write(&path, "one\n");
    assert_eq!(kgrep(&sandbox, &["one", &path]), "one\n");
    assert_eq!(kgrep(&sandbox, &["--index"]), "");
    assert_eq!(kgrep(&sandbox, &["one"]), format!("{path}:one\n"));
}

#[test]
fn a_long_path_is_rewritten() {
    let sandbox = Sandbox::new();
    let path = long_path();
    sandbox.write(&path, "one\n");
    assert_eq!(kgrep(&sandbox, &["one", "--replace", "two", "--write"]), "kgrep: rewrote 1 file\n");
    assert_eq!(kgrep(&sandbox, &["two"]), format!("{path}:two\n"));
}

#[test]
fn the_index_notices_a_change_that_keeps_the_size_and_the_time_of_modification() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "first word\n");
    assert_eq!(kgrep(&sandbox, &["--index"]), "");
    assert!(kgrep(&sandbox, &["--stats", "other"]).contains("\nfiles read: 0\n"));
    let path = sandbox.folder().join("file");
    let modified = fs::metadata(&path).unwrap().modified().unwrap();
    sandbox.write("file", "other word\n");
    File::options().write(true).open(path).unwrap().set_modified(modified).unwrap();
    assert_eq!(kgrep(&sandbox, &["other"]), "file:other word\n");
}

#[test]
#[cfg(not(all(target_os = "linux", not(feature = "portable"))))]
fn without_a_watcher_the_index_is_built_and_checked() {
    let sandbox = Sandbox::new();
    assert_eq!(
        kgrep(&sandbox, &["--index=watch"]),
        "kgrep: changes cannot be watched on this system; searches will check each file\n"
    );
    assert!(kgrep(&sandbox, &["--index=status"]).starts_with("checked\n"));
}

#[cfg(windows)]
mod windows {
    use super::*;
    use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
    use std::os::windows::io::AsRawHandle;
    use std::os::windows::process::CommandExt;
    use windows_sys::Win32::Storage::FileSystem::{FILE_ATTRIBUTE_HIDDEN, FILE_ATTRIBUTE_TEMPORARY};
    use windows_sys::Win32::System::Console::*;

    #[test]
    fn wildcards_are_expanded_in_operands_and_not_in_the_pattern() {
        let sandbox = Sandbox::new();
        for name in ["a.txt", "B.TXT", "c.log", ".d.txt", "[x]/e.txt", "x/f.txt"] {
            sandbox.write(name, "aaa\n");
        }
        assert_eq!(kgrep(&sandbox, &["-l", "a*", "*.txt"]), "B.TXT\na.txt\n");
        assert_eq!(kgrep(&sandbox, &["-l", "a*", r"[x]\?.txt"]), "[x]/e.txt\n");
        assert_eq!(kgrep(&sandbox, &["-l", "a*", "*/f.*"]), "x/f.txt\n");
        assert!(kgrep(&sandbox, &["a", "*.none"]).starts_with("kgrep: *.none: "));
    }

    #[test]
    fn the_name_of_the_program_may_have_any_case() {
        let sandbox = Sandbox::new();
        let version = |name| printed(sandbox.command(name).arg("--version"));
        assert_eq!(version("RG.EXE"), version("rg"));
        assert_ne!(version("RG.EXE"), version("kgrep"));
    }

    #[test]
    fn paths_are_shown_as_people_and_urls_write_them() {
        let sandbox = Sandbox::new();
        sandbox.write("a/file", "één\n");
        let canonical = sandbox.folder().canonicalize().unwrap();
        let folder = with_slashes(canonical.to_str().unwrap().strip_prefix(r"\\?\").unwrap());
        let output = sandbox.command("kgrep").args(["-l", "één"]).output().unwrap();
        assert_eq!(output.stdout, b"a\\file\n");
        let link = kgrep(&sandbox, &["-l", "één", "--color=always", "--hyperlink-format=file://{path}"]);
        assert!(link.contains(&format!("file:///{folder}/a/file")), "{link}");
        kgrep(&sandbox, &["--index"]);
        assert!(kgrep(&sandbox, &["--index=status"]).contains(&format!("root: {folder}\n")));
    }

    #[test]
    fn grep_counts_characters_where_no_locale_is_named() {
        let sandbox = Sandbox::new();
        sandbox.write("file", "é\n");
        assert_eq!(printed(sandbox.command("grep").env_remove("LC_ALL").args(["-x", ".", "file"])), "é\n");
    }

    #[test]
    fn a_rewritten_file_keeps_its_attributes() {
        let sandbox = Sandbox::new();
        let path = sandbox.folder().join("file");
        let hidden =
            File::options().write(true).create_new(true).attributes(FILE_ATTRIBUTE_HIDDEN).open(&path);
        hidden.unwrap().write_all(b"one\n").unwrap();
        let attributes = || {
            fs::metadata(&path).unwrap().file_attributes()
                & (FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_TEMPORARY)
        };
        assert_eq!(attributes(), FILE_ATTRIBUTE_HIDDEN);
        assert_eq!(
            kgrep(&sandbox, &["one", "--replace", "two", "--write", "file"]),
            "kgrep: rewrote 1 file\n"
        );
        assert_eq!(attributes(), FILE_ATTRIBUTE_HIDDEN);
    }

    #[test]
    fn a_read_only_file_is_left_alone() {
        let sandbox = Sandbox::new();
        sandbox.write("file", "one\n");
        let path = sandbox.folder().join("file");
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert!(
            kgrep(&sandbox, &["one", "--replace", "two", "--write"]).contains("left alone: it is read-only")
        );
        assert_eq!(fs::read(path).unwrap(), b"one\n");
    }

    /// Runs again in a process with a console of its own, and reads that console's screen.
    #[test]
    fn a_console_gets_characters_and_is_asked_to_obey_escapes() {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        if std::env::var_os("HAS_OWN_CONSOLE").is_none() {
            let mut again = Command::new(std::env::current_exe().unwrap());
            again.args(["--exact", std::thread::current().name().unwrap()]);
            let report = printed(again.env("HAS_OWN_CONSOLE", "1").creation_flags(CREATE_NO_WINDOW));
            return assert!(report.contains("1 passed"), "{report}");
        }
        let screen = File::options().read(true).write(true).open("CONOUT$").unwrap();
        let handle = screen.as_raw_handle();
        // SAFETY: the handle is a console's.
        assert_ne!(unsafe { SetConsoleMode(handle, ENABLE_PROCESSED_OUTPUT) }, 0);

        let sandbox = Sandbox::new();
        sandbox.write("file", ["é я ".as_bytes(), b"\xFF\n"].concat());
        let mut grep = sandbox.command("grep");
        assert!(
            grep.args(["-a", "я", "file"]).stdout(screen.try_clone().unwrap()).status().unwrap().success()
        );

        let mut mode = 0;
        let mut row = [0; 5];
        let mut len = 0;
        // SAFETY: the handle is a console's, and the row has room for what is asked for.
        unsafe {
            GetConsoleMode(handle, &mut mode);
            ReadConsoleOutputCharacterW(handle, row.as_mut_ptr(), 5, COORD::default(), &mut len);
        }
        assert_eq!(String::from_utf16_lossy(&row), "é я \u{FFFD}");
        assert_ne!(mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING, 0);
    }
}
