//! Which files a search takes.

use super::option_file;
use crate::cli::args::{Args, FileNames, TypeRule};
use crate::cli::failure::Failure;
use crate::input::Decoding;
use crate::os::Identity;
use crate::print::visible;
use crate::syntax::Encoding;
use crate::walk::{self, Devices, Folders, IgnoreOptions, NameFilter};
use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};
use std::path::Path;

/// `output_file` is not to be searched.
pub fn walk_options(
    args: &Args,
    encoding: Encoding,
    output_file: Option<Identity>,
) -> Result<walk::Options, Failure> {
    let is_code = args.folders() == Folders::Code;
    let stdin_label = if args.json { "<stdin>" } else { "(standard input)" };
    Ok(walk::Options {
        stdin_label: args.label.clone().unwrap_or_else(|| stdin_label.into()),
        output_file,
        folders: args.folders(),
        devices: args.devices.unwrap_or(if args.dereference { Devices::All } else { Devices::Named }),
        follows_links: args.follow || args.dereference,
        skips_hidden: is_code && !args.hidden,
        ignore: ignore_options(args),
        one_file_system: false,
        order: None,
        max_depth: args.max_depth.unwrap_or(usize::MAX),
        max_filesize: args.max_filesize,
        globs: globs(args).map_err(|error| format!("--glob: {}", visible(error.to_string().as_bytes())))?,
        types: (!args.types.is_empty()).then(|| types(args)).transpose()?,
        file_names: file_names(args, encoding)?,
        folder_names: NameFilter::new(args.folder_names.iter().map(|name| (&name[..], false)), encoding),
    })
}

fn ignore_options(args: &Args) -> IgnoreOptions {
    if args.tracked {
        IgnoreOptions { only_tracked: true, ..IgnoreOptions::NONE }
    } else if args.folders() == Folders::Code && !args.no_ignore {
        IgnoreOptions::usual()
    } else {
        IgnoreOptions::NONE
    }
}

fn file_names(args: &Args, encoding: Encoding) -> Result<NameFilter, String> {
    let mut rules: Vec<(Vec<u8>, bool)> = Vec::new();
    for names in &args.file_names {
        match names {
            FileNames::Include(wildcard) => rules.push((wildcard.clone(), true)),
            FileNames::Exclude(wildcard) => rules.push((wildcard.clone(), false)),
            FileNames::ExcludeFrom(path) => {
                rules.extend(listed_wildcards(args, path)?.into_iter().map(|wildcard| (wildcard, false)));
            }
        }
    }
    Ok(NameFilter::new(rules.iter().map(|(wildcard, includes)| (&wildcard[..], *includes)), encoding))
}

fn listed_wildcards(args: &Args, path: &Path) -> Result<Vec<Vec<u8>>, String> {
    let tidies = args.conventions.tidies_lists;
    let list = if tidies { option_file::read_saved_list(path) } else { option_file::read(path) }?;
    let lines = list.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
    let mut wildcards = Vec::new();
    for wildcard in lines.filter(|line| !line.is_empty()) {
        wildcards.push(wildcard.into());
        // The names may be in the list's code page, or in UTF-8.
        if tidies && str::from_utf8(wildcard).is_err() {
            wildcards.push(Decoding::line_as_utf8(wildcard).as_bytes().into());
        }
    }
    Ok(wildcards)
}

fn globs(args: &Args) -> Result<Override, ignore::Error> {
    if args.globs.is_empty() {
        return Ok(Override::empty());
    }
    let mut builder = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
    for glob in &args.globs {
        builder.add(glob)?;
    }
    builder.build()
}

fn types(args: &Args) -> Result<Types, String> {
    let mut builder = TypesBuilder::new();
    builder.add_defaults();
    for rule in &args.types {
        match rule {
            TypeRule::Select(name) => builder.select(name),
            TypeRule::Reject(name) => builder.negate(name),
        };
    }
    builder.build().map_err(|error| {
        format!("{}; --type-list shows the known ones", visible(error.to_string().as_bytes()))
    })
}

/// The text of `--type-list`.
pub fn type_list() -> Vec<u8> {
    let types = TypesBuilder::new().add_defaults().definitions();
    let lines = types.iter().map(|each| format!("{}: {}\n", each.name(), each.globs().join(", ")));
    lines.collect::<String>().into()
}
