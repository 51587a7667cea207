//! Starts the processes, kills the relay, starts it again, and checks the result.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use lychgate::{MemberId, Sequencer};

use crate::Outcome;
use crate::link::PORT_FILE;
use crate::store::{LOG_FILE, Store};

pub(crate) const MEMBERS: usize = 3;
pub(crate) const WORDS: usize = 60;
/// Each member holds the other words back until the relay is gone, so that the kill always falls in mid-session.
pub(crate) const WORDS_BEFORE_KILL: usize = 40;
/// It cannot be reached before every member has joined.
const KILL_AT_REVISION: usize = (MEMBERS - 1) * WORDS_BEFORE_KILL + 1;

pub(crate) fn word(member: MemberId, number: usize) -> String {
    format!("{member}.{number}")
}

/// This program in another role. Dropping it kills it, on Unix with SIGKILL.
struct Process {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Process {
    fn start(arguments: &[&OsStr]) -> Outcome<Self> {
        let mut child = Command::new(std::env::current_exe()?).args(arguments).stdout(Stdio::piped()).spawn()?;
        let output = BufReader::new(child.stdout.take().ok_or("the process has no output")?);
        Ok(Self { child, output })
    }

    fn next_line(&mut self) -> Outcome<String> {
        Ok((&mut self.output).lines().next().ok_or("a process ended early")??)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub(crate) fn run() -> Outcome {
    let temporary = tempfile::tempdir()?;
    let folder = temporary.path();
    Store::create(folder, &Sequencer::from_xml("<text:p/>")?)?;
    let members = || (1..=MEMBERS as u32).map(MemberId);
    let start_relay = || Process::start(&["server".as_ref(), folder.as_ref()]);
    let start_client = |id: MemberId| Process::start(&["client".as_ref(), folder.as_ref(), id.to_string().as_ref()]);

    let mut relay = start_relay()?;
    let mut clients = members().map(start_client).collect::<Outcome<Vec<_>>>()?;
    while relay.next_line()?.parse::<usize>()? < KILL_AT_REVISION {}
    // The port is about to be free for anybody, so no client may try it again.
    fs::remove_file(folder.join(PORT_FILE))?;
    drop(relay);
    println!("killed the relay");
    tear(&folder.join(LOG_FILE))?;

    let relay = start_relay()?;
    let texts = clients.iter_mut().map(Process::next_line).collect::<Outcome<Vec<_>>>()?;
    drop(relay);

    let stored = Store::open(folder)?.1.document().text();
    let mut found: Vec<&str> = stored.split_whitespace().collect();
    let mut typed: Vec<String> = members().flat_map(|id| (0..WORDS).map(move |number| word(id, number))).collect();
    found.sort_unstable();
    typed.sort_unstable();
    if found != typed || texts.iter().any(|text| *text != stored) {
        return Err(format!("the members have {texts:#?}, and the disk has {stored:?}").into());
    }
    println!("{MEMBERS} members and the disk agree, and each of the {} words is there once", typed.len());
    Ok(())
}

/// A kill rarely tears a write, though a power cut does. This leaves the start of a record, as that would.
fn tear(log: &std::path::Path) -> io::Result<()> {
    let start_of_a_record = fs::read(log)?[..15].to_vec();
    File::options().append(true).open(log)?.write_all(&start_of_a_record)
}
