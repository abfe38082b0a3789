//! A watcher that cannot answer for the tree is passed over.

use crate::tree::Tree;
use rustix::process::{Flock, FlockType, Pid, Signal, fcntl_getlk, kill_process};
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::net::UnixListener;
use std::time::Duration;

fn watcher(tree: &Tree) -> Option<Pid> {
    let lock = File::open(tree.store().join("watcher.lock")).unwrap();
    fcntl_getlk(&lock, &Flock::from(FlockType::WriteLock)).unwrap()?.pid
}

fn signal(tree: &Tree, signal: Signal) {
    kill_process(watcher(tree).unwrap(), signal).unwrap();
}

/// The limit guards against hanging for ever. No test comes near it.
#[track_caller]
fn wait_until(holds: impl Fn() -> bool) {
    for _ in 0..2_400 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(50));
    }
    panic!("it never came to pass");
}

#[test]
fn a_watcher_is_started_once_and_stopped() {
    let tree = Tree::indexed("watch");
    let first = watcher(&tree);
    tree.index("watch");
    tree.index("update");
    assert_eq!(watcher(&tree), first);
    wait_until(|| tree.state() == "watched");
    tree.index("stop");
    assert_eq!(watcher(&tree), None);
    assert_eq!(tree.state(), "checked");
}

#[test]
fn a_watcher_that_is_killed_or_stopped_is_passed_over_and_replaced() {
    let tree = Tree::indexed("watch");
    for (word, fate) in [("killed", Signal::KILL), ("stopped", Signal::STOP)] {
        signal(&tree, fate);
        tree.write("b/1", word);
        assert_eq!(tree.files_with(word), "b/1\n");
        assert_eq!(tree.state(), "checked");
        tree.index("watch");
        wait_until(|| tree.state() == "watched");
    }
}

#[test]
fn a_watcher_that_has_lost_events_is_passed_over_until_it_has_caught_up() {
    let tree = Tree::indexed("watch");
    signal(&tree, Signal::STOP);
    let queue_len = fs::read_to_string("/proc/sys/fs/inotify/max_queued_events").unwrap();
    // The kernel merges an event with the one before it, so two files take turns.
    let files = ["c/1", "c/2"].map(|name| File::options().append(true).open(tree.path(name)).unwrap());
    for mut file in files.iter().cycle().take(queue_len.trim().parse::<usize>().unwrap() + 1) {
        file.write_all(b"\n").unwrap();
    }
    tree.write("b/1", "unseen");
    signal(&tree, Signal::CONT);
    assert_eq!(tree.files_with("unseen"), "b/1\n");
    wait_until(|| tree.state() == "watched");
    assert_eq!(tree.files_with("unseen"), "b/1\n");
}

#[test]
fn changes_that_pile_up_are_folded_into_the_index() {
    let tree = Tree::indexed("watch");
    (0..300).for_each(|file| tree.write(format!("b/new-{file}"), "more filler\n"));
    wait_until(|| tree.figure("files read", &["needle"]) == "1" && tree.state() == "watched");
    tree.write("b/new-7", "needle");
    assert_eq!(tree.files_with("needle"), "a/0\nb/new-7\n");
}

#[test]
fn a_write_through_a_mapping_is_seen_once_its_file_is_closed() {
    let tree = Tree::new();
    let file = File::options().read(true).write(true).open(tree.path("b/1")).unwrap();
    // SAFETY: nothing else writes to the file.
    let mut mapping = unsafe { memmap2::MmapMut::map_mut(&file) }.unwrap();
    // The page is dirty from here on, so the second write leaves the file's times alone.
    mapping[0] = b'F';
    tree.index("watch");
    mapping[..6].copy_from_slice(b"unseen");
    drop((mapping, file));
    // Another test may be starting a program, and until that runs it has the mapping too.
    let is_found = || tree.run(&["kgrep", "-l", "unseen"]).stdout == b"b/1\n";
    wait_until(is_found);
    tree.index("update");
    tree.index("stop");
    assert!(is_found());
}

#[test]
fn a_watcher_of_another_version_is_not_believed() {
    let tree = Tree::indexed("update");
    let listener = UnixListener::bind(tree.store().join("socket")).unwrap();
    // It says, in all but the greeting, that nothing has changed.
    let reply = [b"kgrep 0.0.0 watcher 1\n", &2u64.to_le_bytes()[..], &[1, 0]].concat();
    tree.write("b/1", "unseen");
    std::thread::scope(|scope| {
        let answer = scope.spawn(|| {
            let (mut client, _) = listener.accept().unwrap();
            client.write_all(&reply).map(|()| client)
        });
        assert_eq!(tree.files_with("unseen"), "b/1\n");
        answer.join().unwrap().unwrap();
    });
    tree.index("watch");
    wait_until(|| tree.state() == "watched");
}

#[test]
fn a_watcher_ends_when_its_tree_is_gone() {
    for fate in ["rm -r tree", "mv tree moved"] {
        let tree = Tree::indexed("watch");
        tree.script(&format!("cd .. && {fate}"));
        wait_until(|| watcher(&tree).is_none());
    }
}

#[test]
fn a_watcher_does_not_answer_for_a_tree_that_has_taken_its_own_ones_place() {
    let tree = Tree::indexed("watch");
    // Moving the folder above the tree makes no event in it.
    tree.script("cd ../.. && cp -a work copy && echo unseen > copy/tree/b/1 && mv work old && mv copy work");
    assert_eq!(tree.files_with("unseen"), "b/1\n");
}

#[test]
fn the_file_that_output_goes_to_is_still_refused() {
    let tree = Tree::indexed("watch");
    assert_eq!(tree.script("kgrep nowhere >> b/1"), "kgrep: b/1: input file is also the output\n");
}
