//! The values of operations' fields.

use std::collections::BTreeMap;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub use crate::model::ListKind;
use crate::model::keys::{CELL_PROPERTIES, PARAGRAPH_PROPERTIES, TEXT_PROPERTIES};

pub(crate) type Text = compact_str::CompactString;

/// In a script, base64.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "String"))]
pub(crate) struct Bytes(pub(crate) Vec<u8>);

impl From<&[u8]> for Bytes {
    fn from(bytes: &[u8]) -> Self {
        Self(bytes.into())
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        BASE64_STANDARD.encode(&self.0).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        BASE64_STANDARD
            .decode(String::deserialize(deserializer)?)
            .map(Self)
            .map_err(|_| D::Error::custom("data is not base64"))
    }
}

/// XML attributes to set and to remove.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Attributes(pub(crate) BTreeMap<String, Option<String>>);

impl Attributes {
    /// Also sets an attribute, such as `text:style-name`.
    #[must_use]
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.0.insert(name.into(), Some(value.into()));
        self
    }

    /// Also removes an attribute.
    #[must_use]
    pub fn remove(mut self, name: &str) -> Self {
        self.0.insert(name.into(), None);
        self
    }
}

/// Formatting properties to set and to remove, by the element of a style that holds them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Properties(pub(crate) BTreeMap<String, Attributes>);

impl Properties {
    /// Also sets a property of text, such as `fo:font-weight`.
    #[must_use]
    pub fn text(self, name: &str, value: &str) -> Self {
        self.set(TEXT_PROPERTIES, name, value)
    }

    /// Also sets a property of paragraphs, such as `fo:text-align`.
    #[must_use]
    pub fn paragraph(self, name: &str, value: &str) -> Self {
        self.set(PARAGRAPH_PROPERTIES, name, value)
    }

    /// Also sets a property of table cells, such as `fo:background-color`.
    #[must_use]
    pub fn cell(self, name: &str, value: &str) -> Self {
        self.set(CELL_PROPERTIES, name, value)
    }

    /// Also sets a property in any group, such as `style:graphic-properties`.
    #[must_use]
    pub fn set(mut self, group: &str, name: &str, value: &str) -> Self {
        self.0.entry(group.into()).or_default().0.insert(name.into(), Some(value.into()));
        self
    }

    /// Also removes a property.
    #[must_use]
    pub fn remove(mut self, group: &str, name: &str) -> Self {
        self.0.entry(group.into()).or_default().0.insert(name.into(), None);
        self
    }

    /// Group, name and value of each; the value is empty for one to remove.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &str, &str)> {
        self.0.iter().flat_map(|(group, properties)| {
            properties
                .0
                .iter()
                .map(move |(name, value)| (group.as_str(), name.as_str(), value.as_deref().unwrap_or_default()))
        })
    }
}

/// What an OASIS `add` adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Addition {
    /// An empty paragraph, before the component at `s`.
    Paragraph,
    /// Text, before the character at `s`.
    Text,
    /// A style or properties, to the characters or paragraphs from `s` to `e`; or a size or a description, to
    /// the image at `s`.
    Property,
    /// A named style. One that exists is changed.
    Style,
    /// An as-char image, before the character at `s`.
    Image,
}
