//! Bullets or numbers.

use lychgate_core::ElementRef;
use serde::{Deserialize, Serialize};

use super::keys::{LIST_KIND, STYLE_NAME};
use super::lists::Member;
use super::numbering::ListStyle;
use super::styles::{self, LIST_FAMILY};

/// What a list shows before its items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ListKind {
    /// Bullets.
    #[serde(alias = "bullets")]
    Bullet,
    /// Numbers.
    #[serde(alias = "numbers")]
    Number,
}

impl ListKind {
    /// What a paragraph's list shows at the paragraph's level.
    pub(crate) fn of(paragraph: ElementRef<'_>) -> Option<Self> {
        let (tree, member) = (paragraph.tree(), Member::of(paragraph)?);
        let inherited =
            || styles::inherited(tree, "paragraph", paragraph.attribute(STYLE_NAME)?, "style:list-style-name");
        let name = member.style().or_else(inherited);
        let outline = || styles::find(tree, "text:outline-style", "").filter(|x| x.attribute("style:name") == name);
        let is_numbered = match name.and_then(|name| styles::find(tree, LIST_FAMILY, name).or_else(outline)) {
            Some(style) => ListStyle::read(&styles::to_xml(style)).is_numbered(member.level),
            None => member.record().and_then(|record| record.attribute(LIST_KIND)) == Some("number"),
        };
        Some(if is_numbered { Self::Number } else { Self::Bullet })
    }
}
