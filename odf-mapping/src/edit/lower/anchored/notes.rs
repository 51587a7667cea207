//! Inserting, changing and removing footnotes and endnotes.

use lychgate_core::{Attributes, ElementRef, Kind, Node, Tree};
use lychgate_ops::{Step, Transaction};

use super::asides::{ensure_outside_asides, format_inside, paragraphs_of, replace_text};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{draft, only};
use crate::edit::lower::selection::next_unit;
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::lower::text::characters::ensure_xml;
use crate::edit::operations::{InsertNote, RemoveNote, UpdateNote};
use crate::model::anchors::{CITATION, LABEL, NOTE, NOTE_CLASS, is, part, step_before};
use crate::model::keys::UPDATED;
use crate::model::opaque::is_drawing;
use crate::model::{EditError, styles};
use crate::view::{NoteClass, Position};

/// The value of `text:note-class`, and the usual style of the note's paragraphs.
fn names(class: NoteClass) -> (&'static str, &'static str) {
    match class {
        NoteClass::Footnote => ("footnote", "Footnote"),
        NoteClass::Endnote => ("endnote", "Endnote"),
    }
}

pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertNote) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let at = draft(transaction, |tree, draft| {
        let caret = tree.caret(operation.position.step(tree)?)?;
        ensure_outside_asides(caret.parent, "note")?;
        if caret.parent.ancestors().any(|above| is_drawing(above.name())) {
            return Err(EditError::NotAllowedHere("note"));
        }
        let (class, style) = names(operation.class.unwrap_or(NoteClass::Footnote));
        let style = styles::find(tree, "paragraph", style).map(|_| style);
        let label = operation.label.as_deref().filter(|label| !label.is_empty());
        label.map(ensure_xml).transpose()?;
        // The citation stays empty, since a number would go stale. Saving fills it in.
        let citation = Node::element(Kind::Mark, CITATION, label.map(|x| (LABEL, x)).into_iter().collect(), Vec::new());
        let paragraphs = paragraphs_of(operation.text.as_deref().unwrap_or_default(), style)?;
        let body = Node::element(Kind::Block, "text:note-body", Attributes::default(), paragraphs);
        let own = format_inside(&caret).with("text:id", &format!("note{}", draft.fresh_name())).with(NOTE_CLASS, class);
        draft.push(Step::insert(caret.path.clone(), Node::element(Kind::Object, NOTE, own, vec![citation, body])));
        Ok(caret.path)
    })?;
    let note = transaction.tree().element(&at)?;
    Ok(step_before(note) + note.inner_steps())
}

fn note_at<'a>(tree: &'a Tree, position: &Position) -> Lowered<ElementRef<'a>> {
    let step = position.step(tree)?;
    let caret = tree.caret(step)?;
    let next = next_unit(caret.parent, caret.path.offset()).and_then(|slot| slot.element());
    caret.parent.ancestors().chain(next).find(|x| is(*x, NOTE)).ok_or(EditError::NoNote(step))
}

pub(crate) fn update(transaction: &mut Transaction<'_>, operation: &UpdateNote) -> Lowered {
    let note = draft(transaction, |tree, draft| {
        let note = note_at(tree, &operation.position)?;
        if let Some(class) = operation.class {
            draft.write(only(note), NOTE_CLASS, Some(names(class).0));
        }
        if let Some((label, citation)) = operation.label.as_deref().zip(part(note, CITATION)) {
            ensure_xml(label)?;
            draft.write(only(citation), LABEL, Some(label).filter(|label| !label.is_empty()));
            draft.write(only(note), UPDATED, Some(label));
        }
        Ok(note.id())
    })?;
    operation.text.as_deref().map_or(Ok(()), |text| replace_text(transaction, note, text))
}

pub(crate) fn remove(transaction: &mut Transaction<'_>, operation: &RemoveNote) -> Lowered {
    draft(transaction, |tree, draft| note_at(tree, &operation.position).map(|note| draft.remove(note)))
}
