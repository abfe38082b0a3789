//! What a search and a watcher say to each other: one request, and its replies.
//!
//! A message is a greeting, its length, and a value in postcard's encoding. The greeting names the
//! version, so that two which might disagree do not talk at all.

use crate::index::changes::ChangedPaths;
use crate::index::store::Store;
use crate::os::Folder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

const GREETING: &[u8] = concat!("kgrep ", env!("CARGO_PKG_VERSION"), " watcher 1\n").as_bytes();

pub const SOCKET: &str = "socket";

/// The watcher holds a lock on this file, by which the system can name its process.
pub const LOCK: &str = "watcher.lock";

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Is answered by `Option<ChangedPaths>`.
    Changes { catalog: u64, view: View },
    /// Is answered by `()` at once, and by `Result<(), String>` when the index has been updated.
    Refresh,
}

pub type ChangesReply = Option<ChangedPaths>;
pub type RefreshReply = Result<(), String>;

/// What the root's path means to a process. A watcher answers only for the tree that it sees itself.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct View {
    device: u64,
    inode: u64,
    /// In another namespace, other things may be mounted below the root.
    mount_namespace: u64,
}

impl View {
    pub fn of(root: &Path) -> Option<Self> {
        let identity_of = |path: &Path| Folder::CURRENT.status(path).ok()?.identity;
        let root = identity_of(root)?;
        let namespace = identity_of("/proc/self/ns/mnt".as_ref())?;
        Some(Self { device: root.device, inode: root.inode, mount_namespace: namespace.inode })
    }
}

/// Makes a call with a path of the socket. A socket's path must be short, whatever that of its folder is.
pub fn at_socket<T>(store: &Store, call: impl FnOnce(PathBuf) -> io::Result<T>) -> io::Result<T> {
    let folder = File::open(&store.folder)?;
    call(format!("/proc/self/fd/{}/{SOCKET}", folder.as_raw_fd()).into())
}

/// Fails unless the other end is a process of this user's.
pub fn check_peer(stream: &UnixStream) -> io::Result<()> {
    let is_own = rustix::net::sockopt::socket_peercred(stream)?.uid == rustix::process::geteuid();
    if is_own { Ok(()) } else { Err(io::ErrorKind::PermissionDenied.into()) }
}

pub fn send(mut stream: &UnixStream, value: &impl Serialize) -> io::Result<()> {
    let body = postcard::to_allocvec(value).expect("every message can be encoded");
    stream.write_all(&[GREETING, &(body.len() as u64).to_le_bytes(), &body].concat())
}

pub fn receive<T: DeserializeOwned>(mut stream: &UnixStream) -> io::Result<T> {
    let mut head = [0; GREETING.len() + 8];
    stream.read_exact(&mut head)?;
    let len = head.strip_prefix(GREETING).and_then(|len| len.try_into().ok()).map(u64::from_le_bytes);
    let mut body = Vec::new();
    stream.take(len.ok_or(io::ErrorKind::InvalidData)?).read_to_end(&mut body)?;
    postcard::from_bytes(&body).map_err(|_| io::ErrorKind::InvalidData.into())
}
