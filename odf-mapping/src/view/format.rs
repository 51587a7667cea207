//! How characters and paragraphs are formatted.

use lychgate_core::{Attributes, ElementRef};

use crate::model::keys::{self, LINK, OUTLINE_LEVEL, SPANS, STYLE_NAME, TAG};
use crate::model::lists::{ListBlock, Role};
use crate::model::packed;

/// The formatting of characters: their styles, and the properties that were set on top of those.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "super::serialized::TextFormat<'static>"))]
pub struct TextFormat(pub(super) Attributes);

impl TextFormat {
    pub(super) fn of(attributes: &Attributes) -> Self {
        Self(attributes.plain(keys::is_format))
    }

    /// The names of the text styles around them, the outermost first.
    pub fn styles(&self) -> impl Iterator<Item = &str> {
        packed::records(self.0.get(SPANS)).filter_map(|span| span.attribute(STYLE_NAME))
    }

    /// The directly set properties, such as `("fo:font-weight", "bold")`. An empty value unsets the property of
    /// an automatic style.
    pub fn properties(&self) -> impl Iterator<Item = (&str, &str)> {
        keys::properties(&self.0).map(|(_, name, value)| (name, value))
    }

    /// The target of the link around them.
    pub fn link(&self) -> Option<&str> {
        packed::records(self.0.get(LINK)).next_back()?.attribute("xlink:href")
    }

    /// Whether there is a link, and following it only navigates. A file can hold links that run a script.
    pub fn is_link_safe(&self) -> bool {
        self.link().is_some_and(lychgate_xml::is_safe_url)
    }
}

/// The formatting of a paragraph, and its place in a list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "super::serialized::ParagraphFormat<'static>"))]
pub struct ParagraphFormat {
    attributes: Attributes,
    place: Option<(u32, Role)>,
}

impl ParagraphFormat {
    pub(super) fn of(paragraph: ElementRef<'_>) -> Self {
        let place = ListBlock::of(paragraph).map(|member| (member.level as u32, member.role()));
        Self { attributes: paragraph.attributes().plain(|key| !keys::is_list_place(key)), place }
    }

    /// The name of its style.
    pub fn style(&self) -> Option<&str> {
        self.attributes.get(STYLE_NAME)
    }

    /// The directly set properties, such as `("fo:text-align", "center")`.
    pub fn properties(&self) -> impl Iterator<Item = (&str, &str)> {
        keys::properties(&self.attributes).map(|(_, name, value)| (name, value))
    }

    /// Its outline level, if it is a heading.
    pub fn heading_level(&self) -> Option<u32> {
        self.attributes.get(TAG).map(|_| self.attributes.get(OUTLINE_LEVEL).and_then(|x| x.parse().ok()).unwrap_or(1))
    }

    /// Its level in a list, from 1; 0 outside a list.
    pub fn list_level(&self) -> u32 {
        self.place.map_or(0, |(level, _)| level)
    }

    /// Whether it starts a list header.
    pub fn is_list_header(&self) -> bool {
        self.place.is_some_and(|(_, role)| role == Role::Header)
    }

    /// Whether it is a further paragraph of the item before.
    pub fn continues_item(&self) -> bool {
        self.place.is_some_and(|(_, role)| role == Role::Further)
    }
}
