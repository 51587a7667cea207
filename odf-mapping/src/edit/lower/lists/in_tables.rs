//! Numbered columns of tables.

use lychgate_core::{ElementRef, Kind};

use crate::edit::lower::drafting::Draft;
use crate::model::keys::{INNER, LEVEL, LIST, STYLE_OVERRIDE};
use crate::model::lists::ListBlock;
use crate::model::shown_blocks;

/// Puts the paragraph of a new row's cell into the list that starts the cell above or below: the column counts on.
pub(crate) fn number_like(draft: &mut Draft, paragraph: ElementRef<'_>, model_cell: ElementRef<'_>) {
    let first = shown_blocks(model_cell).find(|block| block.kind() == Kind::Paragraph);
    let Some(model) = first.and_then(ListBlock::of) else { return };
    for key in [LIST, LEVEL, INNER, STYLE_OVERRIDE] {
        draft.ensure(paragraph, key, model.block.attribute(key));
    }
}
