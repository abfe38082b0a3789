//! One interface to vectors of 64 bytes, and an implementation of it for each instruction set.

mod isa;
mod portable;
mod simd;
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
mod x86;

pub use isa::Isa;
pub use simd::{AsciiSet, Kernel, Simd, Table, WIDTH, split};
