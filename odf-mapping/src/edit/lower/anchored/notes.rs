//! Inserting, changing and removing footnotes and endnotes.

use lychgate_core::{Attributes, ElementRef, Kind, Node, Tree};
use lychgate_ops::{Step, Transaction};

use super::asides::{ensure_outside_asides, format_inside, paragraphs_of, replace_text};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft, only};
use crate::edit::lower::selection::next_unit;
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::lower::text::characters::ensure_xml;
use crate::edit::operations::{InsertNote, RemoveNote, UpdateNote};
use crate::model::anchors::note_settings::NoteSettings;
use crate::model::anchors::{self, CITATION, LABEL, NOTE, NOTE_CLASS, is, part, step_before};
use crate::model::keys::{STYLE_NAME, UPDATED};
use crate::model::opaque::is_drawing;
use crate::model::{EditError, styles};
use crate::view::{NoteClass, Position};

/// The value of `text:note-class`.
fn spelled(class: NoteClass) -> &'static str {
    match class {
        NoteClass::Footnote => "footnote",
        NoteClass::Endnote => "endnote",
    }
}

/// The usual style of a note's paragraphs, if the document has it.
fn usual_style(tree: &Tree, class: NoteClass) -> Option<&str> {
    let style = NoteSettings::of(tree, class == NoteClass::Endnote).paragraph_style();
    styles::find(tree, "paragraph", style).map(|_| style)
}

pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertNote) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let at = draft(transaction, |tree, draft| {
        let caret = tree.caret(operation.position.step(tree)?)?;
        ensure_outside_asides(caret.parent, "note")?;
        if caret.parent.ancestors().any(|above| is_drawing(above.name())) {
            return Err(EditError::NotAllowedHere("note"));
        }
        let class = operation.class.unwrap_or(NoteClass::Footnote);
        let (class, style) = (spelled(class), usual_style(tree, class));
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
            draft.write(only(note), NOTE_CLASS, Some(spelled(class)));
            restyle(draft, note, class);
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

/// Paragraphs in the usual style of the other class take that of `class`. A style that the writer chose stays.
fn restyle(draft: &mut Draft, note: ElementRef<'_>, class: NoteClass) {
    let other = if class == NoteClass::Endnote { NoteClass::Footnote } else { NoteClass::Endnote };
    let (Some(old), Some(new)) = (usual_style(note.tree(), other), usual_style(note.tree(), class)) else { return };
    for paragraph in anchors::all(note, |x| x.kind() == Kind::Paragraph && x.attribute(STYLE_NAME) == Some(old)) {
        draft.write(blocks(paragraph, paragraph), STYLE_NAME, Some(new));
    }
}

pub(crate) fn remove(transaction: &mut Transaction<'_>, operation: &RemoveNote) -> Lowered {
    draft(transaction, |tree, draft| note_at(tree, &operation.position).map(|note| draft.remove(note)))
}
