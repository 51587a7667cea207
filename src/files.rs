//! The file system, for hosts that want it. Nothing else in the library touches it.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use lychgate_odf::limits::MAX_PACKAGE_BYTES;

use crate::{Editor, Error, Format, MemberId};

pub(crate) fn failure(path: &Path, cause: impl ToString) -> Error {
    Error::Path { path: path.into(), cause: cause.to_string() }
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_PACKAGE_BYTES as u64 + 1).read_to_end(&mut bytes));
    match read.map_err(|error| failure(path, error))? {
        ..=MAX_PACKAGE_BYTES => Ok(bytes),
        _ => Err(failure(path, format!("over the limit of {MAX_PACKAGE_BYTES} bytes for a file"))),
    }
}

/// Writes beside the target and then renames, so that the target is never half written.
fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let mut name = path.file_name().unwrap_or_default().to_owned();
    name.push(format!(".{}.part", std::process::id()));
    let part = path.with_file_name(name);
    let mut file = File::create_new(&part)?;
    let written = (|| {
        fs::metadata(&path)
            .ok()
            .filter(fs::Metadata::is_file)
            .map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&part, &path)
    })();
    written.inspect_err(|_| drop(fs::remove_file(&part)))
}

/// Writes what `make` gives for the format that the extension names.
pub(crate) fn save(path: &Path, make: impl FnOnce(Format) -> Result<Vec<u8>, Error>) -> Result<(), Error> {
    let format = path.extension().and_then(|extension| Format::from_extension(extension.to_str()?));
    let format = format.ok_or_else(|| failure(path, "the name must end in .odt, .ott or .fodt"))?;
    write(path, &make(format)?).map_err(|error| failure(path, error))
}

impl Editor {
    /// Opens an `.odt`, `.ott` or `.fodt` file. Its content tells which it is, not its name.
    pub fn open_file(path: impl AsRef<Path>, member: MemberId) -> Result<Self, Error> {
        Self::open(&read(path.as_ref())?, member).map_err(|error| failure(path.as_ref(), error))
    }

    /// Saves in the format that the extension names. The file is replaced whole or not at all.
    pub fn save_file(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        save(path.as_ref(), |format| self.save(format))
    }
}
