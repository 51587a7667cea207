//! The attributes of an ODF element such as `style:text-properties`.

use lychgate_xml::Element;

pub(super) struct Properties(pub Element);

impl Properties {
    pub(super) fn new(element: &str) -> Self {
        Self(Element::new(element))
    }

    /// Sets an attribute, if there is a value.
    pub(super) fn set(&mut self, name: &str, value: Option<impl ToString>) {
        if let Some(value) = value {
            self.0.set_attribute(name, &value.to_string());
        }
    }
}
