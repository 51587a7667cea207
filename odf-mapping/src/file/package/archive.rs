//! The zip container. No other module names the zip crate.

use std::io::{Cursor, Read, Write};

use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use crate::model::FileError;
use crate::model::limits::{MAX_PACKAGE_BYTES, MAX_PART_BYTES, MAX_PARTS};

/// A zip file in memory.
#[derive(Clone, Debug)]
pub(super) struct Archive<B>(ZipArchive<Cursor<B>>);

impl<B: AsRef<[u8]>> Archive<B> {
    pub(super) fn open(bytes: B) -> Result<Self, FileError> {
        let file_len = bytes.as_ref().len();
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        FileError::check_limit("parts in a package", zip.len(), MAX_PARTS)?;
        let (mut packed, mut unpacked) = (0_usize, 0_usize);
        for index in 0..zip.len() {
            let part = zip.by_index_raw(index).map_err(damaged)?;
            if part.encrypted() {
                return Err(FileError::Encrypted);
            }
            packed = packed.saturating_add(to_usize(part.compressed_size()));
            unpacked = unpacked.saturating_add(to_usize(part.size()));
        }
        // Parts that share their bytes would multiply when they are copied.
        if packed > file_len {
            return Err(damaged("its parts are larger than the file"));
        }
        FileError::check_limit("unpacked bytes in a package", unpacked, MAX_PACKAGE_BYTES)?;
        Ok(Archive(zip))
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = String> {
        self.0.file_names().filter_map(|path| Some(path.ok()?.into_owned()))
    }

    /// Unpacks a part. It may not outgrow the size that it declares, so the limits hold for a zip that lies.
    pub(super) fn read(&mut self, path: &str) -> Result<Option<Vec<u8>>, FileError> {
        // Deflate cannot pack tighter than this, which bounds what a false size can reserve.
        const BEST_RATIO: usize = 1032;
        let part = match self.0.by_name(path) {
            Err(ZipError::FileNotFound) => return Ok(None),
            part => part.map_err(damaged)?,
        };
        let size = to_usize(part.size());
        FileError::check_limit("unpacked bytes in one part", size, MAX_PART_BYTES)?;
        let mut bytes = Vec::with_capacity(size.min(to_usize(part.compressed_size()).saturating_mul(BEST_RATIO)));
        part.take(size as u64 + 1).read_to_end(&mut bytes).map_err(|error| damaged(format!("{path:?}: {error}")))?;
        if bytes.len() > size {
            return Err(damaged(format!("{path:?} is larger than it declares")));
        }
        Ok(Some(bytes))
    }
}

/// Writes a zip file whose bytes depend on nothing but its parts.
pub(super) struct ArchiveWriter(ZipWriter<Cursor<Vec<u8>>>);

impl ArchiveWriter {
    pub(super) fn new() -> Self {
        ArchiveWriter(ZipWriter::new(Cursor::new(Vec::new())))
    }

    pub(super) fn store(&mut self, path: &str, bytes: &[u8]) -> Result<(), FileError> {
        self.add(path, bytes, CompressionMethod::Stored)
    }

    pub(super) fn deflate(&mut self, path: &str, bytes: &[u8]) -> Result<(), FileError> {
        self.add(path, bytes, CompressionMethod::Deflated)
    }

    /// Copies the parts whose paths `is_kept` accepts, without unpacking them.
    pub(super) fn copy<B: AsRef<[u8]>>(
        &mut self,
        from: &mut Archive<B>,
        is_kept: impl Fn(&str) -> bool,
    ) -> Result<(), FileError> {
        for index in 0..from.0.len() {
            let part = from.0.by_index_raw(index).map_err(damaged)?;
            if is_kept(&String::from_utf8_lossy(part.name_raw())) {
                self.0.raw_copy_file(part).map_err(damaged)?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Vec<u8>, FileError> {
        Ok(self.0.finish().map_err(damaged)?.into_inner())
    }

    fn add(&mut self, path: &str, bytes: &[u8], method: CompressionMethod) -> Result<(), FileError> {
        let options = SimpleFileOptions::default().compression_method(method).last_modified_time(DateTime::DEFAULT);
        self.0.start_file(path, options).map_err(damaged)?;
        self.0.write_all(bytes).map_err(damaged)
    }
}

fn to_usize(size: u64) -> usize {
    usize::try_from(size).unwrap_or(usize::MAX)
}

fn damaged(cause: impl ToString) -> FileError {
    FileError::DamagedZip(cause.to_string())
}
