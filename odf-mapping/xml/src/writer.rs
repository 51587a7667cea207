//! The writer, whose output is well-formed whatever it is given.

use std::borrow::Cow;
use std::ops::Range;

use super::Declaration;
use super::dom::{Child, Element};
use super::names::{NameParts, is_xml_char};
use super::namespaces::{BASIC_PREFIXES, standard_uri};
use super::scope::{Bindings, Role};

/// Where a name stands in the output.
#[derive(Clone)]
struct WrittenName {
    prefix: Range<usize>,
    local: Range<usize>,
}

/// Writes XML from [canonical names](super), and declares namespaces where they are needed.
///
/// Nothing fails. A character that XML forbids becomes U+FFFD; an attribute with an invalid name is skipped; an
/// element with an invalid name loses its tags and keeps its content.
#[derive(Default)]
pub struct Writer {
    out: String,
    /// What the root declares besides the basic prefixes, or `None` for a fragment.
    root_declarations: Option<Vec<Declaration>>,
    bindings: Bindings<'static>,
    /// The open elements; `None` for one whose tags are dropped.
    open: Vec<Option<WrittenName>>,
    /// The element and attribute names of the start tag that is still open. Empty when none is.
    tag: Vec<WrittenName>,
}

impl Writer {
    /// Writes content for a place where `office`, `text`, `style`, `table`, `meta`, `draw`, `fo`, `svg`, `xlink` and
    /// `dc` are declared, and no default namespace is.
    pub fn fragment() -> Writer {
        Writer::default()
    }

    /// Writes an element that stands on its own: it declares the ten prefixes that [`Writer::fragment`] assumes.
    /// Text outside it is dropped, and a further top-level element stands on its own as well.
    pub fn standalone() -> Writer {
        Writer { root_declarations: Some(Vec::new()), ..Writer::default() }
    }

    /// Writes a file whose root also repeats `declarations`, which come from a [`Reader`](super::Reader).
    pub fn file(declarations: &[Declaration]) -> Writer {
        let out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned();
        Writer { out, root_declarations: Some(declarations.to_vec()), ..Writer::default() }
    }

    /// Starts an element.
    pub fn start(&mut self, name: &str) {
        let Some(name) = NameParts::parse(name) else { return self.open.push(None) };
        let is_root = self.is_outside_root();
        self.close_start_tag();
        let prefix = self.choose_prefix(name, Role::Element);
        self.out.push('<');
        let written = self.write_name(&prefix, name.local);
        self.open.push(Some(written));
        self.declare(&prefix, name.uri);
        if is_root {
            self.declare_on_root();
        }
    }

    /// Adds an attribute to the element that has just started. A second one of the same name is ignored, and so is
    /// one that comes after content.
    pub fn attribute(&mut self, name: &str, value: &str) {
        let in_start_tag = !self.tag.is_empty() && matches!(self.open.last(), Some(Some(_)));
        let Some(name) = NameParts::parse(name).filter(|&name| in_start_tag && !self.has_attribute(name)) else {
            return;
        };
        let prefix = self.choose_prefix(name, Role::Attribute);
        if !prefix.is_empty() {
            self.declare(&prefix, name.uri);
        }
        self.out.push(' ');
        self.write_name(&prefix, name.local);
        self.write_value(value);
    }

    /// Adds text.
    pub fn text(&mut self, text: &str) {
        if !text.is_empty() && !self.is_outside_root() {
            self.close_start_tag();
            escape(&mut self.out, text, Role::Element);
        }
    }

    /// Ends the innermost open element, if there is one.
    pub fn end(&mut self) {
        self.bindings.leave(self.open.len());
        let Some(Some(name)) = self.open.pop() else { return };
        if self.tag.is_empty() {
            self.out.push_str("</");
            self.out.extend_from_within(name.prefix.start..name.local.end);
            self.out.push('>');
        } else {
            self.tag.clear();
            self.out.push_str("/>");
        }
    }

    /// Adds an element with all that it holds.
    pub fn element(&mut self, element: &Element) {
        self.start_like(element);
        self.children(&element.children);
        self.end();
    }

    /// Adds elements and text.
    pub fn children(&mut self, children: &[Child]) {
        for child in children {
            match child {
                Child::Element(element) => self.element(element),
                Child::Text(text) => self.text(text),
            }
        }
    }

    /// How many bytes have been written.
    pub fn byte_count(&self) -> usize {
        self.out.len()
    }

    /// Ends the elements that are still open, and gives the XML.
    pub fn finish(mut self) -> String {
        while !self.open.is_empty() {
            self.end();
        }
        self.out
    }

    /// Starts an element with the name and attributes of `element`.
    pub fn start_like(&mut self, element: &Element) {
        self.start(&element.name);
        for (name, value) in &element.attributes {
            self.attribute(name, value);
        }
    }

    /// Adds the output of a fragment writer as it is.
    pub fn splice(&mut self, fragment: &str) {
        self.close_start_tag();
        self.out.push_str(fragment);
    }

    fn is_outside_root(&self) -> bool {
        self.root_declarations.is_some() && self.open.iter().all(Option::is_none)
    }

    fn close_start_tag(&mut self) {
        if !self.tag.is_empty() {
            self.tag.clear();
            self.out.push('>');
        }
    }

    fn has_attribute(&self, name: NameParts<'_>) -> bool {
        self.tag.iter().skip(1).filter(|written| self.out[written.local.clone()] == *name.local).any(|written| {
            let prefix = &self.out[written.prefix.clone()];
            name.uri == if prefix.is_empty() { "" } else { self.uri(prefix) }
        })
    }

    /// What `prefix` stands for here; empty if nothing.
    fn uri(&self, prefix: &str) -> &str {
        let uri = if is_fixed(prefix) { standard_uri(prefix) } else { self.bindings.uri(prefix) };
        uri.unwrap_or("")
    }

    /// The name's own prefix, unless that is needed for another namespace here.
    fn choose_prefix<'n>(&self, name: NameParts<'n>, role: Role) -> Cow<'n, str> {
        let is_usable = |prefix: &str| match role {
            Role::Attribute if prefix.is_empty() => name.uri.is_empty(),
            _ if self.uri(prefix) == name.uri => true,
            Role::Attribute => !is_fixed(prefix) && !self.tag_needs(prefix),
            Role::Element => !is_fixed(prefix),
        };
        if is_usable(name.prefix) {
            return name.prefix.into();
        }
        (self.tag.len()..).map(|n| format!("ns{n}")).find(|prefix| is_usable(prefix)).unwrap_or_default().into()
    }

    fn tag_needs(&self, prefix: &str) -> bool {
        self.tag.iter().any(|written| self.out[written.prefix.clone()] == *prefix)
            || self.bindings.bound_at(self.open.len()).any(|bound| bound == prefix)
    }

    fn declare(&mut self, prefix: &str, uri: &str) {
        if !is_fixed(prefix) && self.uri(prefix) != uri {
            self.write_declaration(prefix, uri);
            self.bindings.bind(self.open.len(), prefix.to_owned().into(), uri.to_owned().into());
        }
    }

    fn declare_on_root(&mut self) {
        for prefix in BASIC_PREFIXES {
            self.write_declaration(prefix, standard_uri(prefix).unwrap_or_default());
        }
        for (prefix, uri) in self.root_declarations.clone().unwrap_or_default() {
            // A default namespace would capture the plain names of a spliced fragment.
            if !prefix.is_empty() && !self.tag_needs(&prefix) {
                self.declare(&prefix, &uri);
            }
        }
    }

    fn write_declaration(&mut self, prefix: &str, uri: &str) {
        self.out.extend([if prefix.is_empty() { " xmlns" } else { " xmlns:" }, prefix]);
        self.write_value(uri);
    }

    fn write_name(&mut self, prefix: &str, local: &str) -> WrittenName {
        let start = self.out.len();
        self.out.extend([prefix, if prefix.is_empty() { "" } else { ":" }, local]);
        let end = self.out.len();
        let written = WrittenName { prefix: start..start + prefix.len(), local: end - local.len()..end };
        self.tag.push(written.clone());
        written
    }

    fn write_value(&mut self, value: &str) {
        self.out.push_str("=\"");
        escape(&mut self.out, value, Role::Attribute);
        self.out.push('"');
    }
}

/// Whether `prefix` has its standard meaning everywhere in the output.
fn is_fixed(prefix: &str) -> bool {
    BASIC_PREFIXES.contains(&prefix) || prefix == "xml"
}

/// Appends the text of an element or an attribute, spelt so that a reader gets it back unchanged.
fn escape(out: &mut String, text: &str, role: Role) {
    let mut copied = 0;
    for (offset, c) in text.char_indices() {
        let escaped = match (c, role) {
            ('&', _) => "&amp;",
            ('<', _) => "&lt;",
            ('>', _) => "&gt;",
            ('\r', _) => "&#13;",
            ('"', Role::Attribute) => "&quot;",
            ('\t', Role::Attribute) => "&#9;",
            ('\n', Role::Attribute) => "&#10;",
            _ if is_xml_char(c) => continue,
            _ => "\u{FFFD}",
        };
        out.extend([&text[copied..offset], escaped]);
        copied = offset + c.len_utf8();
    }
    out.push_str(&text[copied..]);
}
