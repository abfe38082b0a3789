//! The choices that a search leaves to the clock, and how to take them from it.
//!
//! Every route gives the same answers. But if one has a fault, whether it shows depends on timing.
//! With the routes pinned, a search repeats exactly.

use std::str::FromStr;

/// A quicker way to some answers, which pays on some texts and not on others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
    /// A vector scan for a few literals.
    Probes,
    /// Hashing for many literals.
    Hashing,
    /// Parallel bit streams.
    Streams,
    /// The bit-parallel NFA, for when the DFA's cache thrashes.
    BitParallel,
    /// A prefilter that spares most lines of Windows-1252 their conversion to UTF-8.
    Legacy,
}

/// The two ways past a shortcut.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    /// The shortcut first, then the selector behind it for the lines that it leaves undecided.
    Shortcut,
    Direct,
}

pub struct Facts {
    /// Its name in a list of routes.
    pub name: &'static str,
    /// Its name in `--stats`.
    pub engine_name: &'static str,
    /// The route that is usually the faster.
    pub usual: Route,
    /// The nanoseconds that a byte costs the other route at its very best. While the usual route
    /// is below that, the other gets no trials. A wrong figure only wastes trials, or forgoes a gain.
    pub others_least_cost: f32,
}

// Round figures for each method at its best, on a core that streams some 20 GB a second.
/// Bit streams, which can keep up with memory.
const STREAMS_COST: f32 = 0.05;
/// Converting to UTF-8, which for text that is so already takes only a check.
const CONVERSION_COST: f32 = 0.1;
/// The lazy DFA: about one cycle.
const DFA_COST: f32 = 0.3;
/// The bit-parallel NFA: about eight.
const BIT_PARALLEL_COST: f32 = 2.5;

impl Shortcut {
    /// In the order that a line meets them. A variant that is missing here is never made, which the
    /// compiler warns of.
    pub const ALL: [Self; 5] = [Self::Legacy, Self::Probes, Self::Hashing, Self::Streams, Self::BitParallel];

    pub fn facts(self) -> Facts {
        let (name, engine_name, usual, others_least_cost) = match self {
            Self::Legacy => ("legacy", "literal scan", Route::Shortcut, CONVERSION_COST),
            Self::Probes => ("probes", "literal scan", Route::Shortcut, STREAMS_COST),
            Self::Hashing => ("hashing", "string table", Route::Shortcut, STREAMS_COST),
            Self::Streams => ("streams", "bit streams", Route::Shortcut, DFA_COST),
            Self::BitParallel => ("bit-parallel", "bit-parallel NFA", Route::Direct, BIT_PARALLEL_COST),
        };
        Facts { name, engine_name, usual, others_least_cost }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Routes {
    /// Each shortcut is taken for as long as it is the faster way.
    #[default]
    Timed,
    /// The shortcuts with these bits are taken wherever they apply, and the others never.
    Pinned(u8),
}

impl Routes {
    pub fn only(shortcuts: &[Shortcut]) -> Self {
        Self::Pinned(shortcuts.iter().fold(0, |bits, &shortcut| bits | 1 << shortcut as u8))
    }

    pub fn allow(self, shortcut: Shortcut) -> bool {
        match self {
            Self::Timed => true,
            Self::Pinned(bits) => bits >> shortcut as u8 & 1 == 1,
        }
    }
}

/// Reads `timed`, `none`, `all`, or names of shortcuts with commas between them.
impl FromStr for Routes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named = |name: &str| {
            Shortcut::ALL.into_iter().find(|shortcut| shortcut.facts().name == name).ok_or_else(|| {
                let names = Shortcut::ALL.map(|shortcut| shortcut.facts().name).join(", ");
                format!("no route is called {name:?}: give timed, none, all, or some of {names}")
            })
        };
        Ok(match text {
            "" | "timed" => Self::Timed,
            "none" => Self::only(&[]),
            "all" => Self::only(&Shortcut::ALL),
            names => Self::only(&names.split(',').map(named).collect::<Result<Vec<_>, _>>()?),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_of_names_pins_just_those_shortcuts() {
        let routes: Routes = "streams,probes".parse().unwrap();
        let allowed: Vec<_> = Shortcut::ALL.into_iter().filter(|&shortcut| routes.allow(shortcut)).collect();
        assert_eq!(allowed, [Shortcut::Probes, Shortcut::Streams]);
        assert!("probes,dfa".parse::<Routes>().unwrap_err().contains("\"dfa\""));
    }
}
