//! The subcommand for a stored session.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use lychgate::revisions::{Past, Signature, kept, turns};
use lychgate::{MemberId, Revision};

use crate::{Outcome, warn_of_omitted};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A sequencer's snapshot. No revision before it can be reached.
    snapshot: PathBuf,
    /// The log.
    log: PathBuf,
    /// Write a revision to this .odt, .ott or .fodt file.
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// The revision to write, instead of the newest.
    #[arg(long, requires = "output")]
    revision: Option<u32>,
    /// Write all that happened after this revision as tracked changes.
    #[arg(long, requires = "output", value_name = "REVISION")]
    since: Option<u32>,
    /// What the tracked changes call a member, such as 7=Ann. It can be given several times.
    #[arg(long = "name", requires = "since", value_name = "MEMBER=NAME", value_parser = signature)]
    names: Vec<Signature>,
}

fn signature(argument: &str) -> Result<Signature, &'static str> {
    let parts = argument.split_once('=').and_then(|(member, name)| Some((member.parse().ok()?, name)));
    parts.map(|(member, name)| Signature::new(MemberId(member), name)).ok_or("expected a number, = and a name")
}

pub(crate) fn run(arguments: &Arguments) -> Outcome {
    let (snapshot, log) = (read(&arguments.snapshot)?, read(&arguments.log)?);
    let Some(output) = &arguments.output else { return list(&snapshot, &log) };
    let revision = match arguments.revision {
        Some(revision) => Revision(revision),
        None => *kept(&snapshot, &log)?.end(),
    };
    let past = match arguments.since {
        Some(since) => Past::difference(&snapshot, &log, Revision(since), revision, &arguments.names)?,
        None => Past::open(&snapshot, &log, revision)?,
    };
    past.save_file(output)?;
    for id in past.document().untrackable_changes()? {
        writeln!(io::stderr(), "{}: written as accepted, as a file cannot track it: change {id}", output.display())?;
    }
    warn_of_omitted(output, |format| past.omitted_parts(format))
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))
}

fn list(snapshot: &[u8], log: &[u8]) -> Outcome {
    let (kept, mut output) = (kept(snapshot, log)?, io::stdout().lock());
    writeln!(output, "revisions {} to {} are kept", kept.start(), kept.end())?;
    for turn in turns(snapshot, log)? {
        let kinds: Vec<String> = turn.kinds.iter().map(|kind| format!("{kind:?}").to_lowercase()).collect();
        writeln!(output, "{} to {}\tmember {}\t{}", turn.first, turn.last, turn.author, kinds.join(", "))?;
    }
    Ok(())
}
