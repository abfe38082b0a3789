//! The choice of instructions, made when the program runs.

use super::portable::Portable;
use super::simd::Kernel;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Isa {
    Portable,
    #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
    X86(super::x86::Level),
    #[cfg(all(target_arch = "aarch64", target_endian = "little", not(feature = "portable")))]
    Neon,
}

impl Isa {
    /// All that this processor has, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let native = cfg_select! {
            feature = "portable" => std::iter::empty(),
            target_arch = "x86_64" => super::x86::Level::available().map(Self::X86),
            all(target_arch = "aarch64", target_endian = "little") => std::iter::once(Self::Neon),
            _ => std::iter::empty(),
        };
        native.chain([Self::Portable])
    }

    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable code",
            #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
            Self::X86(level) => level.name(),
            #[cfg(all(target_arch = "aarch64", target_endian = "little", not(feature = "portable")))]
            Self::Neon => "NEON",
        }
    }

    /// Whether its tables have only sixteen entries, so that a whole byte takes two look-ups.
    pub(in crate::scan) fn looks_up_nibbles(self) -> bool {
        match self {
            Self::Portable => false,
            #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
            Self::X86(level) => matches!(level, super::x86::Level::Avx2(_)),
            #[cfg(all(target_arch = "aarch64", target_endian = "little", not(feature = "portable")))]
            Self::Neon => true,
        }
    }

    #[inline]
    pub(in crate::scan) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => kernel.run(Portable),
            #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
            Self::X86(level) => level.run(kernel),
            #[cfg(all(target_arch = "aarch64", target_endian = "little", not(feature = "portable")))]
            Self::Neon => kernel.run(super::neon::Neon),
        }
    }
}
