//! What a file says about its content as it was: true until the first edit.

use lychgate_xml::Child;

use super::DEFAULT_VERSION;
use super::xml_file::{META_SECTION, XmlFile};

/// The part in which LibreOffice remembers where pages ended.
pub(super) const LAYOUT_CACHE: &str = "layout-cache";
const SOFT_PAGE_BREAKS: &str = "text:use-soft-page-breaks";
const STATISTICS: &str = "meta:document-statistic";

/// Edits make elements of ODF 1.2.
fn is_too_old(file: &XmlFile) -> bool {
    file.version().is_some_and(|version| version < DEFAULT_VERSION)
}

/// Whether an edit would make something in the file untrue.
pub(super) fn can_go_stale(file: &XmlFile) -> bool {
    let text = file.root.child("office:body").and_then(|body| body.child("office:text"));
    is_too_old(file)
        || text.is_some_and(|text| text.attribute(SOFT_PAGE_BREAKS).is_some())
        || file.section(META_SECTION).any(|element| &*element.name == STATISTICS)
}

/// Takes it out, or mends it.
pub(super) fn refresh(file: &mut XmlFile) {
    if is_too_old(file) {
        file.root.set_attribute("office:version", DEFAULT_VERSION);
    }
    if let Some(text) = file.root.child_mut("office:body").and_then(|body| body.child_mut("office:text")) {
        text.remove_attribute(SOFT_PAGE_BREAKS);
    }
    if let Some(meta) = file.root.child_mut(META_SECTION) {
        meta.children.retain(|child| !matches!(child, Child::Element(element) if &*element.name == STATISTICS));
    }
}
