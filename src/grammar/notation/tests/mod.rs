//! Each notation by example, and its conversions against brute force.

mod conversions;
mod examples;
