//! Whether the output is coloured, and how.

use crate::cli::args::{Args, ColorScheme, When};
use crate::cli::console::{Console, warn};
use crate::os;
use crate::print::{LinkFormat, Palette, Selecting, visible, visible_path};
use std::process::{Command, Stdio};

pub fn palette(args: &Args, console: &Console) -> Palette {
    let scheme = args.conventions.colors;
    if !is_colored(args, console) {
        Palette::default()
    } else if scheme == ColorScheme::Ripgrep || args.color_specs.is_some() {
        args.color_specs.clone().unwrap_or_default().palette()
    } else if scheme == ColorScheme::Kgrep && args.color == When::Auto && variable("GREP_COLORS").is_empty() {
        Palette::terminal()
    } else {
        // What is asked for outright may be read by a script, which expects GNU's very bytes.
        gnu_palette(args)
    }
}

/// Links are escape sequences too, so they go where colour goes.
pub fn links(args: &Args, console: &Console) -> Option<LinkFormat> {
    let format = args.link_format.clone().filter(|_| is_colored(args, console))?;
    let wsl_prefix = std::env::var("WSL_DISTRO_NAME").map(|name| format!("wsl$/{name}")).unwrap_or_default();
    Some(format.on_machine(&hostname(args), &wsl_prefix))
}

fn hostname(args: &Args) -> String {
    let Some(program) = &args.hostname_program else { return os::hostname() };
    match Command::new(program).stdin(Stdio::null()).output() {
        Ok(output) if output.status.success() && !output.stdout.trim_ascii().is_empty() => {
            visible(output.stdout.trim_ascii())
        }
        _ => {
            warn(args, &format!("--hostname-bin: {} gave no name", visible_path(program)));
            os::hostname()
        }
    }
}

fn is_colored(args: &Args, console: &Console) -> bool {
    if args.color != When::Auto {
        return args.color == When::Always;
    }
    let terminal = os::terminal_type();
    let is_welcome = || match args.conventions.colors {
        ColorScheme::Kgrep => variable("NO_COLOR").is_empty(),
        ColorScheme::Gnu => terminal.is_some(),
        ColorScheme::Ripgrep => terminal.is_some() && std::env::var_os("NO_COLOR").is_none(),
    };
    console.is_terminal && terminal.as_ref().is_none_or(|name| name != "dumb") && is_welcome()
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
