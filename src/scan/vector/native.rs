//! What the implementations with intrinsics share.

/// Entry `h` is the bit that an `AsciiSet` gives to the high nibble `h`. Beyond ASCII any bit will do.
pub const HIGH_NIBBLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 1, 1, 1, 1, 1, 1, 1];

/// As signed numbers, exactly the continuation bytes are less than this.
pub const FIRST_LEAD: i8 = 0xC0u8 as i8;

/// Entry `keep` lists the places of the bits that are set in `keep`, a byte for each.
pub static PLACES_KEPT: [u64; 256] = {
    let mut table = [0; 256];
    let mut keep = 1;
    while keep < table.len() {
        // The lowest bit's place, and then those of the others.
        table[keep] = keep.trailing_zeros() as u64 | table[keep & (keep - 1)] << 8;
        keep += 1;
    }
    table
};

/// Defines methods whose bodies are intrinsics.
macro_rules! intrinsics {
    ($(fn $name:ident($this:ident $(, $arg:ident: $type:ty)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name($this $(, $arg: $type)*) $(-> $output)? {
            // SAFETY: the receiver proves that the processor has these instructions.
            unsafe { $body }
        }
    )*};
}

pub(super) use intrinsics;
