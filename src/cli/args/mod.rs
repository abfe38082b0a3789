//! The one typed configuration that every personality's options fill in.

mod config;
mod conventions;
mod ignore;
mod personality;

pub use config::*;
pub use conventions::*;
pub use personality::Personality;
