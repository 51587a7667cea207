//! From the bytes of a file to its text.

use std::borrow::Cow;

use encoding_rs::{Encoding, REPLACEMENT, UTF_8, UTF_16BE, UTF_16LE};

use crate::XmlError;

/// Decodes XML by its byte-order mark, the zero bytes of UTF-16, or its declaration, in that order; else as UTF-8.
///
/// Bytes that do not fit the encoding are an error, and are never replaced.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, XmlError> {
    let (encoding, mark_len) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
            return Err(XmlError::UnknownEncoding("UTF-32".into()));
        }
        [1..=0x7F, 0, ..] => (UTF_16LE, 0),
        [0, 1..=0x7F, ..] => (UTF_16BE, 0),
        _ => match Encoding::for_bom(bytes) {
            Some(marked) => marked,
            None => (declared_encoding(bytes)?, 0),
        },
    };
    encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark_len..])
        .ok_or_else(|| XmlError::WrongEncoding(encoding.name().into()))
}

fn declared_encoding(bytes: &[u8]) -> Result<&'static Encoding, XmlError> {
    let Some(label) = declared_label(bytes) else { return Ok(UTF_8) };
    match Encoding::for_label(label) {
        // The declaration was legible as ASCII, so it is left over from before the file was converted.
        Some(encoding) if encoding == UTF_16LE || encoding == UTF_16BE => Ok(UTF_8),
        Some(encoding) if encoding != REPLACEMENT => Ok(encoding),
        _ => Err(XmlError::UnknownEncoding(String::from_utf8_lossy(label).chars().take(40).collect())),
    }
}

fn declared_label(bytes: &[u8]) -> Option<&[u8]> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let after_key = &declaration[memchr::memmem::find(declaration, b"encoding")? + "encoding".len()..];
    after_key.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)
}
