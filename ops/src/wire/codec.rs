//! The one module that knows bincode.
//!
//! bincode bounds neither recursion nor claimed lengths. So no type that comes here is recursive, strings are
//! borrowed from the input before they are copied, and serde's collections grow only as their items arrive.

use bincode::config::standard;
use bincode::enc::write::Writer;
use bincode::error::{DecodeError, EncodeError};
use serde::{Deserialize, Serialize, Serializer};

use crate::Error;

struct Append<'a>(&'a mut Vec<u8>);

impl Writer for Append<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        match bytes {
            [byte] => self.0.push(*byte),
            _ => self.0.extend_from_slice(bytes),
        }
        Ok(())
    }
}

/// Bytes at the speed of a copy; serde would write a slice one item at a time.
pub(crate) struct Bytes<'a>(pub(crate) &'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

#[inline]
pub(crate) fn write(bytes: &mut Vec<u8>, value: &impl Serialize) {
    let written = bincode::serde::encode_into_writer(value, Append(bytes), standard());
    debug_assert!(written.is_ok(), "memory takes any bytes, and all our sequences know their length");
}

/// Encodes state that a layer on top stores inside a snapshot.
pub fn encode(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes, value);
    bytes
}

/// Decodes what [`encode`] wrote. The type must not be recursive.
pub fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, Error> {
    Reader::new("snapshot", bytes).read_last()
}

/// Reads one value after another.
pub(crate) struct Reader<'a> {
    what: &'static str,
    pub(crate) rest: &'a [u8],
}

impl<'a> Reader<'a> {
    #[inline]
    pub(crate) fn new(what: &'static str, bytes: &'a [u8]) -> Self {
        Self { what, rest: bytes }
    }

    #[inline]
    pub(crate) fn read<T: Deserialize<'a>>(&mut self) -> Result<T, Error> {
        match bincode::serde::borrow_decode_from_slice(self.rest, standard()) {
            Ok((value, used)) => {
                self.rest = &self.rest[used..];
                Ok(value)
            }
            Err(error) => Err(self.explain(error)),
        }
    }

    pub(crate) fn read_last<T: Deserialize<'a>>(&mut self) -> Result<T, Error> {
        let value = self.read()?;
        if self.rest.is_empty() { Ok(value) } else { Err(Error::damaged(self.what, "bytes follow its end")) }
    }

    /// Reads a value, and also returns the bytes that it took.
    #[inline]
    pub(crate) fn read_with_bytes<T: Deserialize<'a>>(&mut self) -> Result<(T, &'a [u8]), Error> {
        let bytes = self.rest;
        Ok((self.read()?, &bytes[..bytes.len() - self.rest.len()]))
    }

    /// Reads the format's version, and refuses one before `oldest` or after the present one.
    #[inline]
    pub(crate) fn read_version(&mut self, oldest: u8) -> Result<u8, Error> {
        let version: u8 = self.read()?;
        let is_known = (oldest..=super::VERSION).contains(&version);
        if is_known { Ok(version) } else { Err(Error::Version { what: self.what, version }) }
    }

    #[cold]
    fn explain(&self, error: DecodeError) -> Error {
        match error {
            DecodeError::UnexpectedEnd { .. } => Error::damaged(self.what, "it ends early"),
            DecodeError::OtherString(cause) => Error::damaged(self.what, cause),
            DecodeError::Utf8 { .. } => Error::damaged(self.what, "its text is not UTF-8"),
            _ => Error::damaged(self.what, "it holds a value that the format does not have"),
        }
    }
}
