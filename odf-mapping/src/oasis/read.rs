//! From XML to operations.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::names::{full_group, full_property, local};
use super::{Entry, ROOT, VERSION, quoted, values};
use crate::edit::operations::{Add, Addition, Del};
use crate::model::FileError;
use crate::model::length;
use crate::model::limits::MAX_PART_BYTES;
use lychgate_xml::{self as xml, Child, Element, Event, Reader};

/// Why operations could not be read. They are numbered from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError {
    /// The bytes are no text, are too many, or hold no element.
    File(FileError),
    /// The root states a version that this release does not know.
    Version(String),
    /// The XML breaks in or just before this operation.
    Malformed(usize, FileError),
    /// This operation is well-formed, but makes no sense.
    Invalid(usize, String),
}

type Checked<T = ()> = Result<T, String>;

/// Reads `<add>` and `<del>` elements, bare or inside one root of any name.
pub fn read(bytes: &[u8]) -> Result<Vec<Entry>, ReadError> {
    FileError::check_limit("bytes of operations", bytes.len(), MAX_PART_BYTES).map_err(ReadError::File)?;
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(ReadError::File(FileError::Invalid("this is a zip package, not the XML of operations".into())));
    }
    let text = xml::decode(bytes).map_err(|cause| ReadError::File(cause.into()))?;
    let (mut reader, mut entries) = (Reader::fragment(&text), Vec::new());
    let (mut has_root, mut has_ended) = (false, false);
    loop {
        let number = entries.len() + 1;
        let malformed = |cause: xml::XmlError| ReadError::Malformed(number, cause.into());
        let invalid = |cause| ReadError::Invalid(number, cause);
        match reader.next_event().map_err(malformed)? {
            Event::Start(_) if has_ended => return Err(invalid("it stands after the root element".into())),
            Event::Start(name) if !has_root && entries.is_empty() && is_root(&name, &reader) => {
                check_version(&reader.childless_element(name))?;
                has_root = true;
            }
            Event::Start(name) if !is_operation(&name) => {
                return Err(invalid(format!("{} is no operation; there are add and del", quoted(&name))));
            }
            Event::Start(name) => entries.push(entry(&reader.element(name).map_err(malformed)?).map_err(invalid)?),
            Event::Text(text) if text.trim_ascii().is_empty() => {}
            Event::Text(text) => return Err(invalid(format!("expected <add> or <del>, not {}", quoted(text.trim())))),
            Event::End => has_ended = true,
            // This is what a failed export leaves, and it must not pass for an empty document.
            Event::Eof if !has_root && entries.is_empty() => {
                return Err(ReadError::File(FileError::Invalid("the file is empty: it holds no element".into())));
            }
            Event::Eof => return Ok(entries),
        }
    }
}

fn is_operation(name: &str) -> bool {
    matches!(local(name), "add" | "del")
}

/// An unknown element with a path is an unknown operation, which must not pass for an empty root.
fn is_root(name: &str, reader: &Reader<'_>) -> bool {
    !is_operation(name) && !reader.attributes().iter().any(|(name, _)| matches!(&**name, "s" | "type"))
}

fn check_version(root: &Element) -> Result<(), ReadError> {
    // The version of another program's root says nothing about ours.
    match root.attribute("version").filter(|_| local(&root.name) == ROOT) {
        Some(version) if !version.trim().parse().is_ok_and(|version: u32| (1..=VERSION).contains(&version)) => {
            Err(ReadError::Version(version.chars().take(40).collect()))
        }
        _ => Ok(()),
    }
}

fn entry(element: &Element) -> Checked<Entry> {
    if local(&element.name) == "add" {
        return add(element).map(Entry::from);
    }
    let mut del = Del::new(element.attribute("s").ok_or("a del needs the attribute s")?.trim());
    for (name, value) in &element.attributes {
        match &**name {
            "s" => {}
            "e" => del = del.e(value.trim()),
            _ => return Err(format!("a del has no attribute {}", quoted(name))),
        }
    }
    ensure_empty(element).map(|()| Entry::Del(del))
}

fn ensure_empty(element: &Element) -> Checked {
    element.elements().next().map_or_else(|| ensure_no_text(element), |child| Err(misplaced(child)))
}

fn misplaced(child: &Element) -> String {
    format!("the element {} has no place here", quoted(&child.name))
}

fn ensure_no_text(element: &Element) -> Checked {
    element.children.iter().try_for_each(|child| match child {
        Child::Text(text) if !text.trim_ascii().is_empty() => {
            Err(format!("only an add of type text holds text, and here is {}", quoted(text.trim())))
        }
        _ => Ok(()),
    })
}

fn add(element: &Element) -> Checked<Add> {
    let mut add = Add::new(match element.attribute("type").ok_or("an add needs the attribute type")?.trim() {
        "paragraph" => Addition::Paragraph,
        "text" => Addition::Text,
        "property" => Addition::Property,
        "style" => Addition::Style,
        "image" => Addition::Image,
        other => return Err(format!("the type {} is none of paragraph, text, property, style, image", quoted(other))),
    });
    add = with_attributes(add, element)?;
    for child in element.elements() {
        if local(&child.name) != "properties" {
            return Err(misplaced(child));
        }
        ensure_empty(child)?;
        add = match (add.r#type, child.attribute("type").ok_or("properties need the attribute type")?.trim()) {
            (Addition::Image | Addition::Property, "image") => with_attributes(add, child)?,
            (Addition::Image, _) => return Err("an image takes only properties of type image".into()),
            (_, group) => with_properties(add, group, child)?,
        };
    }
    match add.r#type {
        Addition::Style if add.style_name.is_none() => Err("a style needs the attribute style:name".into()),
        Addition::Style => ensure_no_text(element).map(|()| add),
        _ if add.s.is_none() => Err("this add needs the attribute s".into()),
        Addition::Property if add == Add { s: add.s.clone(), e: add.e.clone(), ..Add::new(Addition::Property) } => {
            Err("a property needs the attribute style:name, or properties".into())
        }
        Addition::Text => Ok(add.text(&element.text())),
        _ => ensure_no_text(element).map(|()| add),
    }
}

fn with_attributes(add: Add, element: &Element) -> Checked<Add> {
    use Addition::{Image, Paragraph, Property, Style, Text};
    element.attributes.iter().try_fold(add, |add, (name, value)| {
        let expected = |what: &str| format!("{name} is {}, which is not {what}", quoted(value));
        let size = || {
            let hundredths = value.trim().parse().ok().or_else(|| length::from_odf(value.trim()));
            hundredths.and_then(|length| u32::try_from(length).ok()).ok_or_else(|| expected(values::LENGTH))
        };
        Ok(match (add.r#type, local(name)) {
            _ if matches!(&**name, "type" | "xml:space") => add,
            (Paragraph | Text | Property | Image, "s") => add.s(value.trim()),
            (Property, "e") => add.e(value.trim()),
            (Paragraph | Text | Property | Style, "name" | "style-name") => add.style_name(value),
            (Paragraph, "outline-level") => add.outline_level(value.trim().parse().map_err(|_| expected("a number"))?),
            (Style, "family") => add.family(value.trim()),
            (Style, "parent-style-name") => add.parent_style_name(value),
            (Image, "url" | "href") if value.is_empty() => add,
            (Image, "url" | "href") => add.url(value),
            (Image, "data") => add.data(&decode_base64(value).ok_or("data is not base64")?),
            (Image | Property, "width") => add.width(size()?),
            (Image | Property, "height") => add.height(size()?),
            (Image | Property, "description") => add.description(value),
            _ => return Err(format!("an add of this type has no attribute {}", quoted(name))),
        })
    })
}

pub(super) fn decode_base64(text: &str) -> Option<Vec<u8>> {
    BASE64_STANDARD.decode(text.split_ascii_whitespace().collect::<String>()).ok()
}

fn with_properties(mut add: Add, group: &str, element: &Element) -> Checked<Add> {
    let group = full_group(group).ok_or_else(|| format!("there are no properties of type {}", quoted(group)))?;
    let mut properties = add.properties.take().unwrap_or_default();
    for (name, value) in element.attributes.iter().filter(|(name, _)| &**name != "type") {
        let (name, value) = if name.contains(':') {
            // A full name vouches for its value, so that whatever a document holds can be passed on.
            (name.to_string(), values::to_odf(name, value).unwrap_or_else(|_| value.clone()))
        } else {
            let unknown = || format!("the property {} is unknown; spell it with its ODF prefix", quoted(name));
            let full = full_property(&group, name).ok_or_else(unknown)?;
            let value = values::to_odf(&full, value)
                .map_err(|expected| format!("{name} is {}, which is not {expected}", quoted(value)))?;
            (full, value)
        };
        properties =
            if value.is_empty() { properties.remove(&group, &name) } else { properties.set(&group, &name, &value) };
    }
    Ok(add.properties(properties))
}
