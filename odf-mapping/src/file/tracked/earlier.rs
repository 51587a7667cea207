//! How a format was before a change. ODF has no element for that, so it is written as the change's comment:
//!
//! ```xml
//! <text:p><text:span text:style-name="T1">Earlier format</text:span></text:p>
//! <text:p text:style-name="P1">Earlier paragraph: heading=2 list=L1 level=3</text:p>
//! ```

use lychgate_core::{Attributes, ElementRef, Kind, Node};

use super::Region;
use crate::file::{read, write};
use crate::model::keys::{self, LEVEL, LIST, LIST_KIND, OUTLINE_LEVEL, ROLE, START_VALUE, STYLE_NAME, TAG};
use crate::model::lists::ListBlock;
use crate::model::shown_blocks;

const TEXT: &str = "Earlier format";
const PARAGRAPH: &str = "Earlier paragraph:";
const FACTS: [(&str, &str); 5] =
    [("heading", OUTLINE_LEVEL), ("level", LEVEL), ("role", ROLE), ("start", START_VALUE), ("kind", LIST_KIND)];

pub(crate) enum Earlier {
    Text(Attributes),
    /// Under [`LIST`] it has the style of its list, and under [`LIST_KIND`] what the list shows without that style.
    Paragraph(Attributes),
}

/// Whether [`Earlier::Paragraph`] speaks for a key of a paragraph, apart from its list.
pub(crate) fn is_told(key: &str) -> bool {
    matches!(key, STYLE_NAME | TAG | OUTLINE_LEVEL | LEVEL | ROLE | START_VALUE) || keys::is_property(key)
}

pub(super) fn of_text(attributes: &Attributes) -> Node {
    Node::element(Kind::Paragraph, "", Attributes::default(), vec![Node::text(TEXT, attributes.plain(keys::is_format))])
}

pub(super) fn of_paragraph(paragraph: ElementRef<'_>) -> Node {
    let mut text = String::from(PARAGRAPH);
    let mut tell = |name: &str, value: Option<&str>| text.extend(value.map(|value| format!(" {name}={value}")));
    tell("heading", paragraph.attribute(TAG).map(|_| paragraph.attribute(OUTLINE_LEVEL).unwrap_or("1")));
    if let Some(item) = ListBlock::of(paragraph) {
        tell("list", Some(item.shown_style().unwrap_or_default()));
        tell("kind", Some(if item.shows_numbers() { "number" } else { "bullet" }));
        tell("level", Some(&item.level.to_string()));
        tell("role", paragraph.attribute(ROLE));
        tell("start", paragraph.attribute(START_VALUE));
    }
    let look = paragraph.attributes().plain(|key| key == STYLE_NAME || keys::is_property(key));
    Node::element(Kind::Paragraph, "", look, vec![Node::text(&text, Attributes::default())])
}

impl Earlier {
    /// `None` for a region that another program wrote, or saved again: it drops the comment's styles.
    pub(crate) fn of(region: Region<'_>) -> Option<Self> {
        region.suggestion()?;
        let comment = shown_blocks(region.info()?).filter(|child| &**child.name() == "text:p");
        let (blocks, _) = read::blocks(&write::blocks(region.element.tree(), comment), "").ok()?;
        let [Node::Element(paragraph)] = &blocks[..] else { return None };
        let [Node::Text(text, look)] = &paragraph.children[..] else { return None };
        if text == TEXT {
            return Some(Self::Text(look.clone()));
        }
        let mut attributes = paragraph.attributes.plain(is_told);
        for (name, value) in text.strip_prefix(PARAGRAPH)?.split(' ').filter_map(|fact| fact.split_once('=')) {
            if let Some((_, key)) = FACTS.iter().chain(&[("list", LIST)]).find(|fact| fact.0 == name) {
                attributes = attributes.with(key, value);
            }
            if name == "heading" {
                attributes = attributes.with(TAG, "text:h");
            }
        }
        Some(Self::Paragraph(attributes))
    }
}
