//! Naming ourselves in `meta:generator`.
//!
//! LibreOffice reads a file by the habits of the program that made it: it takes a version from after the first slash,
//! a build from after the first space, and knows some programs by how the name starts. The content still has those
//! habits, so the old name stays, and ours goes where it disturbs none of this.

use lychgate_xml::{Child, Element};

use super::xml_file::{META_SECTION, XmlFile};

const GENERATOR: &str = "meta:generator";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const WORD: &str = "MicrosoftOffice";
const KNOWN_BY_START: [&str; 7] =
    [WORD, "NeoOffice/2", "OpenOffice.org 1", "StarOffice 6", "StarOffice 7", "StarSuite 6", "StarSuite 7"];

/// Whether the children of `office:meta` say that Microsoft Word wrote the file.
pub(super) fn is_word<'e>(mut meta: impl Iterator<Item = &'e Element>) -> bool {
    meta.any(|element| &*element.name == GENERATOR && element.text().starts_with(WORD))
}

pub(super) fn sign(file: &mut XmlFile) {
    let old = file.section(META_SECTION).find(|element| &*element.name == GENERATOR).map(Element::text);
    let children = vec![Child::Text(signed(old.as_deref().unwrap_or_default()))];
    match file.root.child_mut(META_SECTION).and_then(|meta| meta.child_mut(GENERATOR)) {
        Some(generator) => generator.children = children,
        None => file.append(META_SECTION, vec![Element { children, ..Element::new(GENERATOR) }]),
    }
}

fn signed(old: &str) -> String {
    let first = match old.strip_prefix("Lychgate-").and_then(|rest| rest.split_once('+')) {
        Some((_, first)) => first,
        None if old.starts_with("Lychgate/") => "",
        None => old.split(" Lychgate/").next().unwrap_or(old),
    };
    match first.trim_ascii() {
        "" => format!("Lychgate/{VERSION}"),
        _ if KNOWN_BY_START.iter().any(|start| first.starts_with(start)) => format!("{first} Lychgate/{VERSION}"),
        first => format!("Lychgate-{VERSION}+{first}"),
    }
}
