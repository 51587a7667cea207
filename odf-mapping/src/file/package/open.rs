//! Taking a file apart.

use std::sync::Arc;

use super::archive::{Archive, ArchiveWriter};
use super::format::{check_media_type, check_signature};
use super::manifest::Manifest;
use super::xml_file::{AUTOMATIC_STYLES, META_SECTION, NAMED_STYLES, XmlFile};
use super::{CONTENT, MANIFEST, META, MIMETYPE, Package, REWRITTEN, ReadBody, STYLES, Styles, Zipped, generator};
use crate::model::FileError;
use crate::model::limits::MAX_PART_BYTES;
use lychgate_xml::{Child, Element};

impl Package {
    /// Opens a zipped or flat text document, whichever `bytes` hold.
    ///
    /// `read_body` is called once, just after the start of `office:text`, and must read through its end.
    pub(crate) fn open(bytes: &[u8], read_body: &mut ReadBody<'_>) -> Result<(Package, Styles), FileError> {
        let (package, mut styles) =
            if bytes.starts_with(b"PK") { open_zipped(bytes, read_body)? } else { open_flat(bytes, read_body)? };
        styles.named.iter_mut().chain(&mut styles.automatic).for_each(drop_indentation);
        Ok((package, styles))
    }
}

fn open_flat(bytes: &[u8], read_body: &mut ReadBody<'_>) -> Result<(Package, Styles), FileError> {
    check_signature(bytes)?;
    FileError::check_limit("bytes in a flat file", bytes.len(), MAX_PART_BYTES)?;
    let mut file = XmlFile::read_content(bytes, read_body)?;
    let styles = Styles { named: file.take(NAMED_STYLES), automatic: file.take(AUTOMATIC_STYLES) };
    Ok((Package::flat(file), styles))
}

fn open_zipped(bytes: &[u8], read_body: &mut ReadBody<'_>) -> Result<(Package, Styles), FileError> {
    let mut archive = Archive::open(bytes)?;
    check_media_type(String::from_utf8_lossy(&archive.read(MIMETYPE)?.unwrap_or_default()).trim())?;
    let manifest = archive.read(MANIFEST)?.map_or_else(|| Ok(Manifest::new()), |bytes| Manifest::read(&bytes))?;
    let meta = archive.read(META).ok().flatten().and_then(|bytes| XmlFile::read(&bytes).ok());
    let is_word = meta.is_some_and(|meta| generator::is_word(meta.section(META_SECTION)));
    let mut content = match archive.read(CONTENT)? {
        Some(bytes) => XmlFile::read_content(&bytes, &mut |reader, _| read_body(reader, is_word))?,
        None if archive.paths().any(|path| path == "[Content_Types].xml") => {
            return Err(FileError::NotText("a Microsoft Office file".into()));
        }
        None => return Err(FileError::MissingPart(CONTENT.into())),
    };
    let mut styles = match archive.read(STYLES)? {
        Some(bytes) if !bytes.is_empty() => XmlFile::read(&bytes)?,
        _ => content.sibling("office:document-styles"),
    };
    let editable = Styles { named: styles.take(NAMED_STYLES), automatic: content.take(AUTOMATIC_STYLES) };

    let mut others = ArchiveWriter::new();
    others.copy(&mut archive, |path| !REWRITTEN.contains(&path) && !signs_content(path))?;
    let others = Archive::open(Arc::from(others.finish()?))?;
    Ok((Zipped { content, styles, manifest, others }.into(), editable))
}

/// Every save writes the content anew, which makes its signature false. That of the macros stays true.
fn signs_content(path: &str) -> bool {
    path.strip_prefix("META-INF/").is_some_and(|name| name.contains("signatures") && !name.starts_with("macro"))
}

/// Removes pretty-printing from the elements of a style that never hold text, so that it changes nothing.
fn drop_indentation(element: &mut Element) {
    let name = &element.name;
    if name.starts_with("style:") || name.starts_with("text:list-level-style") || name.ends_with("-style") {
        element.children.retain(|child| !matches!(child, Child::Text(text) if text.trim_ascii().is_empty()));
        element.elements_mut().for_each(drop_indentation);
    }
}
