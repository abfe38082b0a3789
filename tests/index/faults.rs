//! Each fault of an index costs time, and never a line.

use crate::tree::Tree;
use std::fs;
use std::process::Stdio;

#[test]
fn a_damaged_index_is_passed_over_and_an_update_mends_it() {
    let damages: [fn(&mut Vec<u8>); 5] = [
        |bytes| bytes.truncate(7),
        |bytes| bytes.truncate(bytes.len() - 1024),
        |bytes| bytes.push(0),
        |bytes| bytes[14] ^= 1,
        |bytes| bytes[40..].iter_mut().step_by(500).for_each(|byte| *byte ^= 0x55),
    ];
    let tree = Tree::indexed("update");
    for damage in damages {
        for file in 0..2 {
            let path = &tree.stored_files()[file];
            let mut bytes = fs::read(path).unwrap();
            damage(&mut bytes);
            fs::write(path, bytes).unwrap();
            assert_eq!(tree.files_with("needle"), "a/0\n");
            assert!(tree.index("status").contains("passed over: the index is damaged"));
            tree.index("update");
            assert_eq!(tree.figure("files read", &["needle"]), "1");
        }
    }
}

#[test]
fn an_index_of_an_unknown_format_is_passed_over() {
    let tree = Tree::indexed("update");
    let mut catalog = fs::read(tree.store().join("catalog")).unwrap();
    catalog[8] = 99;
    fs::write(tree.store().join("catalog"), catalog).unwrap();
    assert_eq!(tree.figure("index", &["needle"]), "none");
    assert!(tree.index("status").contains("unknown format, number 99"));
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn an_update_that_cannot_write_leaves_the_old_index() {
    let tree = Tree::indexed("update");
    let before = tree.stored_files();
    tree.write("b/new", "another needle\n");
    let message = tree.script("ulimit -f 1; kgrep --index; echo $?");
    assert!(message.ends_with(": File too large\n2\n"), "{message}");
    assert_eq!(tree.stored_files(), before);
    assert_eq!(tree.figure("files read", &["needle"]), "2");
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn an_update_that_is_killed_leaves_an_index_that_works() {
    let tree = Tree::indexed("update");
    for round in 0..20 {
        tree.write("b/new", format!("needle {round}\n"));
        tree.script(&format!("kgrep --index & sleep 0.0{:02}; kill -9 $!; wait", 3 * round));
        assert_eq!(tree.state(), "checked");
        assert_eq!(tree.files_with(&format!("needle {round}")), "b/new\n");
    }
    tree.index("update");
    assert_eq!(tree.stored_files().len(), 2);
}

#[test]
fn updates_at_once_take_turns() {
    let tree = Tree::new();
    let updates = [1, 2, 3, 4, 5, 6].map(|file| {
        tree.write(format!("b/{file}"), "needle\n");
        tree.command(&["kgrep", "--index"]).stderr(Stdio::piped()).spawn().unwrap()
    });
    for update in updates {
        let output = update.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
    assert_eq!(tree.state(), "checked");
    assert_eq!(tree.files_with("needle").lines().count(), 7);
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn a_tree_that_is_replaced_is_searched_as_it_is() {
    let tree = Tree::indexed("update");
    tree.script(
        "cd .. && cp -a tree copy && sed -i s/filler/needle/ copy/b/1 && mv tree old && mv copy tree",
    );
    assert_eq!(tree.files_with("needle"), "a/0\nb/1\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn a_cache_that_cannot_be_written_is_an_error_only_for_an_update() {
    let tree = Tree::new();
    tree.sandbox.write(tree.sandbox.home().join(".cache"), "");
    assert!(tree.script("kgrep --index; echo $?").ends_with(".cache/kgrep: Not a directory\n2\n"));
    assert_eq!(tree.files_with("needle"), "a/0\n");
}

#[test]
#[cfg(unix)]
fn an_index_is_private_and_one_that_is_not_is_not_trusted() {
    use std::os::unix::fs::PermissionsExt;
    let tree = Tree::new();
    assert_eq!(tree.script("umask 0; kgrep --index; find ~/.cache/kgrep -perm -004 -o -perm -040"), "");
    let cache = tree.store().parent().unwrap().to_owned();
    for (path, mode) in [(cache, 0o777), (tree.store(), 0o755), (tree.store().join("catalog"), 0o666)] {
        fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
        assert_eq!(tree.figure("index", &["needle"]), "none");
        assert!(tree.index("status").contains("passed over"));
        tree.index("update");
        assert_eq!(tree.state(), "checked");
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn a_folder_in_an_indexed_tree_stands_for_the_tree() {
    let tree = Tree::indexed("update");
    assert_eq!(tree.script("cd a/deep; kgrep --index; kgrep --index=status | sed -n 3p"), "files: 40\n");
    assert_eq!(tree.script("kgrep --index=remove b; ls ~/.cache/kgrep"), "");
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix shell")]
fn the_file_that_output_goes_to_is_still_refused() {
    let tree = Tree::indexed("update");
    assert_eq!(tree.script("kgrep nowhere >> b/1"), "kgrep: b/1: input file is also the output\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_system_without_true_stamps_is_not_indexed() {
    assert!(Tree::new().script("kgrep --index /proc/self/fdinfo").contains("cannot be indexed"));
}
