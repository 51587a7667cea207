//! Text, bytes and JSON on their way in and out.

use std::ffi::{CStr, c_char};

use lychgate::{ChangeId, Format, MemberId};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::boundary::{Failure, Result};

/// UTF-8 that ends with a NUL.
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    pub fn get(&self) -> Result<&str> {
        if self.is_null() {
            return Err(Failure::null("a text"));
        }
        // SAFETY: only C makes a `Text`, and it lends a string that ends with a NUL for the length of the call.
        unsafe { CStr::from_ptr(self.0) }.to_str().map_err(Failure::invalid)
    }

    pub fn json<T: DeserializeOwned>(&self) -> Result<T> {
        serde_json::from_str(self.get()?).map_err(Failure::invalid)
    }

    pub fn format(&self) -> Result<Format> {
        Format::from_extension(self.get()?).ok_or_else(|| Failure::invalid("the format must be odt, ott or fodt"))
    }
}

/// Bytes that you lend. `data` may be null if `len` is 0.
#[repr(C)]
pub struct Bytes {
    data: *const u8,
    len: usize,
}

impl Bytes {
    pub fn get(&self) -> Result<&[u8]> {
        match self.len {
            0 => Ok(&[]),
            _ if self.data.is_null() => Err(Failure::null("the data of some bytes")),
            len if len > isize::MAX.cast_unsigned() => Err(Failure::invalid("a length is larger than any memory")),
            // SAFETY: only C makes `Bytes`, and it lends `len` bytes at `data` for the length of the call.
            len => Ok(unsafe { std::slice::from_raw_parts(self.data, len) }),
        }
    }
}

/// Bytes that you own until `lychgate_buffer_free`. Change neither field.
///
/// A NUL follows the `len` bytes, so text and JSON are C strings. Where there is nothing to give, `data` is null.
#[repr(C)]
#[derive(Default)]
pub struct Buffer {
    data: *mut u8,
    len: usize,
}

impl Buffer {
    pub fn of(content: impl Into<Vec<u8>>) -> Self {
        let mut bytes = content.into();
        let len = bytes.len();
        bytes.reserve_exact(1);
        bytes.push(0);
        Self { data: Box::into_raw(bytes.into_boxed_slice()).cast(), len }
    }

    pub fn maybe(content: Option<Vec<u8>>) -> Self {
        content.map(Self::of).unwrap_or_default()
    }

    pub fn json(value: &impl Serialize) -> Result<Self> {
        serde_json::to_vec(value).map(Self::of).map_err(Failure::invalid)
    }
}

/// Frees a buffer's bytes and leaves it empty. It may be empty already, or null.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_buffer_free(buffer: Option<&mut Buffer>) {
    if let Some(Buffer { data, len }) = buffer.map(std::mem::take).filter(|buffer| !buffer.data.is_null()) {
        // SAFETY: `Buffer::of` made it from a box of `len` bytes and a NUL, and it has just been emptied.
        drop(unsafe { Box::from_raw(std::ptr::slice_from_raw_parts_mut(data, len + 1)) });
    }
}

/// Names a change: its author, and how many changes they had made before it.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Change {
    author: u32,
    serial: u32,
}

impl From<ChangeId> for Change {
    fn from(id: ChangeId) -> Self {
        Self { author: id.author().0, serial: id.serial() }
    }
}

impl From<Change> for ChangeId {
    fn from(change: Change) -> Self {
        Self::new(MemberId(change.author), change.serial)
    }
}
