//! Colours as ripgrep's `--colors` gives them, and its escape sequences.

use super::palette::{Paint, Palette, Stroke, TextPaints};
use termcolor::{Color, ColorSpec};

#[derive(Clone, Debug)]
pub struct ColorSpecs {
    path: ColorSpec,
    line: ColorSpec,
    column: ColorSpec,
    matched: ColorSpec,
    /// The rest of a line that has a match.
    highlight: ColorSpec,
}

impl Default for ColorSpecs {
    fn default() -> Self {
        let foreground = |color| ColorSpec::new().set_fg(Some(color)).clone();
        Self {
            path: foreground(if cfg!(windows) { Color::Cyan } else { Color::Magenta }),
            line: foreground(Color::Green),
            column: ColorSpec::new(),
            matched: foreground(Color::Red).set_bold(true).clone(),
            highlight: ColorSpec::new(),
        }
    }
}

impl ColorSpecs {
    /// Makes one change, such as `match:fg:blue`, `line:style:bold` or `path:none`.
    pub fn change(&mut self, change: &str) -> Result<(), String> {
        let change = change.to_lowercase();
        let words: Vec<&str> = change.split(':').collect();
        let spec = match words[0] {
            "path" => &mut self.path,
            "line" => &mut self.line,
            "column" => &mut self.column,
            "match" => &mut self.matched,
            "highlight" => &mut self.highlight,
            _ => return Err("start with path:, line:, column:, match: or highlight:".into()),
        };
        let color = |name: &str| name.parse::<Color>().map(Some).map_err(|error| error.to_string());
        match words[1..] {
            ["none"] | ["none", _] => spec.clear(),
            ["fg", name] => _ = spec.set_fg(color(name)?),
            ["bg", name] => _ = spec.set_bg(color(name)?),
            ["style", name] => set_style(spec, name)?,
            _ => return Err("end with :fg:COLOUR, :bg:COLOUR, :style:STYLE or :none".into()),
        }
        Ok(())
    }

    pub fn palette(&self) -> Palette {
        // A field without colour still gets its resets, but text does not.
        let of_text = |spec: &ColorSpec| if spec.is_none() { Paint::default() } else { Paint::of_spec(spec) };
        let matched = of_text(&self.matched);
        let context = TextPaints { matched: matched.clone(), rest: Paint::default() };
        let mut selected = context.clone();
        if !matched.is_plain() && !self.highlight.is_none() {
            selected.rest = of_text(&self.highlight);
            selected.matched.off = selected.rest.on.clone();
        }
        Palette {
            selected,
            context,
            stroke: Stroke::WholeLine,
            path: Paint::of_spec(&self.path),
            number: Paint::of_spec(&self.line),
            column: Paint::of_spec(&self.column),
            offset: Paint::of_spec(&self.column),
            separator: Paint::default(),
        }
    }
}

fn set_style(spec: &mut ColorSpec, name: &str) -> Result<(), String> {
    let is_on = !name.starts_with("no");
    match name.strip_prefix("no").unwrap_or(name) {
        "bold" => spec.set_bold(is_on),
        "intense" => spec.set_intense(is_on),
        "underline" => spec.set_underline(is_on),
        "italic" => spec.set_italic(is_on),
        _ => return Err("a style is bold, intense, underline or italic, perhaps with no before it".into()),
    };
    Ok(())
}
