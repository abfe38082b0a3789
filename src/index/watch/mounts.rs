//! Notices a file system being mounted in a tree, of which inotify says nothing.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

pub struct Mounts {
    table: File,
    /// The root's path, as the table spells it.
    root: Vec<u8>,
    /// The table's lines for the mounts in the tree.
    in_tree: Vec<Vec<u8>>,
}

impl Mounts {
    pub fn in_tree(root: &Path) -> io::Result<Self> {
        let escape = |&byte: &u8| match byte {
            b' ' | b'\t' | b'\n' | b'\\' => format!("\\{byte:03o}").into_bytes(),
            _ => vec![byte],
        };
        let root = root.as_os_str().as_encoded_bytes().iter().flat_map(escape).collect();
        let mut mounts = Self { table: File::open("/proc/self/mountinfo")?, root, in_tree: Vec::new() };
        mounts.in_tree = mounts.read()?;
        Ok(mounts)
    }

    /// Since this was last asked.
    pub fn have_changed(&mut self) -> io::Result<bool> {
        // The kernel marks the open table when anything is mounted or unmounted, anywhere.
        if poll(&mut [PollFd::new(&self.table, PollFlags::PRI)], Some(&Timespec::default()))? == 0 {
            return Ok(false);
        }
        let now = self.read()?;
        Ok(std::mem::replace(&mut self.in_tree, now) != self.in_tree)
    }

    fn read(&mut self) -> io::Result<Vec<Vec<u8>>> {
        let mut text = Vec::new();
        self.table.rewind()?;
        self.table.read_to_end(&mut text)?;
        // The fifth field is where it is mounted.
        let is_in_tree = |line: &&[u8]| {
            line.split(|&byte| byte == b' ').nth(4).is_some_and(|path| path.starts_with(&self.root))
        };
        Ok(text.split(|&byte| byte == b'\n').filter(is_in_tree).map(Vec::from).collect())
    }
}
