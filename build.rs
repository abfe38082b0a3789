//! Links the program so that it starts quickly, since scripts make many short runs.
//!
//! The functions that a short run calls are put side by side, by `link/startup.ld`. Scattered among
//! all the others, they would cost a page fault for every 64 KiB of the program. And its relocations
//! are packed, so that the loader reads a few kilobytes of them and not hundreds.

use std::env::var;
use std::process::Command;

const LINUX: &str = "x86_64-unknown-linux-gnu";

/// The first glibc whose loader reads packed relocations.
const GLIBC_WITH_RELR: (u32, u32) = (2, 36);

fn main() {
    println!("cargo::rerun-if-changed=link/startup.ld");
    // A linker of the user's own choice, such as mold, may not read scripts.
    let has_own_linker = var("RUSTC_LINKER").is_ok()
        || var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("link"));
    if has_own_linker || !is("TARGET", LINUX) || !is("PROFILE", "release") {
        return;
    }

    let project = var("CARGO_MANIFEST_DIR").expect("Cargo sets it");
    println!("cargo::rustc-link-arg-bins=-T{project}/link/startup.ld");
    if is("HOST", LINUX) && glibc_version().is_some_and(|version| version >= GLIBC_WITH_RELR) {
        println!("cargo::rustc-link-arg-bins=-Wl,-z,pack-relative-relocs");
    }
}

fn is(variable: &str, value: &str) -> bool {
    var(variable).is_ok_and(|set| set == value)
}

fn glibc_version() -> Option<(u32, u32)> {
    let printed = Command::new("getconf").arg("GNU_LIBC_VERSION").output().ok()?.stdout;
    let mut numbers = str::from_utf8(&printed).ok()?.strip_prefix("glibc ")?.trim().split('.');
    Some((numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?))
}
