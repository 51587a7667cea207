//! Page breaks and tab stops.

use lychgate_ops::Transaction;

use crate::edit::lower::Lowered;
use crate::edit::lower::anchored::asides::ensure_outside_asides;
use crate::edit::lower::drafting::{blocks, draft};
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::lower::text::paragraphs::split_at;
use crate::edit::operations::{InsertPageBreak, RemovePageBreak, SetTabStops};
use crate::model::keys::{self, PARAGRAPH_PROPERTIES};
use crate::model::styles::BREAK_BEFORE;
use crate::model::tab_stops::{self, TAB_STOPS};
use crate::model::{EditError, resolved};
use crate::view::selection::Selection;

const MAX_TAB_STOPS: usize = 64;

fn write_break(transaction: &mut Transaction<'_>, step: u32, value: &str) -> Lowered {
    draft(transaction, |tree, draft| {
        let paragraph = tree.caret(step)?.parent.head();
        draft.write(blocks(paragraph, paragraph), keys::of_property(PARAGRAPH_PROPERTIES, BREAK_BEFORE), Some(value));
        Ok(())
    })
}

pub(crate) fn insert_break(transaction: &mut Transaction<'_>, operation: &InsertPageBreak) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let mut step = operation.position.step(transaction.tree())?;
    let caret = transaction.tree().caret(step)?;
    ensure_outside_asides(caret.parent, "page break")?;
    if caret.before.is_some() {
        split_at(transaction, step)?;
        step += 1;
    }
    write_break(transaction, step, "page").map(|()| step)
}

pub(crate) fn remove_break(transaction: &mut Transaction<'_>, operation: &RemovePageBreak) -> Lowered {
    let step = operation.position.step(transaction.tree())?;
    write_break(transaction, step, "")?;
    // A break from a named style cannot be unset, only overruled.
    let properties = resolved::of_paragraph(transaction.tree().caret(step)?.parent.head(), PARAGRAPH_PROPERTIES);
    if properties.get(BREAK_BEFORE).is_some_and(|value| value != "auto") {
        write_break(transaction, step, "auto")?;
    }
    Ok(())
}

pub(crate) fn set_tab_stops(transaction: &mut Transaction<'_>, operation: &SetTabStops) -> Lowered {
    EditError::check_limit("tab stops", operation.stops.len(), MAX_TAB_STOPS)?;
    let mut stops = operation.stops.clone();
    stops.sort_by_key(|stop| stop.position);
    stops.dedup_by_key(|stop| stop.position);
    let (key, value) = (keys::of_property(PARAGRAPH_PROPERTIES, TAB_STOPS), tab_stops::pack(&stops));
    ensure_paragraph(transaction)?;
    draft(transaction, |tree, draft| {
        for paragraph in Selection::of(tree, &operation.position, operation.length.unwrap_or(0))?.paragraphs() {
            draft.write(blocks(paragraph, paragraph), &*key, Some(&value));
        }
        Ok(())
    })
}
