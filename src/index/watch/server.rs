//! The watcher's loop. It sleeps until there is an event, a request, or an update to begin or end.
//!
//! An update runs on a thread of its own, so that searches are answered meanwhile.

use super::mounts::Mounts;
use super::protocol::{self, ChangesReply, LOCK, RefreshReply, Request, SOCKET, View};
use super::watches::Watches;
use crate::index::build::{Progress, Update};
use crate::index::store::Store;
use crate::os::{self, Folder};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::FlockOperation;
use std::fs::{self, Permissions};
use std::io::{self, PipeReader};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// It ends when nobody has searched for this long.
const LONGEST_UNUSED: Duration = Duration::from_secs(24 * 60 * 60);

/// With this many changed paths, an update pays.
const MANY_CHANGES: usize = 200;

/// An update waits until the tree has been quiet for this long, but for a busy tree no longer than that.
const QUIET: Duration = Duration::from_secs(3);
const LONGEST_DELAY: Duration = Duration::from_secs(120);

/// After an update has failed, as on a full disk, the next waits this long.
const AFTER_A_FAILURE: Duration = Duration::from_secs(600);

/// How long a client may keep the others waiting.
const PATIENCE: Duration = Duration::from_millis(100);

/// Watches a tree until it or its index is gone, or nobody searches it any more.
pub fn serve(store: &Store, when_ready: impl FnOnce()) -> io::Result<()> {
    if !Folder::CURRENT.open_folder(&store.root)?.holds_stored_files() {
        return Err(io::Error::other("changes cannot be watched on this kind of file system"));
    }
    let lock = os::create_private_file(&store.folder.join(LOCK))?;
    rustix::fs::fcntl_lock(&lock, FlockOperation::NonBlockingLockExclusive)
        .map_err(|_| io::Error::other("this tree has a watcher already"))?;

    let watches = Arc::new(Watches::new(&store.root)?);
    let view =
        View::of(&store.root).ok_or_else(|| io::Error::other("changes cannot be watched without /proc"))?;
    let mounts = Mounts::in_tree(&store.root)?;
    update(store, &watches)?;
    let listener = listen(store)?;
    watches.wake_on_deletion_in(&store.folder)?;
    when_ready();

    let now = Instant::now();
    let mut server = Server {
        store,
        watches,
        listener,
        view,
        mounts,
        last_asked: now,
        last_event: now,
        burdened_since: None,
        next_try: now,
        updating: None,
        waiting: Vec::new(),
    };
    server.run()
}

fn listen(store: &Store) -> io::Result<UnixListener> {
    let path = store.folder.join(SOCKET);
    // A watcher that was killed has left its socket. If that stays, binding says so.
    _ = fs::remove_file(&path);
    let listener = protocol::at_socket(store, UnixListener::bind)?;
    fs::set_permissions(path, Permissions::from_mode(0o600))?;
    listener.set_nonblocking(true)?;
    Ok(listener)
}

fn update(store: &Store, watches: &Watches) -> io::Result<()> {
    let entries = store.open_catalog().map_or(0, |old| old.file_count() + old.summary.folders as usize);
    let progress = Progress::default();
    let outcome = watches
        .follow_update(entries, || Update { observer: watches, ..Update::new(store, &progress) }.run());
    os::return_freed_memory();
    outcome
}

struct Updating {
    thread: JoinHandle<io::Result<()>>,
    /// The thread holds the other end, so this becomes readable when it ends.
    ended: PipeReader,
    /// They have asked for it.
    clients: Vec<UnixStream>,
}

struct Server<'s> {
    store: &'s Store,
    watches: Arc<Watches>,
    listener: UnixListener,
    view: View,
    mounts: Mounts,
    last_asked: Instant,
    last_event: Instant,
    /// Since when an update would pay.
    burdened_since: Option<Instant>,
    /// No update begins before this, unless it is asked for.
    next_try: Instant,
    updating: Option<Updating>,
    /// They have asked for an update that has not begun.
    waiting: Vec<UnixStream>,
}

impl Server<'_> {
    fn run(&mut self) -> io::Result<()> {
        while self.last_asked.elapsed() < LONGEST_UNUSED {
            let has_update_ended = self.sleep()?;
            if has_update_ended {
                self.end_update();
            }
            if self.catch_up()? && self.is_abandoned() {
                break;
            }
            while let Ok((client, _)) = self.listener.accept() {
                self.answer(client)?;
            }
            if self.update_time().is_some_and(|time| time <= Instant::now()) {
                if self.is_abandoned() {
                    break;
                }
                self.begin_update()?;
            }
        }
        Ok(())
    }

    /// Returns whether it woke because an update has ended.
    fn sleep(&self) -> io::Result<bool> {
        let mut sources = vec![
            PollFd::new(&self.watches.inotify, PollFlags::IN),
            PollFd::new(&self.listener, PollFlags::IN),
        ];
        sources.extend(self.updating.iter().map(|updating| PollFd::new(&updating.ended, PollFlags::IN)));
        let until = self.update_time().unwrap_or(self.last_asked + LONGEST_UNUSED);
        let timeout =
            Timespec::try_from(until.saturating_duration_since(Instant::now())).map_err(io::Error::other)?;
        rustix::io::retry_on_intr(|| poll(&mut sources, Some(&timeout)))?;
        Ok(sources.get(2).is_some_and(|ended| !ended.revents().is_empty()))
    }

    /// Brings the journals up to this moment. Returns whether anything had happened.
    fn catch_up(&mut self) -> io::Result<bool> {
        let has_events = self.watches.read_events()?;
        if has_events {
            self.last_event = Instant::now();
        }
        let mut journals = self.watches.journals();
        if self.mounts.have_changed()? {
            journals.each().for_each(|journal| journal.note_loss());
        }
        if journals.current.as_ref().is_none_or(|(_, journal)| journal.is_burdensome(MANY_CHANGES)) {
            self.burdened_since.get_or_insert_with(Instant::now);
        }
        Ok(has_events)
    }

    /// Whether the tree has been deleted, moved or replaced, or its index deleted.
    fn is_abandoned(&self) -> bool {
        View::of(&self.store.root) != Some(self.view) || !self.store.folder.join(SOCKET).exists()
    }

    /// A client that is not understood, or that goes away, gets no answer and so checks stamps.
    fn answer(&mut self, client: UnixStream) -> io::Result<()> {
        let request = protocol::check_peer(&client).and_then(|()| {
            client.set_read_timeout(Some(PATIENCE))?;
            client.set_write_timeout(Some(PATIENCE))?;
            protocol::receive(&client)
        });
        let Ok(request) = request else { return Ok(()) };
        self.last_asked = Instant::now();
        match request {
            Request::Refresh => {
                _ = protocol::send(&client, &());
                self.waiting.push(client);
            }
            Request::Changes { catalog, view } => {
                // This must come after the question, to take in all that came before it.
                self.catch_up()?;
                let changes: ChangesReply =
                    if view == self.view { self.changes_since(catalog) } else { None };
                _ = protocol::send(&client, &changes);
            }
        }
        Ok(())
    }

    fn changes_since(&mut self, catalog: u64) -> ChangesReply {
        match &self.watches.journals().current {
            Some((own, journal)) if *own == catalog => journal.changes(),
            // Another process has updated the index. An update of its own gives the watcher a journal for that.
            _ => {
                self.burdened_since.get_or_insert_with(Instant::now);
                None
            }
        }
    }

    /// When the next update is to begin, if one is wanted and none runs.
    fn update_time(&self) -> Option<Instant> {
        match self.burdened_since {
            _ if self.updating.is_some() => None,
            _ if !self.waiting.is_empty() => Some(self.last_asked),
            Some(since) => Some((self.last_event + QUIET).min(since + LONGEST_DELAY).max(self.next_try)),
            None => None,
        }
    }

    fn begin_update(&mut self) -> io::Result<()> {
        let (ended, running) = io::pipe()?;
        let store = self.store.clone();
        let watches = self.watches.clone();
        let thread = std::thread::Builder::new().spawn(move || {
            let _running = running;
            update(&store, &watches)
        })?;
        self.updating = Some(Updating { thread, ended, clients: std::mem::take(&mut self.waiting) });
        Ok(())
    }

    fn end_update(&mut self) {
        let Some(Updating { thread, clients, .. }) = self.updating.take() else { return };
        let outcome: RefreshReply =
            thread.join().expect("a panic ends the process").map_err(|error| os::describe(&error));
        // What has happened meanwhile is in the new journal, and is weighed afresh.
        self.burdened_since = None;
        if outcome.is_err() {
            self.next_try = Instant::now() + AFTER_A_FAILURE;
        }
        for client in clients {
            _ = protocol::send(&client, &outcome);
        }
    }
}
