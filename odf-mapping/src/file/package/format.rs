//! The kinds of file that can be written, and names for those that cannot be read.

use crate::model::FileError;

/// The kind of file to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A zipped text document.
    Odt,
    /// A zipped text template.
    Ott,
    /// A text document as one XML file.
    Fodt,
}

impl Format {
    /// The format for a file name's extension, in any case and without the dot.
    pub fn from_extension(extension: &str) -> Option<Format> {
        match extension.to_ascii_lowercase().as_str() {
            "odt" => Some(Format::Odt),
            "ott" => Some(Format::Ott),
            "fodt" => Some(Format::Fodt),
            _ => None,
        }
    }

    pub(super) fn media_type(self) -> &'static str {
        match self {
            Format::Odt | Format::Fodt => "application/vnd.oasis.opendocument.text",
            Format::Ott => "application/vnd.oasis.opendocument.text-template",
        }
    }
}

/// Refuses a media type that is not some kind of ODF text. An empty one says nothing, so the body decides.
pub(super) fn check_media_type(media_type: &str) -> Result<(), FileError> {
    match media_type.strip_prefix("application/vnd.oasis.opendocument.") {
        Some(kind) if kind.starts_with("text") => Ok(()),
        Some(kind) => Err(other_kind(kind.trim_end_matches("-template"))),
        None if media_type.is_empty() => Ok(()),
        None => Err(other_kind(media_type)),
    }
}

/// The error for another kind of OpenDocument, named as in its media type or its body.
pub(super) fn other_kind(kind: &str) -> FileError {
    FileError::NotText(match kind {
        "spreadsheet" | "presentation" | "drawing" | "chart" | "formula" | "database" => format!("a {kind}"),
        "graphics" => "a drawing".into(),
        "base" => "a database".into(),
        _ => format!("a document of the kind {:?}", kind.chars().take(80).collect::<String>()),
    })
}

/// Refuses files that are often mistaken for ODF, by how they start.
pub(super) fn check_signature(bytes: &[u8]) -> Result<(), FileError> {
    let kind = match bytes {
        [] => "an empty file",
        [b'%', b'P', b'D', b'F', ..] => "a PDF file",
        [b'{', b'\\', b'r', b't', b'f', ..] => "an RTF file",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "a binary Microsoft Office file",
        _ if !may_be_xml(bytes) => "neither a zip package nor XML",
        _ => return Ok(()),
    };
    Err(FileError::NotText(kind.into()))
}

/// Whether only white space and the bytes of a byte-order mark come before a `<`, in any encoding.
fn may_be_xml(bytes: &[u8]) -> bool {
    bytes.iter().find(|byte| !b"\0 \t\r\n\xEF\xBB\xBF\xFE\xFF".contains(byte)) == Some(&b'<')
}
