//! When a stamp can be relied on.
//!
//! A file system's clock moves in ticks, and two writes within one tick leave the same stamp. So a
//! stamp vouches for what was read only if the reading began after its tick was over. Git calls the
//! other entries *racy*.

use crate::os::Stamp;
use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

const SECOND: i128 = 1_000_000_000;

/// Twice the longest tick of a kernel's clock, and of exFAT's.
const FINE_TICK: i128 = SECOND / 50;

/// FAT counts in steps of two seconds, and other old systems in steps of one.
const COARSE_TICK: i128 = 2 * SECOND + FINE_TICK;

/// In nanoseconds since 1970.
pub fn now() -> i128 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_nanos() as i128)
}

/// The time from which any change to an entry gives it another stamp.
pub fn reliable_from(stamp: &Stamp) -> i128 {
    stamp.changed + if stamp.changed % SECOND == 0 { COARSE_TICK } else { FINE_TICK }
}

/// Waits for those of the times that are only a fine tick away. So the files of a fresh checkout are
/// not racy, and need not be read by every search.
pub fn wait_briefly_for(times: impl Iterator<Item = i128>) {
    let now = now();
    let longest = times.map(|time| time - now).filter(|wait| (0..=FINE_TICK).contains(wait)).max();
    std::thread::sleep(Duration::from_nanos(longest.unwrap_or(0) as u64));
}

/// A name for a new file of an index.
pub fn random_id() -> u64 {
    RandomState::new().hash_one(now())
}
