//! Which of a package's pictures and embedded objects the document still refers to.

use std::collections::BTreeSet;

use lychgate_core::{Attributes, ElementRef, Root, Tree};
use lychgate_xml::Element;

use super::package::Picture;
use crate::model::keys::{LINK, xml_attributes};
use crate::model::opaque::{is_drawing, is_foreign};
use crate::model::{STYLES, packed};

const HREF: &str = "xlink:href";

/// Whether the value of an attribute can name a part. What is unknown can.
pub(super) fn may_refer(attribute: &str) -> bool {
    let is_known = || ["xlink:", "xml:", "style:", "fo:"].iter().any(|prefix| attribute.starts_with(prefix));
    matches!(attribute, HREF | "form:image-data") || (is_foreign(attribute) && !is_known())
}

/// The paths in the package that a reference can mean. Some producers escape them, and some do not.
pub(super) fn paths_of(reference: &str) -> impl Iterator<Item = String> + use<> {
    let plain = reference.trim_start_matches('#').trim_start_matches("./").trim_end_matches('/');
    let decoded = plain.contains('%').then(|| percent_decode(plain));
    std::iter::once(plain.to_owned()).chain(decoded)
}

fn percent_decode(href: &str) -> String {
    let mut pieces = href.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or(""));
    for piece in pieces {
        match piece.split_at_checked(2).and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest))) {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Paths of parts, or of folders such as that of an embedded object.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Parts(pub(super) BTreeSet<String>);

impl Parts {
    pub(super) fn new(paths: impl IntoIterator<Item = String>) -> Self {
        Self(paths.into_iter().filter(|path| Picture::is_safe_path(path)).collect())
    }

    /// All that the drawings in a tree embed, buried ones too.
    pub(super) fn embedded_in(tree: &Tree) -> Self {
        let mut paths = Vec::new();
        visit_all(tree.body(), &mut |element, attributes| {
            let href = element.filter(|element| is_drawing(element.name())).and_then(|_| attributes.get(HREF));
            paths.extend(href.into_iter().flat_map(paths_of));
        });
        Self::new(paths)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a file in the package is one of them, lies in one, or is the picture that stands in for one.
    pub(super) fn covers(&self, file: &str) -> bool {
        let file = file.trim_end_matches('/');
        let stands_in_for = file.strip_prefix("ObjectReplacements/");
        folders_of(file).chain([file]).chain(stands_in_for).any(|path| self.0.contains(path))
    }

    /// Takes out what a reference names, and the folders around that.
    pub(super) fn spare(&mut self, reference: &str) {
        for path in paths_of(reference) {
            let stands_in_for = path.strip_prefix("ObjectReplacements/");
            for needed in folders_of(&path).chain([path.as_str()]).chain(stands_in_for) {
                self.0.remove(needed);
            }
        }
    }

    /// Takes out all that some XML refers to.
    pub(super) fn spare_for_xml(&mut self, element: &Element) {
        if !self.is_empty() {
            element.attributes.iter().filter(|(name, _)| may_refer(name)).for_each(|(_, value)| self.spare(value));
            element.elements().for_each(|child| self.spare_for_xml(child));
        }
    }

    /// Takes out all that a tree refers to, or would after an undo.
    pub(super) fn spare_for_tree(&mut self, tree: &Tree) {
        for root in [Root::BODY, STYLES].into_iter().filter(|_| !self.is_empty()).collect::<Vec<_>>() {
            let mut seen = foldhash::HashSet::default();
            let mut spare = |_: Option<ElementRef<'_>>, attributes: &Attributes| {
                if seen.insert(attributes.address()) {
                    let links = packed::records(attributes.get(LINK)).flat_map(|link| link.attributes());
                    let references = xml_attributes(attributes).chain(links).filter(|(name, _)| may_refer(name));
                    references.for_each(|(_, value)| self.spare(value));
                }
            };
            tree.root(root).into_iter().for_each(|root| visit_all(root, &mut spare));
        }
    }
}

fn folders_of(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(end, _)| &path[..end])
}

/// Visits the attributes of all nodes below an element, in sight or not.
fn visit_all<'a>(parent: ElementRef<'a>, visit: &mut impl FnMut(Option<ElementRef<'a>>, &'a Attributes)) {
    for slot in parent.children() {
        if !slot.child.attributes().is_empty() {
            visit(slot.element(), slot.child.attributes());
        }
        slot.element().into_iter().for_each(|element| visit_all(element, visit));
    }
}
