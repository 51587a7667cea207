//! Which characters a document may hold.

use lychgate_xml::is_xml_char;

use crate::edit::lower::Lowered;
use crate::model::EditError;

pub(crate) fn ensure_xml(text: &str) -> Lowered {
    // Only a control character, U+FFFE or U+FFFF can be at fault, and this looks at many bytes at once.
    let is_suspect = text.bytes().fold(false, |found, byte| found | ((byte < b' ') & (byte != b'\n')) | (byte == 0xef));
    is_suspect
        .then(|| text.chars().find(|c| !is_xml_char(*c)))
        .flatten()
        .map_or(Ok(()), |c| Err(EditError::ForbiddenCharacter(c)))
}
