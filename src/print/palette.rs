//! Colours, as the bytes that turn them on and off.

use termcolor::{Ansi, Color, ColorSpec, WriteColor};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Paint {
    pub on: Vec<u8>,
    pub off: Vec<u8>,
}

impl Paint {
    pub(super) fn of_spec(spec: &ColorSpec) -> Self {
        let mut on = Ansi::new(Vec::new());
        let mut off = Ansi::new(Vec::new());
        on.set_color(spec).and_then(|()| off.reset()).expect("writing to memory succeeds");
        Self { on: on.into_inner(), off: off.into_inner() }
    }

    #[inline]
    pub fn is_plain(&self) -> bool {
        self.on.is_empty()
    }

    #[inline]
    pub fn apply(&self, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
        if self.is_plain() {
            return write(out);
        }
        out.extend_from_slice(&self.on);
        write(out);
        out.extend_from_slice(&self.off);
    }
}

/// Why a line is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Selected,
    Context,
}

/// Which lines a search selects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Selecting {
    MatchingLines,
    OtherLines,
}

/// The colours of a line's text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextPaints {
    pub matched: Paint,
    pub rest: Paint,
}

/// How a line's own colour is laid around its matches.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Stroke {
    /// It is turned on again before each stretch between them.
    #[default]
    EachStretch,
    /// Once, if there is a match. Each run of matches turns it on again as it ends.
    WholeLine,
}

/// The default has no colours.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Palette {
    pub selected: TextPaints,
    pub context: TextPaints,
    pub stroke: Stroke,
    pub path: Paint,
    pub number: Paint,
    pub column: Paint,
    pub offset: Paint,
    pub separator: Paint,
}

impl Palette {
    pub fn of_text(&self, role: Role) -> &TextPaints {
        match role {
            Role::Selected => &self.selected,
            Role::Context => &self.context,
        }
    }

    pub fn colors_matches(&self) -> bool {
        !(self.selected.matched.is_plain() && self.context.matched.is_plain())
    }

    pub fn colors_text(&self) -> bool {
        self.colors_matches() || !(self.selected.rest.is_plain() && self.context.rest.is_plain())
    }

    pub fn terminal() -> Self {
        let foreground = |color| ColorSpec::new().set_reset(false).set_fg(Some(color)).clone();
        let matched = Paint::of_spec(foreground(Color::Red).set_bold(true));
        let text = TextPaints { matched, rest: Paint::default() };
        Self {
            selected: text.clone(),
            context: text,
            stroke: Stroke::EachStretch,
            column: Paint::of_spec(&foreground(Color::Green)),
            path: Paint::of_spec(&foreground(Color::Magenta)),
            number: Paint::of_spec(&foreground(Color::Green)),
            offset: Paint::of_spec(&foreground(Color::Green)),
            separator: Paint::default(),
        }
    }

    /// GNU grep's escape sequences, from the values of `GREP_COLORS` and the older `GREP_COLOR`.
    pub fn gnu(colors: &str, obsolete_color: &str, selecting: Selecting) -> Self {
        let capabilities = Capabilities::parse(colors);
        let erase = if capabilities.has("ne") { "" } else { "\x1B[K" };
        let paint = |names: &[&str], default: &str| match capabilities.value(names).unwrap_or(default) {
            "" => Paint::default(),
            sgr => Paint { on: format!("\x1B[{sgr}m{erase}").into(), off: format!("\x1B[m{erase}").into() },
        };
        let has_obsolete = !obsolete_color.is_empty() && is_sgr(obsolete_color);
        let matched = if has_obsolete { obsolete_color } else { "01;31" };
        let mut selected = TextPaints { matched: paint(&["ms", "mt"], matched), rest: paint(&["sl"], "") };
        let mut context = TextPaints { matched: paint(&["mc", "mt"], matched), rest: paint(&["cx"], "") };
        if capabilities.has("rv") && selecting == Selecting::OtherLines {
            std::mem::swap(&mut selected.rest, &mut context.rest);
        }
        Self {
            selected,
            context,
            stroke: Stroke::EachStretch,
            column: paint(&["ln"], "32"),
            path: paint(&["fn"], "35"),
            number: paint(&["ln"], "32"),
            offset: paint(&["bn"], "32"),
            separator: paint(&["se"], "36"),
        }
    }
}

/// The items of `GREP_COLORS`: each a name, and perhaps a value.
struct Capabilities<'t>(Vec<(&'t str, Option<&'t str>)>);

impl<'t> Capabilities<'t> {
    fn parse(text: &'t str) -> Self {
        let items = text.split(':').map(|item| match item.split_once('=') {
            Some((name, value)) => (name, Some(value)),
            None => (item, None),
        });
        // GNU grep stops reading at the first mistake.
        let valid = items.take_while(|(name, value)| value.is_none_or(|sgr| !name.is_empty() && is_sgr(sgr)));
        Self(valid.collect())
    }

    fn has(&self, wanted: &str) -> bool {
        self.0.iter().any(|(name, _)| *name == wanted)
    }

    /// The last value that is given to any of these names.
    fn value(&self, names: &[&str]) -> Option<&'t str> {
        self.0.iter().rev().filter(|(name, _)| names.contains(name)).find_map(|(_, value)| *value)
    }
}

/// Whether this can be the parameters of the terminal's "select graphic rendition".
fn is_sgr(value: &str) -> bool {
    value.bytes().all(|byte| byte.is_ascii_digit() || byte == b';')
}
