//! Which files a search takes.

use super::option_file;
use crate::cli::args::{Args, Case, FileNames, Glob, TypeRule};
use crate::cli::failure::Failure;
use crate::input::Decoding;
use crate::os::Identity;
use crate::print::visible;
use crate::syntax::Encoding;
use crate::walk::{self, Devices, Dialect, Folders, IgnoreOptions, NameFilter};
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
    let stdin_label =
        if args.json || args.conventions.has_short_stdin_label { "<stdin>" } else { "(standard input)" };
    Ok(walk::Options {
        stdin_label: args.label.clone().unwrap_or_else(|| stdin_label.into()),
        output_file,
        folders: args.folders(),
        devices: args.devices.unwrap_or(if args.dereference { Devices::All } else { Devices::Named }),
        follows_links: args.follow || args.dereference,
        skips_hidden: is_code && !args.hidden,
        ignore: ignore_options(args),
        one_file_system: args.one_file_system,
        order: args.order,
        max_depth: args.max_depth.unwrap_or(usize::MAX),
        max_filesize: args.max_filesize,
        globs: path_globs(args).map_err(|cause| format!("--glob: {cause}"))?,
        types: (!args.types.is_empty()).then(|| types(args)).transpose()?,
        file_names: file_names(args, encoding)?,
        folder_names: NameFilter::new(args.folder_names.iter().map(|name| (&name[..], false)), encoding),
    })
}

fn ignore_options(args: &Args) -> IgnoreOptions {
    if args.tracked {
        return IgnoreOptions { only_tracked: true, ..IgnoreOptions::NONE };
    }
    let given = &args.ignore;
    let is_code = args.folders() == Folders::Code;
    let is_as_in_ripgrep = args.conventions.has_ripgrep_ignores;
    let dot_ignore = is_code && !given.no_dot;
    let gitignore = is_code && !given.no_vcs;
    IgnoreOptions {
        dot_ignore,
        rgignore: dot_ignore && is_as_in_ripgrep,
        gitignore,
        exclude: gitignore && !given.no_exclude,
        global: gitignore && !given.no_global,
        parents: !given.no_parent,
        requires_git: !given.without_git,
        extra_files: if given.no_files { Vec::new() } else { given.files.clone() },
        ignores_case: given.any_case,
        dialect: if is_as_in_ripgrep { Dialect::Ripgrep } else { Dialect::Git },
        only_tracked: false,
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

fn path_globs(args: &Args) -> Result<Override, String> {
    let mut globs = args.globs.clone();
    // As in ripgrep, every `--iglob` overrules every `--glob`.
    globs.sort_by_key(|glob| glob.case == Case::Ignored);
    if args.globs_ignore_case {
        globs.iter_mut().for_each(|glob| glob.case = Case::Ignored);
    }
    compile_globs(&globs)
}

/// Of the globs that match a path, the last decides.
pub fn compile_globs(globs: &[Glob]) -> Result<Override, String> {
    if globs.is_empty() {
        return Ok(Override::empty());
    }
    let mut builder = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
    for glob in globs {
        builder.case_insensitive(glob.case == Case::Ignored).map_err(describe)?;
        builder.add(&glob.text).map_err(describe)?;
    }
    builder.build().map_err(describe)
}

fn describe(error: ignore::Error) -> String {
    visible(error.to_string().as_bytes())
}

fn types(args: &Args) -> Result<Types, String> {
    let mut builder = TypesBuilder::new();
    builder.add_defaults();
    for rule in &args.types {
        match rule {
            TypeRule::Select(name) => _ = builder.select(name),
            TypeRule::Reject(name) => _ = builder.negate(name),
            TypeRule::Clear(name) => _ = builder.clear(name),
            TypeRule::Add(definition) => {
                builder.add_def(definition).map_err(|error| format!("--type-add: {}", describe(error)))?;
            }
        }
    }
    builder.build().map_err(|error| format!("{}; --type-list shows the known ones", describe(error)))
}

/// The text of `--type-list`.
pub fn type_list(args: &Args) -> Result<Vec<u8>, String> {
    let types = types(args)?;
    let lines =
        types.definitions().iter().map(|each| format!("{}: {}\n", each.name(), each.globs().join(", ")));
    Ok(lines.collect::<String>().into())
}
