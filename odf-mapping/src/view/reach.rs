//! What a change can have affected beyond the units that it touched.

use lychgate_core::{Effects, ElementRef, Kind, Tree};

use crate::model::keys::{LIST, TAG};
use crate::model::lists::{is_placeholder, neighbours};
use crate::model::{LISTS, STYLES};

/// Whether a record of effects tells of a change to the document's styles.
pub fn changes_styles(effects: &Effects) -> bool {
    effects.touched_roots[STYLES.0 as usize]
}

/// Whether labels and tables have to be looked at anew. Ordinary paragraphs, their text and their images never call
/// for that.
pub fn may_change_labels_or_tables(tree: &Tree, effects: &Effects) -> bool {
    let is_slight = |id| tree.element_by_id(id).is_some_and(has_no_reach);
    changes_styles(effects)
        || effects.touched_roots[LISTS.0 as usize]
        || !effects.elements.iter().copied().all(is_slight)
}

fn has_no_reach(element: ElementRef<'_>) -> bool {
    let is_in_list = |block: ElementRef<'_>| block.attributes().mentions(LIST);
    match element.kind() {
        Kind::Object | Kind::Mark => {
            element.inner_steps() == 0
                && !is_placeholder(element)
                && element.parent().is_some_and(|x| x.kind() == Kind::Paragraph)
        }
        // One that comes or goes beside an item can part or join its list.
        Kind::Paragraph => {
            let is_beside_list =
                [true, false].into_iter().any(|forward| neighbours(element, forward).next().is_some_and(is_in_list));
            let holds_blocks = element.elements().any(|inner| inner.inner_steps() > 0);
            !(is_in_list(element) || element.attributes().mentions(TAG) || is_beside_list || holds_blocks)
        }
        _ => false,
    }
}
