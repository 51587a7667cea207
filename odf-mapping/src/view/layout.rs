//! Where paragraphs and tables stand between the margins.

use std::collections::BTreeMap;

use lychgate_core::{ElementRef, Kind};
use lychgate_xml::Element;
use serde::Serialize;

use super::{Document, Handle, ParagraphFormat, Table};
use crate::model::lists::{LIST_STYLE_NAME, ListBlock, MAX_LEVEL};
use crate::model::numbering::{default_list_style, definition};
use crate::model::styles;
use crate::model::{length, resolved};

const LEFT: &str = "fo:margin-left";
const FIRST_LINE: &str = "fo:text-indent";
const OUTLINE: &str = "text:outline-style";

/// How far a paragraph is indented, in hundredths of a millimetre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Indentation {
    /// From the margin to its lines.
    pub left: i32,
    /// From there to its first line, or to its label if it has one. It is negative if that hangs out.
    pub first_line: i32,
}

impl Document<'_> {
    /// A paragraph's indentation, to which both its own formatting and its level in a list or in the outline
    /// contribute, as in LibreOffice.
    pub fn indentation(self, paragraph: Handle) -> Option<Indentation> {
        let paragraph = self.tree.element_by_id(paragraph.0).filter(|x| x.kind() == Kind::Paragraph)?;
        let format = ParagraphFormat::of(paragraph);
        let properties = self.paragraph_properties(&format);
        let own = |name| properties.get(name).and_then(|value| length::from_odf(value)).unwrap_or(0);
        let Some(level) = level_properties(paragraph, &format) else {
            return Some(Indentation { left: own(LEFT), first_line: own(FIRST_LINE) });
        };
        let length_in = |element: &Element, name| element.attribute(name).and_then(length::from_odf).unwrap_or(0);
        let (left, first_line) = match level.child("style:list-level-label-alignment") {
            Some(alignment) => {
                let pick =
                    |name| if overrides(paragraph, &format, name) { own(name) } else { length_in(alignment, name) };
                (pick(LEFT), pick(FIRST_LINE))
            }
            // ODF 1.1 adds the level's distances to the paragraph's.
            None => {
                let label = length_in(&level, "text:min-label-width");
                let before = length_in(&level, "text:space-before").saturating_add(label);
                (own(LEFT).saturating_add(before), own(FIRST_LINE).min(0).saturating_sub(label))
            }
        };
        let has_label = !format.continues_item() && !format.is_list_header();
        Some(Indentation { left, first_line: if has_label { first_line } else { 0 } })
    }
}

/// The `style:list-level-properties` of a list item or of a numbered heading.
fn level_properties(paragraph: ElementRef<'_>, format: &ParagraphFormat) -> Option<Element> {
    let tree = paragraph.tree();
    let outline = styles::find(tree, OUTLINE, "");
    let (style, level) = match ListBlock::of(paragraph) {
        Some(listed) => {
            let name = listed.opening(listed.level).style().or_else(|| listed.shown_style());
            let style = name.and_then(|name| definition(tree, name));
            (style.map_or_else(|| default_list_style("", false), styles::to_xml), listed.level)
        }
        None => (styles::to_xml(outline?), format.heading_level()? as usize),
    };
    let level = level.min(MAX_LEVEL).to_string();
    let level = style.elements().find(|x| x.attribute("text:level") == Some(&level))?;
    level.child("style:list-level-properties").cloned()
}

/// Whether a paragraph's own value wins over its level's. One from a named style does so only if the numbering comes
/// from that style or one above it. A list that was given to the paragraph directly wins over all named styles.
fn overrides(paragraph: ElementRef<'_>, format: &ParagraphFormat, property: &str) -> bool {
    if format.properties().any(|(name, value)| name == property && !value.is_empty()) {
        return true;
    }
    let lineage = || format.style().into_iter().flat_map(|name| styles::lineage(paragraph.tree(), "paragraph", name));
    let by_style = lineage().find_map(|style| style.attribute(LIST_STYLE_NAME));
    let is_direct =
        ListBlock::of(paragraph).is_some_and(|listed| listed.shown_style() != by_style || by_style.is_none());
    for style in lineage().take_while(|style| !is_direct || styles::is_automatic(*style)) {
        if resolved::of_style(&styles::to_xml(style)).any(|(name, _)| name == property) {
            return true;
        }
        if style.attribute(LIST_STYLE_NAME).is_some() {
            break;
        }
    }
    false
}

impl Table<'_> {
    /// Its own properties, such as `style:width` and `table:align`.
    pub fn properties(&self) -> BTreeMap<String, String> {
        resolved::of_table_part(self.0, "table")
    }
}
