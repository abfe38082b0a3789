//! A search that the tools are timed on, as `workloads.toml` gives it.

use crate::Result;
use crate::entrant::Tool;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

/// The fields are described at the head of `workloads.toml`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Workload {
    #[serde(skip)]
    pub name: String,
    #[serde(default)]
    flags: String,
    rg: Option<String>,
    ugrep: Option<String>,
    pattern: Option<String>,
    pub input: String,
    peers: Option<Vec<Tool>>,
    pub pipe: Option<Pipe>,
    pub repeat: Option<u32>,
}

/// The side of a tool on which `cat` stands.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pipe {
    In,
    Out,
}

impl Workload {
    /// In the order of their names, which are `group.workload`.
    pub fn all() -> Result<Vec<Self>> {
        let groups: BTreeMap<String, BTreeMap<String, Self>> =
            toml::from_str(include_str!("workloads.toml"))?;
        let named = groups.into_iter().flat_map(|(group, workloads)| {
            workloads.into_iter().map(move |(name, it)| Self { name: format!("{group}.{name}"), ..it })
        });
        Ok(named.collect())
    }

    /// Whether a word is its name or that of its group.
    pub fn answers_to(&self, word: &str) -> bool {
        self.name == word || self.name.split('.').next() == Some(word)
    }

    /// The tools that can do this work, in the order of their turns.
    pub fn tools(&self, corpus: &Path) -> Vec<Tool> {
        let mut tools = vec![Tool::Kgrep, Tool::KgrepOneThread, Tool::KgrepAsRipgrep];
        tools.extend(self.peers.as_deref().unwrap_or(&[Tool::Ripgrep, Tool::Ugrep, Tool::Grep]));
        if self.is_tree(corpus) {
            // GNU grep reads no ignore files.
            tools.retain(|&tool| tool != Tool::Grep);
        }
        // ripgrep gives each file one thread.
        if self.is_tree(corpus) || self.wildcard_folder().is_some() {
            tools.push(Tool::RipgrepOneThread);
        }
        tools
    }

    fn is_tree(&self, corpus: &Path) -> bool {
        corpus.join(&self.input).is_dir()
    }

    fn wildcard_folder(&self) -> Option<&str> {
        self.input.strip_suffix("/*")
    }

    /// What makes a tool do this work.
    pub fn arguments(&self, tool: Tool, corpus: &Path) -> io::Result<Vec<String>> {
        let respelled = match tool.called() {
            "rg" => self.rg.as_ref(),
            "ugrep" => self.ugrep.as_ref(),
            _ => None,
        };
        let flags = respelled.unwrap_or(&self.flags);
        let names_a_syntax = flags.contains("-F") || flags.contains("-P");
        let own_flags = match tool {
            Tool::KgrepOneThread => "-j1",
            Tool::Ripgrep | Tool::KgrepAsRipgrep => "--no-config",
            Tool::RipgrepOneThread => "--no-config -j1",
            Tool::Ugrep if self.is_tree(corpus) => "-r -I --ignore-files",
            Tool::Grep if !names_a_syntax => "-E",
            _ => "",
        };
        let flags = own_flags.split_whitespace().chain(flags.split_whitespace());
        let pattern = self.pattern.iter().flat_map(|pattern| ["-e", pattern]);
        Ok(flags.chain(pattern).map(String::from).chain(self.operands(corpus)?).collect())
    }

    fn operands(&self, corpus: &Path) -> io::Result<Vec<String>> {
        let Some(folder) = self.wildcard_folder() else {
            return Ok(Vec::from_iter((self.pipe != Some(Pipe::In)).then(|| self.input.clone())));
        };
        let mut paths = Vec::new();
        for entry in fs::read_dir(corpus.join(folder))? {
            paths.push(format!("{folder}/{}", entry?.file_name().display()));
        }
        paths.sort();
        Ok(paths)
    }
}
