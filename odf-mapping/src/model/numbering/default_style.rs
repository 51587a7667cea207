//! A list style for a name that the document lacks.

use super::{LEVELS, default_bullet};
use lychgate_xml::Element;

pub(super) const LEVEL_PROPERTIES: &str = "style:list-level-properties";
pub(super) const ALIGNMENT: &str = "style:list-level-label-alignment";

/// How much further each level is indented, and how far its label hangs out: a quarter of an inch.
const INDENT_POINTS: usize = 18;

/// A `text:list-style` of ten levels with hanging indents, and with decimal numbers or alternating bullets.
pub(crate) fn default_list_style(name: &str, numbered: bool) -> Element {
    let levels = (1..=LEVELS).map(|level| {
        let label = if numbered {
            Element::new("text:list-level-style-number")
                .with_attribute("style:num-format", "1")
                .with_attribute("style:num-suffix", ".")
        } else {
            Element::new("text:list-level-style-bullet").with_attribute("text:bullet-char", default_bullet(level))
        };
        label.with_attribute("text:level", &level.to_string()).with_elements([indentation(level)])
    });
    Element::new("text:list-style").with_attribute("style:name", name).with_elements(levels)
}

pub(super) fn indentation(level: usize) -> Element {
    let margin = format!("{}pt", (level + 1) * INDENT_POINTS);
    let alignment = Element::new(ALIGNMENT)
        .with_attribute("text:label-followed-by", "listtab")
        .with_attribute("text:list-tab-stop-position", &margin)
        .with_attribute("fo:text-indent", &format!("-{INDENT_POINTS}pt"))
        .with_attribute("fo:margin-left", &margin);
    Element::new(LEVEL_PROPERTIES)
        .with_attribute("text:list-level-position-and-space-mode", "label-alignment")
        .with_elements([alignment])
}
