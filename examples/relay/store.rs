//! A sequencer's snapshot and log on disk.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use lychgate::{Revision, Sequencer};

use crate::Outcome;

pub(crate) const LOG_FILE: &str = "log";
const SNAPSHOT_FILE: &str = "snapshot";
/// A newer snapshot only shortens the replay after a restart.
const REVISIONS_PER_SNAPSHOT: u32 = 64;

pub(crate) struct Store {
    folder: PathBuf,
    log: File,
    last_snapshot: Revision,
}

impl Store {
    pub(crate) fn create(folder: &Path, snapshot: &[u8]) -> Outcome {
        File::create_new(folder.join(LOG_FILE))?;
        Ok(replace(folder, SNAPSHOT_FILE, snapshot)?)
    }

    pub(crate) fn open(folder: &Path) -> Outcome<(Self, Sequencer)> {
        let mut log = File::options().read(true).append(true).open(folder.join(LOG_FILE))?;
        let mut records = Vec::new();
        log.read_to_end(&mut records)?;
        let (sequencer, sound_bytes) = Sequencer::restore(&fs::read(folder.join(SNAPSHOT_FILE))?, &records)?;
        if sound_bytes < records.len() {
            eprintln!("relay: cutting off a torn record of {} bytes", records.len() - sound_bytes);
            log.set_len(sound_bytes as u64)?;
        }
        // A restored sequencer acknowledges every whole record, also one whose writer died before its fsync.
        log.sync_all()?;
        Ok((Self { folder: folder.into(), log, last_snapshot: sequencer.revision() }, sequencer))
    }

    /// Stores what is new with one fsync, and only then lets the sequencer acknowledge it.
    pub(crate) fn commit(&mut self, sequencer: &mut Sequencer) -> Outcome {
        let Some((records, revision)) = sequencer.poll_log() else { return Ok(()) };
        self.log.write_all(&records)?;
        self.log.sync_data()?;
        sequencer.confirm_stored(revision)?;
        if revision.0 - self.last_snapshot.0 >= REVISIONS_PER_SNAPSHOT {
            replace(&self.folder, SNAPSHOT_FILE, &sequencer.snapshot()?)?;
            self.last_snapshot = revision;
        }
        Ok(())
    }
}

/// Replaces a file whole or not at all.
fn replace(folder: &Path, name: &str, bytes: &[u8]) -> io::Result<()> {
    let part = folder.join(format!("{name}.part"));
    let mut file = File::create(&part)?;
    file.write_all(bytes)?;
    file.sync_all()?;
    fs::rename(part, folder.join(name))?;
    // The new name is safe only once the folder is.
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}
