//! A plain tree, for the XML that is kept whole.

use super::{Name, Reader};
use crate::XmlError;

/// An element with all that it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    /// Its canonical name.
    pub name: Name,
    /// Its attributes in the order of the file, without namespace declarations.
    pub attributes: Vec<(Name, String)>,
    /// Its content.
    pub children: Vec<Child>,
}

/// A piece of an element's content.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Child {
    /// An inner element.
    Element(Element),
    /// A run of text. Parsing never gives an empty one, or two in a row.
    Text(String),
}

impl Child {
    /// The element, unless this is text.
    pub fn into_element(self) -> Option<Element> {
        match self {
            Child::Element(element) => Some(element),
            Child::Text(_) => None,
        }
    }
}

impl Element {
    /// An element with no attributes and no content.
    pub fn new(name: &str) -> Element {
        Element { name: name.into(), attributes: Vec::new(), children: Vec::new() }
    }

    /// Parses a document and gives its root.
    pub fn parse(text: &str) -> Result<Element, XmlError> {
        let root = Reader::new(text).children()?.pop().and_then(Child::into_element);
        root.ok_or_else(|| XmlError::Invalid("the XML has no root element".into()))
    }

    /// Parses elements and text in which the well-known prefixes need no declaration.
    pub fn parse_fragment(text: &str) -> Result<Vec<Child>, XmlError> {
        Reader::fragment(text).children()
    }

    /// The value of an attribute.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| **key == *name).map(|(_, value)| value.as_str())
    }

    /// Changes an attribute in its place, or adds it at the end.
    pub fn set_attribute(&mut self, name: &str, value: &str) {
        match self.attributes.iter_mut().find(|(key, _)| **key == *name) {
            Some((_, old)) => value.clone_into(old),
            None => self.attributes.push((name.into(), value.into())),
        }
    }

    /// Removes an attribute, if it is there.
    pub fn remove_attribute(&mut self, name: &str) {
        self.attributes.retain(|(key, _)| **key != *name);
    }

    /// This element with an attribute set.
    pub fn with_attribute(mut self, name: &str, value: &str) -> Element {
        self.set_attribute(name, value);
        self
    }

    /// This element with more child elements at its end.
    pub fn with_elements(mut self, elements: impl IntoIterator<Item = Element>) -> Element {
        self.children.extend(elements.into_iter().map(Child::Element));
        self
    }

    /// The children that are elements.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.children.iter().filter_map(|child| match child {
            Child::Element(element) => Some(element),
            Child::Text(_) => None,
        })
    }

    /// The children that are elements, to change them.
    pub fn elements_mut(&mut self) -> impl Iterator<Item = &mut Element> {
        self.children.iter_mut().filter_map(|child| match child {
            Child::Element(element) => Some(element),
            Child::Text(_) => None,
        })
    }

    /// The first child element with this name.
    pub fn child(&self, name: &str) -> Option<&Element> {
        self.elements().find(|element| *element.name == *name)
    }

    /// The first child element with this name, to change it.
    pub fn child_mut(&mut self, name: &str) -> Option<&mut Element> {
        self.elements_mut().find(|element| *element.name == *name)
    }

    /// All the text inside, at any depth.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.append_text(&mut text);
        text
    }

    fn append_text(&self, out: &mut String) {
        for child in &self.children {
            match child {
                Child::Element(element) => element.append_text(out),
                Child::Text(text) => out.push_str(text),
            }
        }
    }
}
