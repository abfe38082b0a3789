//! Links the program so that it starts quickly, since scripts make many short runs.
//!
//! The functions that a short run calls are put side by side, by `link/startup.ld`. Scattered among
//! all the others, they would cost a page fault for every 64 KiB of the program.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=link/startup.ld");
    if !var("TARGET").is_ok_and(|target| target == "x86_64-unknown-linux-gnu") {
        return;
    }

    // A linker of the user's own choice, such as mold, may not read scripts.
    let has_own_linker = var("RUSTC_LINKER").is_ok()
        || var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("link"));
    if !has_own_linker && var("PROFILE").is_ok_and(|profile| profile == "release") {
        let project = var("CARGO_MANIFEST_DIR").expect("Cargo sets it");
        println!("cargo::rustc-link-arg-bins=-T{project}/link/startup.ld");
    }
}
