//! Asks, starts and stops the watcher of a tree.

use super::protocol::{self, ChangesReply, LOCK, RefreshReply, Request, SOCKET, View};
use crate::index::changes::ChangedPaths;
use crate::index::store::Store;
use crate::os;
use rustix::net::{AddressFamily, SocketAddrUnix, SocketFlags, SocketType};
use rustix::process::{Flock, FlockType, Signal};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// A watcher that takes longer to answer is passed over. Checking a large tree takes about as long.
const PATIENCE: Duration = Duration::from_millis(200);

/// How long a watcher gets to end, once it has been killed.
const TIME_TO_END: Duration = Duration::from_secs(10);

fn ask(store: &Store, request: &Request) -> io::Result<UnixStream> {
    // Connecting would wait for ever, once a stopped watcher's backlog is full.
    let flags = SocketFlags::NONBLOCK | SocketFlags::CLOEXEC;
    let socket = rustix::net::socket_with(AddressFamily::UNIX, SocketType::STREAM, flags, None)?;
    protocol::at_socket(store, |path| Ok(rustix::net::connect(&socket, &SocketAddrUnix::new(path)?)?))?;
    let stream = UnixStream::from(socket);
    protocol::check_peer(&stream)?;
    protocol::send(&stream, request)?;
    stream.set_nonblocking(false)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    Ok(stream)
}

/// A question that has been put to a watcher.
pub struct Inquiry(UnixStream);

/// Asks what has changed since this catalog was written. Returns nothing if no watcher listens.
pub fn inquire(store: &Store, catalog: u64) -> Option<Inquiry> {
    ask(store, &Request::Changes { catalog, view: View::of(&store.root)? }).ok().map(Inquiry)
}

impl Inquiry {
    /// Returns nothing if the watcher is not sure, is slow, or is of another version.
    pub fn changes(self) -> Option<ChangedPaths> {
        protocol::receive::<ChangesReply>(&self.0).ok()?
    }
}

/// Has the watcher update the index, and waits for that. Returns nothing if no watcher takes it on.
pub fn refresh(store: &Store) -> Option<io::Result<()>> {
    let stream = ask(store, &Request::Refresh).ok()?;
    protocol::receive::<()>(&stream).ok()?;
    stream.set_read_timeout(None).ok()?;
    Some(protocol::receive::<RefreshReply>(&stream).ok()?.map_err(io::Error::other))
}

/// Leaves a watcher running, and returns once it is ready. One that does not answer is replaced.
pub fn start(store: &Store) -> io::Result<()> {
    if let Some(outcome) = refresh(store) {
        return outcome;
    }
    stop(store)?;
    let mut command = Command::new(std::env::current_exe()?);
    // Whatever this process is called, the watcher needs kgrep's options, and none from a file.
    command.arg0("kgrep").arg("--index=serve").arg(&store.root).env_remove("KGREP_CONFIG_PATH");
    // It must keep no file system busy.
    command.current_dir("/").stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut watcher = os::detach(&mut command).spawn()?;

    // It prints one line when it is ready, or else ends with a message.
    let stdout = watcher.stdout.take().expect("it is piped");
    if BufReader::new(stdout).read_line(&mut String::new())? > 0 {
        return Ok(());
    }
    let mut message = Vec::new();
    watcher.stderr.take().expect("it is piped").read_to_end(&mut message)?;
    let message = String::from_utf8_lossy(&message);
    let status = watcher.wait()?;
    // Another process may have started one just now.
    refresh(store).unwrap_or_else(|| match message.trim_end().strip_prefix("kgrep: ") {
        Some(cause) => Err(io::Error::other(cause)),
        None => Err(io::Error::other(format!("the watcher ended with {status}"))),
    })
}

/// Kills the watcher, if there is one. That needs no help from it, and an index survives it at any point.
pub fn stop(store: &Store) -> io::Result<()> {
    let lock = match File::open(store.folder.join(LOCK)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        outcome => outcome?,
    };
    let began = Instant::now();
    while let Some(holder) = rustix::process::fcntl_getlk(&lock, &Flock::from(FlockType::WriteLock))? {
        // A process in another container has no number here.
        let Some(process) = holder.pid.filter(|_| began.elapsed() < TIME_TO_END) else {
            return Err(io::Error::other("the watcher cannot be stopped from here"));
        };
        // It may have ended by itself. If it has not, the next round shows that.
        _ = rustix::process::kill_process(process, Signal::KILL);
        std::thread::sleep(Duration::from_millis(2));
    }
    // A socket that nobody listens on does no harm.
    _ = fs::remove_file(store.folder.join(SOCKET));
    Ok(())
}
