//! Links that a terminal lets its user click, in the escape sequence OSC 8.

use crate::os;
use crate::search::FileInfo;
use std::path::Path;

const ALIASES: [(&str, &str); 11] = [
    ("default", "file://{host}{path}"),
    ("none", ""),
    ("cursor", "cursor://file{path}:{line}:{column}"),
    ("file", "file://{host}{path}"),
    ("grep+", "grep+://{path}:{line}"),
    ("kitty", "file://{host}{path}#{line}"),
    ("macvim", "mvim://open?url=file://{path}&line={line}&column={column}"),
    ("textmate", "txmt://open?url=file://{path}&line={line}&column={column}"),
    ("vscode", "vscode://file{path}:{line}:{column}"),
    ("vscode-insiders", "vscode-insiders://file{path}:{line}:{column}"),
    ("vscodium", "vscodium://file{path}:{line}:{column}"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Host,
    WslPrefix,
    Path,
    Line,
    Column,
}

/// The address of a link, with holes.
#[derive(Clone, Debug)]
pub struct LinkFormat(Vec<Part>);

/// Where in its file a link leads. Both count from 1.
#[derive(Clone, Copy)]
pub struct Position {
    pub line: u64,
    pub column: u64,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };
}

impl LinkFormat {
    /// An empty format asks for no links.
    pub fn parse(format: &str) -> Result<Option<Self>, String> {
        let format = ALIASES.iter().find(|alias| alias.0 == format).map_or(format, |alias| alias.1);
        if format.is_empty() {
            return Ok(None);
        }
        let parts = parts(format)?;
        let is_scheme = |scheme: &str| {
            !scheme.is_empty() && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
        };
        if !parts.contains(&Part::Path) {
            Err(format!("give a format with {{path}}, or one of {}", ALIASES.map(|alias| alias.0).join(", ")))
        } else if parts.contains(&Part::Column) && !parts.contains(&Part::Line) {
            Err("{column} needs {line}".into())
        } else if !format.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme)) {
            Err("a link starts with a scheme, such as file:".into())
        } else {
            Ok(Some(Self(parts)))
        }
    }

    /// Fills the holes that are the same for every link.
    pub fn on_machine(mut self, host: &str, wsl_prefix: &str) -> Self {
        for part in &mut self.0 {
            match part {
                Part::Host => *part = Part::Text(host.into()),
                Part::WslPrefix => *part = Part::Text(wsl_prefix.into()),
                _ => {}
            }
        }
        self
    }

    /// Makes a link of what `write` writes, unless the input is no file.
    pub(super) fn wrap(
        &self,
        file: &FileInfo,
        position: Position,
        out: &mut Vec<u8>,
        write: impl FnOnce(&mut Vec<u8>),
    ) {
        let Some(path) = file.real_path() else { return write(out) };
        out.extend_from_slice(b"\x1B]8;;");
        for part in &self.0 {
            match part {
                Part::Text(text) => out.extend_from_slice(text.as_bytes()),
                Part::Path => path_in_url(path, out),
                Part::Line => out.extend(position.line.to_string().bytes()),
                Part::Column => out.extend(position.column.to_string().bytes()),
                Part::Host | Part::WslPrefix => {}
            }
        }
        out.extend_from_slice(b"\x1B\\");
        write(out);
        out.extend_from_slice(b"\x1B]8;;\x1B\\");
    }
}

/// A doubled brace stands for itself.
fn parts(mut format: &str) -> Result<Vec<Part>, String> {
    let mut parts = Vec::new();
    while let Some(brace) = format.find(['{', '}']) {
        let (text, rest) = format.split_at(brace);
        parts.push(Part::Text(text.into()));
        if rest.starts_with("{{") || rest.starts_with("}}") {
            parts.push(Part::Text(rest[..1].into()));
            format = &rest[2..];
            continue;
        }
        let variable = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let (name, after) = variable.ok_or("a brace has no partner")?;
        parts.push(match name {
            "host" => Part::Host,
            "wslprefix" => Part::WslPrefix,
            "path" => Part::Path,
            "line" => Part::Line,
            "column" => Part::Column,
            _ => return Err(format!("{{{name}}} is none of path, line, column, host and wslprefix")),
        });
        format = after;
    }
    parts.push(Part::Text(format.into()));
    Ok(parts)
}

/// `C:\a` is written `/C:/a`.
fn path_in_url(canonical: &Path, out: &mut Vec<u8>) {
    let plain = os::plain_path(canonical);
    let path = os::with_slashes(plain.as_os_str());
    if !path.starts_with(b"/") {
        out.push(b'/');
    }
    percent_encode(&path, out);
}

/// Letters beyond ASCII stay, as terminals expect. Nothing stays that could end the escape sequence.
fn percent_encode(path: &[u8], out: &mut Vec<u8>) {
    let escape = |bytes: &[u8], out: &mut Vec<u8>| {
        out.extend(bytes.iter().flat_map(|byte| format!("%{byte:02X}").into_bytes()))
    };
    for chunk in path.utf8_chunks() {
        for c in chunk.valid().chars() {
            let mut buffer = [0; 4];
            let bytes = c.encode_utf8(&mut buffer).as_bytes();
            if c.is_ascii_alphanumeric() || "/:-._~".contains(c) || (!c.is_ascii() && !c.is_control()) {
                out.extend_from_slice(bytes);
            } else {
                escape(bytes, out);
            }
        }
        escape(chunk.invalid(), out);
    }
}
