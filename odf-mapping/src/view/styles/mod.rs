//! The styles that a document has.

mod screen;

use serde::Serialize;

use super::Document;
use crate::model::keys::TAG;
use crate::model::styles::{self, LIST_FAMILY, PARENT};
use crate::model::{STYLES, root_children};

/// A named style, as a menu lists it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Style {
    /// Its family, such as `paragraph` or `text`. That of a list style is `text:list-style`.
    pub family: String,
    /// The name that operations take.
    pub name: String,
    /// The name to show.
    pub display_name: String,
    /// The style that it inherits from.
    pub parent: Option<String>,
    /// The style of the paragraph that Enter starts after one of its own.
    pub next: Option<String>,
    /// The level of the headings that it makes.
    pub outline_level: Option<u32>,
}

impl Document<'_> {
    /// The named styles, in the document's order. Automatic styles, which hold direct formatting, are left out.
    pub fn styles(self) -> Vec<Style> {
        let describe = |style: lychgate_core::ElementRef<'_>| {
            let family = match style.attribute(TAG)? {
                "style:style" => style.attribute("style:family")?,
                LIST_FAMILY => LIST_FAMILY,
                _ => return None,
            };
            let name = style.attribute("style:name")?;
            // Members may have added one style at the same time.
            (styles::find(self.tree, family, name) == Some(style) && !styles::is_automatic(style)).then(|| Style {
                family: family.into(),
                name: name.into(),
                display_name: style.attribute("style:display-name").unwrap_or(name).into(),
                parent: style.attribute(PARENT).map(String::from),
                next: style.attribute("style:next-style-name").map(String::from),
                outline_level: styles::outline_level(self.tree, name).filter(|_| family == "paragraph"),
            })
        };
        root_children(self.tree, STYLES).filter_map(describe).collect()
    }

    /// The XML of a style as it is now. The family of a list style is `text:list-style`.
    pub fn style_xml(self, family: &str, name: &str) -> Option<String> {
        let mut writer = lychgate_xml::Writer::fragment();
        writer.element(&styles::to_xml(styles::find(self.tree, family, name)?));
        Some(writer.finish())
    }
}
