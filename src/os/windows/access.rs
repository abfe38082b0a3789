//! Who may use a file.

use super::succeeded;
use std::fs::File;
use std::io;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::ptr::null_mut;
use windows_sys::Win32::Foundation::{LocalFree, WIN32_ERROR};
use windows_sys::Win32::Security::Authorization::{GetSecurityInfo, SE_FILE_OBJECT, SetSecurityInfo};
use windows_sys::Win32::Security::*;
use windows_sys::Win32::Storage::FileSystem::{FILE_ATTRIBUTE_ENCRYPTED, READ_CONTROL, WRITE_DAC};

/// Makes the file at `path`, which is open as `new`, as closed to others as `old` is.
pub fn copy(old: &File, new: &File, path: &Path) -> io::Result<()> {
    let is_encrypted = |file: &File| {
        file.metadata().map(|metadata| metadata.file_attributes() & FILE_ATTRIBUTE_ENCRYPTED != 0)
    };
    if is_encrypted(old)? && !is_encrypted(new)? {
        return Err(io::Error::other("it is encrypted, and a new file would not be"));
    }
    // Not every file system has access lists. Most files have just the one that their folder hands
    // down, and then the right to change it is not needed.
    match AccessList::of(new) {
        Ok(given) => {
            let wanted = AccessList::of(old)?;
            if wanted.bytes() == given.bytes() { Ok(()) } else { wanted.give_to(path) }
        }
        Err(_) => Ok(()),
    }
}

struct AccessList {
    /// Owns the memory.
    descriptor: PSECURITY_DESCRIPTOR,
    /// Null where everybody may do everything.
    list: *mut ACL,
}

impl AccessList {
    fn of(file: &File) -> io::Result<Self> {
        let mut own = Self { descriptor: null_mut(), list: null_mut() };
        // SAFETY: the handle is open, and the parts that are not asked for may be null.
        without_error(unsafe {
            GetSecurityInfo(
                file.as_raw_handle(),
                SE_FILE_OBJECT,
                DACL_SECURITY_INFORMATION,
                null_mut(),
                null_mut(),
                &mut own.list,
                null_mut(),
                &mut own.descriptor,
            )
        })?;
        Ok(own)
    }

    fn bytes(&self) -> &[u8] {
        if self.list.is_null() {
            return &[];
        }
        // SAFETY: a list starts with its size, and lives as long as its descriptor.
        unsafe { std::slice::from_raw_parts(self.list.cast(), (*self.list).AclSize.into()) }
    }

    /// Whether the file also takes what its folder hands down, as a flag for setting the list.
    fn inheritance(&self) -> io::Result<OBJECT_SECURITY_INFORMATION> {
        let mut control = 0;
        let mut revision = 0;
        // SAFETY: the descriptor is alive, and the call writes two numbers.
        succeeded(unsafe { GetSecurityDescriptorControl(self.descriptor, &mut control, &mut revision) })?;
        Ok(match control & SE_DACL_PROTECTED {
            0 => UNPROTECTED_DACL_SECURITY_INFORMATION,
            _ => PROTECTED_DACL_SECURITY_INFORMATION,
        })
    }

    fn give_to(&self, path: &Path) -> io::Result<()> {
        let file = File::options().access_mode(READ_CONTROL | WRITE_DAC).open(path)?;
        let parts = DACL_SECURITY_INFORMATION | self.inheritance()?;
        // SAFETY: the handle is open, the list is alive, and the parts that are not set may be null.
        without_error(unsafe {
            SetSecurityInfo(
                file.as_raw_handle(),
                SE_FILE_OBJECT,
                parts,
                null_mut(),
                null_mut(),
                self.list,
                null_mut(),
            )
        })
    }
}

impl Drop for AccessList {
    fn drop(&mut self) {
        // SAFETY: it is null, or `GetSecurityInfo` has allocated it.
        unsafe { LocalFree(self.descriptor) };
    }
}

fn without_error(code: WIN32_ERROR) -> io::Result<()> {
    if code == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(code as i32)) }
}
