//! The commands `backup` and `restore`. Both work beside a running server.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, OpenFlags};

use super::files::{self, beside, failure};
use super::schema::{check, migrate, version};
use crate::store::error::{SCHEMA_VERSION, StoreError, Stored};

/// How long a restore waits for a running server's commit.
const BUSY_MILLISECONDS: u32 = 60_000;

/// A file that is being written. It is removed unless it gets its final name.
struct Draft(PathBuf);

impl Draft {
    /// A checked copy of a database as it is at one moment.
    fn copy_of(source: &Path, destination: &Path) -> Stored<Self> {
        let source_path = fs::canonicalize(source).map_err(failure(source))?;
        let connection = Connection::open_with_flags(source_path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        if version(&connection)? == 0 {
            return Err(StoreError::other(format!("{} is no database of lychgate-server", source.display())));
        }
        let path = beside(destination, &format!(".partial-{}", std::process::id()));
        let path = std::path::absolute(path).map_err(failure(destination))?;
        files::private().create_new(true).open(&path).map_err(failure(&path))?;
        let draft = Self(path);
        let name = draft.0.to_str().ok_or_else(|| StoreError::other("the file's name is not UTF-8"))?;
        connection.execute("VACUUM INTO ?1", [name])?;
        check(&Connection::open(&draft.0)?)?;
        Ok(draft)
    }

    fn count_documents(&self) -> Stored<i64> {
        Ok(Connection::open(&self.0)?.query_row("SELECT count(*) FROM documents", [], |row| row.get(0))?)
    }

    fn keep_as(self, path: &Path) -> Stored<()> {
        files::private().open(&self.0).and_then(|file| file.sync_all()).map_err(failure(&self.0))?;
        fs::rename(&self.0, path).map_err(failure(path))?;
        if let (Some(folder), true) = (self.0.parent(), cfg!(unix)) {
            File::open(folder).and_then(|folder| folder.sync_all()).map_err(failure(folder))?;
        }
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        drop(fs::remove_file(&self.0));
    }
}

/// Writes a new file, and tells how many documents it has.
pub fn back_up(database: &Path, backup: &Path) -> Stored<i64> {
    if backup.exists() {
        return Err(StoreError::other(format!("{} exists, and a backup overwrites nothing", backup.display())));
    }
    let draft = Draft::copy_of(database, backup)?;
    let documents = draft.count_documents()?;
    draft.keep_as(backup).map(|()| documents)
}

/// Tells how many documents there are now, and where the database that was replaced is kept.
pub fn restore(database: &Path, backup: &Path) -> Stored<(i64, Option<PathBuf>)> {
    let draft = Draft::copy_of(backup, &fs::canonicalize(database).unwrap_or_else(|_| database.into()))?;
    let (documents, now) = (draft.count_documents()?, crate::unix_time().as_millis() as i64);
    let mut restored = Connection::open(&draft.0)?;
    migrate(&mut restored)?;
    // An epoch that no claim has had fences off all that a running server has in memory.
    restored.execute("INSERT OR IGNORE INTO owners SELECT id, 0, 0, '' FROM documents", [])?;
    restored.execute("UPDATE owners SET epoch = ?1", [now])?;
    restored.execute("UPDATE lychgate_state SET restored_at = ?1", [now])?;
    restored.execute("UPDATE changed_documents SET position = 0", [])?;

    let had_database = database.exists();
    let database = files::resolve(database)?;
    let replaced = beside(&database, &format!(".replaced-{now}"));
    match files::lock(&database)? {
        None => restore_while_running(&database, &restored, &replaced)?,
        Some(_lock) => {
            drop(restored);
            // The files are moved and not read, since they may be damaged.
            for suffix in ["-wal", "-shm", ""] {
                let file = beside(&database, suffix);
                if file.exists() && (had_database || !suffix.is_empty()) {
                    fs::rename(&file, beside(&replaced, suffix)).map_err(failure(&file))?;
                }
            }
            draft.keep_as(&database)?;
        }
    }
    Ok((documents, had_database.then_some(replaced)))
}

fn restore_while_running(database: &Path, restored: &Connection, replaced: &Path) -> Stored<()> {
    let advise = |error: StoreError| StoreError::other(format!("{error}; stop the server, and restore then"));
    let mut live = Connection::open(database)?;
    if version(&live).map_err(advise)? != SCHEMA_VERSION {
        return Err(advise(StoreError::other("a server of another release uses the database")));
    }
    back_up(database, replaced).map_err(advise)?;
    // The running server may still know a document by an id that the backup has not handed out.
    const LAST_ID: &str = "SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'documents'";
    let last_id = |connection: &Connection| connection.query_row(LAST_ID, [], |row| row.get::<_, i64>(0));
    let highest = last_id(&live)?.max(last_id(restored)?);
    restored.execute("DELETE FROM sqlite_sequence WHERE name = 'documents'", [])?;
    restored.execute("INSERT INTO sqlite_sequence VALUES ('documents', ?1)", [highest])?;

    live.pragma_update(None, "busy_timeout", BUSY_MILLISECONDS)?;
    live.pragma_update(None, "synchronous", "FULL")?;
    // All pages in one step are one transaction.
    let copied = Backup::new(restored, &mut live)?.step(-1)?;
    if copied == StepResult::Done { Ok(()) } else { Err(advise(StoreError::other("the database is busy"))) }
}
