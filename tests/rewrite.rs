//! `--write` can destroy a user's work, so here it meets each fault, and is held equal to `--diff`.

mod common;

use common::{Random, Sandbox};
use encoding_rs::{SHIFT_JIS, WINDOWS_1252};
use std::fs;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::{Output, Stdio};
use std::time::Instant;

const OLD_TO_NEW: [&str; 4] = ["old", "--replace", "new", "--write"];

fn run(sandbox: &Sandbox, args: &[&str]) -> Output {
    sandbox.command("kgrep").args(args).output().unwrap()
}

fn read(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    fs::read(sandbox.folder().join(name)).unwrap()
}

fn names(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.folder()).unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[track_caller]
fn assert_says(output: &Output, status: i32, phrases: &[&str]) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message}");
    assert_eq!(output.status.code(), Some(status), "{message}");
}

/// One way to save a text, and a word beyond ASCII that it can hold.
struct Form {
    word: &'static str,
    options: &'static [&'static str],
    encode: fn(&str) -> Vec<u8>,
}

fn marked(text: &str) -> String {
    format!("\u{feff}{text}")
}

const FORMS: [Form; 9] = [
    Form { word: "新", options: &[], encode: |text| text.into() },
    Form { word: "新", options: &[], encode: |text| marked(text).into() },
    Form {
        word: "新",
        options: &[],
        encode: |text| marked(text).encode_utf16().flat_map(u16::to_le_bytes).collect(),
    },
    Form {
        word: "𐐀",
        options: &[],
        encode: |text| marked(text).encode_utf16().flat_map(u16::to_be_bytes).collect(),
    },
    Form {
        word: "é", options: &[], encode: |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    },
    Form {
        word: "新",
        options: &[],
        encode: |text| marked(text).chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
    },
    Form {
        word: "é",
        options: &[],
        encode: |text| marked(text).chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    },
    Form { word: "é", options: &[], encode: |text| WINDOWS_1252.encode(text).0.into() },
    Form { word: "表", options: &["--encoding=shift_jis"], encode: |text| SHIFT_JIS.encode(text).0.into() },
];

/// A random expression, and the same with each `f(A, B)` made `g(B,⏎word A)`.
fn expression(random: &mut Random, word: &str, depth: usize) -> [String; 2] {
    if depth == 0 || random.one_in(3) {
        let leaf = random.pick(&["a", "b + 1", "\"f(x, y)\"", "h(c,\n  d)", word]);
        return [leaf.into(), leaf.into()];
    }
    let [first, new_first] = expression(random, word, depth - 1);
    let [second, new_second] = expression(random, word, depth - 1);
    [
        format!("f({first},{}{second})", random.pick(&["", " ", "\n"])),
        format!("g({new_second},\n{word} {new_first})"),
    ]
}

#[test]
fn writing_equals_applying_the_diff_and_the_whole_match_changes_nothing() {
    let mut random = Random::with_seed(16);
    let odd_name = if cfg!(windows) { "dé.c" } else { "d\"é\t.c" };
    for form in &FORMS {
        let sandbox = Sandbox::new();
        let mut files = Vec::new();
        for (index, name) in ["a.c", "b c.c", odd_name, "sub/e.c", "f.c", "g.c"].into_iter().enumerate() {
            let mut texts = [(); 2].map(|()| format!("// the word {} and f(1, 2)\n", form.word));
            for _ in 0..random.below(25) {
                let depth = random.pick(&[0, 0, 0, 0, 3]);
                for (text, value) in texts.iter_mut().zip(expression(&mut random, form.word, depth)) {
                    *text += &format!("x = {value};\n");
                }
            }
            let last_line = random.pick(&["", "last"]);
            let [old, new] = texts.map(|text| {
                (form.encode)(&(text + last_line).replace('\n', ["\n", "\r\n", "\r"][index % 3]))
            });
            sandbox.write(name, &old);
            files.push((name, old, new));
        }
        let with = |args: &[&str]| run(&sandbox, &[form.options, args].concat());
        let assert_all_old =
            || files.iter().for_each(|(name, old, _)| assert_eq!(&read(&sandbox, name), old, "{name}"));
        let assert_all_new = || {
            files.iter().for_each(|(name, _, new)| {
                assert_eq!(read(&sandbox, name).escape_ascii().to_string(), new.escape_ascii().to_string())
            })
        };

        let matchers: [&[&str]; 5] = [
            &["--code", "f($$$)"],
            &[".?"],
            &["--multiline", r"\s+"],
            &["--rule", "parens"],
            &["--within=comments", r"\w"],
        ];
        for matcher in matchers {
            let output = with(&[matcher, &["--replace", "$0", "--write", "--diff"]].concat());
            assert_says(&output, 0, &["rewrote 0 files"]);
            assert_eq!(output.stdout, b"");
            assert_all_old();
        }

        let template = format!("g($B,\n{} $A)", form.word);
        let rewrite = ["--code", "f($A, $B)", "--replace", &template];
        let patch = with(&[&rewrite[..], &["--diff"]].concat());
        assert_says(&patch, 0, &[]);
        assert_all_old();
        // Wine, where the tests for Windows run, has no git.
        if cfg!(unix) {
            fs::write(sandbox.home().join("patch"), patch.stdout).unwrap();
            assert_says(
                &sandbox.command("git").arg("apply").arg(sandbox.home().join("patch")).output().unwrap(),
                0,
                &[],
            );
            assert_all_new();
        }

        files.iter().for_each(|(name, old, _)| sandbox.write(name, old));
        assert_says(&with(&[&rewrite[..], &["--write"]].concat()), 0, &["rewrote"]);
        assert_all_new();
    }
}

/// A limit on a file's size fails a write in the middle, as a full disk does.
#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn a_write_that_fails_leaves_the_old_file_and_goes_on_to_the_next() {
    let sandbox = Sandbox::new();
    let big = "old\n".repeat(100_000);
    sandbox.write("big", &big);
    sandbox.write("small", "old\n");
    let output = sandbox
        .command("bash")
        .args(["-c", "ulimit -f 100; kgrep old --replace new --write"])
        .output()
        .unwrap();
    assert_says(&output, 2, &["big: left alone", "rewrote 1 file\n"]);
    assert!(read(&sandbox, "big") == big.as_bytes() && read(&sandbox, "small") == b"new\n");
    assert_eq!(names(&sandbox), ["big", "small"]);
}

#[test]
fn a_kill_at_any_point_leaves_each_file_old_or_new() {
    let sandbox = Sandbox::new();
    let [old, new] =
        ["old", "new"].map(|word| format!("{word}\n{}\n{word}\n", "-".repeat(200_000)).into_bytes());
    let files: Vec<String> = (0..12).map(|number| number.to_string()).collect();
    let start = || {
        files.iter().for_each(|name| sandbox.write(name, &old));
        sandbox.command("kgrep").args(OLD_TO_NEW).stderr(Stdio::null()).spawn().unwrap()
    };
    let mut whole_run = start();
    let began = Instant::now();
    assert!(whole_run.wait().unwrap().success());
    let duration = began.elapsed();
    for step in 0..40 {
        let mut child = start();
        std::thread::sleep(duration * step / 40);
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(files.iter().all(|name| [&old, &new].contains(&&read(&sandbox, name))));
    }
}

/// The superuser may write anything, so then the program runs as nobody.
#[cfg(unix)]
fn as_ordinary_user(sandbox: &Sandbox) -> std::process::Command {
    use std::os::unix::process::CommandExt;
    if fs::metadata(sandbox.folder()).unwrap().uid() != 0 {
        return sandbox.command("kgrep");
    }
    const NOBODY: u32 = 65_534;
    let program = sandbox.home().join("kgrep");
    // A copy made by this process could be inherited, still open, by another test's child.
    assert!(sandbox.command("cp").arg(common::KGREP).arg(&program).status().unwrap().success());
    assert!(
        sandbox
            .command("chown")
            .args(["-R", &format!("{NOBODY}:{NOBODY}"), ".."])
            .status()
            .unwrap()
            .success()
    );
    let mut command = sandbox.command(program);
    command.uid(NOBODY).gid(NOBODY);
    command
}

#[test]
#[cfg(unix)]
fn a_read_only_file_or_folder_is_left_alone() {
    let sandbox = Sandbox::new();
    let set_mode = |name: &str, mode| {
        fs::set_permissions(sandbox.folder().join(name), fs::Permissions::from_mode(mode)).unwrap()
    };
    ["file", "folder/inside", "other"].iter().for_each(|name| sandbox.write(name, "old"));
    set_mode("file", 0o444);
    set_mode("folder", 0o555);
    let output = as_ordinary_user(&sandbox).args(OLD_TO_NEW).output().unwrap();
    set_mode("folder", 0o755);
    assert_says(
        &output,
        2,
        &["file: left alone: it is read-only", "folder/inside: left alone", "rewrote 1 file\n"],
    );
    assert_eq!(["file", "folder/inside", "other"].map(|name| read(&sandbox, name)), [b"old", b"old", b"new"]);
}

#[test]
#[cfg(unix)]
fn the_owner_and_the_permissions_stay() {
    let sandbox = Sandbox::new();
    sandbox.write("script", "old");
    let path = sandbox.folder().join("script");
    if fs::metadata(&path).unwrap().uid() == 0 {
        std::os::unix::fs::chown(&path, Some(12), Some(34)).unwrap();
    }
    fs::set_permissions(&path, fs::Permissions::from_mode(0o4751)).unwrap();
    let attributes = || fs::metadata(&path).map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = attributes();
    assert_says(&run(&sandbox, &OLD_TO_NEW), 0, &["rewrote 1 file\n"]);
    assert_eq!((attributes(), read(&sandbox, "script")), (before, b"new".into()));
}

#[cfg(target_os = "linux")]
#[test]
fn extended_attributes_stay() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    let sandbox = Sandbox::new();
    sandbox.write("file", "old");
    let path = sandbox.folder().join("file");
    setxattr(&path, "user.note", b"kept", XattrFlags::empty()).expect("the scratch folder takes attributes");
    assert_says(&run(&sandbox, &OLD_TO_NEW), 0, &["rewrote 1 file\n"]);
    let mut value = [0; 4];
    getxattr(&path, "user.note", &mut value[..]).unwrap();
    assert_eq!(&value, b"kept");
}

#[test]
#[cfg(unix)]
fn a_symbolic_link_stays_and_a_file_reached_twice_is_rewritten_once() {
    let sandbox = Sandbox::new();
    sandbox.write("folder/file", "a\n");
    symlink("folder/file", sandbox.folder().join("link")).unwrap();
    symlink("folder", sandbox.folder().join("alias")).unwrap();
    let output =
        run(&sandbox, &["a", "--replace", "aa", "--write", "--diff", "link", "alias", "./folder/file", "."]);
    assert_says(&output, 0, &["rewrote 1 file\n"]);
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "--- a/folder/file\n+++ b/folder/file\n@@ -1,1 +1,1 @@\n-a\n+aa\n"
    );
    assert!(sandbox.folder().join("link").is_symlink() && read(&sandbox, "link") == b"aa\n");
}

#[test]
fn a_file_with_hard_links_is_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("one", "old");
    fs::hard_link(sandbox.folder().join("one"), sandbox.folder().join("two")).unwrap();
    assert_says(
        &run(&sandbox, &OLD_TO_NEW),
        2,
        &["one: left alone: it has other hard links", "rewrote 0 files"],
    );
    assert_eq!(read(&sandbox, "two"), b"old");
    sandbox.write("one", "still shared");
    assert_eq!(read(&sandbox, "two"), b"still shared");
}

#[test]
fn a_file_that_would_lose_something_is_left_alone() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut gzip, b"old\n").unwrap();
    let cases: [(&[u8], &str); 5] = [
        (b"old\n\0", "it is binary"),
        (&gzip.finish().unwrap(), "it is compressed"),
        (b"caf\xE9\nold\n", "cannot hold the new text"),
        (b"\xFF\xFEo\0l\0d\0\0\xD8\n\0", "not valid in its encoding"),
        (b"\xFF\xFEo\0l\0d\0\n", "not valid in its encoding"),
    ];
    let sandbox = Sandbox::new();
    for (bytes, reason) in cases {
        sandbox.write("file", bytes);
        assert_says(
            &run(&sandbox, &["old", "--replace", "新", "--search-zip", "--write", "file"]),
            2,
            &[reason],
        );
        assert_eq!(read(&sandbox, "file"), bytes);
    }
}

#[test]
fn a_file_in_which_any_match_was_given_up_is_left_alone() {
    let sandbox = Sandbox::new();
    let nested = format!("{}x{}", "f(".repeat(60), ")".repeat(60));
    let cases: [(&[&str], String); 4] = [
        (
            &["--code", "f($$$, $A, $$$, $A, z)", "--replace", "$A"],
            format!("f(a, a, z)\nf({}y)\n", "x, ".repeat(2_000)),
        ),
        (&["--code", "f($A)", "--replace", "$A + $A"], format!("f(1)\n{nested}\n")),
        (&["-P", r"^(a+)+(b+)\2$", "--replace", "c"], format!("abb\n{}bbb\n", "a".repeat(3_000))),
        (&["--rule", "'f' parens", "--replace", "${balanced}"], format!("f()\nf({})\n", "x".repeat(5_000))),
    ];
    for (args, text) in cases {
        sandbox.write("file.c", &text);
        assert_says(
            &run(&sandbox, &[args, &["--budget", "100000", "--write"]].concat()),
            2,
            &["file.c: left alone: gave up"],
        );
        assert_eq!(read(&sandbox, "file.c"), text.as_bytes());
    }
}

#[test]
fn matches_nested_very_deep_are_all_replaced() {
    let sandbox = Sandbox::new();
    let nested = |open: &str, close: &str| format!("{}x{}\n", open.repeat(100_000), close.repeat(100_000));
    sandbox.write("deep.js", nested("f(", ")"));
    assert_says(&run(&sandbox, &["--code", "f($A)", "--replace", "[$A]", "--write"]), 0, &[]);
    assert!(read(&sandbox, "deep.js") == nested("[", "]").as_bytes());
}
