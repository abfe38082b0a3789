//! One interface to vectors of 64 bytes, and an implementation of it for each instruction set.

mod isa;
#[cfg(all(
    any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")),
    not(feature = "portable")
))]
mod native;
#[cfg(all(target_arch = "aarch64", target_endian = "little", not(feature = "portable")))]
mod neon;
mod portable;
mod simd;
#[cfg(test)]
mod tests;
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
mod x86;

pub use isa::Isa;
pub use simd::{AsciiSet, Kernel, Simd, Table, WIDTH, split};
