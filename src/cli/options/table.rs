//! What a table of options is made of.

use crate::cli::args::Args;

pub type Table = &'static [Group];

/// The options under one heading of the help.
pub struct Group {
    pub heading: &'static str,
    pub options: &'static [Opt],
}

pub struct Opt {
    /// With their dashes. The help shows the first letter and the first long name.
    pub spellings: &'static [&'static str],
    pub takes: Takes,
    pub doc: &'static str,
    /// Is given the value, which is empty if there is none.
    pub apply: fn(&mut Args, &[u8]) -> Result<(), String>,
}

/// A value is known by its name in the help. `a|b|c` lists the words that it may be.
#[derive(Clone, Copy)]
pub enum Takes {
    Nothing,
    Value(&'static str),
    /// It is given only after `=`.
    OptionalValue {
        name: &'static str,
        default: &'static str,
    },
}

impl Opt {
    pub fn letters(&self) -> impl Iterator<Item = u8> {
        self.spellings.iter().filter_map(|spelling| match spelling.as_bytes() {
            &[b'-', letter] => Some(letter),
            _ => None,
        })
    }

    /// The long names, without their dashes.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.spellings.iter().filter_map(|spelling| spelling.strip_prefix("--"))
    }

    /// An option without help undoes another, or is kept for old scripts.
    pub fn help(&self) -> &'static str {
        self.doc.trim_start()
    }
}

pub fn options(table: Table) -> impl Iterator<Item = &'static Opt> {
    table.iter().flat_map(|group| group.options)
}

/// An option, and one of its long names.
#[derive(Clone, Copy)]
pub struct Named {
    pub option: &'static Opt,
    pub name: &'static str,
}

pub fn by_name(table: Table, name: &str) -> Option<Named> {
    options(table).find_map(|option| Some(Named { option, name: option.names().find(|own| *own == name)? }))
}

/// Writes a [`Table`] much as one writes a `match`. An option's comment is its help, and what it
/// does may use `?` on an error that is a string.
///
/// ```text
/// table! { |args, value|
///     "Heading" {
///         /// Help for a flag
///         "-f" | "--flag" => args.flag = true,
///         /// Help for an option with a value
///         "--size" takes "NUM" => args.size = number(value)?,
///         /// Help for one whose value may be left out
///         "--color" takes "WHEN" or "auto" => args.color = when(value)?,
///     }
/// }
/// ```
macro_rules! table {
    (|$args:ident, $value:ident| $($heading:literal {$(
        $(#[doc = $doc:literal])*
        $($spelling:literal)|+ $(takes $name:literal $(or $default:literal)?)? => $effect:expr,
    )*})*) => {
        &[$($crate::cli::options::table::Group {
            heading: $heading,
            options: &[$($crate::cli::options::table::Opt {
                spellings: &[$($spelling),+],
                takes: table!(@takes $($name $($default)?)?),
                doc: concat!($($doc),*),
                apply: |$args, $value| {
                    // Not every option has a use for both.
                    _ = (&$args, $value);
                    $effect;
                    Ok(())
                },
            }),*],
        }),*]
    };
    (@takes) => { $crate::cli::options::table::Takes::Nothing };
    (@takes $name:literal) => { $crate::cli::options::table::Takes::Value($name) };
    (@takes $name:literal $default:literal) => {
        $crate::cli::options::table::Takes::OptionalValue { name: $name, default: $default }
    };
}

pub(super) use table;
