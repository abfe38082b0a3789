//! A file that is written under no name, and then takes the place and the attributes of another.

use std::fs::File;
use std::io;
use std::path::Path;
use tempfile::{Builder, NamedTempFile, TempPath};

/// It is hidden, so that a search passes over one that a kill has left behind.
const PREFIX: &str = ".kgrep-";

pub enum NewFile {
    /// It vanishes with the process, however that ends.
    #[cfg(all(target_os = "linux", not(feature = "portable")))]
    Nameless(File),
    Named(NamedTempFile),
}

impl NewFile {
    /// Nobody can read it who cannot read the `old` file.
    #[cfg(unix)]
    pub fn create_in(folder: &Path, _old: &File) -> io::Result<Self> {
        // Not every file system can do without a name. Any other fault comes up again below.
        #[cfg(all(target_os = "linux", not(feature = "portable")))]
        if let Ok(file) = linux::create_nameless(folder) {
            return Ok(Self::Nameless(file));
        }
        Builder::new().prefix(PREFIX).tempfile_in(folder).map(Self::Named)
    }

    /// Nobody can read it who cannot read the `old` file.
    #[cfg(windows)]
    pub fn create_in(folder: &Path, old: &File) -> io::Result<Self> {
        // The crate's own way would mark the file as temporary.
        let named = Builder::new().prefix(PREFIX).make_in(folder, |path| File::create_new(path))?;
        super::windows::access::copy(old, named.as_file(), named.path())?;
        Ok(Self::Named(named))
    }

    pub fn file(&self) -> &File {
        match self {
            #[cfg(all(target_os = "linux", not(feature = "portable")))]
            Self::Nameless(file) => file,
            Self::Named(named) => named.as_file(),
        }
    }

    /// `path` is in the folder that it was made in.
    pub fn rename_to(self, path: &Path) -> io::Result<()> {
        match self {
            // A link cannot replace a file, so it needs a name of its own for a moment.
            #[cfg(all(target_os = "linux", not(feature = "portable")))]
            Self::Nameless(file) => {
                let folder = path.parent().unwrap_or(path);
                let named = Builder::new().prefix(PREFIX).make_in(folder, |name| linux::link(&file, name))?;
                rename(named.into_temp_path(), path)
            }
            Self::Named(named) => rename(named.into_temp_path(), path),
        }
    }
}

/// On Windows the crate's `persist` would clear the attributes, and fail while the old file is open.
fn rename(mut draft: TempPath, path: &Path) -> io::Result<()> {
    std::fs::rename(&draft, path)?;
    draft.disable_cleanup(true);
    Ok(())
}

/// Gives `new` the owner, the permissions and the extended attributes of `old`. On Windows it is
/// the attributes such as "hidden".
pub fn copy_attributes(old: &File, new: &File) -> io::Result<()> {
    let metadata = old.metadata()?;
    // A new owner clears the set-user-ID bit and capabilities, so it comes first.
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let made = new.metadata()?;
        if (made.uid(), made.gid()) != (metadata.uid(), metadata.gid()) {
            let lost = |_| io::Error::other("a new file cannot be given its owner and group");
            fchown(new, Some(metadata.uid()), Some(metadata.gid())).map_err(lost)?;
        }
    }
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    copy_extended_attributes(old, new)?;
    new.set_permissions(metadata.permissions())
}

/// Access control lists and security labels are among them.
#[cfg(target_os = "linux")]
fn copy_extended_attributes(old: &File, new: &File) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr};
    use rustix::io::Errno;
    /// The kernel's limit for a value, and for the list of names.
    const LONGEST: usize = 64 << 10;
    const ACCESS_LIST: &[u8] = b"system.posix_acl_access";
    let value = |file: &File, name: &[u8]| {
        let mut value = vec![0; LONGEST];
        let len = fgetxattr(file, name, &mut value[..])?;
        value.truncate(len);
        Ok::<_, Errno>(value)
    };
    let mut names = vec![0; LONGEST];
    let len = match flistxattr(old, &mut names[..]) {
        Err(Errno::NOTSUP) => return Ok(()),
        outcome => outcome?,
    };
    // The folder may have handed down a list that the old file does not have.
    if value(new, ACCESS_LIST).is_ok() {
        fremovexattr(new, ACCESS_LIST)?;
    }
    for name in names[..len].split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
        // A label that the new file has already may be one that nobody is allowed to set.
        let wanted = value(old, name)?;
        if value(new, name).as_ref() != Ok(&wanted) {
            fsetxattr(new, name, &wanted, XattrFlags::empty())?;
        }
    }
    Ok(())
}

#[cfg(target_os = "macos")]
fn copy_extended_attributes(old: &File, new: &File) -> io::Result<()> {
    use std::os::fd::AsRawFd;
    let parts = libc::COPYFILE_ACL | libc::COPYFILE_XATTR;
    // SAFETY: both files are open, and the call needs no state.
    let result = unsafe { libc::fcopyfile(old.as_raw_fd(), new.as_raw_fd(), std::ptr::null_mut(), parts) };
    if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

#[cfg(all(target_os = "linux", not(feature = "portable")))]
mod linux {
    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    pub fn create_nameless(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::RUSR | Mode::WUSR)?);
        // Without `/proc` it could never get a name.
        std::fs::metadata(in_proc(&file))?;
        Ok(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, in_proc(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn in_proc(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}
