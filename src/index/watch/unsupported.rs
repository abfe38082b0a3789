//! In place of the watcher, where the system cannot keep its promise.

use crate::index::changes::ChangedPaths;
use crate::index::store::Store;
use std::io;

pub enum Inquiry {}

impl Inquiry {
    pub fn changes(self) -> Option<ChangedPaths> {
        match self {}
    }
}

pub fn inquire(_: &Store, _catalog: u64) -> Option<Inquiry> {
    None
}

pub fn refresh(_: &Store) -> Option<io::Result<()>> {
    None
}

pub fn start(_: &Store) -> io::Result<()> {
    Err(io::Error::other("changes cannot be watched on this system"))
}

pub fn serve(store: &Store, _when_ready: impl FnOnce()) -> io::Result<()> {
    start(store)
}

pub fn stop(_: &Store) -> io::Result<()> {
    Ok(())
}
