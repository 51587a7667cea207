//! Inserting a table.

use lychgate_core::{Attributes, ElementRef, Kind, Node, Path};
use lychgate_ops::{Step, Transaction};

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{blocks, draft};
use crate::edit::lower::lists::records::note_scattering;
use crate::edit::lower::selection::next_unit;
use crate::edit::lower::text::blank::{blank_paragraph, ensure_paragraph};
use crate::edit::lower::text::paragraphs::split_at;
use crate::edit::operations::InsertTable;
use crate::model::cell_look::WRITING_MODE;
use crate::model::keys::{self, PARAGRAPH_PROPERTIES};
use crate::model::limits::MAX_NEW_CELLS;
use crate::model::lists::{IN_ITEM, ListBlock};
use crate::model::opaque::{Capacity, capacity};
use crate::model::styles::CELL_STYLE;
use crate::model::table::{CELL, TABLE_PROPERTIES, TABLE_STYLE_NAME};
use crate::model::{EditError, resolved};

pub(crate) fn insert_table(transaction: &mut Transaction<'_>, operation: &InsertTable) -> Lowered<u32> {
    let (rows, columns) = (operation.initial_rows as usize, operation.initial_columns as usize);
    if rows == 0 || columns == 0 {
        return Err(EditError::InvalidValue("a table needs at least one row and one column".into()));
    }
    EditError::check_limit("cells in a table", rows.saturating_mul(columns), MAX_NEW_CELLS)?;
    ensure_paragraph(transaction)?;
    let plain = |kind, name: &str, children| Node::element(kind, name, Attributes::default(), children);
    let cell = Node::element(
        Kind::Cell,
        CELL,
        [(TABLE_STYLE_NAME, CELL_STYLE)].into_iter().collect(),
        vec![blank_paragraph()],
    );
    let mut children = vec![plain(Kind::Columns, "", vec![plain(Kind::Column, "", Vec::new()); columns])];
    children.resize(rows + 1, plain(Kind::Row, "", vec![cell; columns]));

    let step = operation.position.step(transaction.tree())?;
    let caret = transaction.tree().caret(step)?;
    let mut attributes = direction_of(caret.parent.head());
    if caret.before.is_some() && ListBlock::of(caret.parent.head()).is_some() {
        attributes = attributes.with(IN_ITEM, "");
    }
    let at = make_room(transaction, step)?;
    transaction.push(Step::insert(at.clone(), Node::element(Kind::Grid, "table:table", attributes, children)))?;
    Ok(transaction.tree().element(&at)?.content_start().unwrap_or(step))
}

/// What makes a new table run from right to left, if the paragraph does.
fn direction_of(paragraph: ElementRef<'_>) -> Attributes {
    match resolved::of_paragraph(paragraph, PARAGRAPH_PROPERTIES).get(WRITING_MODE) {
        Some(mode) if mode.starts_with("rl") => {
            Attributes::default().with(&keys::of_property(TABLE_PROPERTIES, WRITING_MODE), "rl-tb")
        }
        _ => Attributes::default(),
    }
}

/// The position between blocks where one goes that is inserted at a step. A paragraph always follows it.
fn make_room(transaction: &mut Transaction<'_>, step: u32) -> Lowered<Path> {
    let at = draft(transaction, |tree, draft| {
        let caret = tree.caret(step)?;
        let paragraph = caret.parent.head();
        if !are_tables_allowed(paragraph) {
            return Err(EditError::NotAllowedHere("table"));
        }
        note_scattering(draft, std::iter::once(paragraph));
        let is_followed = paragraph
            .siblings(true)
            .find(|x| x.is_shown() && x.kind() != Kind::Mark)
            .is_some_and(|x| x.kind() == Kind::Paragraph);
        let range = blocks(paragraph, paragraph);
        Ok(match (caret.before, next_unit(caret.parent, caret.path.offset())) {
            (None, _) => Some(range.start),
            (_, None) if is_followed => Some(range.start.with_offset(range.end())),
            _ => None,
        })
    })?;
    at.map_or_else(|| split_at(transaction, step), Ok)
}

/// Whether a new table can stand beside a paragraph. ODF allows one in a note, but Writer drops it with its text.
pub(crate) fn are_tables_allowed(paragraph: ElementRef<'_>) -> bool {
    paragraph.parent().is_some_and(|parent| capacity(parent.name()) == Capacity::Everything)
        && paragraph.ancestors().all(|above| &**above.name() != "text:note-body")
}
