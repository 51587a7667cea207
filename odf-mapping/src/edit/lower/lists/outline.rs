//! The numbers of headings that are in no list.

use lychgate_core::{ElementRef, Tree};
use lychgate_xml::Element;

use super::items::selected_runs;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, only};
use crate::model::keys::TAG;
use crate::model::lists::ListBlock;
use crate::model::numbering::outline;
use crate::view::Position;

/// What word processors call the outline's style.
pub(super) const USUAL_NAME: &str = "Outline";

const RESTARTS: &str = "!text:restart-numbering";
const START_VALUE: &str = "!text:start-value";

/// The style for a document that has none. It shows no numbers until a level is given a format.
pub(super) fn new_style() -> Element {
    let first = Element::new("text:outline-level-style").with_attribute("text:level", "1");
    let style = Element::new("text:outline-style").with_attribute("style:name", USUAL_NAME);
    style.with_elements([first.with_attribute("style:num-format", "")])
}

/// The first heading of a selection that holds no list item.
pub(super) fn selected_heading<'a>(
    tree: &'a Tree,
    position: &Position,
    length: Option<i32>,
) -> Lowered<Option<ElementRef<'a>>> {
    let paragraphs = selected_runs(tree, position, length)?.concat();
    if paragraphs.iter().any(|paragraph| ListBlock::of(*paragraph).is_some()) {
        return Ok(None);
    }
    Ok(paragraphs.into_iter().find(|paragraph| paragraph.attribute(TAG).is_some()))
}

/// The same, if the document has an outline to number it.
pub(super) fn numbered_heading<'a>(
    tree: &'a Tree,
    position: &Position,
    length: Option<i32>,
) -> Lowered<Option<ElementRef<'a>>> {
    if outline(tree).is_some() { selected_heading(tree, position, length) } else { Ok(None) }
}

pub(super) fn restart(draft: &mut Draft, heading: ElementRef<'_>, value: u32) {
    draft.write(only(heading), RESTARTS, Some("true"));
    draft.write(only(heading), START_VALUE, Some(&value.to_string()));
}

pub(super) fn count_on(draft: &mut Draft, heading: ElementRef<'_>) {
    [RESTARTS, START_VALUE].into_iter().for_each(|key| draft.ensure(heading, key, None));
}
