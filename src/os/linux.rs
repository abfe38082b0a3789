//! Linux's system calls. A file is opened relative to its folder, so the kernel walks no path.

use super::unix::nanoseconds;
use super::{Entry, Identity, Kind, Stamp, Status};
use memmap2::{Advice, MmapMut, RemapOptions};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{AtFlags, CWD, FileType, Mode, OFlags, RawDir, StatxFlags};
use rustix::io::Errno;
use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::os::unix::thread::JoinHandleExt;
use std::path::Path;
use std::process::Command;
use std::thread::JoinHandle;
use std::time::Duration;

/// An open folder.
pub struct Folder(Option<OwnedFd>);

impl Folder {
    pub const CURRENT: &Self = &Self(None);

    fn descriptor(&self) -> BorrowedFd<'_> {
        self.0.as_ref().map_or(CWD, AsFd::as_fd)
    }

    /// Makes a call on a path, a step at a time if it is too long for the kernel.
    fn at<T>(&self, path: &Path, call: impl Fn(BorrowedFd, &Path) -> Result<T, Errno>) -> io::Result<T> {
        match (call(self.descriptor(), path), path.parent().zip(path.file_name())) {
            (Err(Errno::NAMETOOLONG), Some((parent, name))) if !parent.as_os_str().is_empty() => {
                let mut folder: Option<OwnedFd> = None;
                for step in parent {
                    let from = folder.as_ref().map_or(self.descriptor(), AsFd::as_fd);
                    folder =
                        Some(rustix::fs::openat(from, step, OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?);
                }
                Ok(call(Self(folder).descriptor(), name.as_ref())?)
            }
            (result, _) => Ok(result?),
        }
    }

    fn open(&self, path: &Path, flags: OFlags) -> io::Result<OwnedFd> {
        self.at(path, |folder, path| rustix::fs::openat(folder, path, flags | OFlags::CLOEXEC, Mode::empty()))
    }

    pub fn open_folder(&self, path: &Path) -> io::Result<Self> {
        Ok(Self(Some(self.open(path, OFlags::DIRECTORY)?)))
    }

    /// Returns at once, even if the file has just become a FIFO.
    pub fn open_file(&self, path: &Path) -> io::Result<File> {
        Ok(self.open(path, OFlags::NOCTTY | OFlags::NONBLOCK)?.into())
    }

    /// For a FIFO, waits until it has a writer.
    pub fn open_waiting(&self, path: &Path) -> io::Result<File> {
        Ok(self.open(path, OFlags::NOCTTY)?.into())
    }

    /// Follows links.
    pub fn status(&self, path: &Path) -> io::Result<Status> {
        let stat = self.at(path, |folder, path| rustix::fs::statat(folder, path, AtFlags::empty()))?;
        let kind = kind(FileType::from_raw_mode(stat.st_mode));
        let identity = Identity { device: stat.st_dev as _, inode: stat.st_ino as _ };
        Ok(Status { kind, len: stat.st_size as u64, identity: Some(identity) })
    }

    /// Does not follow a link. An empty path stands for the folder itself.
    pub fn stamp(&self, path: &Path) -> io::Result<Stamp> {
        // A network file system must ask its server, as it does when a file is opened.
        let flags = AtFlags::SYMLINK_NOFOLLOW | AtFlags::EMPTY_PATH | AtFlags::STATX_FORCE_SYNC;
        let stat = match self
            .at(path, |folder, path| rustix::fs::statx(folder, path, flags, StatxFlags::BASIC_STATS))
        {
            Err(error) if error.kind() == io::ErrorKind::Unsupported => {
                return self.stamp_without_statx(path);
            }
            outcome => outcome?,
        };
        let device = rustix::fs::makedev(stat.stx_dev_major, stat.stx_dev_minor);
        Ok(Stamp {
            kind: kind(FileType::from_raw_mode(stat.stx_mode.into())),
            len: stat.stx_size,
            identity: Some(Identity { device, inode: stat.stx_ino }),
            links: stat.stx_nlink.into(),
            modified: nanoseconds(stat.stx_mtime.tv_sec, stat.stx_mtime.tv_nsec.into()),
            changed: nanoseconds(stat.stx_ctime.tv_sec, stat.stx_ctime.tv_nsec.into()),
        })
    }

    /// For old kernels, and for containers that refuse the newer call.
    fn stamp_without_statx(&self, path: &Path) -> io::Result<Stamp> {
        let flags = AtFlags::SYMLINK_NOFOLLOW | AtFlags::EMPTY_PATH;
        let stat = self.at(path, |folder, path| rustix::fs::statat(folder, path, flags))?;
        Ok(Stamp {
            kind: kind(FileType::from_raw_mode(stat.st_mode)),
            len: stat.st_size as u64,
            identity: Some(Identity { device: stat.st_dev as _, inode: stat.st_ino as _ }),
            links: stat.st_nlink as _,
            modified: nanoseconds(stat.st_mtime as _, stat.st_mtime_nsec as _),
            changed: nanoseconds(stat.st_ctime as _, stat.st_ctime_nsec as _),
        })
    }

    /// Whether its files are stored on a disk or in memory, so that a read gives all there is. The
    /// files of `/proc`, and of some network drives, come a piece at a time.
    pub fn holds_stored_files(&self) -> bool {
        const ZFS: u32 = 0x2FC1_2FC1;
        const BCACHEFS: u32 = 0xCA45_1A4E;
        let stored = [
            libc::EXT4_SUPER_MAGIC as u32,
            libc::XFS_SUPER_MAGIC as u32,
            libc::BTRFS_SUPER_MAGIC as u32,
            libc::F2FS_SUPER_MAGIC as u32,
            libc::TMPFS_MAGIC as u32,
            libc::OVERLAYFS_SUPER_MAGIC as u32,
            ZFS,
            BCACHEFS,
        ];
        rustix::fs::fstatfs(self.descriptor()).is_ok_and(|system| stored.contains(&(system.f_type as u32)))
    }

    /// Whether its file system stores nothing, as `/proc` does. Stamps then say nothing of content.
    pub fn is_virtual(&self) -> bool {
        rustix::fs::fstatfs(self.descriptor()).is_ok_and(|system| system.f_blocks == 0)
            && !self.holds_stored_files()
    }

    pub fn list(&self, entries: &mut Vec<Entry>) -> io::Result<()> {
        let mut buffer = [MaybeUninit::uninit(); 32 << 10];
        let mut listing = RawDir::new(self.descriptor(), &mut buffer);
        while let Some(entry) = listing.next().transpose()? {
            let name = OsStr::from_bytes(entry.file_name().to_bytes());
            let file_type = match entry.file_type() {
                _ if name == "." || name == ".." => continue,
                FileType::Unknown => rustix::fs::statat(self.descriptor(), name, AtFlags::SYMLINK_NOFOLLOW)
                    .map_or(FileType::RegularFile, |stat| FileType::from_raw_mode(stat.st_mode)),
                known => known,
            };
            entries.push(Entry { name: name.into(), kind: kind(file_type), inode: Some(entry.ino()) });
        }
        Ok(())
    }
}

fn kind(file_type: FileType) -> Kind {
    match file_type {
        FileType::RegularFile => Kind::File,
        FileType::Directory => Kind::Folder,
        FileType::Symlink => Kind::Link,
        FileType::Fifo | FileType::Socket => Kind::Pipe,
        _ => Kind::Device,
    }
}

pub fn descriptor_limit() -> usize {
    let limit = rustix::process::getrlimit(rustix::process::Resource::Nofile).current;
    limit.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX)
}

/// Moves a new thread off its maker's core, where the kernel may leave it waiting for milliseconds.
/// Afterwards it is free to run anywhere again.
pub fn spread(thread: &JoinHandle<()>) {
    // SAFETY: all zeros is an empty set, each call gets the set's size, and the handle keeps the
    // thread's id valid.
    unsafe {
        let mut allowed: libc::cpu_set_t = std::mem::zeroed();
        let size = size_of::<libc::cpu_set_t>();
        let own = libc::sched_getcpu() as usize;
        if own < 8 * size && libc::sched_getaffinity(0, size, &mut allowed) == 0 {
            let mut others = allowed;
            libc::CPU_CLR(own, &mut others);
            libc::pthread_setaffinity_np(thread.as_pthread_t() as _, size, &others);
            libc::pthread_setaffinity_np(thread.as_pthread_t() as _, size, &allowed);
        }
    }
}

/// Makes a command outlive its terminal, and keep none of the caller's pipes open.
pub fn detach(command: &mut Command) -> &mut Command {
    let leave_session = || {
        // SAFETY: this only marks descriptors to be closed by `exec`. An old kernel refuses, to no harm.
        unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) };
        Ok(rustix::process::setsid().map(drop)?)
    };
    // SAFETY: the closure makes two system calls, and takes no lock and no memory.
    unsafe { command.pre_exec(leave_session) }
}

/// Has the allocator give back what it keeps for later, for a process that is about to be idle.
pub fn return_freed_memory() {
    // SAFETY: the call has no preconditions.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Lets a pipe's writer run further ahead, so that each side sleeps less often.
pub fn widen_pipe(pipe: &File) {
    // A pipe that stays narrow still works.
    _ = rustix::pipe::fcntl_setpipe_size(pipe, 1 << 20);
}

/// Waits until a read would not, but no longer than `patience`. Returns whether that has come about.
pub fn has_input_within(pipe: &File, patience: Duration) -> bool {
    let mut watched = [PollFd::new(pipe, PollFlags::IN)];
    Timespec::try_from(patience).is_ok_and(|timeout| poll(&mut watched, Some(&timeout)) == Ok(1))
}

/// Lengthens anonymous memory without copying it, if the system will.
pub fn grow_in_place(pages: &mut MmapMut, len: usize) -> bool {
    // SAFETY: no file lies behind these pages, and the exclusive borrow shows that nothing points into them.
    let has_grown = unsafe { pages.remap(len, RemapOptions::new().may_move(true)) }.is_ok();
    // Most of the time that it takes to fill small pages goes to their faults. But they would do.
    _ = pages.advise(Advice::HugePage);
    has_grown
}
