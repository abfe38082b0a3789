//! A file in memory that survives the file's shrinking.
//!
//! Touching a page that the file no longer has raises SIGBUS. The handler puts zeros in place of
//! the rest of the mapping and notes that, so the search can go on to report it.

use memmap2::{Mmap, MmapOptions};
use rustix::fs::SeekFrom;
use rustix::io::Errno;
use std::fs::File;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// The handler may take no lock, so mappings are registered in a table of atomics.
static SLOTS: [Slot; 128] = [const {
    Slot {
        generation: AtomicUsize::new(0),
        start: AtomicUsize::new(0),
        end: AtomicUsize::new(0),
        has_shrunk: AtomicBool::new(false),
    }
}; 128];

static EARLIER_ACTION: OnceLock<libc::sigaction> = OnceLock::new();

struct Slot {
    /// Counts the mappings that have left the slot.
    generation: AtomicUsize,
    /// Zero in a free slot.
    start: AtomicUsize,
    end: AtomicUsize,
    has_shrunk: AtomicBool,
}

impl Slot {
    /// The addresses of one mapping, or none. Another thread may hand the slot on between two reads,
    /// and the start of one mapping with the end of the next could span memory of any kind.
    fn addresses(&self) -> Range<usize> {
        let generation = self.generation.load(SeqCst);
        let start = self.start.load(SeqCst);
        let end = self.end.load(SeqCst);
        if start != 0 && self.generation.load(SeqCst) == generation { start..end } else { 0..0 }
    }
}

pub struct Mapping {
    file: File,
    map: Mmap,
    slot: &'static Slot,
}

impl Mapping {
    /// Returns nothing if the file must be read instead.
    pub fn new(file: &File, len: u64) -> Option<Self> {
        let file = file.try_clone().ok()?;
        EARLIER_ACTION.get_or_init(install_handler);
        // SAFETY: another process may change these bytes. They are only read, and no unchecked
        // access depends on their staying the same. Pages that vanish are replaced by the handler.
        let map = unsafe { MmapOptions::new().len(len.try_into().ok()?).map(&file) }.ok()?;
        let start = map.as_ptr() as usize;
        let slot = SLOTS.iter().find(|slot| slot.start.compare_exchange(0, start, SeqCst, SeqCst).is_ok())?;
        slot.has_shrunk.store(false, SeqCst);
        slot.end.store(start + map.len(), SeqCst);
        Some(Self { file, map, slot })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Whether some of the first `len` bytes may have read as zeros that the file never had.
    pub fn has_lost(&self, len: usize) -> bool {
        // The rest of the page in which the file now ends reads as zeros, and raises no signal.
        self.slot.has_shrunk.load(SeqCst) || self.file_len().is_some_and(|now| now < len as u64)
    }

    pub fn file_if_grown(&self) -> Option<File> {
        (self.file_len()? > self.map.len() as u64).then(|| self.file.try_clone().ok())?
    }

    fn file_len(&self) -> Option<u64> {
        self.file.metadata().ok().map(|metadata| metadata.len())
    }

    /// The first offset from `at` on that is not in a hole.
    pub fn next_data(&self, at: usize) -> usize {
        match rustix::fs::seek(&self.file, SeekFrom::Data(at as u64)) {
            Ok(data) => (data as usize).clamp(at, self.map.len()),
            Err(Errno::NXIO) if !self.has_lost(self.map.len()) => self.map.len(),
            Err(_) => at,
        }
    }

    /// Takes pages out of the process, so that its size does not grow with the file. They come back
    /// if they are touched again.
    pub fn release(&self, range: Range<usize>) {
        // SAFETY: the mapping is shared and never written, so no content is lost. If the system
        // declines, the pages merely stay.
        _ = unsafe {
            self.map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, range.start, range.len())
        };
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.slot.end.store(0, SeqCst);
        self.slot.generation.fetch_add(1, SeqCst);
        self.slot.start.store(0, SeqCst);
    }
}

fn install_handler() -> libc::sigaction {
    // SAFETY: all zeros is a valid `sigaction`, and the handler has the form that `SA_SIGINFO` asks.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        let mut earlier = action;
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO;
        libc::sigaction(libc::SIGBUS, &action, &mut earlier);
        earlier
    }
}

extern "C" fn on_bus_error(signal: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
    // SAFETY: the kernel passes valid information. The pages that are replaced belong to a mapping
    // that the faulting thread is reading, so it is alive and keeps its slot. A fault elsewhere recurs on return, and
    // then meets the earlier action.
    unsafe {
        let address = (*info).si_addr() as usize;
        if let Some(slot) = SLOTS.iter().find(|slot| slot.addresses().contains(&address)) {
            slot.has_shrunk.store(true, SeqCst);
            let page = address & !(libc::sysconf(libc::_SC_PAGESIZE) as usize - 1);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
            if libc::mmap(page as _, slot.end.load(SeqCst) - page, libc::PROT_READ, flags, -1, 0)
                != libc::MAP_FAILED
            {
                return;
            }
        }
        match EARLIER_ACTION.get() {
            Some(earlier) => _ = libc::sigaction(signal, earlier, std::ptr::null_mut()),
            None => _ = libc::signal(signal, libc::SIG_DFL),
        }
    }
}
