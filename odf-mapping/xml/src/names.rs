//! What XML allows in names and in text, and the parts of a canonical name.

use std::sync::Arc;

use super::namespaces::{XMLNS_URI, standard_prefix, standard_uri};
use crate::limits::MAX_NAME_BYTES;

/// A [canonical name](super). Equal names from one reader share a pointer.
pub type Name = Arc<str>;

/// A canonical name taken apart. A part that it lacks is empty.
#[derive(Clone, Copy)]
pub(super) struct NameParts<'a> {
    pub(super) uri: &'a str,
    pub(super) prefix: &'a str,
    pub(super) local: &'a str,
}

impl<'a> NameParts<'a> {
    pub(super) fn parse(name: &'a str) -> Option<Self> {
        let Some(braced) = name.strip_prefix('{') else {
            let (prefix, local) = split_qualified(name)?;
            let uri = if prefix.is_empty() { "" } else { standard_uri(prefix)? };
            return (name != "xmlns").then_some(NameParts { uri, prefix, local });
        };
        let (uri, qualified) = braced.rsplit_once('}')?;
        let (prefix, local) = split_qualified(qualified)?;
        let is_foreign = !uri.is_empty() && uri != XMLNS_URI && standard_prefix(uri).is_none();
        let is_writable = uri.len() <= MAX_NAME_BYTES && uri.chars().all(is_xml_char);
        (is_foreign && is_writable && !matches!(prefix, "xml" | "xmlns")).then_some(NameParts { uri, prefix, local })
    }
}

/// Whether `name` is a valid [canonical name](super).
pub fn is_name(name: &str) -> bool {
    NameParts::parse(name).is_some()
}

/// Whether an XML 1.0 document can hold `c`.
pub fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// Splits a name as a file spells it into prefix and local part, if both are valid.
pub(super) fn split_qualified(name: &str) -> Option<(&str, &str)> {
    if name.len() > MAX_NAME_BYTES {
        return None;
    }
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) => {
            let (prefix, local) = (&name[..colon], &name[colon + 1..]);
            (is_simple_name(prefix) && is_simple_name(local)).then_some((prefix, local))
        }
        None => is_simple_name(name).then_some(("", name)),
    }
}

/// Whether `name` is what the namespaces specification calls an NCName.
pub(super) fn is_simple_name(name: &str) -> bool {
    let mut chars = name.chars();
    chars.next().is_some_and(starts_name) && chars.all(continues_name)
}

fn starts_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphabetic() || c == '_';
    }
    matches!(u32::from(c),
        0xC0..=0xD6 | 0xD8..=0xF6 | 0xF8..=0x2FF | 0x370..=0x37D | 0x37F..=0x1FFF | 0x200C..=0x200D | 0x2070..=0x218F
        | 0x2C00..=0x2FEF | 0x3001..=0xD7FF | 0xF900..=0xFDCF | 0xFDF0..=0xFFFD | 0x10000..=0xEFFFF)
}

fn continues_name(c: char) -> bool {
    starts_name(c) || matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}')
}

/// The first character of `text` that XML forbids, with its byte offset.
pub(super) fn find_forbidden(text: &str) -> Option<(usize, char)> {
    const BLOCK: usize = 128;
    // U+FFFE and U+FFFF start with 0xEF. The test has no branches, so that a block is checked with vector code.
    let is_suspect = |byte: u8| ((byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r')) | (byte == 0xEF);
    text.as_bytes()
        .chunks(BLOCK)
        .enumerate()
        .filter(|(_, block)| block.iter().fold(false, |found, &byte| found | is_suspect(byte)))
        .flat_map(|(index, block)| index * BLOCK..index * BLOCK + block.len())
        .filter_map(|offset| Some((offset, text.get(offset..)?.chars().next()?)))
        .find(|&(_, c)| !is_xml_char(c))
}
