//! Whether the output is coloured, and how.

use crate::cli::args::{Args, ColorScheme, When};
use crate::cli::console::{Console, warn};
use crate::print::{Palette, Selecting};

pub fn palette(args: &Args, console: &Console) -> Palette {
    let scheme = args.conventions.colors;
    match args.color {
        When::Never => Palette::default(),
        When::Auto if !console.is_terminal || !terminal_wants_color(scheme) => Palette::default(),
        When::Auto if scheme == ColorScheme::Kgrep && variable("GREP_COLORS").is_empty() => {
            Palette::terminal()
        }
        // What is asked for outright may be read by a script, which expects GNU's very bytes.
        When::Auto | When::Always => gnu_palette(args),
    }
}

fn terminal_wants_color(scheme: ColorScheme) -> bool {
    let is_dumb = variable("TERM") == "dumb";
    match scheme {
        ColorScheme::Kgrep => !is_dumb && variable("NO_COLOR").is_empty(),
        ColorScheme::Gnu => !is_dumb && std::env::var_os("TERM").is_some(),
    }
}

fn gnu_palette(args: &Args) -> Palette {
    let colors = variable("GREP_COLORS");
    let obsolete = variable("GREP_COLOR");
    let selecting = if args.invert { Selecting::OtherLines } else { Selecting::MatchingLines };
    let palette = Palette::gnu(&colors, &obsolete, selecting);
    let obsolete_has_effect = || palette != Palette::gnu(&colors, "", selecting);
    if args.conventions.colors == ColorScheme::Gnu && obsolete_has_effect() {
        warn(args, &format!("GREP_COLOR='{obsolete}' is deprecated; use GREP_COLORS='mt={obsolete}'"));
    }
    palette
}

fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_default()
}
