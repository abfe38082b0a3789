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

impl Shortcut {
    pub const ALL: [Self; 5] = [Self::Probes, Self::Hashing, Self::Streams, Self::BitParallel, Self::Legacy];

    fn name(self) -> &'static str {
        match self {
            Self::Probes => "probes",
            Self::Hashing => "hashing",
            Self::Streams => "streams",
            Self::BitParallel => "bit-parallel",
            Self::Legacy => "legacy",
        }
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
            Shortcut::ALL.into_iter().find(|shortcut| shortcut.name() == name).ok_or_else(|| {
                let names = Shortcut::ALL.map(Shortcut::name).join(", ");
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
