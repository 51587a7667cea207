//! The files of a SQLite database: the database itself, the lock on it, and a reserve of disk space.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::store::error::{StoreError, Stored};

/// Deleting a document needs room before it gives any.
const RESERVE_BYTES: usize = 1 << 20;

pub(super) fn beside(database: &Path, suffix: &str) -> PathBuf {
    let mut path = database.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

pub(super) fn failure(path: &Path) -> impl Fn(io::Error) -> StoreError {
    move |error| StoreError::other(format!("{}: {error}", path.display()))
}

/// Options for a file that only its owner can read. SQLite gives its further files the database's permissions.
pub(super) fn private() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.write(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}

/// Makes the database's file if there is none. Gives its one true path, whatever links lead there.
pub(super) fn resolve(path: &Path) -> Stored<PathBuf> {
    if !path.exists() {
        private().create(true).open(path).map_err(failure(path))?;
    }
    fs::canonicalize(path).map_err(failure(path))
}

#[cfg(unix)]
pub(super) fn is_readable_by_all(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| std::os::unix::fs::MetadataExt::mode(&file) & 0o004 != 0)
}

#[cfg(not(unix))]
pub(super) fn is_readable_by_all(_: &Path) -> bool {
    false
}

/// `None` if a server has it.
pub(super) fn lock(database: &Path) -> Stored<Option<File>> {
    let path = beside(database, ".lock");
    let file = File::open(&path).or_else(|_| private().create(true).open(&path)).map_err(failure(&path))?;
    match file.try_lock() {
        Ok(()) => Ok(Some(file)),
        Err(fs::TryLockError::WouldBlock) => Ok(None),
        Err(fs::TryLockError::Error(error)) => Err(failure(&path)(error)),
    }
}

/// It is taken only while there is plenty beside it.
pub(super) fn take_reserve(database: &Path) {
    let path = beside(database, ".reserve");
    if path.exists() {
        return;
    }
    let fill = |mut file: File| {
        file.write_all(&vec![0xff; 3 * RESERVE_BYTES])?;
        file.set_len(RESERVE_BYTES as u64)
    };
    if private().create_new(true).open(&path).and_then(fill).is_err() {
        give_up_reserve(database);
    }
}

pub(super) fn give_up_reserve(database: &Path) {
    drop(fs::remove_file(beside(database, ".reserve")));
}
