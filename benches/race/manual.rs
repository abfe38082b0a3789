//! Puts a race's figures into the manual, so that all of them come from one machine and one commit.

use crate::entrant::{Tool, Track};
use crate::table::Row;
use crate::{Result, chart};
use std::fs;
use std::path::Path;
use std::process::Command;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

/// What was timed, and on which machine.
pub fn conditions(track: &Track) -> String {
    let output_of = |program: &str, arguments: &[&str]| {
        let output = Command::new(program).args(arguments).current_dir(PROJECT).output();
        output.map(|output| String::from_utf8_lossy(&output.stdout).trim().to_owned()).unwrap_or_default()
    };
    let commit = output_of("git", &["describe", "--always", "--dirty", "--exclude=*"]);
    let system = output_of("uname", &["-sr"]);
    // What follows a hyphen names a build of the kernel.
    let system = system.split('-').next().unwrap_or_default();

    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);

    let [ripgrep, ugrep, grep] =
        [Tool::Ripgrep, Tool::Ugrep, Tool::Grep].map(|peer| track.version(peer).unwrap_or("(absent)".into()));
    format!(
        "Commit {commit}, ripgrep {ripgrep}, ugrep {ugrep} and GNU grep {grep}, on {cores} cores ({model}) \
         under {system}."
    )
}

pub fn publish(summary: &str, figures: &str, rows: &[Row]) -> Result<()> {
    let project = Path::new(PROJECT);
    let page = project.join("docs/performance.md");
    replace_part(&project.join("README.md"), "summary", summary)?;
    replace_part(&page, "summary", summary)?;
    replace_part(&page, "figures", figures)?;
    chart::draw(&project.join("docs/images/race.svg"), rows)
}

/// Replaces what stands between `<!-- race: NAME -->` and `<!-- end -->`.
fn replace_part(path: &Path, name: &str, part: &str) -> Result<()> {
    let text = fs::read_to_string(path)?;
    let opening = format!("<!-- race: {name} -->");
    let closing = "<!-- end -->";
    let missing = || format!("{} has no place for the {name}", path.display());
    let (before, rest) = text.split_once(&opening).ok_or_else(missing)?;
    let (_, after) = rest.split_once(closing).ok_or_else(missing)?;
    Ok(fs::write(path, format!("{before}{opening}\n\n{part}\n{closing}{after}"))?)
}
